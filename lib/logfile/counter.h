/* The instrument's own count of charge, which may start again with any step or cycle. */
#ifndef LIB_LOGFILE_COUNTER_H
#define LIB_LOGFILE_COUNTER_H

#include "lib/logfile/timeline.h"

/* What it counted from one reading to the next. */
struct counted {
    double mah;           /* with its sign; only the charge, if the log has both counters */
    double discharge_mah; /* by a counter of discharge alone; never negative */
    bool restarted;       /* so what it counted just before that is not known */
};

/* Tells a new start from a true fall by what the current would have moved. */
struct counted counter_between(const struct reading *from, const struct reading *to);

#endif
