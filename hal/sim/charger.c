#include "hal/sim/charger.h"

#include <math.h>

#define HOLD_OFF_S 120.0 /* a nickel cell's voltage means nothing at first */
#define THERMISTOR_S 34.0
#define CUT_OFF_C 48.0
#define PAUSE_S 240.0
#define NICD_DROP_V 0.016
#define NIMH_DROP_V 0.005

#define NICKEL (1U << CHEMISTRY_NICD | 1U << CHEMISTRY_NIMH)
#define LITHIUM (1U << CHEMISTRY_LI_ION)

static const struct sim_wave steady, half_wave = {.shape = SIM_HALF_WAVE, .period_us = 20000};
static const struct sim_wave measuring = {SIM_PULSES, 20000000, 0, {{19000000, 1}, {1000000, 0}}};
static const struct sim_wave topping = {SIM_PULSES, 34000000, 0, {{4000000, 1}, {30000000, 0}}};
static const struct sim_wave trickling = {SIM_PULSES, 32000000, 0, {{1000000, 1}, {31000000, 0}}};
static const struct sim_wave reflex = {
    SIM_PULSES, 1000000, 0, {{985000, 1}, {5000, -2}, {10000, 0}}};

/* A way to end the fast charge that is 0 is not used. Times are for 1 C, and stretch with less. */
static const struct kind {
    const char *name, *help;
    unsigned chemistries;
    double rate_c;
    const struct sim_wave *wave;
    bool fan, never_ends;
    double drop_v; /* below the peak; negative for the drop that suits the chemistry */
    double rise_c_per_min;
    double taper; /* Li-ion: the share of the current at which it ends */
    double timer_h, top_off_h;
    double trickle; /* the share of the current that flows for ever after */
    const struct sim_wave *trickle_wave;
} kinds[SIM_CHARGER_COUNT] = {
    [SIM_CHARGER_STANDARD] =
        {"standard",
         "A steady 1 C, with a fan on the cells. It stops when a nickel pack's "
         "voltage has dropped, or a Li-ion pack's current is down to a tenth.",
         NICKEL | LITHIUM, 1, &steady, .fan = true, .drop_v = -1, .taper = 0.1},
    [SIM_CHARGER_MINUS_DV] = {"minus_dv",
                              "1 C, with a pause of 1 s in every 20, until the voltage is 12 mV a "
                              "cell below its peak; then a steady trickle of C/40.",
                              NICKEL, 1, &measuring, .drop_v = 0.012, .trickle = 1.0 / 40},
    [SIM_CHARGER_PEAK] = {"peak", "1 C until the voltage is 2.5 mV a cell below its peak.", NICKEL,
                          1, &steady, .drop_v = 0.0025},
    [SIM_CHARGER_DT_DT] = {"dt_dt", "1 C until the cells warm by 1.1 degrees a minute.", NICKEL, 1,
                           &steady, .drop_v = 0.012, .rise_c_per_min = 1.1},
    [SIM_CHARGER_TOP_OFF] =
        {"top_off",
         "1 C until the cells begin to warm, a little short of full; a pause of "
         "4 minutes; then an hour's top-off in pulses of 4 s in every 34.",
         NICKEL, 1, &steady, .drop_v = 0.012, .rise_c_per_min = 0.3, .top_off_h = 1},
    [SIM_CHARGER_PULSED_TRICKLE] = {"pulsed_trickle",
                                    "1 C until the voltage has dropped; then the same current for "
                                    "1 s in every 32, for ever.",
                                    NICKEL, 1, &steady, .drop_v = -1, .trickle = 1,
                                    .trickle_wave = &trickling},
    [SIM_CHARGER_REFLEX] = {"reflex",
                            "1 C, with 5 ms of discharge at 2 C and 10 ms of rest in each second, "
                            "until the voltage has dropped.",
                            NICKEL, 1, &reflex, .drop_v = -1},
    [SIM_CHARGER_HALF_WAVE] = {"half_wave",
                               "Half waves of 50 Hz mains that average C/2, until the voltage has "
                               "passed its peak.",
                               NICKEL, 0.5, &half_wave, .drop_v = 0.0025},
    [SIM_CHARGER_SLOW] = {"slow", "A tenth of the rated capacity an hour. It never ends.", NICKEL,
                          0.1, &steady, .never_ends = true},
    [SIM_CHARGER_CC_CV_TIMER] =
        {"cc_cv_timer",
         "1 C up to its constant voltage, which it holds until a timer ends the "
         "charge after three hours.",
         LITHIUM, 1, &steady, .timer_h = 3},
};

const char *sim_charger_name(enum sim_charger_kind kind)
{
    return kinds[kind].name;
}

const char *sim_charger_help(enum sim_charger_kind kind)
{
    return kinds[kind].help;
}

bool sim_charger_suits(enum sim_charger_kind kind, enum chemistry chemistry)
{
    return kinds[kind].chemistries >> chemistry & 1;
}

double sim_charger_usual_ma(enum sim_charger_kind kind, double capacity_mah, double rated_mah)
{
    const struct kind *row = &kinds[kind];
    double peak = row->wave->shape == SIM_HALF_WAVE ? M_PI : 1;

    for (int i = 0; i < SIM_WAVE_PARTS; i++)
        peak = fmax(peak, fabs(row->wave->parts[i].level));
    return fmin(row->rate_c * (row->never_ends ? fmax(capacity_mah, rated_mah) : capacity_mah),
                SIM_USUAL_PEAK_C * rated_mah / peak);
}

void sim_charger_start(struct sim_charger *charger, enum sim_charger_kind kind,
                       enum chemistry chemistry, double fast_ma, double float_v,
                       double capacity_mah)
{
    *charger = (struct sim_charger){.kind = kind,
                                    .chemistry = chemistry,
                                    .fast_ma = fast_ma,
                                    .float_v = float_v,
                                    .hour_rate_s = 3600 * capacity_mah / fast_ma};
}

static bool warms_fast(struct sim_charger *charger, double temp_c)
{
    const double limit = kinds[charger->kind].rise_c_per_min;
    const double seconds = charger->stage_s - charger->looked_s,
                 rise_c = temp_c - charger->looked_c;

    if (seconds < THERMISTOR_S)
        return false;
    charger->looked_s = charger->stage_s;
    charger->looked_c = temp_c;
    return limit > 0 && charger->stage_s > HOLD_OFF_S && rise_c * 60 / seconds >= limit;
}

static bool nickel_is_full(struct sim_charger *charger, const struct sim_terminals *pack)
{
    const double usual_v = charger->chemistry == CHEMISTRY_NICD ? NICD_DROP_V : NIMH_DROP_V;
    const double drop_v = kinds[charger->kind].drop_v < 0 ? usual_v : kinds[charger->kind].drop_v;

    if (warms_fast(charger, pack->temp_c))
        return true;
    if (charger->stage_s < HOLD_OFF_S)
        return false;
    charger->peak_v = fmax(charger->peak_v, pack->cell_v);
    /* The safety timer is for a current too low to show any drop. */
    return charger->peak_v - pack->cell_v >= drop_v || pack->temp_c >= CUT_OFF_C ||
           charger->stage_s >= 1.6 * charger->hour_rate_s;
}

static double fast_ma(const struct sim_charger *charger, const struct sim_terminals *pack)
{
    if (charger->chemistry != CHEMISTRY_LI_ION)
        return charger->fast_ma;
    return fmin(fmax(1000 * (charger->float_v - pack->open_v) / pack->ohm, 0), charger->fast_ma);
}

static bool stage_is_over(struct sim_charger *charger, const struct sim_terminals *pack)
{
    const struct kind *kind = &kinds[charger->kind];

    if (charger->stage == SIM_STAGE_PAUSE)
        return charger->stage_s >= PAUSE_S;
    if (charger->stage == SIM_STAGE_TOP_OFF)
        return charger->stage_s >= kind->top_off_h * charger->hour_rate_s;
    if (charger->stage == SIM_STAGE_FINISHED || kind->never_ends)
        return false;
    if (charger->chemistry != CHEMISTRY_LI_ION)
        return nickel_is_full(charger, pack);
    if (kind->timer_h > 0)
        return charger->stage_s >= kind->timer_h * fmax(charger->hour_rate_s, 3600);
    return fast_ma(charger, pack) < kind->taper * charger->fast_ma;
}

struct sim_current sim_charger_run(struct sim_charger *charger, const struct sim_terminals *pack,
                                   double seconds)
{
    const struct kind *kind = &kinds[charger->kind];
    struct sim_current current = {0, &steady, kind->fan};

    charger->stage_s += seconds;
    if (stage_is_over(charger, pack)) {
        charger->stage = kind->top_off_h > 0 ? charger->stage + 1 : SIM_STAGE_FINISHED;
        charger->stage_s = 0;
    }
    if (charger->stage == SIM_STAGE_FAST) {
        current.mean_ma = fast_ma(charger, pack);
        current.wave = kind->wave;
    } else if (charger->stage == SIM_STAGE_TOP_OFF) {
        current.mean_ma = charger->fast_ma;
        current.wave = &topping;
    } else if (charger->stage == SIM_STAGE_FINISHED) {
        current.mean_ma = kind->trickle * charger->fast_ma;
        current.wave = kind->trickle_wave ? kind->trickle_wave : &steady;
    }
    current.mean_ma *= sim_wave_duty(current.wave);
    return current;
}
