#include "daemon/scenarios/jobs/curve.h"

#include <math.h>

#define WINDOWS 16    /* a cell collapses within this share of a discharge */
#define DROPOUT_V 0.4 /* of the pack, beyond its slope on either side */

void curve_add(struct curve *curve, double mah, double cell_v)
{
    const double before_v = curve->stride ? curve->cell_v : cell_v;

    curve->cell_wh += (mah - curve->mah) / 1000 * (before_v + cell_v) / 2;
    curve->mah = mah;
    curve->cell_v = cell_v;
    if (!curve->stride)
        curve->stride = 1;
    curve->sum.mah += mah;
    curve->sum.cell_v += cell_v;
    if (++curve->summed < curve->stride)
        return;
    curve->points[curve->count++] = (struct curve_point){curve->sum.mah / (double)curve->stride,
                                                         curve->sum.cell_v / (double)curve->stride};
    curve->sum = (struct curve_point){0};
    curve->summed = 0;
    if (curve->count < CURVE_POINTS)
        return;
    curve->count /= 2;
    curve->stride *= 2;
    for (size_t i = 0; i < curve->count; i++) {
        const struct curve_point *pair = &curve->points[2 * i];

        curve->points[i] = (struct curve_point){(pair[0].mah + pair[1].mah) / 2,
                                                (pair[0].cell_v + pair[1].cell_v) / 2};
    }
}

static double cell_v_at(const struct curve *curve, double mah)
{
    for (size_t i = 0; i < curve->count; i++)
        if (curve->points[i].mah >= mah)
            return curve->points[i].cell_v;
    return curve->cell_v;
}

double curve_dropout_mah(const struct curve *curve, int cells)
{
    const double width = curve->mah / WINDOWS;
    double largest_v = DROPOUT_V, found_mah = NAN;

    for (size_t i = 0; i < curve->count; i++) {
        const double from = curve->points[i].mah, from_v = curve->points[i].cell_v;
        double to_v, beside_v, step_v;

        if (from < width || from + 2 * width > curve->mah)
            continue;
        to_v = cell_v_at(curve, from + width);
        beside_v = fmax(cell_v_at(curve, from - width) - from_v,
                        to_v - cell_v_at(curve, from + 2 * width));
        step_v = (from_v - to_v - beside_v) * cells;
        if (step_v > largest_v) {
            largest_v = step_v;
            found_mah = from + width / 2;
        }
    }
    return found_mah;
}
