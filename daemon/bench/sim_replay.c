/* Plays a log into the simulated bench as its clock runs. */
#include <math.h>
#include <unistd.h>

#include "daemon/bench/internal.h"

/* For a log with no voltage: a cell in mid-discharge, which sets no flag. */
#define NICKEL_NOMINAL_V 1.2
#define LITHIUM_NOMINAL_V 3.7

void replay_end(struct bench *bench)
{
    struct replay_request *replay = &bench->sim.replay;

    if (!replay->log)
        return;
    logfile_close(replay->log);
    close(replay->fd);
    replay->log = NULL;
}

static double clamp_temp_c(double temp_c)
{
    return fmin(fmax(temp_c, MIN_TEMP_C), MAX_TEMP_C);
}

void replay_sample(struct bench *bench, struct sim_pack_sample *sample)
{
    const struct sim_source *sim = &bench->sim;
    const double nominal_v =
        bench->now.chemistry == CHEMISTRY_LI_ION ? LITHIUM_NOMINAL_V : NICKEL_NOMINAL_V;

    sample->current_ma = sim->row.gap ? 0 : sim->row.current_ma;
    sample->cell_v = isnan(sim->row.voltage_v) ? nominal_v : sim->row.voltage_v / sim->replay.cells;
    sample->temp_c = isnan(sim->row.temp_c) ? ASSUMED_TEMP_MC / 1e3 : clamp_temp_c(sim->row.temp_c);
    sample->hold_us = sim->next_row.time_us - bench->now.inputs.replay_at_us;
}

/* The pack then rests as the log left it. */
static void finish(struct bench *bench, const char *how)
{
    struct sim_pack_sample last;

    replay_sample(bench, &last);
    sim_release(bench, PACK_OUTPUTS);
    bench->now.inputs.held[INPUT_SR] = bench->now.inputs.held[INPUT_SB] = true;
    bench->sim.held[INPUT_SR] = 0;
    bench->sim.held[INPUT_SB] = setup_sb_uv(bench->now.gauge.chip, last.cell_v);
    bench_event(bench, "replay", "The log has ended: %s.", how);
}

void replay_advance(struct bench *bench, int64_t duration_us)
{
    struct sim_source *sim = &bench->sim;
    struct error error;

    bench->now.inputs.replay_at_us += duration_us;
    while (sim->next_row.time_us <= bench->now.inputs.replay_at_us) {
        int found;

        sim->row = sim->next_row;
        found = logfile_next(sim->replay.log, &sim->next_row, &error);
        if (found <= 0) {
            finish(bench, found < 0 ? error.text : "the pack rests at its last voltage");
            return;
        }
    }
}

int replay_start(struct bench *bench, struct command *command)
{
    outputs_drop_all(bench, "a log is being replayed");
    replay_end(bench);
    sim_release(bench, PACK_REPLAY);
    bench->sim.replay = command->replay;
    bench->sim.next_row = (struct logfile_row){.voltage_v = NAN, .temp_c = NAN};
    bench->now.inputs.replay_at_us = 0;
    bench->now.inputs.replay_length_us = command->replay.length_us;
    bench_event(bench, "replay", "Replaying a log of %.0f s.",
                (double)command->replay.length_us / US_PER_S);
    replay_advance(bench, 0);
    return 0;
}
