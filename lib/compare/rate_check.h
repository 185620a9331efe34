/*
 * How fast the chip counts, from the change in NAC between readings. It goes by the input bounds
 * and the readings alone, so it carries on whatever else is wrong with the chip.
 */
#ifndef LIB_COMPARE_RATE_CHECK_H
#define LIB_COMPARE_RATE_CHECK_H

#include "lib/compare/flow.h"
#include "lib/compare/odometer.h"

#define RATE_SPANS 6
/* A span that has moved less says nothing. */
#define RATE_LEAST_COUNTS 128.0
/* No likely offset takes an SR of this size into the dead band. */
#define RATE_SURE_UV 2000.0

/* A reading of NAC, with what else was so at that moment. */
struct rate_mark {
    struct odometer odometer;
    double nac;
    double full;   /* the least that the chip may take for full */
    double slack;  /* for timing, and a low byte that was not read */
    double unseen; /* counts that a current which the bench has yet to see may have brought */
    bool on_wire;  /* one reading may be damaged */
};

/* All zeros is a start. */
struct rate_check {
    bool has_mark;
    struct rate_mark mark;
    struct rate_span open;
    struct rate_span before; /* the one that `open` carries on from, if any */
    struct rate_span closed[WAY_COUNT][RATE_SPANS]; /* the latest first */
    struct rate_span rest;                          /* since current last surely flowed */
    double settled_slack, first_slack; /* of `open`: of its earlier pieces, and this one's start */
    double rest_first_slack;

    double unmoved_counts;          /* what has flowed since NAC last changed */
    double still_counts[WAY_COUNT]; /* the part of it that any chip would have counted */
    double leap;                    /* in the last step: NAC's change that no current explains */
    double leap_flow;               /* and what flowed in that step */
    double last_leap;               /* the latest of them */
    bool doubted;                   /* the last reading leapt, and was passed over */

    struct rate_span total; /* of all steps in which NAC was free to count */
    unsigned breaks;        /* and the number of the others */
};

struct rate_verdict {
    bool known;            /* there is a span to go by */
    bool too_far;          /* no allowed gain and offset explain it */
    bool needs_both;       /* only charge and discharge together show it */
    struct rate_span span; /* that one */
    struct range allowed;  /* for rate_by_current() */
};

void rate_check_take(struct rate_check *check, const struct rate_mark *mark);
/* Ends the open span, so that what follows is measured apart. */
void rate_check_cut(struct rate_check *check);
/* NAC may be anything at the next mark. */
void rate_check_break(struct rate_check *check);
struct rate_verdict rate_check_judge(const struct rate_check *check);
/* Whether NAC has stood still through so much of that current that no chip could. */
bool rate_check_stopped(const struct rate_check *check, enum way way);
/* Lists the open span and the closed ones that say anything. Returns their number. */
size_t rate_check_spans(const struct rate_check *check,
                        const struct rate_span *spans[WAY_COUNT * RATE_SPANS + 1]);

static inline enum way rate_way(const struct rate_span *span)
{
    return span->expected.of[SUM_COUNTS] > 0 ? WAY_CHARGE : WAY_DISCHARGE;
}

#endif
