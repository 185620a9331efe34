/* What the rate check shows of the chip: its counting each way, its offset and its self-discharge.
 */
#ifndef LIB_COMPARE_COUNTER_EXAM_H
#define LIB_COMPARE_COUNTER_EXAM_H

#include "lib/compare/bounds.h"
#include "lib/compare/rate_check.h"
#include "lib/compare/terms.h"
#include "lib/health/casebook.h"

struct counter_exam {
    struct rate_check rate;
    struct rate_verdict verdict; /* the latest */
    struct compare_estimate gain_pct, offset_uv;

    struct rate_span failed[WAY_COUNT]; /* the most telling span that no healthy chip counts */
    struct rate_span drift;             /* the same, at rest */
    double drifted_at_s;     /* how long the present rest was when it ceased to fit, or 0 */
    struct range stopped_at; /* the levels of NAC at which a charge was not counted */
    bool counted_since_stop;

    /* The offset, as at the SR pin: by the dead band alone, by all, and as it was blamed. */
    struct range dead_band_uv, known_uv, blamed_uv;
    bool blamed_by_fit;
    double drain_per_exposure; /* more self-discharge than is allowed, as it was blamed */

    double credited_pct[WAY_COUNT]; /* the error of the measurement that a good check quotes */
    double weighed_moved;           /* the rate check's total, when the spans were last weighed */
    double advised_uv[WAY_COUNT];   /* the current that an untested check asks for */
    int advice[WAY_COUNT];          /* and why */
};

/* Who is being examined, and where findings go. */
struct sitting {
    struct casebook *casebook;
    const struct terms *terms;
    const struct bounds *bounds;
};

void counter_exam_start(struct counter_exam *exam);
void counter_exam_take(struct counter_exam *exam, const struct sitting *sitting,
                       const struct rate_mark *mark);

/* In rest_exam.c. */

/* CHGS read this, and fitted. */
void rest_exam_take_flag(struct counter_exam *exam, const struct sitting *sitting, bool charging,
                         bool lagging);
/* Judges the rest that is under way. True if it has shown something new against the chip. */
bool rest_exam_take(struct counter_exam *exam, const struct sitting *sitting);
/* Puts a drift at rest down to the offset or to self-discharge. */
void rest_exam_blame(struct counter_exam *exam, const struct sitting *sitting);
/* The offset is within this. */
void rest_exam_narrow(struct counter_exam *exam, const struct sitting *sitting,
                      struct range offset_uv);

#endif
