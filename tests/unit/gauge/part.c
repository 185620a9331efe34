/* The simulated chip: one part's errors, and each fault. */
#include <math.h>

#include "hal/sim/chip.h"
#include "tests/unit/gauge/probe.h"

static struct sim_chip part;

/* A bq2011, at 1/5280, with NAC at 4000h. */
static void fit(struct sim_chip_errors errors)
{
    power_on(BQ2011, "");
    poke(NACH, 0x40);
    sim_chip_init(&part, &gauge);
    sim_chip_set_errors(&part, &errors);
}

static void fit_faulty(enum sim_fault fault)
{
    fit((struct sim_chip_errors){.fault = fault});
}

static int get(int address)
{
    return sim_chip_read(&part, (uint8_t)address);
}

/* Returns how far NAC fell. */
static int feed(double sr_mv, double sb_v, double temp_c, double seconds)
{
    const int before = get(NACH) * 256 + get(NACL);

    sim_chip_advance(&part,
                     &(struct bq_inputs){(int32_t)lround(sr_mv * 1e3), (int32_t)lround(sb_v * 1e6),
                                         (int32_t)(temp_c * 1e3)},
                     (uint64_t)(seconds * 1e6));
    return before - get(NACH) * 256 - get(NACL);
}

TEST(gain_goes_with_the_die_and_the_supply)
{
    fit((struct sim_chip_errors){.gain_pct = 4,
                                 .gain_pct_per_c = 0.1,
                                 .gain_pct_per_v = 1,
                                 .supply_offset_v = 0.5,
                                 .temp_gap_c = 10});
    assert_near(feed(36, 1.2, 30, 100), 5280 * 1.06, 2);
    ck_assert_int_eq(get(TMPGG) >> 4, 8);
}

TEST(thresholds_move_with_the_part_and_its_divider)
{
    fit((struct sim_chip_errors){.edv_mv = 18,
                                 .divider_pct = 2,
                                 .mcv_mv = 40,
                                 .band_mv = {-10},
                                 .band_pct = 4,
                                 .dead_band_pct = -4});
    feed(41.9, 1.999, 25, 1);
    ck_assert(!get(FLGS2) && !(get(FLGS1) & MCV));
    feed(42.1, 2.001, 25, 1);
    ck_assert(get(FLGS2) && get(FLGS1) & MCV);
    feed(-0.384, 0.901, 25, 3);
    ck_assert_int_eq(get(FLGS1) & (CHGS | EDV), 0);
    feed(-0.385, 0.899, 25, 3);
    ck_assert_int_eq(get(FLGS1) & (CHGS | EDV), CHGS | EDV);
}

TEST(self_discharge_may_be_out)
{
    fit((struct sim_chip_errors){.self_discharge_pct = 12.5});
    assert_near(feed(0, 1.2, 25, 86400), 16384 * (1 - exp(-1.125 / 80)), 4.5);
}

TEST(a_chip_that_samples_sb_misses_a_dip_between_looks)
{
    fit((struct sim_chip_errors){.sb_period_s = 3});
    feed(0, 1.2, 25, 31);
    feed(0, 0.8, 25, 1.9);
    ck_assert(!(get(FLGS1) & EDV));
    feed(0, 0.8, 25, 0.2);
    ck_assert(get(FLGS1) & EDV);
}

TEST(faults_of_counting)
{
    /* 36 mV for 4 s is 211.2 counts, and 0.95 of that in a charge. */
    static const struct {
        enum sim_fault fault;
        double discharge, charge;
    } cases[] = {{SIM_FAULT_NONE, 1, 0.95},
                 {SIM_FAULT_DEAD_COUNTER, 0, 0},
                 {SIM_FAULT_NO_CHARGE_COUNT, 1, 0},
                 {SIM_FAULT_NO_DISCHARGE_COUNT, 0, 0.95},
                 {SIM_FAULT_CHARGE_HIGH, 1, 0.95 * 1.15},
                 {SIM_FAULT_DISCHARGE_LOW, 0.85, 0.95},
                 {SIM_FAULT_REVERSED_SENSE, -0.95, -1}};

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        fit_faulty(cases[i].fault);
        assert_near(feed(36, 1.2, 25, 4), 211.2 * cases[i].discharge, 1);
        assert_near(feed(-36, 1.2, 25, 4), -211.2 * cases[i].charge, 1);
    }
    fit_faulty(SIM_FAULT_DOUBLED_RESISTOR);
    assert_near(feed(18, 1.2, 25, 4), 211.2, 1);
    fit_faulty(SIM_FAULT_FAST_SELF_DISCHARGE);
    assert_near(feed(0, 1.2, 25, 3600), 16384 * 0.0408, 3);
    fit_faulty(SIM_FAULT_EARLY_FULL);
    assert_near(feed(-36, 1.2, 25, 3600), 16384 - 34304 * 0.75, 0);
}

TEST(faults_of_learning)
{
    static const int learned[][2] = {{SIM_FAULT_NONE, 0x52},
                                     {SIM_FAULT_NO_LEARNING, 0x86},
                                     {SIM_FAULT_NO_EDV, 0x86},
                                     {SIM_FAULT_LEARNS_LOW, 0x3D},
                                     {SIM_FAULT_LMD_ZERO, 0}};

    for (size_t i = 0; i < COUNT_OF(learned); i++) {
        fit_faulty(learned[i][0]);
        feed(-36, 1.4, 25, 3600);
        feed(36, 1.2, 25, 400);
        feed(0, 0.8, 25, 1);
        feed(-36, 1.4, 25, 10);
        ck_assert_int_eq(get(LMD), learned[i][1]);
    }
}

TEST(other_faults)
{
    fit_faulty(SIM_FAULT_STUCK_NAC_BIT);
    ck_assert_int_eq(get(NACH), 0x50);
    fit_faulty(SIM_FAULT_STUCK_COLD);
    feed(0, 1.2, 25, 1);
    ck_assert_int_eq(get(TMPGG) >> 4, 0);
    fit_faulty(SIM_FAULT_RESETS_UNDER_LOAD);
    ck_assert_int_eq(feed(6.5, 1.2, 25, 1), 0x4000);
    fit_faulty(SIM_FAULT_WRONG_CHIP);
    assert_near(feed(18, 1.2, 25, 4), 211.2, 1);
    ck_assert_int_eq(get(LMD), 0x7E);
}

TEST_EACH(taking_a_fault_away_leaves_the_chip_that_was_there, CHIPS *SIM_FAULT_COUNT)
{
    power_on_full(_i % CHIPS);
    sim_chip_init(&part, &gauge);
    sim_chip_set_errors(&part, &(struct sim_chip_errors){.fault = _i / CHIPS});
    ck_assert_ptr_nonnull(sim_fault_help(_i / CHIPS));
    sim_chip_set_errors(&part, &(struct sim_chip_errors){0});
    ck_assert_ptr_eq(part.gauge.chip, gauge.chip);
    ck_assert_mem_eq(&part.gauge.straps, &gauge.straps, sizeof(gauge.straps));
    ck_assert_mem_eq(&part.gauge.state, &gauge.state, sizeof(gauge.state));
}

TEST(drawn_parts_reach_the_limits_and_no_further)
{
    const struct sim_board_limits board = {.divider_pct = 2, .temp_gap_c = 10};
    double most_gain = 0, most_offset = 0, most_edv = 0, most_gap = 0;
    unsigned removals = 0;

    unit_seed(0);
    for (int i = 0; i < 500; i++) {
        const struct sim_chip_errors errors =
            sim_chip_draw(bq_chip_at(BQ2011), &board, unit_random(), false);

        most_gain = fmax(most_gain, fabs(errors.gain_pct));
        most_offset = fmax(most_offset, fabs(errors.offset_uv));
        most_edv = fmax(most_edv, fabs(errors.edv_mv));
        most_gap = fmax(most_gap, fabs(errors.temp_gap_c));
        removals |= 1U << errors.choices.of[BQ_POINT_REMOVAL];
    }
    ck_assert(most_gain == 4 && most_offset == 150 && most_edv == 30 && most_gap == 10);
    ck_assert_uint_eq(removals, 15);
}
