/* Which way the current flows: from an option, from its sign, or from a state column. */
#ifndef LIB_LOGFILE_DIRECTION_H
#define LIB_LOGFILE_DIRECTION_H

#include "lib/logfile/rows.h"

struct direction {
    enum logfile_sign sign;
    bool by_state;
    enum state last_way; /* charge or discharge, whichever came last */
    /* Sums over rows of the current as written, by the row's state. */
    double positive[STATE_DISCHARGE + 1], negative[STATE_DISCHARGE + 1];
    double most_positive, most_negative;
    /* By the state that was in force: the current that was turned round, and left as written. */
    double turned[STATE_DISCHARGE + 1], kept[STATE_DISCHARGE + 1];
    double lead[STATE_DISCHARGE + 1]; /* the first readings' sum, with their signs */
    int64_t first_unknown;            /* the line of the first current in an unknown state */
    /* A battery's voltage steps the same way as the current into it. */
    double last_ma, last_v, agreement, steps;
};

/* `first` are the log's first readings, which show its convention before any is applied. */
void direction_start(struct direction *direction, const struct rows *rows,
                     const struct reading *first, int count);
/* The reading's current, positive into the pack. */
double direction_apply(struct direction *direction, const struct reading *reading);
/* After the last row: an error if the direction was never settled. */
int direction_finish(const struct direction *direction, struct rows *rows, struct error *error);
/* "signed", "inverted", "charge", "discharge" or "state". */
const char *direction_name(const struct direction *direction);

#endif
