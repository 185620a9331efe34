#include "daemon/scenarios/play.h"

#include <stdarg.h>

#include "daemon/bench/requests.h"
#include "daemon/scenarios/results.h"
#include "hal/clock.h"

/* How often to look: in real time, and on the simulated clock unless that makes too many. */
#define REAL_LOOK_US (US_PER_S / 10)
#define SIMULATED_LOOK_US US_PER_S
#define MAX_SIMULATED_LOOKS 200000

void play_start(struct play *play, bool stop_on_trip)
{
    play->stop_on_trip = stop_on_trip;
    play->job = (struct job_progress){0};
    play->unwatched_before_us = play->now.unwatched_us;
    trips_start(&play->trips, &play->now);
}

bool play_has_tripped(const struct play *play)
{
    return play->trips.count > 0;
}

int64_t play_unwatched_us(const struct play *play)
{
    return play->now.unwatched_us - play->unwatched_before_us;
}

static int require_no_trip(struct play *play)
{
    if (play->stop_on_trip && play_has_tripped(play))
        return error_set_kind(&play->message, ERROR_CONFLICT, "%s", trips_words(&play->trips).text);
    return 0;
}

static int execute(struct play *play, struct command *command)
{
    const int64_t compared_since_us = play->now.compare.since_us;
    int result;

    if (require_no_trip(play) < 0)
        return -1;
    command->from_run = true;
    result = bench_execute(play->bench, command, &play->message);
    bench_snapshot(play->bench, &play->now);
    if (command->type != COMMAND_WAIT && play->now.compare.since_us != compared_since_us)
        play->unwatched_before_us = play->now.unwatched_us;
    if (trips_look(&play->trips, &play->now))
        store_update_run(play->store, trips_view(&play->trips));
    return result < 0 ? -1 : require_no_trip(play);
}

int play_command(struct play *play, struct command command)
{
    return execute(play, &command);
}

int play_set(struct play *play, json_t *inputs)
{
    struct command command = {0};
    const int result = request_inputs(&play->now, inputs, &command, &play->message);

    json_decref(inputs);
    return result < 0 ? -1 : execute(play, &command);
}

int play_switch(struct play *play, const char *output, bool on)
{
    const int index = snapshot_find_output(&play->now, output, &play->message);

    if (index < 0)
        return -1;
    return play_command(play, (struct command){COMMAND_SWITCH, .output = {(unsigned)index, on}});
}

int play_read(struct play *play, const char *name, int *value)
{
    struct command command = {0};

    if (request_read(&play->now, TARGET_DUT, name, &command, &play->message) < 0 ||
        execute(play, &command) < 0)
        return -1;
    *value = command.access.value;
    return 0;
}

int play_write(struct play *play, enum target target, const char *name, int byte)
{
    struct command command = {0};
    json_t *value = json_integer(byte);
    const int result = request_write(&play->now, target, name, value, &command, &play->message);

    json_decref(value);
    return result < 0 ? -1 : execute(play, &command);
}

int play_reset(struct play *play, enum target target)
{
    struct command command = {0};

    request_device(&play->now, COMMAND_RESET, target, &command);
    return execute(play, &command);
}

int play_look(struct play *play, enum target target)
{
    /* A simulated chip's reading is withdrawn as soon as the chip may have changed. */
    if (!(target & TARGET_DUT) || (play->now.dut.instant && play->now.dut.device.valid))
        return 0;
    return play_command(play, (struct command){.type = COMMAND_REFRESH});
}

/* The bench ends a wait early at a trip. */
int play_wait(struct play *play, int64_t duration_us)
{
    const int64_t deadline_us = play->now.time_us + duration_us;

    do {
        if (play_command(play, (struct command){COMMAND_WAIT,
                                                .duration_us = deadline_us - play->now.time_us}) <
            0)
            return -1;
    } while (play->now.time_us < deadline_us);
    return 0;
}

int64_t play_look_period_us(const struct play *play, int64_t timeout_us)
{
    const int64_t share_us = timeout_us / MAX_SIMULATED_LOOKS;

    if (!play->now.can.race_clock)
        return REAL_LOOK_US;
    return share_us > SIMULATED_LOOK_US ? share_us : SIMULATED_LOOK_US;
}

void play_doing(struct play *play, const char *format, ...)
{
    char text[ERROR_TEXT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    store_update_step(play->store, play->index,
                      json_pack("{s:s}", "doing", words_sentence(text).text));
}

void play_warn(struct play *play, const char *format, ...)
{
    char text[ERROR_TEXT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    store_update_step(play->store, play->index,
                      json_pack("{s:s}", "warning", words_sentence(text).text));
    play_doing(play, "%s", text);
}

void play_result(struct play *play, const char *key, json_t *value)
{
    json_object_set_new(play->results, key, value ? value : json_null());
    store_update_run(play->store, results_view(play->results));
}

enum outcome play_end(struct play *play, enum outcome outcome, const char *format, ...)
{
    char text[ERROR_TEXT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    error_set(&play->message, "%s", text);
    return outcome;
}
