/* How current, temperature and time become counts. */
#include <math.h>

#include "tests/unit/gauge/probe.h"

#define DAY_S 86400

static double counts_in(enum chip chip, int uv, double seconds)
{
    return uv / 1000.0 * sheets[chip].counts_per_mvh * seconds / 3600;
}

/* The counts that this charge adds, once the valid charge is over. */
static int gained(enum chip chip, int uv, int temp_mc, double seconds)
{
    int before;

    power_on(chip, "");
    charge_counts(300);
    before = nac();
    inputs.temp_mc = temp_mc;
    charge(uv, seconds);
    return nac() - before;
}

static int lost(enum chip chip, int uv, int temp_mc, double seconds)
{
    power_on_full(chip);
    inputs.temp_mc = temp_mc;
    discharge(uv, seconds);
    ck_assert_int_eq(bq_gauge_dcr(&gauge), sheets[chip].pfc - nac());
    return sheets[chip].pfc - nac();
}

TEST_EACH(charge_factors_follow_rate_and_temperature, CHIPS)
{
    static const int temps_mc[] = {-35000, 9999, 10000, 29999, 30000, 39999, 40000, 55000};
    static const double factors[CHIPS][2][COUNT_OF(temps_mc)] = {
        {{.80, .80, .80, .80, .80, .80, .75, .75}, {.95, .95, .95, .95, .95, .95, .90, .90}},
        {{.80, .80, .80, .80, .75, .75, .65, .65}, {.95, .95, .95, .95, .90, .90, .80, .80}},
        {{.80, .80, .80, .80, .75, .75, .65, .65}, {.95, .95, .95, .95, .90, .90, .80, .80}},
        {{.95, .95, 1, 1, 1, 1, 1, 1}, {.95, .95, 1, 1, 1, 1, 1, 1}},
    };
    /* The last whole microvolt below 2 counts a second. */
    const int trickle_uv = (7200000 - 1) / sheets[_i].counts_per_mvh;

    for (size_t t = 0; t < COUNT_OF(temps_mc); t++) {
        for (int fast = 0; fast < 2; fast++) {
            assert_near(gained(_i, trickle_uv + fast, temps_mc[t], 500),
                        counts_in(_i, trickle_uv + fast, 500) * factors[_i][fast][t], 2);
            ck_assert_int_eq(peek(FLGS2), fast && _i != BQ2050 ? CR : 0);
        }
    }
}

TEST_EACH(cr_is_set_for_the_first_second_of_charging, 3)
{
    power_on(_i, "");
    charge(600, 0.6);
    ck_assert_int_eq(peek(FLGS2), CR);
    rest(1);
    ck_assert_int_eq(peek(FLGS2), 0);
    charge(600, 0.39);
    ck_assert_int_eq(peek(FLGS2), CR);
    charge(600, 0.02);
    ck_assert_int_eq(peek(FLGS2), 0);
    rest(3);
    charge(600, 0.5);
    ck_assert_int_eq(peek(FLGS2), CR);
}

TEST(discharge_bands_set_dr_ovld_and_the_factor)
{
    static const struct {
        enum chip chip;
        int uv, flags2;
        double factor;
    } rows[] = {
        {BQ2011, 49999, 0x00, 1},     {BQ2011, 50000, 0x11, 1.05},  {BQ2011, 99999, 0x11, 1.05},
        {BQ2011, 100000, 0x21, 1.15}, {BQ2011, 149999, 0x21, 1.15}, {BQ2011, 150000, 0x31, 1.25},
        {BQ2011, 252999, 0x31, 1.25}, {BQ2011, 253000, 0x41, 1.25}, {BQ2011J, 22856, 0x00, 1},
        {BQ2011J, 22858, 0x11, 1.05}, {BQ2011J, 45713, 0x11, 1.05}, {BQ2011J, 45715, 0x21, 1.15},
        {BQ2011J, 69564, 0x21, 1.15}, {BQ2011J, 69566, 0x31, 1.25}, {BQ2011J, 290000, 0x31, 1.25},
        {BQ2010, 149999, 0x00, 1},    {BQ2010, 150000, 0x10, 1.05}, {BQ2010, 250000, 0x10, 1.05},
        {BQ2010, 250001, 0x11, 1.05}, {BQ2050, 13199, 0x00, 1},     {BQ2050, 13200, 0x10, 1},
        {BQ2050, 52799, 0x10, 1},     {BQ2050, 52800, 0x21, 1},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        assert_near(lost(rows[i].chip, rows[i].uv, 25000, 20),
                    counts_in(rows[i].chip, rows[i].uv, 20) * rows[i].factor, 1);
        ck_assert_int_eq(peek(FLGS2), rows[i].flags2);
    }
}

TEST(the_bq2050s_bands_follow_lmd)
{
    power_on_full(BQ2050);
    poke(LMD, 0x42);
    discharge(6600, 1);
    ck_assert_int_eq(peek(FLGS2), 0x10);
    discharge(26400, 1);
    ck_assert_int_eq(peek(FLGS2), 0x21);
}

TEST_EACH(cold_raises_the_discharge_factor_in_the_lowest_band_only, CHIPS)
{
    static const int second_band_uv[CHIPS] = {50000, 23000, 150000, 20000};

    for (int step = 0; step <= 5; step++) {
        const int temp_mc = step * 10000 - 35000;

        assert_near(lost(_i, 10000, temp_mc, 200),
                    counts_in(_i, 10000, 200) * (_i == BQ2050 ? 1 : 1 + 0.05 * (5 - step)), 1.5);
        assert_near(lost(_i, second_band_uv[_i], temp_mc, 100),
                    counts_in(_i, second_band_uv[_i], 100) * (_i == BQ2050 ? 1 : 1.05), 1.5);
    }
}

static void assert_dead_band(int charge_uv, int discharge_uv)
{
    int before;

    poke(NACH, 0x01);
    before = nac();
    charge(charge_uv, 600);
    ck_assert(!flag(CHGS));
    discharge(discharge_uv, 600);
    ck_assert_int_eq(nac(), before);
    discharge(discharge_uv + 1, 100);
    ck_assert_int_lt(nac(), before);
    before = nac();
    charge(charge_uv + 1, 100);
    ck_assert(flag(CHGS));
    ck_assert_int_gt(nac(), before);
}

TEST_EACH(nothing_counts_inside_the_dead_band, CHIPS)
{
    static const int edges_uv[CHIPS][2] = {{400, 500}, {400, 500}, {375, 300}, {210, 200}};

    power_on(_i, "");
    assert_dead_band(edges_uv[_i][0], edges_uv[_i][1]);
}

TEST(dmf_sets_the_dead_band)
{
    power_on(BQ2010, "");
    ck_assert_int_eq(peek(DMF), 0x96);
    poke(DMF, 75);
    assert_dead_band(750, 600);
    poke(DMF, 0);
    ck_assert_int_eq(peek(DMF), 75);
    poke(DMF, 200);
    assert_dead_band(281, 225);
    poke(RST, 0x80);
    ck_assert_int_eq(peek(DMF), 0x96);
}

TEST_EACH(flags_follow_the_inputs_once_time_advances, CHIPS)
{
    power_on(_i, "");
    charge(10000, 0);
    ck_assert(!flag(CHGS));
    hold(1e-6);
    ck_assert(flag(CHGS));
    rest(1e-6);
    ck_assert(!flag(CHGS));
}

TEST_EACH(temperature_steps_include_their_lower_edge, CHIPS)
{
    power_on(_i, "");
    ck_assert_int_eq(peek(TMPGG), 0x60);
    for (int step = 1; step <= 12; step++) {
        inputs.temp_mc = (step - 4) * 10000;
        hold(1);
        ck_assert_int_eq(peek(TMPGG) >> 4, step);
        inputs.temp_mc--;
        hold(1);
        ck_assert_int_eq(peek(TMPGG) >> 4, step - 1);
    }
}

TEST(self_discharge_decays_and_doubles_with_each_step)
{
    static const double times[] = {.25, .25, .25, .25, .25, .5, 1, 2, 4, 8, 16, 32, 32};
    static const struct {
        enum chip chip;
        const char *straps;
        double days;
    } rows[] = {
        {BQ2011, "", 80},  {BQ2011J, "", 80},        {BQ2011J, "PROG4=L", INFINITY},
        {BQ2010, "", 64},  {BQ2010, "PROG5=L", 47},  {BQ2010, "PROG5=H", INFINITY},
        {BQ2050, "", 512}, {BQ2050, "PROG5=L", 512}, {BQ2050, "PROG5=H", INFINITY},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        for (int step = 0; step <= 12; step++) {
            power_on(rows[i].chip, rows[i].straps);
            poke(NACH, 0x70);
            inputs.temp_mc = step * 10000 - 35000;
            rest(3 * DAY_S);
            assert_near(nac(), 0x7000 * exp(-3 * times[step] / rows[i].days), 1.5);
            ck_assert_int_eq(bq_gauge_dcr(&gauge), 0x7000 - nac());
        }
    }
}

TEST_EACH(self_discharge_pauses_only_while_charging_at_full, CHIPS)
{
    power_on(_i, "");
    inputs.temp_mc = 75000;
    poke(NACH, 0xF0);
    charge(600, DAY_S);
    ck_assert_int_eq(nac(), 0xF000);
    poke(NACH, sheets[_i].pfc >> 8);
    charge(600, DAY_S);
    ck_assert_int_eq(nac(), sheets[_i].pfc);
    ck_assert(!flag(VDQ));

    /* Below full it goes on, as DCR shows. */
    poke(NACH, 0x60);
    charge(600, 1000);
    ck_assert_int_gt(bq_gauge_dcr(&gauge), _i == BQ2050 ? 15 : 100);
}

TEST(a_weak_charge_settles_where_self_discharge_takes_it_all)
{
    /* 1 mV at 80 counts per mVh and 0.65 brings 1248 counts a day; half of NAC goes in a day. */
    power_on(BQ2010, "PROG3=H PROG4=L");
    inputs.temp_mc = 75000;
    charge(1000, 100 * DAY_S);
    assert_near(nac(), 2496, 2);
    bq_gauge_advance(&gauge, &inputs, UINT64_MAX);
    assert_near(nac(), 2496, 2);
}

TEST_EACH(fractions_are_carried_and_a_full_pack_stays_full_for_a_whole_count, CHIPS)
{
    power_on_full(_i);
    discharge_counts(0.6);
    charge_counts(0.6);
    ck_assert_int_eq(nac(), sheets[_i].pfc);
    ck_assert(!flag(VDQ) && flag(BRP));
    discharge_counts(0.6);
    ck_assert_int_eq(nac(), sheets[_i].pfc - 1);
    charge_counts(0.6);
    ck_assert_int_eq(nac(), sheets[_i].pfc);
}

TEST_EACH(nac_stops_at_0_and_dcr_at_ffff, CHIPS)
{
    power_on_full(_i);
    discharge_counts(40000);
    ck_assert_int_eq(nac(), 0);
    assert_near(bq_gauge_dcr(&gauge), 40000, 40);
    touch_empty();
    discharge_counts(10000);
    assert_near(bq_gauge_dcr(&gauge), 50000, 40);
    discharge_counts(20000);
    ck_assert_int_eq(bq_gauge_dcr(&gauge), 0xFFFF);
}

TEST(trims_shift_the_part)
{
    power_on_full(BQ2011);
    gauge.trim = (struct bq_trim){.gain_ppm = 40000,
                                  .offset_uv = 150,
                                  .temp_offset_mc = 5000,
                                  .edv_uv = 30000,
                                  .mcv_uv = -50000,
                                  .band_uv = {25000}};
    discharge(6350, 360);
    assert_near(34304 - nac(), 3432 * 1.04 + 3.4, 2);
    ck_assert_int_eq(peek(TMPGG) >> 4, 7);
    inputs.sb_uv = 1960000;
    discharge(74000, 1);
    ck_assert(flag(MCV));
    ck_assert_int_eq(peek(FLGS2), 0);
    inputs.sb_uv = 925000;
    hold(1);
    ck_assert(flag(EDV));
}
