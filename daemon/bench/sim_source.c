/* The simulated source: the pack model or a log, under whatever the user holds. */
#include <math.h>

#include "daemon/bench/internal.h"

/* The pack starts as full as the emulation takes it to be, so that the two tell one story. */
void sim_fit_pack(struct bench *bench)
{
    const struct snapshot *now = &bench->now;
    const double pfc_mah = now->gauge.config.pfc * snapshot_mah_per_count(now);
    struct bq_registers registers;
    double charge;

    bq_gauge_registers(&now->gauge, &registers);
    charge = registers_nac(&registers) / fmax(registers_full(&registers), 1);
    sim_pack_init(&bench->sim.pack, now->chemistry,
                  isnan(bench->settings->capacity_mah)
                      ? sim_pack_capacity_for(now->chemistry, pfc_mah)
                      : bench->settings->capacity_mah,
                  fmin(charge, 1));
}

void sim_set_mode(struct bench *bench, enum pack_mode mode)
{
    if (mode != PACK_REPLAY)
        replay_end(bench);
    bench->now.inputs.mode = mode;
    bench->recorder.wanted = true;
}

void sim_release(struct bench *bench, enum pack_mode mode)
{
    for (int input = 0; input < INPUT_COUNT; input++)
        bench->now.inputs.held[input] = false;
    bench->sim.lost = false;
    sim_set_mode(bench, mode);
}

static void drive_pack(struct bench *bench)
{
    const struct inputs_state *inputs = &bench->now.inputs;
    struct sim_pack *pack = &bench->sim.pack;

    if (inputs->held[INPUT_SR])
        sim_pack_drive(pack, SIM_FORCED,
                       snapshot_current_ma(&bench->now, bench->sim.held[INPUT_SR]));
    else if (inputs->mode == PACK_CYCLE)
        sim_pack_drive(pack, SIM_CYCLE, 0);
    else if (outputs_is_on(bench, OUTPUT_CHARGER))
        sim_pack_drive(pack, SIM_CHARGER, 0);
    else
        sim_pack_drive(pack, outputs_is_on(bench, OUTPUT_LOAD) ? SIM_LOAD : SIM_REST, 0);
}

static void take_sample(struct bench *bench)
{
    struct inputs_state *inputs = &bench->now.inputs;
    struct sim_source *sim = &bench->sim;
    const struct bq_chip *chip = bench->now.gauge.chip;
    const bool replaying = inputs->mode == PACK_REPLAY;
    struct sim_pack_sample sample;

    drive_pack(bench);
    sample = sim_pack_sample(&sim->pack);
    if (replaying)
        replay_sample(bench, &sample);
    inputs->pins.sr_uv = inputs->held[INPUT_SR]
                             ? sim->held[INPUT_SR]
                             : setup_sr_uv(chip, &bench->now.pack, sample.current_ma);
    inputs->pins.sb_uv =
        inputs->held[INPUT_SB] ? sim->held[INPUT_SB] : setup_sb_uv(chip, sample.cell_v);
    temperature_refresh(bench, (int32_t)lround(sample.temp_c * 1000));
    /* With both held nothing of the model shows, and any time passes in one step. */
    sim->hold_us =
        inputs->held[INPUT_SR] && inputs->held[INPUT_SB] && !replaying ? NEVER : sample.hold_us;
}

static void check_loss(struct bench *bench)
{
    struct inputs_state *inputs = &bench->now.inputs;
    const bool in_gap = inputs->mode == PACK_REPLAY && bench->sim.row.gap;
    const bool ok = !bench->sim.lost && !in_gap;

    if (ok != inputs->ok) {
        bench->recorder.wanted = bench->dut.out_of_date = true;
        problem_set(bench, PROBLEM_INPUTS,
                    ok ? ""
                    : in_gap
                        ? "The log that is being replayed has a gap here."
                        : "The simulated ADC is unplugged; set the inputs' \"lost\" to false.");
    }
    inputs->ok = ok;
    if (ok)
        bench->sim.seen_us = bench->now.time_us;
    inputs->age_s = (double)(bench->now.time_us - bench->sim.seen_us) / US_PER_S;
}

void sim_refresh(struct bench *bench)
{
    check_loss(bench);
    take_sample(bench);
    if (interlock_enforce(bench))
        take_sample(bench);
}

void sim_advance(struct bench *bench, int64_t duration_us)
{
    if (bench->now.inputs.mode == PACK_REPLAY)
        replay_advance(bench, duration_us);
    else if (bench->sim.hold_us != NEVER)
        sim_pack_advance(&bench->sim.pack, duration_us);
    sim_refresh(bench);
}

int inputs_set(struct bench *bench, struct command *command)
{
    const struct inputs_request *request = &command->inputs;
    struct inputs_state *inputs = &bench->now.inputs;

    if (request->mode == PACK_CYCLE)
        outputs_drop_all(bench, "the pack was set to cycle by itself");
    if (request->mode != NOT_CHOSEN)
        sim_release(bench, request->mode);
    if (request->lost != NOT_CHOSEN)
        bench->sim.lost = request->lost;
    for (int input = 0; input < INPUT_COUNT; input++) {
        if (request->action[input] == INPUT_KEEP)
            continue;
        inputs->held[input] = request->action[input] == INPUT_HOLD;
        bench->sim.held[input] = request->value[input];
    }
    bench->recorder.wanted = true;
    return 0;
}
