/* The bench's side of a run: who owns it, and what happens at the start and the end. */
#include <inttypes.h>
#include <string.h>

#include "daemon/bench/internal.h"

int run_refuse(const struct bench *bench, struct error *error)
{
    const struct run_state *run = &bench->now.run;

    if (run->id == 0)
        return error_set_kind(error, ERROR_CONFLICT, "the run \"%s\" is starting on this bench",
                              run->name);
    return error_set_kind(error, ERROR_CONFLICT,
                          "run %" PRId64 ", \"%s\", has the bench; wait for it to end, or stop it "
                          "with POST /api/v1/runs/%" PRId64 "/stop",
                          run->id, run->name, run->id);
}

int run_claim(struct bench *bench, struct command *command)
{
    const struct run_request *request = &command->run;

    if (bench->now.run.active)
        return run_refuse(bench, command->error);
    if (request->state.is_scenario && (clock_is_advancing(bench) || bench->adc.calibrating))
        return error_set_kind(command->error, ERROR_CONFLICT,
                              "the clock is being advanced, or the ADC calibrated; wait for that");
    if (request->gauge.chip && dut_require_idle(bench, command->error) < 0)
        return -1;
    if (request->checked_with.chip != bench->now.gauge.chip ||
        memcmp(&request->checked_with.straps, &bench->now.gauge.straps, sizeof(struct bq_straps)) !=
            0)
        return error_set_kind(command->error, ERROR_CONFLICT,
                              "the gauge was changed meanwhile; try again");
    bench->now.run = request->state;
    bench->now.run.active = true;
    return 0;
}

int run_begin(struct bench *bench, struct command *command)
{
    struct run_request *request = &command->run;
    struct run_state *run = &bench->now.run;

    run->id = request->state.id;
    run->began_us = request->state.began_us = bench->now.time_us;
    bench->clock.run_speed = request->speed;
    recorder_start(bench, request->period_us, request->length_us);
    bench_event(bench, "run", "Run %" PRId64 ", \"%s\", began.", run->id, run->name);
    if (request->gauge.chip) {
        /* A scenario that names its gauge must run the same, whatever the bench did before. */
        if (bench->now.inputs.simulated)
            sim_release(bench, PACK_OUTPUTS);
        emu_power_on(bench, &request->gauge);
    }
    return 0;
}

int run_begin_step(struct bench *bench, struct command *command)
{
    bench->now.run.step = command->step;
    return 0;
}

int run_stop(struct bench *bench, struct command *command)
{
    struct run_state *run = &bench->now.run;
    struct error reason;

    if (!run->active || run->id != command->run.state.id)
        return error_set_kind(command->error, ERROR_CONFLICT, "run %" PRId64 " is not running",
                              command->run.state.id);
    run->stopping = true;
    outputs_drop_all(bench, "the run was stopped");
    error_set_kind(&reason, ERROR_CONFLICT, "the run was stopped");
    clock_cancel_waits(bench, true, &reason);
    return 0;
}

int run_end(struct bench *bench, struct command *command)
{
    struct run_state *run = &bench->now.run;

    (void)command;
    if (run->id != 0) {
        outputs_drop_all(bench, "the run ended");
        bench_event(bench, "run", "Run %" PRId64 ", \"%s\", ended.", run->id, run->name);
        recorder_finish(bench);
        bench->state_changed = true;
    }
    *run = (struct run_state){0};
    return 0;
}
