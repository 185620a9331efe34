/* What a healthy chip is allowed: the data sheet's limits, the bench's, and the open points. */
#ifndef LIB_COMPARE_ALLOWANCE_H
#define LIB_COMPARE_ALLOWANCE_H

#include "gauge/choices.h"
#include "gauge/tolerances.h"
#include "lib/compare/compare.h"
#include "lib/compare/range.h"
#include "lib/setup/points.h"

/* Where the data sheets are silent. */
#define REMOVAL_LEAST_UV 50000 /* they give its typical and its greatest value only */
#define SENSING_LAG_S 1.5      /* a real chip looks at its inputs about once a second */
#define TIMER_TOLERANCE 0.25   /* of the times that the rules give */

/* Between a reading's time and the inputs', on a real wire. */
#define WIRE_TIMING_S 0.25
/* Between whole counts and the exact sum: three fractions are hidden, and one more to spare. */
#define FUZZ_COUNTS 4.0

#define PAGE_COUNTS 256.0 /* one step of NACH or LMD */

/* Gains are shares, not percent. */
struct allowance {
    const struct bq_chip *chip;
    struct compare_allowances bench;
    uint8_t choices[BQ_POINT_COUNT]; /* bit n: a healthy chip may follow choice n */

    double gain;          /* the chip's, at its supply and the nominal temperature */
    struct range adc;     /* a true voltage over the bench's reading of it */
    struct range sb;      /* the chip's SB over the bench's reading */
    struct range pause_s; /* that ends a charge action */
    double refresh_s;     /* the longest that a flag stands before it follows the inputs */
};

void allowance_set(struct allowance *allowance, const struct bq_chip *chip,
                   const struct compare_allowances *bench, const struct open_points *points);

static inline bool allowance_has(const struct allowance *allowance, enum bq_point_id point,
                                 unsigned choice)
{
    return allowance->choices[point] >> choice & 1;
}

static inline bool allowance_has_other(const struct allowance *allowance, enum bq_point_id point,
                                       unsigned choice)
{
    return allowance->choices[point] & ~(1U << choice);
}

/* Whether the chip follows this choice, as a flag. */
static inline struct range allowance_follows(const struct allowance *allowance,
                                             enum bq_point_id point, unsigned choice)
{
    return (struct range){!allowance_has_other(allowance, point, choice),
                          allowance_has(allowance, point, choice)};
}

#endif
