#include <math.h>

#include "hal/clock.h"
#include "hal/sim/pack.h"
#include "lib/text/text.h"
#include "tests/unit/unit.h"

#define PFC_MAH 1300.0
#define HOUR_US (3600 * US_PER_S)

/* `edv_v` is the lowest threshold that a chip within its data sheet may have. */
static const struct {
    enum chemistry chemistry;
    double nominal_v, edv_v, limit_min_v, limit_max_v, gauge_efficiency;
} packs[] = {
    {CHEMISTRY_NICD, 1.2, 0.87, 0.8, 1.8, 0.95},
    {CHEMISTRY_NIMH, 1.2, 0.87, 0.8, 1.8, 0.95},
    {CHEMISTRY_LI_ION, 3.6, 2.9, 2.7, 4.2, 1.0},
};

/* A stretch of time in which the current keeps its sign. */
struct stretch {
    double mah, seconds, min_v, max_v, mean_v, last_v, last_ma, min_c, max_c;
};

static int sign(double value)
{
    return (value > 0) - (value < 0);
}

static struct stretch run_stretch(struct sim_pack *pack)
{
    struct stretch seen = {.min_v = INFINITY, .min_c = INFINITY};
    struct sim_pack_sample now = sim_pack_sample(pack);
    const int direction = sign(now.current_ma);

    for (; sign(now.current_ma) == direction && seen.seconds < 86400; now = sim_pack_sample(pack)) {
        const double seconds = (double)now.hold_us / US_PER_S;

        seen.mah += now.current_ma * seconds / 3600;
        seen.seconds += seconds;
        seen.mean_v += now.cell_v * seconds;
        seen.min_v = fmin(seen.min_v, now.cell_v);
        seen.max_v = fmax(seen.max_v, now.cell_v);
        seen.min_c = fmin(seen.min_c, now.temp_c);
        seen.max_c = fmax(seen.max_c, now.temp_c);
        seen.last_v = now.cell_v;
        seen.last_ma = now.current_ma;
        sim_pack_advance(pack, now.hold_us);
    }
    seen.mean_v /= seen.seconds;
    return seen;
}

static struct sim_pack make_pack(enum chemistry chemistry, double charge, enum sim_drive drive)
{
    struct sim_pack pack;

    sim_pack_init(&pack, chemistry, sim_pack_capacity_for(chemistry, PFC_MAH), charge);
    sim_pack_drive(&pack, drive, 0);
    return pack;
}

static int seconds_until_below(struct sim_pack *pack, double cell_v)
{
    int seconds = 0;

    for (; sim_pack_sample(pack).cell_v >= cell_v && seconds < 86400; seconds++)
        sim_pack_advance(pack, US_PER_S);
    return seconds;
}

TEST_EACH(every_cycle_fills_the_gauge_and_passes_edv_within_the_limits, COUNT_OF(packs))
{
    struct sim_pack pack = make_pack(packs[_i].chemistry, 0, SIM_CYCLE);
    /* At first the gauge may also count 4 % low; later it has learned its own error. */
    double needed_mah = PFC_MAH / 0.96;

    for (int cycle = 0; cycle < 4; cycle++) {
        const struct stretch charge = run_stretch(&pack), full = run_stretch(&pack);
        const struct stretch discharge = run_stretch(&pack), empty = run_stretch(&pack);

        ck_assert_double_gt(charge.mah * packs[_i].gauge_efficiency, needed_mah);
        ck_assert_double_lt(charge.max_v, packs[_i].limit_max_v - 0.05);
        ck_assert_double_eq_tol(-discharge.mah, pack.capacity_mah, 0.01 * pack.capacity_mah);
        ck_assert_double_eq_tol(discharge.mean_v, packs[_i].nominal_v, 0.04 * packs[_i].nominal_v);
        ck_assert_double_lt(discharge.min_v, packs[_i].edv_v - 0.02);
        ck_assert_double_gt(discharge.min_v, packs[_i].limit_min_v + 0.02);
        ck_assert_double_eq(full.mah + empty.mah, 0);
        ck_assert_double_gt(empty.last_v, packs[_i].edv_v + 0.15);
        ck_assert_double_ge(charge.min_c, 25);
        ck_assert_double_gt(discharge.max_c, 26);
        ck_assert_double_lt(fmax(fmax(charge.max_c, full.max_c), discharge.max_c), 29);
        /* The valid charge after EDV clears 257 counts, of a full count above 20000. */
        needed_mah = -discharge.mah * (1 + 257.0 / 20000);
    }
}

TEST_EACH(a_load_passes_edv_long_before_the_limit_and_runs_the_cell_flat, COUNT_OF(packs))
{
    struct sim_pack pack = make_pack(packs[_i].chemistry, 1, SIM_LOAD);

    ck_assert_int_gt(seconds_until_below(&pack, packs[_i].edv_v), 3500);
    ck_assert_int_ge(seconds_until_below(&pack, packs[_i].limit_min_v), 15);
    ck_assert_double_eq(sim_pack_sample(&pack).current_ma, -pack.capacity_mah);
    sim_pack_advance(&pack, 24 * HOUR_US);
    ck_assert_double_eq(sim_pack_sample(&pack).current_ma, 0);
    ck_assert_double_lt(sim_pack_sample(&pack).cell_v, packs[_i].limit_min_v);
}

TEST_EACH(a_nickel_charge_ends_just_past_the_peak_and_stays_ended, 2)
{
    struct sim_pack pack = make_pack(packs[_i].chemistry, 0.5, SIM_CHARGER);
    const struct stretch charge = run_stretch(&pack);

    ck_assert_double_gt(charge.max_v, 1.5);
    ck_assert_double_eq_tol(charge.max_v - charge.last_v, 0.012, 0.008);
    sim_pack_drive(&pack, SIM_CHARGER, 0);
    ck_assert_double_ge(run_stretch(&pack).seconds, 86400);
}

TEST(a_li_ion_charge_tapers_at_constant_voltage)
{
    struct sim_pack pack = make_pack(CHEMISTRY_LI_ION, 0.5, SIM_CHARGER);
    const struct stretch charge = run_stretch(&pack);

    ck_assert_double_eq_tol(charge.max_v, 4.1, 1e-6);
    ck_assert_double_eq_tol(charge.last_v, 4.1, 1e-6);
    ck_assert_double_eq_tol(charge.last_ma / pack.capacity_mah, 0.1, 0.005);
}

TEST(a_forced_current_is_exact_at_ambient_and_drains_the_pack)
{
    struct sim_pack pack = make_pack(CHEMISTRY_NICD, 1, SIM_LOAD);

    sim_pack_advance(&pack, HOUR_US / 4);
    sim_pack_drive(&pack, SIM_FORCED, -117);
    ck_assert_double_eq(sim_pack_sample(&pack).current_ma, -117);
    ck_assert_double_eq(sim_pack_sample(&pack).temp_c, 25);
    sim_pack_advance(&pack, 5 * HOUR_US);
    sim_pack_drive(&pack, SIM_LOAD, 0);
    /* Of 1170 mAh, a quarter and then a half are gone: 900 s at 1 C are left. */
    ck_assert_double_eq_tol(seconds_until_below(&pack, 0.87), 900, 15);
}

TEST(steps_are_long_where_nothing_changes)
{
    struct sim_pack pack = make_pack(CHEMISTRY_NIMH, 0.5, SIM_LOAD);

    ck_assert_int_eq(sim_pack_sample(&pack).hold_us, US_PER_S);
    for (enum sim_drive drive = SIM_REST; drive <= SIM_FORCED; drive++) {
        sim_pack_drive(&pack, drive, 5000);
        sim_pack_advance(&pack, 5 * HOUR_US);
        sim_pack_advance(&pack, sim_pack_sample(&pack).hold_us);
        ck_assert_int_eq(sim_pack_sample(&pack).hold_us, HOUR_US);
    }
}

TEST_EACH(the_course_does_not_depend_on_how_time_is_cut, COUNT_OF(packs))
{
    struct sim_pack whole = make_pack(packs[_i].chemistry, 0.3, SIM_CYCLE), cut = whole;

    unit_seed(_i);
    for (int round = 0; round < 100; round++) {
        const enum sim_drive drive = (enum sim_drive)unit_between(SIM_CYCLE, SIM_FORCED);
        const double forced_ma = (double)unit_between(-99999, 99999) / (double)unit_between(1, 99);
        int64_t left_us = unit_between(0, 2 * HOUR_US);
        struct sim_pack_sample expected, got;

        sim_pack_drive(&whole, drive, forced_ma);
        sim_pack_advance(&whole, left_us);
        while (left_us > 0) {
            const int64_t piece_us = unit_between(1, left_us);

            sim_pack_drive(&cut, drive, forced_ma);
            sim_pack_advance(&cut, piece_us);
            left_us -= piece_us;
        }
        expected = sim_pack_sample(&whole);
        got = sim_pack_sample(&cut);
        ck_assert_double_eq(got.current_ma, expected.current_ma);
        ck_assert_double_eq(got.cell_v, expected.cell_v);
        ck_assert_double_eq(got.temp_c, expected.temp_c);
        ck_assert_int_eq(got.hold_us, expected.hold_us);
        ck_assert(got.hold_us > 0 && got.cell_v >= 0 && got.cell_v < 5);
    }
}
