/* A log that is played as a bench's clock runs. The bench steps its own gauge. */
#ifndef LIB_REPLAY_FEED_H
#define LIB_REPLAY_FEED_H

#include "lib/replay/replay.h"

/* The pack as the log has it now. */
struct feed_moment {
    int64_t at_us;
    int64_t hold_us; /* until the next row; 0 at the end, where the last row's values stay */
    bool gap;        /* nothing is known, and the gauge does not live through it */
    double current_ma, cell_v, temp_c;
    struct pack_wiring pack;
    /* What the gauge becomes at this moment, or NULL if it goes on. Valid until the next call. */
    const struct bq_gauge *gauge;
};

struct feed;

/* Reads from the present position of `fd`, which it takes over, even if it fails. */
struct feed *feed_open(int fd, const struct logfile_options *options, const struct replay *replay,
                       struct error *error);
void feed_close(struct feed *feed); /* takes NULL */
/* Before it has been advanced: only the pack, and the kind of gauge if the log sets one. */
struct feed_moment feed_first(const struct feed *feed);
/*
 * Moves on by at most the last `hold_us`, and at first by 0. Returns 1 while the log goes on, 0 at
 * its end, and -1 for an error, and fills in `moment` each time.
 */
int feed_advance(struct feed *feed, int64_t duration_us, struct feed_moment *moment,
                 struct error *error);

#endif
