/* The health of a bare chip, in minutes. */
#ifndef LIB_BARE_EXAMINE_H
#define LIB_BARE_EXAMINE_H

#include "lib/bare/measure.h"
#include "lib/compare/compare.h"
#include "lib/health/health.h"

#define EXAMINE_LIMIT_S 900

struct examination {
    struct health health;
    struct measurement of[MEASURED_COUNT];
    double bench_pct;       /* for measure_is_out() */
    bool has_gaps;          /* in the bench's measurements, which left something unmeasured */
    bool written, restored; /* the chip's registers were overwritten, and put back */
};

/*
 * Examines the chip on a probe that has begun, and ends it. `temp_c` is the bench's, or NAN. If the
 * probe fails, the result has what was found before that.
 */
void examine(struct probe *probe, const struct compare_allowances *allowances, double temp_c,
             struct examination *result);

#endif
