/* Counts and microvolts in a repairer's terms. */
#ifndef LIB_COMPARE_TERMS_H
#define LIB_COMPARE_TERMS_H

#include "gauge/bqgauge.h"

struct terms {
    const struct bq_chip *chip;
    struct bq_straps straps;
    struct bq_config config;
    double sense_mohm; /* 0 if it is not known */
};

struct phrase {
    char text[64];
};

/* Each gives the size, without the sign. */
struct phrase terms_charge(const struct terms *terms, double counts); /* "1210 mAh" */
struct phrase terms_current(const struct terms *terms, double sr_uv); /* "520 mA" */
struct phrase terms_duration(double seconds);                         /* "12 min" */
struct phrase terms_step(int step);                                   /* "20 to 30 C" */

#endif
