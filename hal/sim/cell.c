#include "hal/sim/cell.h"

#include <math.h>

#define FLAT SIM_CELL_FLAT
#define BRIM 1.125       /* overcharge changes the voltage no further */
#define CURVES_END_C 5.0 /* a current beyond this bends the voltage no further */
#define POLARIZATION_S 20.0
#define SETTLED_V 0.001
#define CURVE_POINTS 12

/* Between these levels, more and more of a nickel cell's charge turns into heat. */
#define GASSING_FROM 0.93
#define GASSING_FULLY 1.07
#define GASSING_C 20.0    /* where 1 C would take it in still air */
#define GASSING_FAN_C 2.5 /* and under a fan */
#define GASSING_V_PER_C 0.002

/* One cell at one level: its voltage at rest, and its polarization at 1 C in each direction. */
struct point {
    double level, rest_v, charge_v, discharge_v;
};

/* Li-ion's efficiency is below a real cell's. */
static const struct model {
    double ohmic_v;
    double efficiency;     /* the share of the charge going in that raises the level */
    double self_discharge; /* a day, at rest */
    double warming_c;      /* what 1 C would lead to in the end, short of gassing */
    bool gasses;
    struct point curve[CURVE_POINTS];
} models[] = {
    [CHEMISTRY_NICD] = {.ohmic_v = 0.025,
                        .efficiency = 0.9,
                        .self_discharge = 0.01,
                        .warming_c = 1.5,
                        .gasses = true,
                        .curve = {{FLAT, 0.60, 0.05, 0.30},
                                  {-0.01, 1.08, 0.05, 0.30},
                                  {0.00, 1.12, 0.06, 0.26},
                                  {0.02, 1.16, 0.07, 0.12},
                                  {0.05, 1.19, 0.08, 0.05},
                                  {0.15, 1.23, 0.09, 0.03},
                                  {0.50, 1.26, 0.10, 0.02},
                                  {0.80, 1.29, 0.10, 0.02},
                                  {0.93, 1.32, 0.11, 0.02},
                                  {1.00, 1.37, 0.11, 0.02},
                                  {1.08, 1.37, 0.17, 0.02},
                                  {1.125, 1.37, 0.15, 0.02}}},
    [CHEMISTRY_NIMH] = {.ohmic_v = 0.035,
                        .efficiency = 0.9,
                        .self_discharge = 0.015,
                        .warming_c = 1.8,
                        .gasses = true,
                        .curve = {{FLAT, 0.60, 0.05, 0.30},
                                  {-0.01, 1.09, 0.05, 0.30},
                                  {0.00, 1.13, 0.06, 0.26},
                                  {0.02, 1.16, 0.06, 0.13},
                                  {0.07, 1.21, 0.07, 0.05},
                                  {0.20, 1.26, 0.07, 0.04},
                                  {0.50, 1.29, 0.08, 0.03},
                                  {0.80, 1.32, 0.08, 0.03},
                                  {0.93, 1.36, 0.07, 0.03},
                                  {1.00, 1.40, 0.06, 0.03},
                                  {1.08, 1.40, 0.09, 0.03},
                                  {1.125, 1.40, 0.084, 0.03}}},
    [CHEMISTRY_LI_ION] = {.ohmic_v = 0.09,
                          .efficiency = 0.97,
                          .self_discharge = 0.001,
                          .warming_c = 2.5,
                          .curve = {{FLAT, 2.00, 0.10, 0.30},
                                    {-0.01, 2.98, 0.10, 0.26},
                                    {0.00, 3.10, 0.10, 0.22},
                                    {0.02, 3.27, 0.08, 0.15},
                                    {0.05, 3.42, 0.07, 0.10},
                                    {0.10, 3.54, 0.06, 0.07},
                                    {0.25, 3.67, 0.06, 0.06},
                                    {0.50, 3.77, 0.06, 0.05},
                                    {0.70, 3.88, 0.06, 0.05},
                                    {0.85, 3.98, 0.06, 0.05},
                                    {1.00, 4.085, 0.06, 0.05},
                                    {1.125, 4.20, 0.06, 0.05}}},
};

static double between(double from, double to, double share)
{
    return from + (to - from) * share;
}

static struct point point_at(enum chemistry chemistry, double level)
{
    const struct point *curve = models[chemistry].curve;
    const struct point *low = curve, *high = curve + 1;
    double share;

    while (high < curve + CURVE_POINTS - 1 && high->level < level)
        low = high++;
    share = (level - low->level) / (high->level - low->level);
    return (struct point){level, between(low->rest_v, high->rest_v, share),
                          between(low->charge_v, high->charge_v, share),
                          between(low->discharge_v, high->discharge_v, share)};
}

static double gassing(const struct sim_cell *cell, enum chemistry chemistry)
{
    if (!models[chemistry].gasses || cell->level <= GASSING_FROM)
        return 0;
    return fmin((cell->level - GASSING_FROM) / (GASSING_FULLY - GASSING_FROM), 1);
}

static double final_polarization_v(const struct sim_cell *cell, enum chemistry chemistry,
                                   double rate_c)
{
    const struct point point = point_at(chemistry, cell->level);

    return rate_c > 0 ? fmin(rate_c, CURVES_END_C) * point.charge_v
                      : fmax(rate_c, -CURVES_END_C) * point.discharge_v;
}

double sim_cell_ohmic_v(enum chemistry chemistry)
{
    return models[chemistry].ohmic_v;
}

double sim_cell_open_v(const struct sim_cell *cell, enum chemistry chemistry, double warming_c)
{
    return point_at(chemistry, cell->level).rest_v + cell->polarization_v -
           GASSING_V_PER_C * gassing(cell, chemistry) * warming_c;
}

double sim_cell_warming_c(const struct sim_cell *cell, enum chemistry chemistry, double rate_c,
                          bool fan)
{
    return rate_c * rate_c * models[chemistry].warming_c +
           fmax(rate_c, 0) * gassing(cell, chemistry) * (fan ? GASSING_FAN_C : GASSING_C);
}

bool sim_cell_is_settled(const struct sim_cell *cell, enum chemistry chemistry, double rate_c)
{
    return fabs(final_polarization_v(cell, chemistry, rate_c) - cell->polarization_v) <= SETTLED_V;
}

bool sim_cell_is_pinned(const struct sim_cell *cell, double rate_c)
{
    return rate_c > 0 ? cell->level >= BRIM : rate_c == 0 || cell->level <= FLAT;
}

void sim_cell_run(struct sim_cell *cell, enum chemistry chemistry, double rate_c, double seconds)
{
    const struct model *model = &models[chemistry];
    const double moved = rate_c * seconds / 3600;

    cell->polarization_v = between(final_polarization_v(cell, chemistry, rate_c),
                                   cell->polarization_v, exp(-seconds / POLARIZATION_S));
    /* Overcharge turns into heat: it is gone as soon as the charging stops. */
    if (rate_c > 0)
        cell->level = fmin(cell->level + moved * model->efficiency, BRIM);
    else if (rate_c < 0)
        cell->level = fmax(fmin(cell->level, 1) + moved, FLAT);
    else if (cell->level > 0)
        cell->level = fmin(cell->level, 1) * exp(-model->self_discharge * seconds / 86400);
}
