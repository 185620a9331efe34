/* The bench's side of a run: who owns it, and what happens at the start and the end. */
#include <inttypes.h>
#include <string.h>

#include "daemon/bench/coordinator/state.h"

int run_refuse(const struct bench *bench, struct error *error)
{
    const struct run_state *run = &bench->run;

    if (run->id == 0)
        return error_set_kind(error, ERROR_CONFLICT, "the run \"%s\" is starting on this bench",
                              run->name);
    return error_set_kind(error, ERROR_CONFLICT,
                          "run %" PRId64 ", \"%s\", has the bench to itself until it ends; wait "
                          "for that, or stop it",
                          run->id, run->name);
}

static enum clock_rule clock_rule_for(const struct bench *bench, const struct run_state *run)
{
    if (!run->is_scenario)
        return CLOCK_RULE_SET_SPEED;
    return publish_capabilities(bench).race_clock ? CLOCK_RULE_WAITS : CLOCK_RULE_REAL_TIME;
}

int run_claim(struct bench *bench, struct command *command)
{
    const struct run_request *request = &command->run;

    if (bench->run.active)
        return run_refuse(bench, command->error);
    if (request->state.is_scenario &&
        (bench_clock_is_driven(&bench->clock) || bench->calibration.command))
        return error_set_kind(command->error, ERROR_CONFLICT,
                              "the clock is being advanced, or the ADC calibrated; wait for that");
    if (request->checked_with != bench->setup_number)
        return error_set_kind(command->error, ERROR_CONFLICT,
                              "the gauge or the pack was changed meanwhile; try again");
    if (request->gauge.chip && dut_require_idle(&bench->dut, command->error) < 0)
        return -1;
    bench->run = request->state;
    bench->run.active = true;
    bench->clock.rule = clock_rule_for(bench, &bench->run);
    bench->clock.wait_speed = request->speed;
    return 0;
}

int run_begin(struct bench *bench, struct command *command)
{
    struct run_request *request = &command->run;
    struct run_state *run = &bench->run;

    record_run(bench); /* what came before is not the run's */
    run->id = request->state.id;
    run->began_us = request->state.began_us = bench->clock.time_us;
    recorder_start(&bench->recorder, run->began_us, request->period_us, request->length_us);
    journal_event(&bench->journal, "run", "Run %" PRId64 ", \"%s\", began.", run->id, run->name);
    if (request->gauge.chip) {
        /* A scenario that names its gauge must run the same, whatever the bench did before. */
        bench->stimulus.kind->clear(&bench->stimulus);
        bench->model.simulation.chip = NULL;
        setup_choose_gauge(bench, &request->gauge);
    }
    bench->faults_before_run.errors = bench->dut.state.errors;
    bench->faults_before_run.wire = bench->dut.state.wire_fault;
    return 0;
}

void run_watch_stimulus(struct bench *bench, bool was_stopped)
{
    const struct servo_status *servo = &bench->stimulus.state.servo;

    if (was_stopped || servo->state != LOOP_STOPPED || !bench->run.is_scenario)
        return;
    error_set_kind(&bench->run_failure, ERROR_CONFLICT, "%s", servo->problem);
    bench_clock_cancel_waits(&bench->clock, true, &bench->run_failure);
}

int run_begin_step(struct bench *bench, struct command *command)
{
    bench->run.step = command->step;
    return 0;
}

/* A recording's length counts from its start, however late its thread comes to wait for it. */
int run_wait(struct bench *bench, struct command *command)
{
    return bench_clock_wait(&bench->clock, command,
                            bench->run.is_scenario ? bench->clock.time_us : bench->run.began_us);
}

int run_stop(struct bench *bench, struct command *command)
{
    struct run_state *run = &bench->run;
    struct error reason;

    if (!run->active || run->id != command->run.state.id)
        return error_set_kind(command->error, ERROR_CONFLICT, "run %" PRId64 " is not running",
                              command->run.state.id);
    run->stopping = true;
    outputs_drop_all(&bench->outputs, "the run was stopped");
    stimulus_rest(&bench->stimulus);
    error_set_kind(&reason, ERROR_CONFLICT, "the run was stopped");
    bench_clock_cancel_waits(&bench->clock, true, &reason);
    return 0;
}

/* What a scenario injected must not reach the next. */
static void undo_faults(struct bench *bench)
{
    if (!bench->faults_before_run.changed)
        return;
    bench->faults_before_run.changed = false;
    dut_set_faults(&bench->dut, &bench->faults_before_run.errors, bench->faults_before_run.wire);
    journal_event(&bench->journal, "faults", "The run's faults were taken off the simulated chip.");
}

int run_end(struct bench *bench, struct command *command)
{
    struct run_state *run = &bench->run;

    (void)command;
    if (run->id != 0) {
        outputs_drop_all(&bench->outputs, "the run ended");
        stimulus_rest(&bench->stimulus);
        journal_event(&bench->journal, "run", "Run %" PRId64 ", \"%s\", ended.", run->id,
                      run->name);
        if (bench->outputs.changed)
            recorder_mark(&bench->recorder);
        record_run(bench);
        recorder_end(&bench->recorder, bench->clock.time_us);
        record_run(bench);
        undo_faults(bench);
        bench->state_changed = true;
    }
    *run = (struct run_state){0};
    bench->run_failure.text[0] = '\0';
    bench->clock.rule = CLOCK_RULE_SET_SPEED;
    return 0;
}
