/* Each fault is caught on each chip, soon, and with its cause named. */
#include <math.h>

#include "tests/unit/compare/pair.h"

#define CYCLE_S 10000

/* Runs the default bench until the first divergence, and returns how long that took. */
static int seconds_to_diverge(struct pair *pair, struct sim_pack *pack, int limit_s)
{
    int seconds = 0;

    for (; !pair->report->has_first; seconds++) {
        ck_assert_msg(seconds < limit_s, "not caught in %d s: %s", limit_s,
                      pair->report->explanation);
        pair_run_pack(pair, pack, 1);
    }
    return seconds;
}

/* Variant 0 is from power-on, 1 in mid-discharge, and 2 after a sync there, on a real wire. */
#define VARIANTS 3

static void start_variant(struct pair *pair, struct sim_pack *pack, int number)
{
    const int variant = number / CHIP_COUNT % VARIANTS;

    pair_start(pair, number % CHIP_COUNT, "");
    pair_new_pack(pair, pack);
    pair_poll(pair, variant == 2 ? 100000 : 1000000, variant == 2 ? 80000 : 0);
    pair->healthy = true;
    if (variant > 0)
        pair_run_pack(pair, pack, 6500);
    if (variant == 2) {
        pair_sync(pair);
        pair_run_pack(pair, pack, 5);
    }
    pair->healthy = false;
}

TEST_EACH(a_dead_counter_shows_within_two_minutes, VARIANTS *CHIP_COUNT)
{
    struct pair pair;
    struct sim_pack pack;

    start_variant(&pair, &pack, _i);
    pair_set_errors(&pair, 0, 0, SIM_FAULT_DEAD_COUNTER);
    seconds_to_diverge(&pair, &pack, 120);
    ck_assert_str_eq(pair.report->first.row.name, "NAC");
    assert_says(pair.report->first.explanation, "counter is dead");
    pair_run_pack(&pair, &pack, 600);
    ck_assert_int_eq(pair.report->verdict, COMPARE_DIVERGED);
    assert_says(pair.report->explanation, "counter is dead");
    pair_end(&pair);
}

TEST_EACH(a_wrong_strap_shows_at_once, VARIANTS *CHIP_COUNT)
{
    struct pair pair;
    struct sim_pack pack;

    start_variant(&pair, &pack, _i);
    pair_set_errors(&pair, 0, 0, SIM_FAULT_WRONG_STRAP);
    assert_verdict(&pair, COMPARE_DIVERGED);
    assert_says(pair.report->explanation, "strap");
    assert_says(pair.report->explanation, pair.emu.chip->pins[0].name);
    pair_set_errors(&pair, 0, 0, SIM_FAULT_NONE);
    assert_verdict(&pair, COMPARE_MATCH);
    pair_end(&pair);
}

TEST_EACH(a_stuck_flag_shows_at_once, VARIANTS *CHIP_COUNT)
{
    struct pair pair;
    struct sim_pack pack;

    start_variant(&pair, &pack, _i);
    pair_set_errors(&pair, 0, 0, SIM_FAULT_STUCK_FLAG);
    assert_verdict(&pair, COMPARE_DIVERGED);
    ck_assert_str_eq(pair.report->first.row.name, "FLGS2");
    assert_says(pair.report->explanation, "OVLD reads 1 where a healthy chip reads 0");
    assert_says(pair.report->explanation, "stuck");
    pair_end(&pair);
}

TEST_EACH(a_wrong_threshold_shows_within_the_first_discharge, VARIANTS *CHIP_COUNT)
{
    struct pair pair;
    struct sim_pack pack;

    start_variant(&pair, &pack, _i);
    pair_set_errors(&pair, 0, 0, SIM_FAULT_WRONG_THRESHOLD);
    seconds_to_diverge(&pair, &pack, _i < CHIP_COUNT ? 5 : 900);
    assert_says(pair.report->first.explanation, "EDV");
    assert_says(pair.report->first.explanation, "threshold");
    pair_end(&pair);
}

TEST_EACH(a_gain_error_of_8_percent_shows_within_a_cycle, 2 * VARIANTS * CHIP_COUNT)
{
    const bool fast = _i < VARIANTS * CHIP_COUNT;
    struct pair pair;
    struct sim_pack pack;

    start_variant(&pair, &pack, _i);
    pair_set_errors(&pair, fast ? 8 : -8, 0, SIM_FAULT_NONE);
    seconds_to_diverge(&pair, &pack, CYCLE_S);
    ck_assert_str_eq(pair.report->first.row.name, "NAC");
    assert_says(pair.report->first.explanation, "gain");
    pair_run_pack(&pair, &pack, 2 * CYCLE_S);
    ck_assert_double_eq_tol(pair.report->gain_error_pct.value, fast ? 8 : -8, 1);
    pair_end(&pair);
}

TEST_EACH(a_gain_error_shows_in_one_long_step, 2 * CHIP_COUNT)
{
    static const char *const full[CHIP_COUNT] = {"SEG5=L", "PROG4=L", "PROG6=H", "PROG6=H"};
    struct pair pair;

    pair_start(&pair, _i % CHIP_COUNT, full[_i % CHIP_COUNT]);
    pair_set_errors(&pair, _i < CHIP_COUNT ? 8 : -8, 0, SIM_FAULT_NONE);
    pair_flow(&pair, -1.8, 1000);
    assert_verdict(&pair, COMPARE_DIVERGED);
    assert_says(pair.report->explanation, "gain");
    ck_assert(pair.report->gain_error_pct.known);
    ck_assert_double_eq_tol(pair.report->gain_error_pct.value, pair.dut.errors.gain_pct, 0.1);
    ck_assert(!pair.report->offset_error_uv.known);
    pair_end(&pair);
}

TEST(thresholds_just_outside_their_limits_are_caught)
{
    const struct {
        struct sim_chip_errors errors;
        struct bq_inputs inputs;
        const char *says;
    } cases[] = {
        {{.edv_mv = 35}, {0, 932000, 25000}, "EDV reads 1"},
        {{.edv_mv = -35}, {0, 868000, 25000}, "EDV reads 0"},
        {{.mcv_mv = 60}, {0, 2055000, 25000}, "MCV reads 0"},
        {{.band_mv = {0, 30}}, {127000, 1200000, 25000}, "DR reads 1"},
        {{.temp_error_c = 6}, {0, 1200000, 25000}, "TMP reads 7"},
        {{.offset_uv = -450}, {0, 1200000, 25000}, "CHGS reads 1"},
    };

    for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++) {
        struct pair pair;

        pair_start(&pair, 0, "");
        pair_fix(&pair, "flag_refresh=at_once");
        sim_chip_set_errors(&pair.dut, &cases[i].errors);
        pair.inputs = cases[i].inputs;
        pair_hold(&pair, SECONDS(5));
        assert_verdict(&pair, COMPARE_DIVERGED);
        assert_says(pair.report->explanation, cases[i].says);
        pair_end(&pair);
    }
}

TEST(a_large_offset_is_told_from_a_gain_error)
{
    struct pair pair;
    struct sim_pack pack;

    pair_start(&pair, 3, "PROG3=L");
    pair_set_errors(&pair, 0, 900, SIM_FAULT_NONE);
    pair_new_pack(&pair, &pack);
    pair_poll(&pair, SECONDS(1), 0);
    pair_flow(&pair, 0.5, 4000);
    pair_flow(&pair, -0.5, 2000);
    ck_assert_int_eq(pair.report->verdict, COMPARE_DIVERGED);
    assert_says(pair.report->explanation, "offset is probably beyond");
    ck_assert_double_eq_tol(pair.report->offset_error_uv.value, 900, 20);
    pair_end(&pair);
}

static void assert_covers(struct compare_estimate estimate, double truth)
{
    if (estimate.known && fabs(estimate.value - truth) > estimate.uncertainty)
        ck_abort_msg("%g +- %g misses %g", estimate.value, estimate.uncertainty, truth);
}

TEST_EACH(estimates_always_cover_the_truth_and_end_near_it, 6 * CHIP_COUNT)
{
    struct pair pair;
    struct sim_pack pack;
    double gain_pct, offset_uv;

    unit_seed(_i);
    gain_pct = (double)unit_between(-800, 800) / 100;
    offset_uv = (double)unit_between(-150, 150);
    pair_start(&pair, _i % CHIP_COUNT, "");
    pair_set_errors(&pair, gain_pct, offset_uv, SIM_FAULT_NONE);
    pair_new_pack(&pair, &pack);
    if (_i / CHIP_COUNT % 3)
        pair_poll(&pair, SECONDS(_i / CHIP_COUNT % 3 == 1 ? 1 : 400), 0);
    else
        pair_poll(&pair, 100000, 80000);
    ck_assert(!pair.report->gain_error_pct.known && !pair.report->offset_error_uv.known);
    for (int step = 0; step < 1200; step++) {
        pair_run_pack(&pair, &pack, 10);
        assert_covers(pair.report->gain_error_pct, gain_pct);
        assert_covers(pair.report->offset_error_uv, offset_uv);
    }
    ck_assert(pair.report->gain_error_pct.known);
    ck_assert_double_eq_tol(pair.report->gain_error_pct.value, gain_pct, 1);
    ck_assert_double_lt(pair.report->gain_error_pct.uncertainty, 2);
    /* At the sister chips' larger SR, 150 uV is too small a share to be sure of. */
    if (_i % CHIP_COUNT < 2) {
        ck_assert(pair.report->offset_error_uv.known);
        ck_assert_double_eq_tol(pair.report->offset_error_uv.value, offset_uv, 40);
    }
    pair_end(&pair);
}
