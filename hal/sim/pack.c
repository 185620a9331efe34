#include "hal/sim/pack.h"

#include <math.h>
#include <stddef.h>

#include "hal/clock.h"

#define AMBIENT_C 25.0
#define S_PER_HOUR 3600.0
#define S_PER_DAY 86400.0
#define CYCLE_REST_S 600.0
#define NEARLY_FULL 0.95
#define FLAT (-0.05)     /* the level at which a cell has nothing more to give */
#define LOAD_FADES 0.02  /* this far above flat, the cell can no longer carry the load */
#define LOAD_DIES_C 0.01 /* a fading load's current ends here */
#define TAPER_ENDS_C 0.1 /* a constant-voltage charge ends here */
#define CURVES_END_C 5.0 /* a forced current beyond this bends the voltage no further */
#define POLARIZATION_S 20.0
#define WARMING_S 600.0

/* A pack is settled, and may take long steps, this near to where it is heading. */
#define SETTLED_V 0.001
#define SETTLED_C 0.05
#define RELAXING_STEP_S 5.0
#define COOLING_STEP_S 30.0

#define CURVE_POINTS 12

/* One cell at one level: its voltage at rest, and its polarization at 1 C in each direction. */
struct point {
    double level, rest_v, charge_v, discharge_v;
};

struct cell {
    double ohmic_v;        /* across the internal resistance at 1 C */
    double efficiency;     /* the share of the charge going in that raises the level */
    double end_level;      /* where a constant-current charger stops, just past the peak */
    double float_v;        /* the charger's constant voltage, or 0 if it has none */
    double cutoff_v;       /* SIM_CYCLE's discharge ends here */
    double self_discharge; /* a day, at rest */
    double warming_c, overcharge_warming_c; /* what 1 C would lead to in the end */
    double pfc_share;
    struct point curve[CURVE_POINTS];
};

/*
 * The knees are gentle on purpose: at 1 C some 20 s pass between the lowest end-of-discharge
 * threshold and the default under-voltage limit. Li-ion's efficiency is below a real cell's.
 */
static const struct cell cells[] = {
    [CHEMISTRY_NICD] = {.ohmic_v = 0.025,
                        .efficiency = 0.9,
                        .end_level = 1.125,
                        .cutoff_v = 0.84,
                        .self_discharge = 0.01,
                        .warming_c = 1.5,
                        .overcharge_warming_c = 4.0,
                        .pfc_share = 0.9,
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
                        .end_level = 1.125,
                        .cutoff_v = 0.84,
                        .self_discharge = 0.015,
                        .warming_c = 2.0,
                        .overcharge_warming_c = 4.5,
                        .pfc_share = 0.9,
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
                          .end_level = 1.125,
                          .float_v = 4.1,
                          .cutoff_v = 2.8,
                          .self_discharge = 0.001,
                          .warming_c = 2.5,
                          .overcharge_warming_c = 2.5,
                          .pfc_share = 1.05,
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

static double clamp(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

static double between(double from, double to, double share)
{
    return from + (to - from) * share;
}

static struct point point_now(const struct sim_pack *pack)
{
    const struct point *curve = cells[pack->chemistry].curve;
    const struct point *low = curve, *high = curve + 1;
    double share;

    while (high < curve + CURVE_POINTS - 1 && high->level < pack->level)
        low = high++;
    share = (pack->level - low->level) / (high->level - low->level);
    return (struct point){pack->level, between(low->rest_v, high->rest_v, share),
                          between(low->charge_v, high->charge_v, share),
                          between(low->discharge_v, high->discharge_v, share)};
}

static double curve_rate_c(const struct sim_pack *pack)
{
    return clamp(pack->rate_c, -CURVES_END_C, CURVES_END_C);
}

static double cell_v(const struct sim_pack *pack)
{
    const double ohmic_v = curve_rate_c(pack) * cells[pack->chemistry].ohmic_v;

    return fmax(0, point_now(pack).rest_v + pack->polarization_v + ohmic_v);
}

static double final_polarization_v(const struct sim_pack *pack)
{
    const struct point point = point_now(pack);

    return curve_rate_c(pack) * (pack->rate_c > 0 ? point.charge_v : point.discharge_v);
}

static double final_warming_c(const struct sim_pack *pack)
{
    const struct cell *cell = &cells[pack->chemistry];

    if (pack->drive == SIM_FORCED)
        return 0;
    return pack->rate_c * pack->rate_c *
           (pack->level > 1 ? cell->overcharge_warming_c : cell->warming_c);
}

/* 0 once the charger has finished. */
static double charger_rate_c(const struct sim_pack *pack)
{
    const struct cell *cell = &cells[pack->chemistry];
    double rate_c;

    if (cell->float_v == 0)
        return pack->level < cell->end_level;
    rate_c = (cell->float_v - point_now(pack).rest_v - pack->polarization_v) / cell->ohmic_v;
    return rate_c < TAPER_ENDS_C ? 0 : fmin(rate_c, 1);
}

static double load_rate_c(const struct sim_pack *pack)
{
    const double rate_c = fmin((pack->level - FLAT) / LOAD_FADES, 1);

    return rate_c < LOAD_DIES_C ? 0 : -rate_c;
}

static void enter(struct sim_pack *pack, enum sim_phase phase)
{
    pack->phase = phase;
    pack->phase_s = 0;
}

static void move_phase_on(struct sim_pack *pack)
{
    if (pack->drive == SIM_CYCLE) {
        if (pack->phase == SIM_DISCHARGING && cell_v(pack) < cells[pack->chemistry].cutoff_v)
            enter(pack, SIM_DISCHARGED);
        else if (pack->phase == SIM_DISCHARGED && pack->phase_s >= CYCLE_REST_S)
            enter(pack, SIM_CHARGING);
        else if (pack->phase == SIM_CHARGED && pack->phase_s >= CYCLE_REST_S)
            enter(pack, SIM_DISCHARGING);
    }
    if (pack->phase == SIM_CHARGING && charger_rate_c(pack) == 0)
        enter(pack, SIM_CHARGED);
}

static double drive_rate_c(const struct sim_pack *pack)
{
    if (pack->drive == SIM_FORCED)
        return pack->forced_ma / pack->capacity_mah;
    if (pack->phase == SIM_CHARGING)
        return charger_rate_c(pack);
    return pack->phase == SIM_DISCHARGING ? load_rate_c(pack) : 0;
}

static double step_s(const struct sim_pack *pack)
{
    const bool pinned =
        pack->rate_c > 0 ? pack->level >= cells[pack->chemistry].end_level : pack->level <= FLAT;
    double longest_s = S_PER_HOUR;

    if (pack->rate_c != 0 && pack->drive != SIM_FORCED)
        return 1;
    if (fabs(final_polarization_v(pack) - pack->polarization_v) > SETTLED_V)
        longest_s = RELAXING_STEP_S;
    else if (pack->drive == SIM_CYCLE || pack->warming_c > SETTLED_C)
        longest_s = COOLING_STEP_S;
    if (pack->rate_c == 0 || pinned)
        return longest_s;
    /* A forced current moves as much charge in a step as 1 C does in a second. */
    return clamp(floor(1 / fabs(pack->rate_c)), 1, longest_s);
}

static void begin_step(struct sim_pack *pack)
{
    move_phase_on(pack);
    pack->rate_c = drive_rate_c(pack);
    pack->step_us = (int64_t)step_s(pack) * US_PER_S;
    pack->elapsed_us = 0;
}

/* Applies as much of the present step as has elapsed. */
static void end_step(struct sim_pack *pack)
{
    const struct cell *cell = &cells[pack->chemistry];
    const double seconds = (double)pack->elapsed_us / US_PER_S;
    const double moved = pack->rate_c * seconds / S_PER_HOUR;

    pack->polarization_v =
        between(final_polarization_v(pack), pack->polarization_v, exp(-seconds / POLARIZATION_S));
    pack->warming_c = between(final_warming_c(pack), pack->warming_c, exp(-seconds / WARMING_S));
    pack->phase_s += seconds;

    /* Overcharge turns into heat: it is gone as soon as the charging stops. */
    if (pack->rate_c > 0)
        pack->level = fmin(pack->level + moved * cell->efficiency, cell->end_level);
    else if (pack->rate_c < 0)
        pack->level = fmax(fmin(pack->level, 1) + moved, FLAT);
    else if (pack->level > 0)
        pack->level = fmin(pack->level, 1) * exp(-cell->self_discharge * seconds / S_PER_DAY);
}

static void begin_drive(struct sim_pack *pack, enum sim_drive drive, double forced_ma)
{
    pack->drive = drive;
    pack->forced_ma = forced_ma;
    if (drive == SIM_CHARGER || (drive == SIM_CYCLE && pack->level < NEARLY_FULL))
        enter(pack, SIM_CHARGING);
    else if (drive == SIM_LOAD || drive == SIM_CYCLE)
        enter(pack, SIM_DISCHARGING);
    else
        enter(pack, SIM_CHARGED);
    if (drive == SIM_FORCED)
        pack->warming_c = 0;
    begin_step(pack);
}

double sim_pack_capacity_for(enum chemistry chemistry, double pfc_mah)
{
    return pfc_mah * cells[chemistry].pfc_share;
}

void sim_pack_init(struct sim_pack *pack, enum chemistry chemistry, double capacity_mah,
                   double charge)
{
    *pack = (struct sim_pack){
        .chemistry = chemistry, .capacity_mah = capacity_mah, .level = clamp(charge, 0, 1)};
    begin_drive(pack, SIM_CYCLE, 0);
}

void sim_pack_drive(struct sim_pack *pack, enum sim_drive drive, double forced_ma)
{
    if (drive == pack->drive && (drive != SIM_FORCED || forced_ma == pack->forced_ma))
        return;
    end_step(pack);
    begin_drive(pack, drive, forced_ma);
}

struct sim_pack_sample sim_pack_sample(const struct sim_pack *pack)
{
    return (struct sim_pack_sample){
        .current_ma =
            pack->drive == SIM_FORCED ? pack->forced_ma : pack->rate_c * pack->capacity_mah,
        .cell_v = cell_v(pack),
        .temp_c = AMBIENT_C + pack->warming_c,
        .hold_us = pack->step_us - pack->elapsed_us,
    };
}

void sim_pack_advance(struct sim_pack *pack, int64_t duration_us)
{
    while (duration_us >= pack->step_us - pack->elapsed_us) {
        duration_us -= pack->step_us - pack->elapsed_us;
        pack->elapsed_us = pack->step_us;
        end_step(pack);
        begin_step(pack);
    }
    if (duration_us > 0)
        pack->elapsed_us += duration_us;
}
