/* The simulated clock, and commands that wait for the bench's time on any clock. */
#include <math.h>

#include "daemon/bench/internal.h"

/* After this much work, commands and readers get their turn. */
#define SLICE_NS (20 * NS_PER_MS)
#define STEPS_PER_CLOCK_CHECK 64
/* A long advance is looked at this often on the way, but not more than once a second. */
#define LOOKS_PER_ADVANCE 64
#define WAIT_FOR_STORE_NS (2 * NS_PER_MS)
#define END_OF_TIME_US (INT64_MAX / 4)

static bool scenario_sets_pace(const struct bench *bench)
{
    const struct snapshot *now = &bench->now;

    return now->run.active && now->run.is_scenario && snapshot_is_all_simulated(now);
}

static double present_speed(const struct bench *bench)
{
    if (scenario_sets_pace(bench))
        return bench->clock.waiting.count ? bench->clock.run_speed : 0;
    return bench->now.run.active && bench->now.run.is_scenario ? 1 : bench->now.speed;
}

static int64_t first_wait_us(const struct bench *bench)
{
    int64_t first_us = NEVER;

    for (const struct command *wait = bench->clock.waiting.first; wait; wait = wait->next)
        first_us = least(first_us, wait->until_us);
    return first_us;
}

/* Where the commands that drive the clock want it, however long that takes. */
static int64_t driven_to_us(const struct bench *bench)
{
    const bool flat_out = scenario_sets_pace(bench) && bench->clock.run_speed == 0;
    int64_t last_us = bench->now.time_us;

    for (const struct command *wait = bench->clock.waiting.first; wait; wait = wait->next)
        if ((wait->type == COMMAND_ADVANCE || flat_out) && wait->until_us > last_us)
            last_us = wait->until_us;
    return last_us;
}

bool clock_is_advancing(const struct bench *bench)
{
    return driven_to_us(bench) > bench->now.time_us;
}

/* Real time that the bench could not keep up with is dropped, not owed. */
static int64_t choose_target_us(struct bench *bench, int64_t now_ns)
{
    struct sim_clock *clock = &bench->clock;
    const double flowed_us =
        clock->owed_us + (double)(now_ns - clock->ticked_ns) / NS_PER_US * present_speed(bench);
    int64_t target_us = bench->now.time_us + (int64_t)fmin(flowed_us, MAX_ADVANCE_S * US_PER_S);

    clock->owed_us = fmod(flowed_us, 1);
    clock->ticked_ns = now_ns;
    if (clock_is_advancing(bench))
        target_us = driven_to_us(bench);
    return least(least(target_us, first_wait_us(bench)), END_OF_TIME_US);
}

static void step_towards(struct bench *bench, int64_t stop_us)
{
    int64_t step_us;

    stop_us = least(stop_us, least(recorder_due_us(bench), interlock_deadline_us(bench)));
    step_us = least(stop_us - bench->now.time_us, bench->sim.hold_us);
    if (bench->now.inputs.ok)
        step_us = timeline_live(bench, step_us);
    else
        timeline_skip(bench, step_us);
    sim_advance(bench, step_us);
}

void clock_run(struct bench *bench, int64_t now_ns)
{
    const int64_t target_us = choose_target_us(bench, now_ns);
    const int64_t share_us = (target_us - bench->now.time_us) / LOOKS_PER_ADVANCE;
    const int64_t piece_us = share_us > US_PER_S ? share_us : US_PER_S;
    int64_t look_us = bench->now.time_us + piece_us;

    if (bench->recorder.on && store_is_behind(bench->store))
        return;
    for (unsigned steps = 1; bench->now.time_us < target_us; steps++) {
        step_towards(bench, least(target_us, look_us));
        if (bench->now.time_us < target_us &&
            bench->now.time_us >= least(look_us, recorder_due_us(bench))) {
            timeline_observe(bench);
            look_us = bench->now.time_us + piece_us;
        }
        if (steps % STEPS_PER_CLOCK_CHECK == 0 &&
            (clock_now_ns() - now_ns > SLICE_NS ||
             (bench->recorder.on && store_is_behind(bench->store))))
            break;
    }
}

int64_t clock_next_wake_ns(const struct bench *bench, int64_t now_ns)
{
    const double speed = present_speed(bench);
    const int64_t wait_us = first_wait_us(bench);

    if (clock_is_advancing(bench))
        return bench->recorder.on && store_is_behind(bench->store)
                   ? clock_now_ns() + WAIT_FOR_STORE_NS
                   : now_ns;
    if (wait_us == NEVER || speed == 0)
        return NEVER;
    return now_ns +
           (int64_t)fmin((double)(wait_us - bench->now.time_us) * NS_PER_US / speed, NS_PER_S);
}

void clock_finish_waits(struct bench *bench)
{
    struct command_list *waiting = &bench->clock.waiting;

    for (unsigned left = waiting->count; left > 0; left--) {
        struct command *wait = list_pop(waiting);

        if (bench->now.time_us >= wait->until_us)
            bench_finish(bench, wait, 0);
        else
            list_push(waiting, wait);
    }
}

void clock_cancel_waits(struct bench *bench, bool of_run, const struct error *reason)
{
    struct command_list *waiting = &bench->clock.waiting, cancelled = {0};

    for (unsigned left = waiting->count; left > 0; left--) {
        struct command *wait = list_pop(waiting);

        list_push(wait->from_run == of_run ? &cancelled : waiting, wait);
    }
    bench_fail_all(bench, &cancelled, reason);
}

static int require_simulated(const struct bench *bench, struct error *error)
{
    if (bench->now.inputs.simulated)
        return 0;
    return error_set_kind(error, ERROR_CONFLICT,
                          "this bench measures with an ADC, in real time; only a simulated "
                          "source has a clock to set");
}

int clock_set_speed(struct bench *bench, struct command *command)
{
    struct error reason;

    if (require_simulated(bench, command->error) < 0)
        return -1;
    error_set_kind(&reason, ERROR_CONFLICT, "the clock was set meanwhile, which ended the advance");
    clock_cancel_waits(bench, false, &reason);
    bench->now.speed = command->speed;
    return 0;
}

static int wait_from(struct bench *bench, struct command *command, int64_t from_us)
{
    if (command->duration_us == 0)
        return 0;
    if (command->duration_us != NEVER && command->duration_us > END_OF_TIME_US - from_us)
        return error_set_kind(command->error, ERROR_CONFLICT,
                              "the bench's clock is at its end; restart the daemon");
    command->until_us = command->duration_us == NEVER ? NEVER : from_us + command->duration_us;
    list_push(&bench->clock.waiting, command);
    return COMMAND_PENDING;
}

/* Advances that come together add up. */
int clock_advance(struct bench *bench, struct command *command)
{
    if (require_simulated(bench, command->error) < 0)
        return -1;
    if (bench->clock.waiting.count >= MAX_QUEUED_ADVANCES)
        return error_set_kind(
            command->error, ERROR_BUSY,
            "%d advances are under way, which is the limit; wait for them, or end "
            "them by setting the clock's speed",
            MAX_QUEUED_ADVANCES);
    return wait_from(bench, command, driven_to_us(bench));
}

/* A recording's length counts from its start, however late its thread comes to wait for it. */
int clock_wait(struct bench *bench, struct command *command)
{
    const struct run_state *run = &bench->now.run;

    return wait_from(bench, command, run->is_scenario ? bench->now.time_us : run->began_us);
}
