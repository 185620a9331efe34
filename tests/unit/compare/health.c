/* What earns a check, what does not, and what is never held against the chip. */
#include "gauge/choices.h"
#include "gauge/rules.h"
#include "tests/unit/compare/world.h"

enum { BQ2011, BQ2011J, BQ2010, BQ2050 };
enum { NACH = 0x03, BATID = 0x04, LMD = 0x05 };

static bool is_decided(const struct world *world)
{
    return world->pair.report->health.state != HEALTH_UNTESTED;
}

/* A pair on the default allowances, read every second, with NAC at this page on both sides. */
static void start_at(struct pair *pair, int chip, int page)
{
    pair_start(pair, chip, "");
    compare_set_allowances(pair->compare, &COMPARE_DEFAULT_ALLOWANCES);
    pair_write_both(pair, NACH, (uint8_t)(page < 0 ? pair->emu.state.lmd : page));
    pair_poll(pair, SECONDS(1), 0);
}

TEST_EACH(a_cycle_and_a_night_earn_every_check, CHIP_COUNT)
{
    struct world world;

    world_start(&world, _i, 0);
    world.pair.healthy = true;
    pair_poll(&world.pair, SECONDS(10), 0);
    world_run_cycle(&world);
    world_run(&world, 5000);
    pair_poll(&world.pair, SECONDS(600), 0);
    sim_pack_drive(&world.pack, SIM_REST, 0);
    world_run(&world, 12 * 3600);
    for (enum health_check check = 0; check < HEALTH_CHECK_COUNT; check++)
        ck_assert_msg(world.pair.report->health.checks[check].state == HEALTH_GOOD, "%s: %s",
                      health_check_name(check), world.pair.report->health.checks[check].text);
    assert_says(world.pair.report->health.text, "all 11");
    pair_end(&world.pair);
}

TEST_EACH(at_1_c_it_decides_within_90_s_of_a_sync, 3 * 2 * CHIP_COUNT)
{
    const int when = _i / CHIP_COUNT % 3;
    const bool dead = _i >= 3 * CHIP_COUNT;
    struct world world;

    world_start(&world, _i % CHIP_COUNT, 0);
    world_run(&world, when ? 1000 : 0);
    if (when == 2)
        sim_pack_drive(&world.pack, SIM_LOAD, 0);
    pair_set_errors(&world.pair, 0, 0, dead ? SIM_FAULT_DEAD_COUNTER : SIM_FAULT_NONE);
    pair_sync(&world.pair);
    world_run_until(&world, 88, is_decided);
    assert_health(&world.pair, dead ? HEALTH_FAULTY : HEALTH_GOOD);
    pair_end(&world.pair);
}

TEST_EACH(a_counter_that_does_not_move_is_never_good, 40)
{
    static const double rates_c[] = {0, 0.03, -0.03, 1, -1};
    struct pair pair;

    /* At empty, part full or full; at rest, with a faint current or with a large one. */
    start_at(&pair, _i % CHIP_COUNT, _i / CHIP_COUNT % 2 ? -1 : _i % 3 ? 0 : 0x40);
    pair_set_errors(&pair, 0, 0, SIM_FAULT_DEAD_COUNTER);
    pair_sync(&pair);
    for (int minute = 0; minute < 20; minute++) {
        pair_flow(&pair, rates_c[_i / 8], 60);
        ck_assert_uint_eq(pair_checks(&pair, HEALTH_GOOD) &
                              ~(CHECK(LINK) | CHECK(STRAPS) | CHECK(TEMPERATURE)),
                          0);
        ck_assert_int_ne(pair.report->health.state, HEALTH_GOOD);
    }
    pair_end(&pair);
}

TEST_EACH(a_gain_error_of_15_percent_is_never_good, 48)
{
    const double size_c = 0.05 * (double)(1 << _i / 8);
    struct pair pair;

    /* Its offset and the bench's gain both hide it as well as they can. */
    start_at(&pair, _i % 2, 0x40);
    pair_set_errors(&pair, _i & 2 ? 15 : -15, (_i & 2 ? -150 : 150) * (_i & 4 ? 1 : -1),
                    SIM_FAULT_NONE);
    for (int second = 0; second < 900; second++) {
        const struct bq_inputs at_chip = {
            pair_sr_uv(&pair, (_i & 4 ? -size_c : size_c) * (_i & 2 ? 0.991 : 1.01)), 1200000,
            25000};

        pair.at_chip = &at_chip;
        pair_flow(&pair, _i & 4 ? -size_c : size_c, 1);
        ck_assert_int_ne(pair.report->health.state, HEALTH_GOOD);
    }
    pair_end(&pair);
}

TEST(an_untested_chip_is_told_what_current_it_needs)
{
    struct pair pair;

    /* 150 uV must be a small share of it: 3 mV is 600 mA through 5 mOhm. */
    start_at(&pair, BQ2011, 0x40);
    pair_flow(&pair, -0.1, 1800);
    assert_health(&pair, HEALTH_UNTESTED);
    assert_says(pair.report->health.text, "draw at least 600 mA");
    pair_flow(&pair, 0, 5);
    pair.inputs.sr_uv = 3000;
    pair_hold(&pair, SECONDS(240));
    assert_health(&pair, HEALTH_GOOD);
    pair_end(&pair);
}

TEST(what_the_estimates_show_is_blamed)
{
    struct pair pair;

    start_at(&pair, BQ2011, 0x40);
    pair_set_errors(&pair, 20, 0, SIM_FAULT_NONE);
    pair_flow(&pair, -0.15, 1800);
    pair_flow(&pair, 0.15, 1800);
    assert_health(&pair, HEALTH_FAULTY);
    assert_says(pair.report->health.text, "20 % high");
    pair_end(&pair);

    start_at(&pair, BQ2011, 0x40);
    pair_set_errors(&pair, 0, 380, SIM_FAULT_NONE);
    pair_flow(&pair, -0.3, 900);
    pair_flow(&pair, -1, 600);
    ck_assert_msg(pair_checks(&pair, HEALTH_FAULTY) == CHECK(OFFSET), "%s", pair_faults(&pair));
    assert_says(pair.report->health.text, "offset is 38");
    pair_end(&pair);
}

TEST(a_chip_stuck_cold_is_faulty_with_no_thermometer)
{
    struct pair pair;

    start_at(&pair, BQ2010, 0x40);
    pair.temp_known = false;
    pair_flow(&pair, -1, 100);
    assert_check(&pair, TEMPERATURE, HEALTH_UNTESTED);
    pair_set_errors(&pair, 0, 0, SIM_FAULT_STUCK_COLD);
    pair_flow(&pair, -1, 100);
    ck_assert_uint_eq(pair_checks(&pair, HEALTH_FAULTY), CHECK(TEMPERATURE));
    assert_says(pair.report->health.text, "never learn");
    pair_end(&pair);
}

TEST_EACH(a_syncs_lmd_of_0_is_a_fault, CHIP_COUNT)
{
    struct pair pair;

    start_at(&pair, _i, 0);
    sim_chip_write(&pair.dut, LMD, 0);
    pair_sync(&pair);
    ck_assert_uint_eq(pair_checks(&pair, HEALTH_FAULTY), CHECK(MEMORY));
    assert_says(pair.report->health.text, "LMD is 0");
    pair_end(&pair);
}

/* No data sheet has a PFC of 4100h. */
TEST_EACH(an_lmd_that_no_straps_give_was_written_unless_a_reset_left_it, 2 * CHIP_COUNT)
{
    const bool reset = _i >= CHIP_COUNT, shows_pins = _i % CHIP_COUNT >= BQ2010;
    struct pair pair;

    start_at(&pair, _i % CHIP_COUNT, 0);
    if (reset)
        compare_reset_chip(pair.compare);
    sim_chip_write(&pair.dut, LMD, 0x41);
    pair_sync(&pair);
    ck_assert_uint_eq(pair_checks(&pair, HEALTH_FAULTY), reset ? CHECK(STRAPS) : 0);
    assert_check(&pair, STRAPS, reset ? HEALTH_FAULTY : shows_pins ? HEALTH_GOOD : HEALTH_UNTESTED);
    if (!reset && !shows_pins)
        assert_says(pair.report->health.checks[HEALTH_STRAPS].text, "A reset would test");
    pair_end(&pair);
}

/* A bq2011 with PFC=H starts from 27648 counts. */
TEST_EACH(only_the_value_that_was_written_is_excused, 2)
{
    struct pair pair;

    start_at(&pair, BQ2011, 0);
    compare_write_chip(pair.compare, LMD, _i ? 27648 / 256 : 0x41);
    sim_chip_write(&pair.dut, LMD, 27648 / 256);
    pair_sync(&pair);
    assert_check(&pair, STRAPS, _i ? HEALTH_UNTESTED : HEALTH_FAULTY);
    pair_end(&pair);
}

TEST(a_sister_chip_in_mid_life_is_named_by_its_rate)
{
    struct world world;

    world_start(&world, BQ2011, 0.5);
    pair_set_errors(&world.pair, 0, 0, SIM_FAULT_WRONG_CHIP);
    world_arrive(&world);
    world_run_until(&world, 120, is_decided);
    assert_says(world.pair.report->health.text, "or is the chip a bq2011j?");
    pair_end(&world.pair);
}

TEST_EACH(a_users_write_to_one_side_is_a_difference_but_no_fault, 4 * CHIP_COUNT)
{
    const uint8_t address = _i / CHIP_COUNT % 2 ? NACH : LMD;
    struct pair pair;

    start_at(&pair, _i % CHIP_COUNT, 0x40);
    pair_flow(&pair, -1, 10);
    if (_i < 2 * CHIP_COUNT)
        sim_chip_write(&pair.dut, address, 0x60);
    else
        pair_write_emu(&pair, address, 0x60);
    compare_note_one_side(pair.compare, address);
    pair_flow(&pair, -1, 200);
    ck_assert_int_eq(pair.report->verdict, COMPARE_DIVERGED);
    assert_says(pair.report->explanation, "one side alone was written to");
    assert_health(&pair, HEALTH_GOOD);
    pair_sync(&pair);
    pair_flow(&pair, -1, 200);
    assert_health(&pair, HEALTH_GOOD);
    pair_end(&pair);
}

TEST(after_one_fault_the_rest_is_still_judged)
{
    struct world world;

    world_start(&world, BQ2011, 0);
    pair_poll(&world.pair, SECONDS(10), 0);
    sim_chip_set_errors(&world.pair.dut,
                        &(struct sim_chip_errors){.fault = SIM_FAULT_STUCK_FLAG, .edv_mv = 300});
    world_run_cycle(&world);
    ck_assert_uint_eq(pair_checks(&world.pair, HEALTH_FAULTY), CHECK(MEMORY) | CHECK(EDV));
    assert_check(&world.pair, CHARGE_COUNT, HEALTH_GOOD);
    assert_check(&world.pair, DISCHARGE_COUNT, HEALTH_GOOD);
    assert_check(&world.pair, FULL, HEALTH_GOOD);
    pair_end(&world.pair);
}

TEST(health_outlasts_the_fault_and_a_reset_but_not_a_sync)
{
    struct pair pair;

    start_at(&pair, BQ2011, 0x40);
    pair_set_errors(&pair, -20, 0, SIM_FAULT_NONE);
    pair_flow(&pair, -1, 100);
    pair_set_errors(&pair, 0, 0, SIM_FAULT_NONE);
    pair_flow(&pair, 1, 4000);
    ck_assert_int_eq(pair.report->verdict, COMPARE_MATCH);
    assert_check(&pair, DISCHARGE_COUNT, HEALTH_FAULTY);
    pair_reset_both(&pair);
    assert_check(&pair, DISCHARGE_COUNT, HEALTH_FAULTY);
    pair_sync(&pair);
    assert_health(&pair, HEALTH_UNTESTED);
    pair_end(&pair);
}

TEST(health_needs_no_sync_and_outlasts_a_long_gap)
{
    struct pair pair;

    start_at(&pair, BQ2011, 0);
    pair.healthy = true;
    sim_chip_write(&pair.dut, NACH, 0x70);
    compare_start(pair.compare, &pair.emu, COMPARE_UNSYNCED, 0);
    pair_flow(&pair, -1, 90);
    ck_assert_int_eq(pair.report->verdict, COMPARE_NO_DATA);
    assert_health(&pair, HEALTH_GOOD);
    pair.in_gap = true;
    pair_flow(&pair, -3, 300);
    pair.in_gap = false;
    pair_flow(&pair, 1, 120);
    assert_check(&pair, CHARGE_COUNT, HEALTH_GOOD);
    pair_end(&pair);
}

TEST_EACH(another_pack_on_the_wire_inherits_nothing, 2)
{
    struct pair pair;

    start_at(&pair, BQ2011, 0x40);
    pair_flow(&pair, -1, 90);
    compare_note_link(pair.compare, HEALTH_UNTESTED, "The chip does not answer.");
    assert_check(&pair, LINK, HEALTH_UNTESTED);
    if (_i)
        sim_chip_write(&pair.dut, NACH, 0x70);
    pair_flow(&pair, 0, 90);
    assert_check(&pair, LINK, HEALTH_GOOD);
    assert_health(&pair, _i ? HEALTH_UNTESTED : HEALTH_GOOD);
    pair_end(&pair);
}

TEST_EACH(nothing_is_good_while_the_chip_is_gone, 3)
{
    struct pair pair;
    unsigned good;

    start_at(&pair, BQ2011, 0x40);
    pair_flow(&pair, -1, 90);
    good = pair_checks(&pair, HEALTH_GOOD);
    compare_note_link(pair.compare, HEALTH_UNTESTED, "The chip does not answer.");
    assert_health(&pair, HEALTH_GOOD);
    compare_note_gone(pair.compare);
    assert_health(&pair, HEALTH_UNTESTED);
    ck_assert_uint_eq(pair_checks(&pair, HEALTH_GOOD), 0);
    compare_note_link(pair.compare, HEALTH_GOOD, "The chip answers.");
    assert_health(&pair, HEALTH_UNTESTED);
    /* The same chip; one with another BATID; and one whose past has been lost. */
    if (_i == 1)
        sim_chip_write(&pair.dut, BATID, 0x17);
    if (_i == 2)
        compare_note_one_side(pair.compare, NACH);
    pair_flow(&pair, 0, 2);
    assert_health(&pair, _i ? HEALTH_UNTESTED : HEALTH_GOOD);
    ck_assert(_i || pair_checks(&pair, HEALTH_GOOD) == good);
    pair_end(&pair);
}

/* DCR is not known, so any LMD may be learned, but NAC starts from nothing all the same. */
TEST_EACH(a_chip_synced_flat_is_judged_all_through_its_learning, CHIP_COUNT)
{
    struct pair pair;

    start_at(&pair, _i, -1);
    pair_poll(&pair, SECONDS(60), 0);
    pair_flow(&pair, -1, 3700);
    pair.inputs.sb_uv = pair_sb_uv(&pair, -0.5);
    pair_hold(&pair, SECONDS(10));
    pair_flow(&pair, 0, 10);
    pair_sync(&pair);
    ck_assert(bqi_may_learn((unsigned)pair_row(&pair, "FLGS1")->dut));
    for (int tick = 0; tick < 400; tick++) {
        pair_flow(&pair, 1, 0.1);
        assert_verdict(&pair, COMPARE_MATCH);
    }
    ck_assert(!bqi_may_learn((unsigned)pair_row(&pair, "FLGS1")->dut));
    pair_end(&pair);
}

TEST_EACH(a_learning_that_stops_at_the_counters_limit_proves_nothing, CHIP_COUNT)
{
    struct pair pair;

    start_at(&pair, _i, -1);
    pair.healthy = true;
    pair_poll(&pair, SECONDS(10), 0);
    pair_flow(&pair, -1, 3 * 3600);
    pair.inputs.sb_uv = pair_sb_uv(&pair, -0.5);
    pair_hold(&pair, SECONDS(10));
    pair_flow(&pair, 1, 100);
    ck_assert_int_eq(pair_row(&pair, "LMD")->dut, 0xFF);
    assert_check(&pair, LEARNING, HEALTH_UNTESTED);
    assert_says(pair.report->health.checks[HEALTH_LEARNING].text, "counter's limit");
    pair_end(&pair);
}

TEST(an_assumed_temperature_is_never_quoted)
{
    struct pair pair;

    start_at(&pair, BQ2010, 0x40);
    pair.temp_known = false;
    pair_flow(&pair, -1, 100);
    pair_judge(&pair);
    pair.reading.registers.value[BQ_TMPGG] |= 0xF0;
    compare_judge(pair.compare, &pair.emu, &pair.reading);
    ck_assert(pair.report->has_first && !pair.report->first.temp_known);
    ck_assert(!strstr(pair.report->first.explanation, "25"));
    assert_says(pair.report->health.checks[HEALTH_TEMPERATURE].text, "step 15, which does not");
    pair_end(&pair);
}

TEST_EACH(one_damaged_read_on_a_wire_is_no_fault, 3)
{
    static const uint8_t ids[] = {BQ_NACH, BQ_LMD, BQ_FLGS1};
    struct pair pair;

    start_at(&pair, BQ2011, 0x40);
    pair_poll(&pair, SECONDS(1), 100000);
    while (pair.now_us < SECONDS(100) || pair.next_register != pair.emu.chip->register_count)
        pair_flow(&pair, -1, 0.1);
    pair.reading.registers.value[ids[_i]] ^= 0x22;
    pair_flow(&pair, -1, 100);
    ck_assert(pair.report->has_first);
    assert_health(&pair, HEALTH_GOOD);
    pair_end(&pair);
}

/* As on a bare chip: large currents and writes to both sides make minutes of a cycle. */
TEST_EACH(large_sr_and_writes_earn_all_but_self_discharge_in_minutes, 6 * CHIP_COUNT)
{
    const struct bq_chip *chip = bq_chip_at((size_t)_i % CHIP_COUNT);
    const double rate_c = chip->discharge_sign > 0 ? 2.7 : 1.5;
    const struct sim_chip_errors errors = sim_chip_draw(chip, NULL, (uint64_t)_i, true);
    struct pair pair;

    start_at(&pair, _i % CHIP_COUNT, 0);
    pair.healthy = true;
    pair_poll(&pair, SECONDS(_i % 3 + 0.1), 90000);
    sim_chip_set_errors(&pair.dut, &errors);
    pair_flow(&pair, 0, 10);
    pair_reset_both(&pair);
    pair_flow(&pair, 0, 10);
    pair_write_both(&pair, LMD, chip->lithium ? 0x84 : 0x0A);
    pair_write_both(&pair, NACH, chip->lithium ? 0x7A : 0);
    pair_flow(&pair, rate_c, 240);
    pair_flow(&pair, -rate_c, 130);
    pair.inputs.sb_uv = pair_sb_uv(&pair, -0.5);
    pair_hold(&pair, SECONDS(12));
    pair_flow(&pair, 0, 10);
    pair_flow(&pair, rate_c, 70);
    pair_flow(&pair, 0, 180);
    for (enum health_check check = 0; check < HEALTH_CHECK_COUNT; check++)
        ck_assert_msg(check == HEALTH_SELF_DISCHARGE ||
                          pair.report->health.checks[check].state == HEALTH_GOOD,
                      "%s: %s", health_check_name(check), pair.report->health.checks[check].text);
    pair_end(&pair);
}

TEST_EACH(a_choice_is_allowed_until_another_is_fixed, 2)
{
    struct pair pair;
    struct sim_chip_errors errors = {0};

    start_at(&pair, BQ2011, 0x40);
    errors.choices.of[BQ_POINT_AFTER_EDV] = 2;
    sim_chip_set_errors(&pair.dut, &errors);
    pair_fix(&pair, _i ? "after_edv=counts_on" : "");
    pair_flow(&pair, -1, 10);
    pair.inputs.sb_uv = 800000;
    pair_hold(&pair, SECONDS(10));
    ck_assert_int_eq(pair_row(&pair, "NAC")->dut, 0);
    ck_assert_int_eq(pair.report->verdict, _i ? COMPARE_DIVERGED : COMPARE_MATCH);
    pair_end(&pair);
}

/* An ADC's sample is a mean, so the chip may be read when the current is no longer that. */
TEST_EACH(a_change_within_a_sample_is_no_fault, 2)
{
    const double before_c = _i ? 0 : 1, after_c = 1 - before_c;
    struct bq_inputs at_chip;
    struct pair pair;

    start_at(&pair, BQ2011J, 0x40);
    pair.healthy = true;
    pair_poll(&pair, 0, 0);
    pair_flow(&pair, before_c, 100);
    at_chip = pair.inputs;
    pair.at_chip = &at_chip;
    pair_flow(&pair, 0.95 * before_c + 0.05 * after_c, 0.015);
    at_chip.sr_uv = pair_sr_uv(&pair, after_c);
    pair_hold(&pair, 500);
    assert_verdict(&pair, COMPARE_MATCH);
    pair_end(&pair);
}
