/* Decides who may give a command now, and hands it to its handler. */
#include "daemon/bench/internal.h"

static int access_devices(struct bench *bench, struct command *command)
{
    struct access_request *access = &command->access;

    if (access->chip != bench->now.gauge.chip)
        return error_set_kind(command->error, ERROR_CONFLICT,
                              "the chip was changed to %s meanwhile; try again",
                              bench->now.gauge.chip->name);
    if (access->target & TARGET_DUT)
        return dut_enqueue(bench, command);
    if (command->type == COMMAND_RESET) {
        emu_reset(bench);
    } else {
        emu_write(bench, access->address, (uint8_t)access->value);
        if (bq_chip_register_at(access->chip, access->address)->readable)
            access->value = bq_gauge_read(&bench->now.gauge, access->address);
    }
    return 0;
}

static int power_on(struct bench *bench, struct command *command)
{
    /* Even a plain recording forbids it, since a run has one chip and one scale throughout. */
    if (bench->now.run.active)
        return run_refuse(bench, command->error);
    if (dut_require_idle(bench, command->error) < 0)
        return -1;
    emu_power_on(bench, &command->gauge);
    return 0;
}

static int take_lease(struct bench *bench, struct command *command)
{
    struct lease_request *request = &command->lease;
    const int64_t now_ns = clock_now_ns();

    if (bench->now.run.active && !lease_is_held(&bench->now.lease, now_ns))
        return run_refuse(bench, command->error);
    if (lease_take(&bench->now.lease, request->lease.holder, request->seconds, now_ns,
                   command->error) < 0)
        return -1;
    request->lease = bench->now.lease;
    bench_event(bench, "lease", "The bench is leased to \"%s\".", request->lease.holder);
    return 0;
}

static int renew_lease(struct bench *bench, struct command *command)
{
    if (lease_renew(&bench->now.lease, command->lease_id, command->lease.seconds, clock_now_ns(),
                    command->error) < 0)
        return -1;
    command->lease.lease = bench->now.lease;
    return 0;
}

enum rule {
    ANYONE,       /* it only looks, or the handler decides */
    LEASE_HOLDER, /* it needs the lease, if one is held */
    OWNER,        /* it needs that too, and waits for the end of a run that owns the bench */
};

static const struct {
    command_handler *handle;
    enum rule rule;
} handlers[COMMAND_TYPE_COUNT] = {
    [COMMAND_READ] = {access_devices, ANYONE},
    [COMMAND_REFRESH] = {dut_enqueue, ANYONE},
    [COMMAND_WRITE] = {access_devices, OWNER},
    [COMMAND_RESET] = {access_devices, OWNER},
    [COMMAND_PRESS] = {outputs_press, OWNER},
    [COMMAND_BREAK] = {dut_enqueue, OWNER},
    [COMMAND_SYNC] = {dut_enqueue, OWNER},
    [COMMAND_POWER_ON] = {power_on, OWNER},
    [COMMAND_SET_INPUTS] = {inputs_set, OWNER},
    [COMMAND_SET_FAULTS] = {dut_set_faults, OWNER},
    [COMMAND_REPLAY] = {replay_start, OWNER},
    [COMMAND_SET_SPEED] = {clock_set_speed, OWNER},
    [COMMAND_ADVANCE] = {clock_advance, OWNER},
    [COMMAND_SWITCH] = {outputs_switch, OWNER},
    [COMMAND_CALIBRATE] = {calibration_start, OWNER},
    [COMMAND_TAKE_LEASE] = {take_lease, ANYONE},
    [COMMAND_RENEW_LEASE] = {renew_lease, ANYONE},
    [COMMAND_CLAIM_RUN] = {run_claim, LEASE_HOLDER},
    [COMMAND_BEGIN_RUN] = {run_begin, OWNER},
    [COMMAND_BEGIN_STEP] = {run_begin_step, OWNER},
    [COMMAND_WAIT] = {clock_wait, OWNER},
    [COMMAND_STOP_RUN] = {run_stop, LEASE_HOLDER},
    [COMMAND_END_RUN] = {run_end, ANYONE},
};

static int admit(const struct bench *bench, const struct command *command)
{
    const struct run_state *run = &bench->now.run;
    const enum rule rule = handlers[command->type].rule;

    if (command->from_run && run->stopping && command->type != COMMAND_END_RUN)
        return error_set_kind(command->error, ERROR_CONFLICT, "the run was stopped");
    if (command->from_run || rule == ANYONE)
        return 0;
    /* Whoever sees smoke may switch off, whoever has the bench. */
    if (command->type == COMMAND_SWITCH && !command->output.on)
        return 0;
    if (lease_admit(&bench->now.lease, command->lease_id, clock_now_ns(), command->error) < 0)
        return -1;
    return rule == OWNER && run->active && run->exclusive ? run_refuse(bench, command->error) : 0;
}

void dispatch(struct bench *bench, struct command *command)
{
    const int result =
        admit(bench, command) < 0 ? -1 : handlers[command->type].handle(bench, command);

    if (result != COMMAND_PENDING)
        bench_finish(bench, command, result);
}
