/* One discharge's voltage against the charge drawn, in constant memory. Starts as zeros. */
#ifndef DAEMON_SCENARIOS_JOBS_CURVE_H
#define DAEMON_SCENARIOS_JOBS_CURVE_H

#include <stddef.h>

#define CURVE_POINTS 256

struct curve {
    double mah, cell_v; /* the last that was added */
    double cell_wh;

    /* Private: each point is the mean of `stride` that were added. */
    struct curve_point {
        double mah, cell_v;
    } points[CURVE_POINTS], sum;
    size_t count, summed, stride;
};

/* `cell_v` is of the mean cell, under the load. */
void curve_add(struct curve *curve, double mah, double cell_v);
/*
 * Where one of `cells` nickel cells gave out while the rest went on, which shows as a step down in
 * the curve; or NAN.
 */
double curve_dropout_mah(const struct curve *curve, int cells);

#endif
