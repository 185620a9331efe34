/* Holds what a state column says against the voltage and the counters. */
#ifndef LIB_LOGFILE_TESTIMONY_H
#define LIB_LOGFILE_TESTIMONY_H

#include "lib/logfile/timeline.h"

/* What a first look at the log showed. */
struct testimony {
    int64_t rows;
    double sum[STATE_DISCHARGE + 1]; /* of the current as written, by the row's state */
    bool has_sign, looks_inverted;   /* the current is sometimes negative; against the voltage */
    bool goes_both_ways;             /* by its sign, whose meaning is clear without the state */
    bool counter_falls;
};

/* 1 if the state may be followed, 0 if the log is to be read without it, -1 for an error. */
int testimony_check(struct timeline *line, const struct testimony *seen, struct error *error);

#endif
