/* Decides who may give a command now, and hands it to the modules that carry it out. */
#include <math.h>
#include <string.h>

#include "daemon/bench/coordinator/state.h"
#include "lib/text/text.h"

static int ask_chip(struct bench *bench, struct command *command)
{
    return dut_submit(&bench->dut, command);
}

static int access_devices(struct bench *bench, struct command *command)
{
    struct access_request *access = &command->access;
    const struct bq_gauge *gauge = &bench->emu.gauge;

    if (access->chip != gauge->chip)
        return error_set_kind(command->error, ERROR_CONFLICT,
                              "the chip was changed to %s meanwhile; try again", gauge->chip->name);
    if (access->target & TARGET_DUT)
        return ask_chip(bench, command);
    if (command->type == COMMAND_RESET) {
        gauges_reset(bench);
    } else {
        gauges_write(bench, access->address, (uint8_t)access->value);
        if (bq_chip_register_at(access->chip, access->address)->readable)
            access->value = bq_gauge_read(gauge, access->address);
    }
    return 0;
}

static int press(struct bench *bench, struct command *command)
{
    const int64_t now_ns = clock_now_ns();

    if (command->access.target & TARGET_DUT) {
        if (dut_state_require(&bench->dut.state, command->error) < 0 ||
            (!bench->dut.link.kind->press &&
             outputs_press_button(&bench->outputs, now_ns, command->error) < 0))
            return -1;
        dut_note_press(&bench->dut, now_ns);
    }
    if (command->access.target & TARGET_EMU)
        bq_gauge_press(&bench->emu.gauge);
    return 0;
}

/* Even a plain recording forbids it, since a run has one pack, chip and scale throughout. */
static int require_unused(const struct bench *bench, struct error *error)
{
    return bench->run.active ? run_refuse(bench, error) : dut_require_idle(&bench->dut, error);
}

static int power_on(struct bench *bench, struct command *command)
{
    if (require_unused(bench, command->error) < 0)
        return -1;
    setup_choose_gauge(bench, &command->gauge);
    return 0;
}

static int fix_points(struct bench *bench, struct command *command)
{
    struct emu *emu = &bench->emu;
    const struct gauge_request *request = &command->gauge;
    const struct open_points before = open_points_of(&emu->gauge);
    struct open_points after;

    if (require_unused(bench, command->error) < 0)
        return -1;
    fixed_points_set(&emu->points, request->chip, &request->points);
    open_points_apply(fixed_points_get(&emu->points, emu->gauge.chip), &emu->gauge);
    after = open_points_of(&emu->gauge);
    bench->state_changed = true;
    if (after.fixed == before.fixed &&
        memcmp(&after.choices, &before.choices, sizeof(after.choices)) == 0)
        return 0;
    gauges_restart_compare(bench, COMPARE_REREAD);
    journal_event(&bench->journal, "open_points", "%d of the %s's open points are now fixed.",
                  __builtin_popcount(request->points.fixed), request->chip->name);
    return 0;
}

static int set_pack(struct bench *bench, struct command *command)
{
    const struct settings *settings = bench->settings;

    if (command->pack.id == 0)
        command->pack = settings_pack(settings, settings->chip, &settings->straps);
    if (require_unused(bench, command->error) < 0 ||
        setup_admit_pack(bench, &command->pack, command->error) < 0)
        return -1;
    setup_choose_pack(bench, &command->pack);
    return 0;
}

static int set_simulation(struct bench *bench, struct command *command)
{
    if (setup_replaces_chip(bench, &command->simulation) &&
        require_unused(bench, command->error) < 0)
        return -1;
    setup_simulate(bench, &command->simulation);
    return 0;
}

static int name_pack(struct bench *bench, struct command *command)
{
    if (command->pack.id == bench->pack.id) {
        text_copy(bench->pack.name, sizeof(bench->pack.name), command->pack.name);
        bench->state_changed = true;
    }
    return 0;
}

static int set_inputs(struct bench *bench, struct command *command)
{
    if (command->inputs.mode == PACK_CYCLE)
        outputs_drop_all(&bench->outputs, "the pack was set to cycle by itself");
    recorder_mark(&bench->recorder);
    return bench->stimulus.kind->set(&bench->stimulus, command);
}

static int set_faults(struct bench *bench, struct command *command)
{
    const struct faults_request *request = &command->faults;
    const struct dut_state *state = &bench->dut.state;
    struct sim_chip_errors errors = state->errors;

    faults_apply(request, &errors);
    dut_set_faults(&bench->dut, &errors,
                   request->wire == NOT_CHOSEN ? state->wire_fault
                                               : (enum dq_sim_fault)request->wire);
    bench->faults_before_run.changed |= command->from_run;
    journal_event(&bench->journal, "faults",
                  "The simulated chip has gain error %g %%, offset %g uV, fault %s, wire fault %s.",
                  errors.gain_pct, errors.offset_uv, sim_fault_name(errors.fault),
                  wire_fault_names[state->wire_fault]);
    return 0;
}

static int move_clock(struct bench *bench, struct command *command)
{
    if (!bench->source.kind->free_clock)
        return error_set_kind(
            command->error, ERROR_CONFLICT,
            "this bench runs in real time, as it must with an ADC or a chip alone; "
            "only a simulated source has a clock to set");
    if (command->type == COMMAND_ADVANCE)
        return bench_clock_advance(&bench->clock, command);
    bench_clock_set_speed(&bench->clock, command->speed);
    return 0;
}

static int switch_output(struct bench *bench, struct command *command)
{
    const struct output_conditions conditions = timeline_conditions(bench);

    return outputs_set(&bench->outputs, command->output.index, command->output.on,
                       bench->lease_held && !command->from_run, &conditions, command->error);
}

static int calibrate(struct bench *bench, struct command *command)
{
    if (!bench->source.kind->calibrates)
        return error_set_kind(command->error, ERROR_CONFLICT,
                              "only an ADC is calibrated, and this bench's source is %s",
                              bench->source.kind->measures ? bench->source.kind->name : "none");
    return calibration_start(&bench->calibration, command, bench->inputs.ok,
                             outputs_power(&bench->outputs) == ROLE_NONE, clock_now_ns());
}

void dispatch_watch_lease(struct bench *bench, int64_t now_ns)
{
    const bool was_held = bench->lease_held;

    bench->lease_held = lease_is_held(&bench->lease, now_ns);
    if (was_held && !bench->lease_held)
        outputs_drop_leased(&bench->outputs, "the lease of whoever switched it on has ended");
}

static int take_lease(struct bench *bench, struct command *command)
{
    struct lease_request *request = &command->lease;

    if (bench->run.active && !bench->lease_held)
        return run_refuse(bench, command->error);
    if (lease_take(&bench->lease, request->lease.holder, request->seconds, bench->journal.now_ns,
                   command->error) < 0)
        return -1;
    request->lease = bench->lease;
    bench->lease_changed = true;
    journal_event(&bench->journal, "lease", "The bench is leased to \"%s\".", bench->lease.holder);
    return 0;
}

static int renew_lease(struct bench *bench, struct command *command)
{
    if (lease_renew(&bench->lease, command->lease_id, command->lease.seconds, bench->journal.now_ns,
                    command->error) < 0)
        return -1;
    command->lease.lease = bench->lease;
    bench->lease_changed = true;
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
    [COMMAND_REFRESH] = {ask_chip, ANYONE},
    [COMMAND_WRITE] = {access_devices, OWNER},
    [COMMAND_RESET] = {access_devices, OWNER},
    [COMMAND_PRESS] = {press, OWNER},
    [COMMAND_BREAK] = {ask_chip, OWNER},
    [COMMAND_SYNC] = {ask_chip, OWNER},
    [COMMAND_POWER_ON] = {power_on, OWNER},
    [COMMAND_FIX_POINTS] = {fix_points, OWNER},
    [COMMAND_SET_PACK] = {set_pack, OWNER},
    [COMMAND_NAME_PACK] = {name_pack, ANYONE},
    [COMMAND_SET_INPUTS] = {set_inputs, OWNER},
    [COMMAND_SET_FAULTS] = {set_faults, OWNER},
    [COMMAND_SET_SIMULATION] = {set_simulation, OWNER},
    [COMMAND_REPLAY] = {replay_start, OWNER},
    [COMMAND_SET_SPEED] = {move_clock, OWNER},
    [COMMAND_ADVANCE] = {move_clock, OWNER},
    [COMMAND_SWITCH] = {switch_output, OWNER},
    [COMMAND_CALIBRATE] = {calibrate, OWNER},
    [COMMAND_TAKE_LEASE] = {take_lease, ANYONE},
    [COMMAND_RENEW_LEASE] = {renew_lease, ANYONE},
    [COMMAND_CLAIM_RUN] = {run_claim, LEASE_HOLDER},
    [COMMAND_BEGIN_RUN] = {run_begin, OWNER},
    [COMMAND_BEGIN_STEP] = {run_begin_step, OWNER},
    [COMMAND_WAIT] = {run_wait, OWNER},
    [COMMAND_STOP_RUN] = {run_stop, LEASE_HOLDER},
    [COMMAND_END_RUN] = {run_end, ANYONE},
};

static int admit(const struct bench *bench, const struct command *command)
{
    const struct run_state *run = &bench->run;
    const enum rule rule = handlers[command->type].rule;

    if (command->from_run && run->stopping && command->type != COMMAND_END_RUN)
        return error_set_kind(command->error, ERROR_CONFLICT, "the run was stopped");
    /* It may still put the chip's registers back. */
    if (command->from_run && bench->run_failure.text[0] &&
        (command->type == COMMAND_WAIT || command->type == COMMAND_SET_INPUTS)) {
        *command->error = bench->run_failure;
        return -1;
    }
    if (command->from_run || rule == ANYONE)
        return 0;
    /* Whoever sees smoke may switch off, and a job whose lease has ended may stop its run. */
    if ((command->type == COMMAND_SWITCH && !command->output.on) ||
        (command->type == COMMAND_STOP_RUN && !bench->lease_held))
        return 0;
    if (lease_admit(&bench->lease, command->lease_id, bench->journal.now_ns, command->error) < 0)
        return -1;
    return rule == OWNER && run->active && run->exclusive ? run_refuse(bench, command->error) : 0;
}

void dispatch_command(struct bench *bench, struct command *command)
{
    const int result =
        admit(bench, command) < 0 ? -1 : handlers[command->type].handle(bench, command);

    dispatch_watch_lease(bench, bench->journal.now_ns);
    if (result != COMMAND_PENDING)
        mailbox_finish(&bench->mailbox, command, result);
}
