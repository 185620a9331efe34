/* What a chip may be showing: the ranges of the last few seconds, since it follows them late. */
#ifndef LIB_COMPARE_VIEWS_H
#define LIB_COMPARE_VIEWS_H

#include "lib/compare/range.h"

#define VIEWS_KEPT 32

enum sensed {
    SENSED_CHGS,
    SENSED_MCV,
    SENSED_CR,
    SENSED_OVLD,
    SENSED_DR,
    SENSED_STEP,          /* the one that the chip counts by */
    SENSED_STEP_EXPECTED, /* by the thermometer */
    SENSED_COLD,
    SENSED_SB_UV,
    SENSED_COUNTS_PER_S,
    SENSED_BENCH_SR_UV, /* these two as the bench read them */
    SENSED_BENCH_SB_UV,
    SENSED_COUNT
};

struct view {
    struct range of[SENSED_COUNT];
};

/* All zeros is empty. */
struct views {
    double clock_s;
    unsigned count;
    struct {
        double began_s, end_s;
        struct view view;
    } at[VIEWS_KEPT]; /* number n is at n % VIEWS_KEPT */
};

/* `view` held for the `seconds` up to now. */
void views_add(struct views *views, const struct view *view, double seconds);
/* All that `what` has been in the last `lag_s`, or a second more; up to 15 s. May be empty. */
struct range views_since(const struct views *views, enum sensed what, double lag_s);

#endif
