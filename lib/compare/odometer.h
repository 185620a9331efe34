/* Running sums of what the typical part counts. The difference of two covers the time between. */
#ifndef LIB_COMPARE_ODOMETER_H
#define LIB_COMPARE_ODOMETER_H

enum odometer_sum {
    SUM_SECONDS,
    SUM_COUNTS,        /* positive into the pack */
    SUM_MOVED,         /* charge and discharge, both positive */
    SUM_COUNTS_PER_UV, /* what each uV of offset would have added to them */
    SUM_LEEWAY,        /* how far the chip's gain and the bench's may take them */
    SUM_WARM_LEEWAY,   /* the part of that which is for the temperature */
    SUM_DOUBT,         /* how far off they may be, from factors, thresholds and pulses */
    SUM_MOST_GAINED,   /* by any healthy chip */
    SUM_MOST_LOST,
    SUM_SELF,        /* self-discharge */
    SUM_SELF_DOUBT,  /* how far off that may be */
    SUM_WARM_S,      /* seconds, weighted as self-discharge is: by 1 at 20 to 30 C */
    SUM_BARE_PER_UV, /* what a uV comes to with no dead band and no factor */
    SUM_SR_UV_S,     /* the bench's SR */
    SUM_SLIPPERY_S,  /* time in which a charge may have cleared NACL, or NAC */
    SUM_ACTIONS,     /* charge actions that may have begun */
    SUM_BREAKS,      /* writes, gaps and possible resets, after which NAC may be anything */
    SUM_COUNT
};

struct odometer {
    double of[SUM_COUNT];
};

static inline void odometer_add(struct odometer *sum, const struct odometer *more, double sign)
{
    for (int i = 0; i < SUM_COUNT; i++)
        sum->of[i] += sign * more->of[i];
}

/* Time in which NAC did nothing but count. */
struct rate_span {
    struct odometer expected;
    double counted;  /* the change in the chip's NAC */
    double slack;    /* for rounding and timing at its ends */
    double exposure; /* NAC x SUM_WARM_S, which self-discharge is in proportion to */
};

#endif
