/* When, between two rows, the current changed. A chip counts the true current, not a row's. */
#ifndef LIB_REPLAY_BETWEEN_H
#define LIB_REPLAY_BETWEEN_H

#include "lib/replay/replay.h"

/* Start it with the two rows. */
struct between {
    struct logfile_row before, after;
    int64_t after_us; /* the inputs are `before`'s, but for this long at the end */
    int chops;        /* if not 0, `before` and `other` take turns this many times instead */
    struct logfile_row other;
    double other_share;
};

/* Whether, by an export's extremes, the current is far from steady. */
bool between_swings(const struct logfile_registers *before);
/*
 * An export has the mean, the extremes, and SR at either end. `again` says that the current swung
 * in the row before too, so that this is no single step.
 */
void between_by_mean(struct between *between, const struct replay *replay,
                     const struct logfile_registers *before, const struct logfile_registers *after,
                     bool again);
/* Whether the current changes by enough for the moment to matter. */
bool between_leaps(const struct between *between, const struct replay *replay);
/* Lets the chip's own count place it. False if the count cannot tell. */
bool between_by_count(struct between *between, const struct replay *replay,
                      const struct logfile_registers *before,
                      const struct logfile_registers *after);

#endif
