#include "daemon/scenarios/runner.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/json/fields.h"
#include "daemon/log/log.h"
#include "daemon/scenarios/play.h"
#include "daemon/scenarios/report.h"
#include "daemon/scenarios/results.h"
#include "hal/clock.h"
#include "hal/thread.h"
#include "lib/text/text.h"

struct runner {
    struct bench *bench;
    struct store *store;
    const struct settings *settings;
    pthread_mutex_t lock; /* held to start or join the thread */
    struct thread thread;
    struct scenario *scenario; /* the thread's, until it is joined; NULL without one */
    struct play play;          /* the thread's too */
};

/* How a run ended. */
struct ending {
    const char *state;
    struct error reason;
};

struct runner *runner_new(struct bench *bench, struct store *store, const struct settings *settings,
                          struct error *error)
{
    struct runner *runner = calloc(1, sizeof(*runner));

    if (!runner) {
        error_no_memory(error);
        return NULL;
    }
    *runner = (struct runner){.bench = bench, .store = store, .settings = settings};
    runner->play = (struct play){.bench = bench, .store = store};
    pthread_mutex_init(&runner->lock, NULL);
    return runner;
}

static void join(struct runner *runner)
{
    if (!runner->scenario)
        return;
    thread_join(&runner->thread);
    scenario_free(runner->scenario);
    runner->scenario = NULL;
}

void runner_free(struct runner *runner)
{
    if (!runner)
        return;
    join(runner);
    free(runner);
}

/* The state of a run, or step, whose command failed. */
static const char *state_after_error(const struct snapshot *now, const struct error *error)
{
    if (now->run.stopping)
        return "stopped";
    return error->kind == ERROR_BUSY ? "interrupted" : "error";
}

static json_t *run_time(const struct runner *runner, const struct snapshot *now)
{
    return json_seconds(now->time_us - runner->scenario->run.state.began_us);
}

/* Returns the step's state, or NULL if the run goes on. */
static const char *run_step(struct runner *runner, size_t index, struct error *message)
{
    const struct step *step = &runner->scenario->steps[index];
    const unsigned number = (unsigned)index + 1;
    struct play *play = &runner->play;
    enum outcome outcome = OUTCOME_ERROR;
    const char *state = NULL;
    struct words finding;

    play->index = index;
    play->message = (struct error){0};
    play->finding = (struct words){""};
    play->figures = NULL;
    play->needs_outputs = step->kind->needs_outputs;
    if (play_command(play, (struct command){COMMAND_BEGIN_STEP, .step = number}) == 0) {
        store_update_run(runner->store, json_pack("{s:i}", "step", number));
        store_update_step(
            runner->store, index,
            json_pack("{s:s, s:o}", "state", "running", "began_s", run_time(runner, &play->now)));
        outcome = step->kind->play(play, step);
    }
    if (play->spoilt.text[0])
        outcome = play_end(play, OUTCOME_ERROR, "%s", play->spoilt.text);
    if (outcome != OUTCOME_PASSED)
        state =
            outcome == OUTCOME_FAILED ? "failed" : state_after_error(&play->now, &play->message);
    finding = words_sentence(play->finding.text[0] ? play->finding.text : play->message.text);
    store_update_step(runner->store, index,
                      json_pack("{s:s, s:o, s:n, s:o, s:o, s:o?}", "state",
                                state ? state : "passed", "ended_s", run_time(runner, &play->now),
                                "doing", "message", json_text_or_null(play->message.text),
                                "finding", json_text_or_null(finding.text), "result",
                                play->figures));
    error_set(message, "%s", words_plain(play->message.text).text);
    return state;
}

static void run_scenario(struct runner *runner, struct ending *ending)
{
    const struct scenario *scenario = runner->scenario;
    int checks = 0;

    for (size_t i = 0; i < scenario->step_count; i++) {
        if (ending->state) {
            store_update_step(runner->store, i, json_pack("{s:s}", "state", "skipped"));
            continue;
        }
        ending->state = run_step(runner, i, &ending->reason);
        if (ending->state)
            error_prefix(&ending->reason, "Step %zu", i + 1);
        else if (scenario->steps[i].kind->is_check)
            store_update_run(runner->store, json_pack("{s:i}", "checks_passed", ++checks));
    }
    if (ending->state)
        return;
    ending->state = "passed";
    if (checks == 0)
        error_set(&ending->reason, "Every step was done; the scenario has no checks.");
    else
        error_set(&ending->reason, "%d of %d checks held.", checks, checks);
}

/* A recording checks nothing, so it never passes: it stops. */
static void run_recording(struct runner *runner, struct ending *ending)
{
    const int64_t length_us =
        runner->scenario->run.length_us ? runner->scenario->run.length_us : NEVER;
    struct play *play = &runner->play;

    /* The bench counts this wait from the recording's start, and ends it early at a trip. */
    while (play_command(play, (struct command){COMMAND_WAIT, .duration_us = length_us}) == 0)
        if (play->now.time_us - runner->scenario->run.state.began_us >= length_us) {
            ending->state = "stopped";
            error_set(&ending->reason, "The recording reached its length.");
            return;
        }
    ending->reason = play->message;
    ending->state = state_after_error(&play->now, &ending->reason);
    error_prefix(&ending->reason, "The recording ended");
}

/* Adds a sentence to the reason, unless that has it already. */
static void tell(struct ending *ending, const char *text)
{
    struct words told = {""};

    if (strstr(ending->reason.text, text))
        return;
    words_add(&told, "%s %s", words_sentence(ending->reason.text).text, words_sentence(text).text);
    error_set(&ending->reason, "%s", told.text);
}

/* A job's step may fail on a mere symptom, and a gauge can be taught on bad cells. */
static void tell_of_faults(const struct play *play, struct ending *ending)
{
    const struct health *health = &play->now.compare.health;

    if (play->job.adopted && health->state == HEALTH_FAULTY)
        tell(ending, health->text);
    if (play->job.cells_bad)
        tell(ending, play->job.cells_text.text);
}

/* No verdict goes out without a word of a trip. */
static void tell_of_trips(struct play *play, struct ending *ending)
{
    if (!play_has_tripped(play))
        return;
    if (play->stop_on_trip && strcmp(ending->state, "passed") == 0)
        ending->state = "error";
    tell(ending, trips_words(&play->trips).text);
}

static void tell_of_warnings(const struct play *play, struct ending *ending)
{
    for (size_t i = 0; i < WARNING_COUNT; i++)
        tell(ending, play->warnings[i].text);
}

static void give_back(struct bench *bench)
{
    struct error ignored; /* a bench that has stopped has ended the run */

    bench_execute(bench, &(struct command){COMMAND_END_RUN, .from_run = true}, &ignored);
}

/* The bench is free, and its outputs off, by the time that the run reads as ended. */
static void finish(struct runner *runner, int64_t id, const struct ending *ending)
{
    struct snapshot now;
    struct error ignored; /* the store reports itself */

    bench_snapshot(runner->bench, &now);
    give_back(runner->bench);
    store_flush(runner->store, &ignored);
    store_update_run(runner->store,
                     report_ending(&now, ending->state, ending->reason.text,
                                   run_evidence_divergence(&runner->play.evidence, &now).text));
    store_flush(runner->store, &ignored);
    log_line(LEVEL_INFO, "run %" PRId64 " %s. %s", id, ending->state, ending->reason.text);
}

static void *run(void *context)
{
    struct runner *runner = context;
    struct ending ending = {0};

    runner->play.results = results_new();
    if (runner->scenario->run.state.is_scenario)
        run_scenario(runner, &ending);
    else
        run_recording(runner, &ending);
    play_catch_up(&runner->play);
    /* The examination of a bare chip has given its own, which covers more. */
    if (runner->play.now.dut.present &&
        json_is_null(json_object_get(runner->play.results, "measurements"))) {
        play_result(&runner->play, "health",
                    run_evidence_health(&runner->play.evidence, &runner->play.now));
        play_result(&runner->play, "belief",
                    run_evidence_belief(&runner->play.evidence, &runner->play.now));
    }
    tell_of_trips(&runner->play, &ending);
    tell_of_faults(&runner->play, &ending);
    tell_of_warnings(&runner->play, &ending);
    finish(runner, runner->scenario->run.state.id, &ending);
    json_decref(runner->play.results);
    return NULL;
}

/* With the bench claimed. On failure the bench is given back. */
static int begin(struct runner *runner, struct scenario *scenario, json_t *body,
                 const struct snapshot *before, struct error *error)
{
    struct command command = {COMMAND_BEGIN_RUN, .from_run = true};
    struct run_state *state = &scenario->run.state;

    state->id = store_begin_run(runner->store, report_summary(scenario, before),
                                report_detail(scenario, body, runner->settings), error);
    if (state->id < 0) {
        give_back(runner->bench);
        return -1;
    }
    command.run = scenario->run;
    bench_snapshot(runner->bench, &runner->play.now);
    play_start(&runner->play, scenario->stop_on_trip);
    if (scenario->run.gauge.chip)
        run_evidence_forget_prior(&runner->play.evidence);
    if (bench_execute(runner->bench, &command, error) == 0) {
        state->began_us = command.run.state.began_us;
        runner->scenario = scenario;
        if (thread_start(&runner->thread, "run", THREAD_NORMAL, run, runner, error) == 0)
            return 0;
        runner->scenario = NULL;
    }
    finish(runner, state->id, &(struct ending){"error", *error});
    return -1;
}

int64_t runner_start(struct runner *runner, json_t *body, const char *lease_id, struct error *error)
{
    struct command claim = {.type = COMMAND_CLAIM_RUN};
    struct scenario *scenario;
    struct snapshot now;
    int64_t id = -1;

    bench_snapshot(runner->bench, &now);
    scenario = scenario_parse(&now, body, error);
    if (!scenario)
        return -1;
    claim.run = scenario->run;
    claim.run.checked_with = now.setup_number;
    text_copy(claim.lease_id, sizeof(claim.lease_id), lease_id);
    pthread_mutex_lock(&runner->lock);
    if (bench_execute(runner->bench, &claim, error) == 0) {
        join(runner);
        if (begin(runner, scenario, body, &now, error) == 0)
            id = scenario->run.state.id;
    }
    pthread_mutex_unlock(&runner->lock);
    if (id < 0)
        scenario_free(scenario);
    return id;
}

int runner_stop(struct runner *runner, int64_t id, const char *lease_id, struct error *error)
{
    struct command stop = {COMMAND_STOP_RUN, .run.state.id = id};

    text_copy(stop.lease_id, sizeof(stop.lease_id), lease_id);
    if (bench_execute(runner->bench, &stop, error) < 0)
        return -1;
    pthread_mutex_lock(&runner->lock);
    if (runner->scenario && runner->scenario->run.state.id == id)
        join(runner);
    pthread_mutex_unlock(&runner->lock);
    return 0;
}
