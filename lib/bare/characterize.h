/* Settles a chip's open points, by the experiments. */
#ifndef LIB_BARE_CHARACTERIZE_H
#define LIB_BARE_CHARACTERIZE_H

#include "lib/bare/experiments.h"
#include "lib/setup/points.h"

#define CHARACTERIZE_LIMIT_S 1800

struct characterization {
    uint32_t tried; /* bit n: enum bq_point_id n has an observation */
    struct observation of[BQ_POINT_COUNT];
    struct open_points settled;
    bool restored; /* the chip's registers were put back */
};

/* A bit for each point that is open on this chip and has an experiment. */
uint32_t characterize_testable(const struct bq_chip *chip);
/*
 * Runs the experiments that have a bit in `wanted`, on a probe that has begun, and ends it. If the
 * probe fails, the result has those that were finished.
 */
void characterize(struct probe *probe, uint32_t wanted, struct characterization *result);

#endif
