/* What bounds.c shares with its two parts. */
#ifndef LIB_COMPARE_BOUNDS_PARTS_H
#define LIB_COMPARE_BOUNDS_PARTS_H

#include "lib/compare/bounds.h"

#define SURE_COUNTS 2.0
/* An ADC that takes instants may miss a reflex charger's pulses for this long. */
#define MISSED_PULSES_S 90.0

/* bounds_action.c: whether a charge action ends, and whether the direction turns. */
void bounds_sense_action(struct bounds *bounds, const struct flow *flow, double seconds,
                         struct stretch *stretch);
/* bounds_sb.c: EDV, MCV and the battery's removal. */
void bounds_sense_sb(struct bounds *bounds, const struct flow *flow, double seconds,
                     struct stretch *stretch);

/* Adds `amount` while `holds`, and starts again when it does not. */
static inline double run_while(double *run, bool holds, double amount)
{
    return *run = holds ? *run + amount : 0;
}

static inline struct range lately(const struct bounds *bounds, enum sensed what, double lag_s)
{
    if (!(lag_s > 0))
        return bounds->now.of[what];
    return range_hull(bounds->now.of[what], views_since(&bounds->past, what, lag_s));
}

/* Inputs that may be `timing_s` early or late may be anything that they were within twice that. */
static inline double blur_s(const struct bounds *bounds)
{
    return 2 * bounds->allowance->bench.timing_s;
}

#endif
