#include "daemon/bench/model_replay.h"

#include <math.h>

void model_replay_open(struct model_replay *replay, const struct replay_request *request)
{
    *replay = (struct model_replay){.request = *request, .shown = true};
}

void model_replay_close(struct model_replay *replay)
{
    feed_close(replay->request.feed);
    replay->request.feed = NULL;
    replay->shown = false;
}

struct sim_pack_sample model_replay_sample(const struct model_replay *replay)
{
    return (struct sim_pack_sample){
        .current_ma = replay->now.current_ma,
        .cell_v = replay->now.cell_v,
        .temp_c = fmin(fmax(replay->now.temp_c, MIN_TEMP_C), MAX_TEMP_C),
        .hold_us = replay->now.hold_us,
    };
}

bool model_replay_advance(struct model_replay *replay, int64_t duration_us, struct error *how)
{
    const int status = feed_advance(replay->request.feed, duration_us, &replay->now, how);

    if (replay->now.gauge) {
        replay->gauge = *replay->now.gauge;
        replay->has_gauge = true;
    }
    if (status == 0)
        error_set(how,
                  "it moved %.1f mAh in and %.1f mAh out, and the pack rests at its last voltage",
                  replay->request.charge_mah, replay->request.discharge_mah);
    return status > 0;
}
