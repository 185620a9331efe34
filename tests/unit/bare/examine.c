#include "lib/bare/examine.h"

#include <math.h>

#include "lib/text/text.h"
#include "tests/unit/bare/breadboard.h"

static struct breadboard board;
static struct examination result;

/* Typical figures, from the data sheets. The bq2050's bands are in C. */
static const struct sheet {
    double charge_uv, discharge_uv, bands[4], edv_v, edvf_v, mcv_v;
} sheets[CHIPS] = {
    {400, 500, {50000, 100000, 150000, 253000}, 0.9, 0, 2},
    {400, 500, {22857, 45714, 69565}, 0.9, 0, 2},
    {375, 300, {150000, 250000}, 1.05, 0.95, 2.25},
    {210, 200, {0.5, 2}, 1.51875, 1.46875, 0},
};

static void run(void)
{
    struct compare_allowances allowances = COMPARE_DEFAULT_ALLOWANCES;

    allowances.chip_supply_v += board.chip.errors.supply_offset_v;
    probe_begin(&board.probe);
    examine(&board.probe, &allowances, NAN, &result);
    ck_assert_double_le(board.time_s, 15 * 60);
}

static void assert_measured(enum measured which, double truth)
{
    const struct measurement *it = &result.of[which];

    ck_assert_msg(fabs((it->low + it->high) / 2 - truth) <= (it->max - it->min) / 10,
                  "%s at 1/%d, figure %d: %g to %g for %g", board.probe.chip->name,
                  board.probe.config.counts_per_mvh, which, it->low, it->high, truth);
}

static void assert_all_measured(const struct sheet *sheet, const struct sim_chip_errors *errors)
{
    const int sign = board.probe.chip->discharge_sign < 0 ? -1 : 1,
              scale = board.probe.config.counts_per_mvh;
    const double gain_pct = errors->gain_pct + errors->gain_pct_per_v * errors->supply_offset_v;
    const double offset_uv = sign * errors->offset_uv, dead = 1 + errors->dead_band_pct / 100;
    const double unit_uv =
        board.probe.chip->lithium ? 256e3 * measure_band_lmd(&board.probe) / scale : 1;
    double band_uv = 0;

    assert_measured(MEASURED_DISCHARGE_GAIN, gain_pct);
    assert_measured(MEASURED_CHARGE_GAIN, gain_pct);
    assert_measured(MEASURED_OFFSET, errors->offset_uv);
    assert_measured(MEASURED_CHARGE_DEAD_BAND, sheet->charge_uv * dead + offset_uv);
    if (scale >= 640)
        assert_measured(MEASURED_DISCHARGE_DEAD_BAND, sheet->discharge_uv * dead - offset_uv);
    for (int band = 0; band < 4 && sheet->bands[band]; band++) {
        band_uv = fmax(band_uv, sheet->bands[band] * unit_uv * (1 + errors->band_pct / 100) +
                                    1e3 * errors->band_mv[band] - offset_uv);
        /* The stimulus cannot reach the bq2010's overload. */
        if (sign > 0 || band_uv < 220000)
            assert_measured(MEASURED_BAND + band, band_uv);
    }
    assert_measured(MEASURED_EDV, 1e6 * sheet->edv_v + 1e3 * errors->edv_mv);
    if (sheet->edvf_v)
        assert_measured(MEASURED_EDVF, 1e6 * sheet->edvf_v + 1e3 * errors->edv_mv);
    if (sheet->mcv_v)
        assert_measured(MEASURED_MCV, 1e6 * sheet->mcv_v + 1e3 * errors->mcv_mv);
}

TEST_EACH(a_healthy_chip_passes_and_is_measured_within_a_tenth_of_each_band,
          CHIPS *breadboard_seeds(24))
{
    struct sim_chip_errors errors;

    unit_seed(_i);
    errors =
        sim_chip_draw(bq_chip_at(_i % CHIPS), &(struct sim_board_limits){.supply_offset_v = 0.35},
                      unit_random(), _i / CHIPS % 2);
    breadboard_init(&board, _i % CHIPS, _i / CHIPS % 3 ? NULL : "", &errors);
    run();
    for (int check = 0; check < HEALTH_CHECK_COUNT; check++)
        ck_assert_msg(result.health.checks[check].state ==
                          (check < HEALTH_SELF_DISCHARGE ? HEALTH_GOOD : HEALTH_UNTESTED),
                      "%s %s: %s", board.probe.chip->name, health_check_name(check),
                      result.health.checks[check].text);
    ck_assert_int_eq(result.health.state, HEALTH_GOOD);
    assert_all_measured(&sheets[_i % CHIPS], &errors);
    ck_assert(result.restored);
    ck_assert_int_eq(sim_chip_read(&board.chip, 0x05), 0x61);
    ck_assert_int_eq(sim_chip_read(&board.chip, 0x04), 0xC7);
}

static void assert_blamed(enum health_check right)
{
    int blamed = 0;

    for (int check = 0; check < HEALTH_CHECK_COUNT; check++)
        blamed += result.health.checks[check].state == HEALTH_FAULTY;
    ck_assert_msg(result.health.checks[right].state == HEALTH_FAULTY && blamed <= 2,
                  "%s with %s: %d blamed; %s", board.probe.chip->name,
                  sim_fault_name(board.chip.errors.fault), blamed, result.health.text);
    ck_assert_int_eq(result.health.state, HEALTH_FAULTY);
}

TEST_EACH(each_named_fault_fails_its_own_check,
          CHIPS *(SIM_FAULT_COUNT - 1) * (1 + breadboard_seeds(0) / 10))
{
    static const enum health_check right[SIM_FAULT_COUNT] = {
        [SIM_FAULT_DEAD_COUNTER] = HEALTH_DISCHARGE_COUNT,
        [SIM_FAULT_WRONG_STRAP] = HEALTH_STRAPS,
        [SIM_FAULT_STUCK_FLAG] = HEALTH_MEMORY,
        [SIM_FAULT_WRONG_THRESHOLD] = HEALTH_EDV,
        [SIM_FAULT_NO_CHARGE_COUNT] = HEALTH_CHARGE_COUNT,
        [SIM_FAULT_NO_DISCHARGE_COUNT] = HEALTH_DISCHARGE_COUNT,
        [SIM_FAULT_CHARGE_HIGH] = HEALTH_CHARGE_COUNT,
        [SIM_FAULT_DISCHARGE_LOW] = HEALTH_DISCHARGE_COUNT,
        [SIM_FAULT_DOUBLED_RESISTOR] = HEALTH_DISCHARGE_COUNT,
        [SIM_FAULT_REVERSED_SENSE] = HEALTH_DISCHARGE_COUNT,
        [SIM_FAULT_STUCK_NAC_BIT] = HEALTH_MEMORY,
        [SIM_FAULT_LMD_ZERO] = HEALTH_MEMORY,
        [SIM_FAULT_RESETS_UNDER_LOAD] = HEALTH_MEMORY,
        [SIM_FAULT_NO_LEARNING] = HEALTH_LEARNING,
        [SIM_FAULT_LEARNS_LOW] = HEALTH_LEARNING,
        [SIM_FAULT_NO_EDV] = HEALTH_EDV,
        [SIM_FAULT_EARLY_FULL] = HEALTH_FULL,
        [SIM_FAULT_FAST_SELF_DISCHARGE] = HEALTH_SELF_DISCHARGE,
        [SIM_FAULT_STUCK_COLD] = HEALTH_TEMPERATURE,
        [SIM_FAULT_WRONG_CHIP] = HEALTH_STRAPS};
    struct sim_chip_errors errors;

    unit_seed(_i);
    errors = sim_chip_draw(bq_chip_at(_i % CHIPS), NULL, unit_random(), false);
    errors.fault = 1 + _i / CHIPS % (SIM_FAULT_COUNT - 1);
    breadboard_init(&board, _i % CHIPS, "", &errors);
    run();
    assert_blamed(right[errors.fault]);
}

TEST_EACH(so_does_a_figure_beyond_its_limits, CHIPS * 8)
{
    static const struct {
        struct sim_chip_errors errors;
        enum health_check right;
    } cases[] = {
        {{.gain_pct = 7}, HEALTH_DISCHARGE_COUNT}, {{.gain_pct = -7}, HEALTH_CHARGE_COUNT},
        {{.offset_uv = 250}, HEALTH_OFFSET},       {{.offset_uv = -500}, HEALTH_OFFSET},
        {{.offset_uv = 1500}, HEALTH_OFFSET},      {{.edv_mv = -60}, HEALTH_EDV},
        {{.dead_band_pct = 100}, HEALTH_OFFSET},   {{.band_pct = -70}, HEALTH_DISCHARGE_COUNT}};

    unit_seed(_i);
    breadboard_init(&board, _i % CHIPS, "", &cases[_i / CHIPS].errors);
    run();
    assert_blamed(cases[_i / CHIPS].right);
}

TEST(a_chip_that_cannot_be_the_configured_one_is_not_written_to)
{
    breadboard_init(&board, BQ2010, "", &(struct sim_chip_errors){.fault = SIM_FAULT_WRONG_STRAP});
    run();
    assert_blamed(HEALTH_STRAPS);
    ck_assert_int_eq(board.writes, 0);
}

TEST_EACH(a_stimulus_that_fails_neither_passes_nor_blames_the_chip, 20)
{
    unit_seed(_i);
    breadboard_init(&board, _i % CHIPS, "", &(struct sim_chip_errors){0});
    board.ops_left = 3 * _i;
    run();
    ck_assert(board.probe.failed);
    ck_assert_int_eq(result.health.state, HEALTH_UNTESTED);
}

TEST_EACH(what_a_gap_has_spoiled_is_measured_again_or_not_at_all, 2 * CHIPS)
{
    const struct sim_chip_errors errors = {0};
    const bool seldom = _i < CHIPS;

    unit_seed(_i);
    breadboard_init(&board, _i % CHIPS, "", &errors);
    board.gap_every_s = seldom ? (double)unit_between(15, 250) : 10;
    board.most_gap_s = seldom ? 1 : INFINITY;
    run();
    ck_assert_double_gt(board.gap_s, 0);
    ck_assert_int_eq(result.health.state, seldom ? HEALTH_GOOD : HEALTH_UNTESTED);
    if (seldom)
        assert_all_measured(&sheets[_i], &errors);
}
