/* A chip's gain and offset errors, from spans of its counting. Offsets are as at the SR pin. */
#ifndef LIB_COMPARE_ESTIMATE_H
#define LIB_COMPARE_ESTIMATE_H

#include <stddef.h>

#include "lib/compare/compare.h"
#include "lib/compare/range.h"

#define ESTIMATE_MOST_SPANS 16

/* What the chip counted, without its self-discharge. */
static inline double rate_by_current(const struct rate_span *span)
{
    return span->counted + span->expected.of[SUM_SELF];
}

/* How far that may be off, for reasons other than gain and offset. */
static inline double rate_error(const struct rate_span *span)
{
    return span->expected.of[SUM_DOUBT] + span->expected.of[SUM_SELF_DOUBT] + span->slack;
}

/* What a chip with an allowed gain and one of these offsets may count in the span. */
struct range estimate_counts(const struct rate_span *span, struct range offset_uv);
/*
 * The offsets that explain one span, with any allowed gain. Where no current flowed, they are those
 * at which the chip would count what it did, were it past its dead band.
 */
struct range estimate_offsets(const struct rate_span *span);
/*
 * Both errors, from spans at several currents. `wander` is how far the gain may differ from span to
 * span, as a share; above 0, the temperature's term comes on top. False if they cannot be told
 * apart.
 */
bool estimate_both(const struct rate_span *const *spans, size_t count, double wander,
                   struct compare_estimate *gain_pct, struct compare_estimate *offset_uv);
/* As the report gives them: each only once it says something. */
void estimate_errors(const struct rate_span *const *spans, size_t count,
                     struct compare_estimate *gain_pct, struct compare_estimate *offset_uv);

#endif
