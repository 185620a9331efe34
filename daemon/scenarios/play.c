#include "daemon/scenarios/play.h"

#include <stdarg.h>
#include <string.h>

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
    run_evidence_start(&play->evidence, &play->now);
    memset(play->warnings, 0, sizeof(play->warnings));
    memset(play->was_on, 0, sizeof(play->was_on));
    play->needs_outputs = false;
    play->spoilt = (struct words){""};
}

/* The bench gives a reason for each output that it drops itself, and lets go of DISP by itself. */
static void look_at_outputs(struct play *play)
{
    const struct snapshot *now = &play->now;

    for (unsigned i = 0; i < now->output_count && now->run.is_scenario; i++) {
        const struct output_state *output = &now->outputs[i];
        const bool went_off = play->was_on[i] && !output->on;
        struct words words = {""};

        play->was_on[i] = output->on;
        if (!went_off || output->reason[0] || strcmp(output->name, OUTPUT_DISP) == 0)
            continue;
        words_add(&words, "someone switched the %s off %s into the run", output->name,
                  words_duration(output->on_since_us - now->run.began_us).text);
        if (!play->warnings[WARNING_SWITCHED_OFF].text[0])
            play_warn_of(play, WARNING_SWITCHED_OFF, words.text);
        if (play->needs_outputs && output_switches_power(output->name))
            play->spoilt = words;
    }
}

void play_catch_up(struct play *play)
{
    bench_snapshot(play->bench, &play->now);
    run_evidence_look(&play->evidence, &play->now);
    look_at_outputs(play);
    if (trips_look(&play->trips, &play->now))
        store_update_run(play->store, trips_view(&play->trips));
}

bool play_has_tripped(const struct play *play)
{
    return play->trips.count > 0;
}

int64_t play_unwatched_us(const struct play *play)
{
    return play->now.unwatched_us - play->unwatched_before_us;
}

static int require_undisturbed(struct play *play)
{
    if (play->spoilt.text[0])
        return error_set_kind(&play->message, ERROR_CONFLICT, "%s", play->spoilt.text);
    if (play->stop_on_trip && play_has_tripped(play))
        return error_set_kind(&play->message, ERROR_CONFLICT, "%s", trips_words(&play->trips).text);
    return 0;
}

static int execute(struct play *play, struct command *command)
{
    const int64_t compared_since_us = play->now.compare.since_us;
    int result;

    if (require_undisturbed(play) < 0)
        return -1;
    command->from_run = true;
    result = bench_execute(play->bench, command, &play->message);
    if (command->type == COMMAND_SWITCH)
        play->was_on[command->output.index] = result == 0 && command->output.on;
    if (command->type == COMMAND_SYNC && result == 0)
        run_evidence_forget_prior(&play->evidence);
    play_catch_up(play);
    if (command->type != COMMAND_WAIT && play->now.compare.since_us != compared_since_us)
        play->unwatched_before_us = play->now.unwatched_us;
    return result < 0 ? -1 : require_undisturbed(play);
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

__attribute__((format(printf, 3, 0))) static void say(struct play *play, bool warns,
                                                      const char *format, va_list arguments)
{
    struct words text;

    vsnprintf(text.text, sizeof(text.text), format, arguments);
    text = words_sentence(text.text);
    store_update_step(
        play->store, play->index,
        json_pack("{s:s, s:s*}", "doing", text.text, "warning", warns ? text.text : NULL));
}

void play_doing(struct play *play, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    say(play, false, format, arguments);
    va_end(arguments);
}

void play_warn(struct play *play, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    say(play, true, format, arguments);
    va_end(arguments);
}

void play_warn_of(struct play *play, enum run_warning subject, const char *text)
{
    json_t *list = json_array();

    play->warnings[subject] = words_plain(text);
    for (size_t i = 0; i < WARNING_COUNT; i++)
        if (play->warnings[i].text[0])
            json_array_append_new(list, json_string(words_sentence(play->warnings[i].text).text));
    store_update_run(play->store, json_pack("{s:o}", "warnings", list));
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
