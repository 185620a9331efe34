#ifndef LIB_COMPARE_COUNTING_H
#define LIB_COMPARE_COUNTING_H

#include "lib/compare/hypotheses.h"

/* Adds to `out` all that the stretch's counts may make of the hypothesis, but for a valid charge.
 */
void counting_take(struct hypotheses *out, const struct allowance *allowance,
                   const struct stretch *stretch, struct hypothesis hypothesis);

static inline void counter_add(struct range *counter, struct range more, double limit)
{
    *counter = range_clamp(range_add(*counter, more), 0, limit);
}

#endif
