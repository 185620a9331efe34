/*
 * How fast the chip counts, from the change in NAC between readings. This gives the gain and offset
 * estimates, and catches what NAC's allowance is too wide for: at a small SR an offset could excuse
 * a gain error while charging, but the same offset cannot excuse it while discharging too.
 */
#ifndef LIB_COMPARE_PACE_H
#define LIB_COMPARE_PACE_H

#include "lib/compare/compare.h"
#include "lib/compare/senses.h"

#define PACE_SPANS 6

/* Time in which NAC did nothing but count. */
struct span {
    struct odometer expected;
    double counted; /* the change in the chip's NAC */
    double slack;   /* for rounding and timing at its two ends */
};

/* A reading of NAC, with what else was so at that moment. */
struct pace_mark {
    struct odometer odometer;
    double nac;
    double full; /* by the chip's own LMD */
    bool empty;  /* the chip's EDV flag */
    double slip; /* the most that NAC may have moved since the last mark, other than by counting */
    double slack;
};

struct pace {
    bool has_mark;
    struct pace_mark mark;
    struct span open;
    struct span before;                /* the span that `open` carries on from, if any */
    struct span closed[2][PACE_SPANS]; /* discharges and charges, the latest first */
    double still_counts;               /* what has flowed since the chip's NAC last changed */
    double jump;       /* NAC's latest leap that no current explains; 0 once it counts again */
    double rest_drift; /* NAC's change since current last flowed */
};

struct pace_verdict {
    bool known;           /* there is a span to go by */
    bool too_far;         /* no allowed gain and offset explain it */
    double counted, due;  /* in that span, without self-discharge */
    struct range allowed; /* for `counted` */
    bool needs_both;      /* only charge and discharge together show it */
};

void pace_take(struct pace *pace, const struct pace_mark *mark);
struct pace_verdict pace_judge(const struct pace *pace);
void pace_estimate(const struct pace *pace, struct compare_estimate *gain_pct,
                   struct compare_estimate *offset_uv);

#endif
