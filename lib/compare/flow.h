/* The current as any healthy chip may take it, through ripple, pulses and the bench's errors. */
#ifndef LIB_COMPARE_FLOW_H
#define LIB_COMPARE_FLOW_H

#include "lib/compare/allowance.h"
#include "lib/compare/happenings.h"

enum way { WAY_DISCHARGE, WAY_CHARGE, WAY_COUNT };

/* What the current depends on, besides the hold. */
struct flow_terms {
    const struct allowance *allowance;
    const struct bq_config *config;
    struct range sr_uv; /* all that the bench may have read meanwhile */
    double swing_uv;    /* how far it jumped from sample to sample */
    struct range dmf, lmd, step;
    struct range gain; /* the chip's, about 1 */
    bool may_be_new;   /* a charge action may be in its first moments */
};

struct flow {
    struct flow_way {
        struct range flowing; /* a flag: surely all the time, or possibly at some time */
        struct range mean_uv; /* of what is past the dead band; not negative */
        struct range factor;  /* in FACTOR_ONE */
        struct range share;   /* of the time */
        double unsure_uv;     /* how far pulses may take the net count from the bench's mean */
    } way[WAY_COUNT];
    struct range fast, level;
    bool may_pulse;    /* a sample may be the mean of a brief discharge and the rest */
    double peak_level; /* that such a pulse may reach */
};

struct flow flow_find(const struct flow_terms *terms, const struct hold *hold);
/* The dead band's edge that way, at any of these values of DMF. */
struct range flow_edge_uv(const struct bq_chip *chip, struct range dmf, enum way way);

#endif
