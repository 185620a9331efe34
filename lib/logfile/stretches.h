/*
 * The way of a current that has no sign, stretch by stretch. A stretch ends at a rest, where the
 * voltage jumps or the current leaps, and where the state or the counter turns.
 */
#ifndef LIB_LOGFILE_STRETCHES_H
#define LIB_LOGFILE_STRETCHES_H

#include "lib/logfile/direction.h"
#include "lib/logfile/timeline.h"
#include "lib/logfile/trend.h"

enum witness { WITNESS_STATE, WITNESS_COUNTER, WITNESS_VOLTAGE, WITNESS_COUNT };
/* Faintly, by a voltage that may only be settling. */
enum denial { DENIED_BY_COUNTER, DENIED_BY_VOLTAGE, DENIED_FAINTLY, DENIAL_COUNT };

/* Start it with the first group of members, and zeros. */
struct stretches {
    enum logfile_interval interval;
    bool counter_falls; /* the log's one counter falls in discharge */
    bool doubts_state;  /* it tells nothing, and is held against what does */
    bool seeks_turns;   /* also within a stretch, though a cell that warms up may show one */
    struct tape *turns; /* gets each struct turn, or is NULL */
    struct error *error;

    bool failed;
    double way_mah[2];   /* discharge, charge */
    int64_t way_line[2]; /* where each first is */
    double shown_mah[WITNESS_COUNT];
    double unclear_mah, most_unclear_mah;
    bool may_go[2];                          /* in the largest stretch that is not clear */
    int64_t unclear_line, unclear_last_line; /* of the largest such stretch */
    double denied_mah[DENIAL_COUNT];         /* under a state that is doubted, and wrong */
    int64_t denied_line;
    bool counter_agreed; /* with the voltage, so its own sign is known */

    /* The stretch that is open, if `line` is not 0. */
    int64_t line, last_line;
    double mah, told_mah;
    int told;    /* its way by a state or a counter */
    int claimed; /* its way by a state that is doubted */
    enum witness teller;
    bool firmly;
    struct trend trend;

    bool started;
    int way;          /* the last that was clear */
    double since_mah; /* that has gone that way since the last turn */
    double peak_ma, recent_ma, last_ma;
    int64_t steady_rows;
    double rest_hours, rest_v; /* since it was last under load */
    bool resting;
    double grain_v, pace_v, noise_v, last_change_v; /* how the voltage moves from row to row */
};

/* A timeline_look. It ends the survey only on an error. */
bool stretches_add(void *stretches, const struct reading *from, const struct reading *to);
int stretches_finish(struct stretches *stretches);

#endif
