#include "daemon/bench/bench_clock.h"

#include <math.h>

#include "hal/clock.h"

#define END_OF_TIME_US (INT64_MAX / 4)

void bench_clock_init(struct bench_clock *clock, double speed, struct mailbox *mailbox,
                      int64_t now_ns)
{
    *clock = (struct bench_clock){.speed = speed, .mailbox = mailbox, .ticked_ns = now_ns};
}

static double present_speed(const struct bench_clock *clock)
{
    if (clock->rule == CLOCK_RULE_WAITS)
        return clock->waiting.count ? clock->wait_speed : 0;
    return clock->rule == CLOCK_RULE_REAL_TIME ? 1 : clock->speed;
}

static int64_t first_wait_us(const struct bench_clock *clock)
{
    int64_t first_us = NEVER;

    for (const struct command *wait = clock->waiting.first; wait; wait = wait->next)
        first_us = time_earlier(first_us, wait->until_us);
    return first_us;
}

static int64_t driven_to_us(const struct bench_clock *clock)
{
    const bool flat_out = clock->rule == CLOCK_RULE_WAITS && clock->wait_speed == 0;
    int64_t last_us = clock->time_us;

    for (const struct command *wait = clock->waiting.first; wait; wait = wait->next)
        if ((wait->type == COMMAND_ADVANCE || flat_out) && wait->until_us > last_us)
            last_us = wait->until_us;
    return last_us;
}

bool bench_clock_is_driven(const struct bench_clock *clock)
{
    return driven_to_us(clock) > clock->time_us;
}

int64_t bench_clock_target_us(struct bench_clock *clock, int64_t now_ns)
{
    const double flowed_us =
        clock->owed_us + (double)(now_ns - clock->ticked_ns) / NS_PER_US * present_speed(clock);
    int64_t target_us = clock->time_us + (int64_t)fmin(flowed_us, MAX_ADVANCE_S * US_PER_S);

    clock->owed_us = fmod(flowed_us, 1);
    clock->ticked_ns = now_ns;
    if (bench_clock_is_driven(clock))
        target_us = driven_to_us(clock);
    return time_earlier(time_earlier(target_us, first_wait_us(clock)), END_OF_TIME_US);
}

int64_t bench_clock_wake_ns(const struct bench_clock *clock, int64_t now_ns)
{
    const double speed = present_speed(clock);
    const int64_t wait_us = first_wait_us(clock);

    if (bench_clock_is_driven(clock))
        return now_ns;
    if (wait_us == NEVER || speed == 0)
        return NEVER;
    return now_ns + (int64_t)fmin((double)(wait_us - clock->time_us) * NS_PER_US / speed, NS_PER_S);
}

bool bench_clock_must_wake_run(const struct bench_clock *clock)
{
    for (const struct command *wait = clock->waiting.first; wait && clock->wake_run;
         wait = wait->next)
        if (wait->from_run)
            return true;
    return false;
}

void bench_clock_finish_waits(struct bench_clock *clock)
{
    for (unsigned left = clock->waiting.count; left > 0; left--) {
        struct command *wait = command_list_pop(&clock->waiting);

        if (clock->time_us >= wait->until_us || (wait->from_run && clock->wake_run)) {
            clock->wake_run &= !wait->from_run;
            mailbox_finish(clock->mailbox, wait, 0);
        } else {
            command_list_push(&clock->waiting, wait);
        }
    }
}

void bench_clock_cancel_waits(struct bench_clock *clock, bool of_run, const struct error *reason)
{
    for (unsigned left = clock->waiting.count; left > 0; left--) {
        struct command *wait = command_list_pop(&clock->waiting);

        if (wait->from_run == of_run)
            mailbox_fail(clock->mailbox, wait, reason);
        else
            command_list_push(&clock->waiting, wait);
    }
}

void bench_clock_set_speed(struct bench_clock *clock, double speed)
{
    struct error reason;

    error_set_kind(&reason, ERROR_CONFLICT, "the clock was set meanwhile, which ended the advance");
    bench_clock_cancel_waits(clock, false, &reason);
    clock->speed = speed;
}

int bench_clock_wait(struct bench_clock *clock, struct command *command, int64_t from_us)
{
    if (command->duration_us == 0)
        return 0;
    if (command->duration_us != NEVER && command->duration_us > END_OF_TIME_US - from_us)
        return error_set_kind(command->error, ERROR_CONFLICT,
                              "the bench's clock is at its end; restart the daemon");
    command->until_us = command->duration_us == NEVER ? NEVER : from_us + command->duration_us;
    command_list_push(&clock->waiting, command);
    return COMMAND_PENDING;
}

int bench_clock_advance(struct bench_clock *clock, struct command *command)
{
    if (clock->waiting.count >= MAX_QUEUED_ADVANCES)
        return error_set_kind(
            command->error, ERROR_BUSY,
            "%d advances are under way, which is the limit; wait for them, or end "
            "them by setting the clock's speed",
            MAX_QUEUED_ADVANCES);
    return bench_clock_wait(clock, command, driven_to_us(clock));
}
