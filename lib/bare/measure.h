/* A bare chip's own gain, offset and thresholds, each beside its data sheet's limits. */
#ifndef LIB_BARE_MEASURE_H
#define LIB_BARE_MEASURE_H

#include "lib/bare/probe.h"

enum measured {
    MEASURED_DISCHARGE_GAIN, /* these two in percent of error, and the rest in uV at the pin */
    MEASURED_CHARGE_GAIN,
    MEASURED_OFFSET,
    MEASURED_CHARGE_DEAD_BAND,
    MEASURED_DISCHARGE_DEAD_BAND,
    MEASURED_BAND,
    MEASURED_EDV = MEASURED_BAND + BQ_MAX_BANDS,
    MEASURED_EDVF,
    MEASURED_MCV,
    MEASURED_COUNT
};

struct measurement {
    bool exists;     /* on this chip */
    double min, max; /* a healthy chip's */
    /* The chip's lies between these; either may be infinite. */
    double low, high;
    const char *why_not; /* it was measured, or NULL */
};

/* Lists what this chip has, with nothing measured. `supply_v` widens the limits of gain. */
void measure_list(const struct probe *probe, double supply_v,
                  struct measurement all[MEASURED_COUNT]);
/* Whether it is surely out of its limits, on a bench whose own gain is good to `bench_pct`. */
bool measure_is_out(const struct measurement all[MEASURED_COUNT], enum measured which,
                    double bench_pct);
bool measure_is_known(const struct measurement *measurement);

/* Both gains and the offset. False if the chip reset meanwhile. */
bool measure_counting(struct probe *probe, struct measurement all[MEASURED_COUNT]);
/* Any of the others. */
void measure_threshold(struct probe *probe, enum measured which, struct measurement *it);
/* The LMD with which the discharge bands are measured; on one chip they go with it. */
unsigned measure_band_lmd(const struct probe *probe);

#endif
