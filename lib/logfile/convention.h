/*
 * Whether a row stands for the time after it, as a sample does, or for the time before it, as where
 * a cycler writes a step's last row at its end and the next step's first row a period later.
 */
#ifndef LIB_LOGFILE_CONVENTION_H
#define LIB_LOGFILE_CONVENTION_H

#include "lib/logfile/timeline.h"

/* The charge that each reading of the rows would misplace. */
struct misplaced {
    double after_mah, before_mah;
};

/* Start it as all zeros. */
struct convention {
    double moved_mah;
    struct misplaced by_counter;
    bool counter_moves;
    /* The step time's unit need not be known, since it keeps pace with the time within a step. */
    double step_time, step_hours;
    double leap_mah,
        leap_ma_steps; /* at steps' starts: the current's leap x the time, and x theirs */
};

void convention_add(struct convention *convention, const struct reading *from,
                    const struct reading *to);
/* The role of the column that shows "before", or LOGFILE_TIME if none does or it hardly matters. */
enum logfile_role convention_shows_before(const struct convention *convention);

#endif
