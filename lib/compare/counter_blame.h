/* The words against a chip's counter, and the figures of a span that they and counter_exam.c use.
 */
#ifndef LIB_COMPARE_COUNTER_BLAME_H
#define LIB_COMPARE_COUNTER_BLAME_H

#include "lib/compare/counter_exam.h"
#include "lib/compare/estimate.h"

/* Keeps the span of the latest verdict, which is too far out. True if it is the first that way. */
bool counter_blame_keep(struct counter_exam *exam);
/* Lays what no healthy chip counts at the door of the offset, self-discharge or the gain. */
void counter_blame_weigh(struct counter_exam *exam, const struct sitting *sitting);
/* Notes a NAC that has leapt or stopped. */
void counter_blame_jolts(struct counter_exam *exam, const struct sitting *sitting);

static inline const char *way_name(enum way way)
{
    return way == WAY_CHARGE ? "charge" : "discharge";
}

static inline enum health_check check_of(enum way way)
{
    return way == WAY_CHARGE ? HEALTH_CHARGE_COUNT : HEALTH_DISCHARGE_COUNT;
}

static inline double ratio_of(const struct rate_span *span)
{
    return rate_by_current(span) / span->expected.of[SUM_COUNTS];
}

static inline double mean_uv(const struct rate_span *span)
{
    return fabs(span->expected.of[SUM_COUNTS] / span->expected.of[SUM_COUNTS_PER_UV]);
}

static inline double gain_allowed(const struct rate_span *span)
{
    return span->expected.of[SUM_LEEWAY] / fabs(span->expected.of[SUM_COUNTS]);
}

#endif
