#include "daemon/bench/model_replay.h"

#include <math.h>
#include <unistd.h>

/* For a log with no voltage: a cell in mid-discharge, which sets no flag. */
#define NICKEL_NOMINAL_V 1.2
#define LITHIUM_NOMINAL_V 3.7

void model_replay_open(struct model_replay *replay, const struct replay_request *request)
{
    *replay =
        (struct model_replay){.request = *request, .next_row = {.voltage_v = NAN, .temp_c = NAN}};
}

void model_replay_close(struct model_replay *replay)
{
    if (!replay->request.log)
        return;
    logfile_close(replay->request.log);
    close(replay->request.fd);
    replay->request.log = NULL;
}

struct sim_pack_sample model_replay_sample(const struct model_replay *replay,
                                           enum chemistry chemistry)
{
    const struct logfile_row *row = &replay->row;
    const double nominal_v = chemistry == CHEMISTRY_LI_ION ? LITHIUM_NOMINAL_V : NICKEL_NOMINAL_V;

    return (struct sim_pack_sample){
        .current_ma = row->gap ? 0 : row->current_ma,
        .cell_v = isnan(row->voltage_v) ? nominal_v : row->voltage_v / replay->request.cells,
        .temp_c = isnan(row->temp_c) ? ASSUMED_TEMP_MC / 1e3
                                     : fmin(fmax(row->temp_c, MIN_TEMP_C), MAX_TEMP_C),
        .hold_us = replay->next_row.time_us - replay->at_us,
    };
}

bool model_replay_advance(struct model_replay *replay, int64_t duration_us, struct error *how)
{
    replay->at_us += duration_us;
    while (replay->next_row.time_us <= replay->at_us) {
        int found;

        replay->row = replay->next_row;
        found = logfile_next(replay->request.log, &replay->next_row, how);
        if (found == 0)
            error_set(how, "the pack rests at its last voltage");
        if (found <= 0)
            return false;
    }
    return true;
}
