/* What compare.c and verdict.c share. */
#ifndef LIB_COMPARE_COMPARISON_H
#define LIB_COMPARE_COMPARISON_H

#include "lib/compare/exam.h"

struct compare {
    struct compare_report report;
    struct compare_allowances bench;
    struct open_points points;
    struct allowance allowance; /* its chip is NULL until the first start */
    struct happenings happenings;
    double timing_s;    /* of the last reading */
    double moved_from;  /* the odometer at the last start */
    bool has_one_sided; /* since the last match, a write has reached one side only */

    /*
     * The verdict holds the chip against the emulation's past, and health against its own. They are
     * one tracker until those pasts part.
     */
    struct tracker with_emu, with_chip;
    bool parted;
    struct exam exam;
    char aside[HEALTH_TEXT_SIZE]; /* why health is not to be told, or "" */
};

/* Turns the findings into the verdict and its explanation. Returns why a sync is needed, or NULL.
 */
const char *verdict_conclude(struct compare *compare, const struct bq_gauge *emu,
                             struct judgement *judgement);
/* No data, for this reason, until the next judgement. */
void verdict_withhold(struct compare_report *report, const char *reason);

#endif
