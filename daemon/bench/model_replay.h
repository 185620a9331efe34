/* A log, played in the place of the simulated pack. */
#ifndef DAEMON_BENCH_MODEL_REPLAY_H
#define DAEMON_BENCH_MODEL_REPLAY_H

#include "daemon/bench/command.h"
#include "hal/sim/pack.h"

/* All zeros is closed. */
struct model_replay {
    struct replay_request request;
    struct feed_moment now;
    bool shown;     /* it plays, or the pack still rests as it left it */
    bool has_gauge; /* the log has set `gauge`, and the coordinator has not yet taken it */
    struct bq_gauge gauge;
};

/* Takes over the feed. Advance it by 0 before the first sample. */
void model_replay_open(struct model_replay *replay, const struct replay_request *request);
void model_replay_close(struct model_replay *replay);
struct sim_pack_sample model_replay_sample(const struct model_replay *replay);
/* False once the log has ended, with how. */
bool model_replay_advance(struct model_replay *replay, int64_t duration_us, struct error *how);

#endif
