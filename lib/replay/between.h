/* When, between two rows, the current changed. A chip counts the true current, not a row's. */
#ifndef LIB_REPLAY_BETWEEN_H
#define LIB_REPLAY_BETWEEN_H

#include "lib/replay/replay.h"

/* Start it with the two rows. The inputs are `before`'s, but for the last `after_us`. */
struct between {
    struct logfile_row before, after;
    int64_t after_us;
};

/* An export has the mean, and SR at either end. */
void between_by_mean(struct between *between, const struct replay *replay, double before_uv,
                     double after_uv);
/* Whether the current changes by enough for the moment to matter. */
bool between_leaps(const struct between *between, const struct replay *replay);
/* Lets the chip's own count place it. False if the count cannot tell. */
bool between_by_count(struct between *between, const struct replay *replay,
                      const struct logfile_registers *before,
                      const struct logfile_registers *after);

#endif
