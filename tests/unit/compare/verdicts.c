/* What the report says: rows, the first divergence, syncs, gaps, writes and the open points. */
#include "tests/unit/compare/pair.h"

enum { BQ2011, BQ2011J, BQ2010, BQ2050 };
enum { NACH = 0x03, LMD = 0x05 };

TEST(nothing_read_is_no_data)
{
    struct pair pair;

    pair_start(&pair, BQ2011, "");
    ck_assert_int_eq(pair.report->verdict, COMPARE_NO_DATA);
    assert_verdict(&pair, COMPARE_MATCH);
    compare_withhold(pair.compare, "The chip does not answer.");
    ck_assert_int_eq(pair.report->verdict, COMPARE_NO_DATA);
    ck_assert_str_eq(pair.report->explanation, "The chip does not answer.");
    ck_assert_int_eq(pair_row(&pair, "NAC")->verdict, COMPARE_NO_DATA);
    assert_verdict(&pair, COMPARE_MATCH);

    pair_flow(&pair, 0, 6);
    compare_judge(pair.compare, &pair.emu, &pair.latest);
    ck_assert_int_eq(pair.report->verdict, COMPARE_NO_DATA);
    assert_says(pair.report->explanation, "too long ago");
    pair_end(&pair);
}

TEST(the_allowance_is_4_percent_of_the_charge_moved_plus_the_offset)
{
    struct pair pair;
    const struct compare_row *nac;

    /* 6.5 mV for 1800 s is 17160 counts: 1.04 x 6.65 / 6.5 of it, or 0.96 x 6.35 / 6.5. */
    pair_start(&pair, BQ2011, "SEG5=L");
    pair.inputs.sr_uv = 6500;
    pair_hold(&pair, SECONDS(1800));
    assert_verdict(&pair, COMPARE_MATCH);
    nac = pair_row(&pair, "NAC");
    ck_assert(nac->is_number);
    ck_assert_int_eq(nac->emu, nac->dut);
    ck_assert_double_eq_tol(nac->low, 34304 - 18258 - 7, 8);
    ck_assert_double_eq_tol(nac->high, 34304 - 16093 - 7, 8);
    ck_assert_double_eq_tol(pair.report->moved_counts, 17160, 1);
    pair_end(&pair);
}

TEST(a_flag_is_left_out_only_inside_its_band)
{
    struct pair pair;

    pair_start(&pair, BQ2011, "");
    pair_flow(&pair, 0, 5);
    assert_verdict(&pair, COMPARE_MATCH);
    ck_assert_uint_eq(pair_row(&pair, "FLGS1")->mask, 0xFA);
    pair.inputs = (struct bq_inputs){.sr_uv = -300, .sb_uv = 2030000, .temp_mc = 29000};
    pair_hold(&pair, SECONDS(5));
    assert_verdict(&pair, COMPARE_MATCH);
    ck_assert_uint_eq(pair_row(&pair, "FLGS1")->mask, 0xFA & ~0xA0);
    ck_assert_uint_eq(pair_row(&pair, "TMPGG")->mask, 0x0F);
    pair_end(&pair);
}

TEST(unused_bits_and_open_points_are_masked)
{
    struct pair pair;
    uint8_t *value = pair.reading.registers.value;

    pair_start(&pair, BQ2050, "");
    pair_flow(&pair, 0, 5);
    pair_judge(&pair);
    value[BQ_FLGS1] |= 0x24;
    value[BQ_FLGS2] |= 0x8E;
    value[BQ_PPD] |= 0xC0;
    value[BQ_NACL] = 0xFF;
    value[BQ_SAEH] = 0x12;
    value[BQ_BATID] = 0x5A;
    compare_judge(pair.compare, &pair.emu, &pair.reading);
    ck_assert_int_eq(pair.report->verdict, COMPARE_MATCH);
    ck_assert_int_eq(pair_row(&pair, "SAE")->verdict, COMPARE_NO_DATA);
    value[BQ_NACH] = 1;
    compare_judge(pair.compare, &pair.emu, &pair.reading);
    ck_assert_int_eq(pair.report->verdict, COMPARE_DIVERGED);
    pair_end(&pair);
}

TEST_EACH(every_register_is_judged, CHIP_COUNT)
{
    const struct bq_chip *chip = bq_chip_at((size_t)_i);

    for (size_t i = 0; i < chip->register_count; i++) {
        const struct bq_register *reg = &chip->registers[i];
        const bool low_byte = reg->id == BQ_NACL || reg->id == BQ_CACL || reg->id == BQ_SAEL;

        for (unsigned bit = 0x80;
             bit && reg->readable && !low_byte && reg->id != BQ_SAEH && reg->id != BQ_BATID;
             bit = reg->fields ? bit >> 1 : bit >> 2 & 0x20) {
            struct pair pair;

            pair_start(&pair, _i, "");
            pair_flow(&pair, 1, 1000);
            pair_judge(&pair);
            pair.reading.registers.value[reg->id] ^= bit;
            compare_judge(pair.compare, &pair.emu, &pair.reading);
            ck_assert_msg(pair.report->verdict ==
                              (bit & reg->used_mask ? COMPARE_DIVERGED : COMPARE_MATCH),
                          "%s, bit %02X: %s", reg->name, bit, pair.report->explanation);
            ck_assert_int_eq(pair.report->explanation[strlen(pair.report->explanation) - 1], '.');
            pair_end(&pair);
        }
    }
}

TEST(the_verdict_is_the_present_and_the_first_divergence_is_kept)
{
    struct pair pair;

    pair_start(&pair, BQ2011, "");
    pair_flow(&pair, 1, 100);
    sim_chip_write(&pair.dut, LMD, 0x5A);
    assert_verdict(&pair, COMPARE_DIVERGED);
    pair_flow(&pair, -1, 10);
    pair_write_emu(&pair, LMD, 0x5A);
    assert_verdict(&pair, COMPARE_MATCH);
    sim_chip_write(&pair.dut, LMD, 0x70);
    assert_verdict(&pair, COMPARE_DIVERGED);

    ck_assert(pair.report->has_first);
    ck_assert_int_eq(pair.report->first.time_us, SECONDS(100));
    ck_assert_int_eq(pair.report->first.inputs.sr_uv, -6497);
    ck_assert_str_eq(pair.report->first.explanation,
                     "LMD reads 5Ah where a healthy chip reads 86h: the chip has other straps or "
                     "missed a learning cycle, or one side alone was written to.");
    pair_sync(&pair);
    ck_assert(!pair.report->has_first);
    ck_assert_int_eq(pair.report->since_us, SECONDS(110));
    assert_verdict(&pair, COMPARE_MATCH);
    pair_end(&pair);
}

TEST_EACH(a_write_or_reset_on_one_side_alone_is_a_difference, CHIP_COUNT)
{
    const struct bq_chip *chip = bq_chip_at((size_t)_i);
    struct pair pair;

    pair_start(&pair, _i, "");
    pair_flow(&pair, 1, 1000);
    assert_verdict(&pair, COMPARE_MATCH);
    sim_chip_write(&pair.dut, NACH, 0x60);
    assert_verdict(&pair, COMPARE_DIVERGED);
    assert_says(pair.report->explanation, "jumped");
    pair_write_emu(&pair, NACH, 0x60);
    assert_verdict(&pair, COMPARE_MATCH);

    for (size_t i = 0; i < chip->reset_write_count; i++)
        pair_write_emu(&pair, chip->reset_writes[i].address, chip->reset_writes[i].value);
    assert_verdict(&pair, COMPARE_DIVERGED);
    for (size_t i = 0; i < chip->reset_write_count; i++)
        sim_chip_write(&pair.dut, chip->reset_writes[i].address, chip->reset_writes[i].value);
    assert_verdict(&pair, COMPARE_MATCH);
    pair_end(&pair);
}

TEST(after_a_sync_dcr_is_unknown_until_the_next_full)
{
    struct pair pair;

    /* The chip has lost 6000 counts that NAC does not show, so it learns more than the emulation.
     */
    pair_start(&pair, BQ2011, "SEG5=L");
    pair.healthy = true;
    pair_flow(&pair, -1, 1000);
    pair.dut.gauge.state.dcr += 6000;
    pair_sync(&pair);
    ck_assert(pair.report->dcr_unknown);
    pair_poll(&pair, SECONDS(1), 0);
    pair_flow(&pair, -1, 1500);
    pair.inputs.sb_uv = 800000;
    pair_hold(&pair, SECONDS(5));
    pair_flow(&pair, 1, 60);
    ck_assert_int_ge(pair_row(&pair, "LMD")->dut - pair_row(&pair, "LMD")->emu, 23);
    ck_assert(pair.report->dcr_unknown);
    pair_flow(&pair, 1, 4000);
    ck_assert(!pair.report->dcr_unknown);
    ck_assert_uint_eq(pair.verdicts[COMPARE_NO_DATA], 0);
    pair_end(&pair);
}

TEST_EACH(a_sync_does_not_take_over_a_fault, CHIP_COUNT)
{
    struct pair pair;

    pair_start(&pair, _i, "");
    pair_set_errors(&pair, 0, 0, SIM_FAULT_STUCK_FLAG);
    pair_flow(&pair, 1, 100);
    pair_sync(&pair);
    assert_verdict(&pair, COMPARE_DIVERGED);
    pair_set_errors(&pair, 0, 0, SIM_FAULT_DEAD_COUNTER);
    pair_sync(&pair);
    pair_flow(&pair, 1, 60);
    assert_verdict(&pair, COMPARE_DIVERGED);
    pair_end(&pair);
}

TEST(a_sync_may_take_a_reading_from_just_before_the_chip_left_full)
{
    struct pair pair;
    struct bq_registers full;

    pair_start(&pair, BQ2011, "SEG5=L");
    bq_gauge_registers(&pair.dut.gauge, &full);
    pair_flow(&pair, -4, 2);
    bq_gauge_adopt(&pair.emu, &full);
    compare_start(pair.compare, &pair.emu, COMPARE_SYNCED, pair.now_us);
    pair_flow(&pair, -4, 2);
    assert_verdict(&pair, COMPARE_MATCH);
    pair_end(&pair);
}

TEST(an_unsynced_chip_is_no_data_until_the_two_agree)
{
    struct pair pair;

    pair_start(&pair, BQ2011, "");
    sim_chip_write(&pair.dut, NACH, 0x40);
    compare_start(pair.compare, &pair.emu, COMPARE_UNSYNCED, 0);
    pair.healthy = true;
    pair_poll(&pair, SECONDS(1), 0);
    pair_flow(&pair, 1, 3000);
    ck_assert_uint_eq(pair.verdicts[COMPARE_MATCH], 0);
    assert_says(pair.report->explanation, "sync");
    ck_assert(!pair.report->has_first);
    pair_flow(&pair, 1, 1500);
    assert_verdict(&pair, COMPARE_MATCH);
    pair.healthy = false;
    sim_chip_write(&pair.dut, NACH, 0x40);
    assert_verdict(&pair, COMPARE_DIVERGED);
    pair_end(&pair);
}

static void gap(struct pair *pair, double rate_c, double seconds)
{
    pair->in_gap = true;
    pair_flow(pair, rate_c, seconds);
    pair->in_gap = false;
}

TEST(a_brief_gap_only_widens_the_allowance)
{
    struct pair pair;
    int32_t width;

    pair_start(&pair, BQ2011, "SEG5=L");
    pair_flow(&pair, -1, 20);
    assert_verdict(&pair, COMPARE_MATCH);
    width = pair_row(&pair, "NAC")->high - pair_row(&pair, "NAC")->low;
    gap(&pair, -1, 10);
    assert_verdict(&pair, COMPARE_NO_DATA);
    pair_flow(&pair, -1, 1);
    assert_verdict(&pair, COMPARE_MATCH);
    ck_assert_int_ge(pair_row(&pair, "NAC")->emu - pair_row(&pair, "NAC")->dut, 94);
    ck_assert_int_lt(pair_row(&pair, "NAC")->high - pair_row(&pair, "NAC")->low, width + 300);
    pair_end(&pair);
}

TEST_EACH(a_long_or_eventful_gap_asks_for_a_sync, 2)
{
    struct pair pair;

    pair_start(&pair, BQ2011, "SEG5=L");
    pair.healthy = true;
    pair_flow(&pair, -1, 20);
    gap(&pair, _i ? -1 : -40, _i ? 600 : 5);
    pair_flow(&pair, -1, 1);
    assert_verdict(&pair, COMPARE_NO_DATA);
    assert_says(pair.report->explanation, "missing");
    assert_says(pair.report->explanation, "sync");
    pair_flow(&pair, -1, 100);
    assert_verdict(&pair, COMPARE_NO_DATA);
    pair_sync(&pair);
    assert_verdict(&pair, COMPARE_MATCH);
    pair_end(&pair);
}

TEST(an_allowance_too_wide_to_mean_anything_is_no_data)
{
    struct pair pair;

    pair_start(&pair, BQ2011, "");
    pair_flow(&pair, 1, 2000);
    for (int cycle = 0; cycle < 30; cycle++) {
        pair_flow(&pair, -1, 500);
        pair_flow(&pair, 1, 540);
    }
    assert_verdict(&pair, COMPARE_NO_DATA);
    assert_says(pair.report->explanation, "sync");
    pair_end(&pair);
}

TEST(shallow_cycles_can_be_judged_for_ever_when_polled)
{
    struct pair pair;

    pair_start(&pair, BQ2011, "");
    pair_poll(&pair, SECONDS(10), 0);
    pair_flow(&pair, 1, 2000);
    for (int cycle = 0; cycle < 30; cycle++) {
        pair_flow(&pair, -1, 500);
        pair_flow(&pair, 1, 540);
    }
    ck_assert_uint_eq(pair.verdicts[COMPARE_NO_DATA] + pair.verdicts[COMPARE_DIVERGED], 0);
    pair_end(&pair);
}

TEST(an_unknown_temperature_is_not_held_against_the_chip)
{
    struct pair pair;

    pair_start(&pair, BQ2010, "");
    pair.temp_known = false;
    pair.healthy = true;
    pair.dut.gauge.trim.temp_offset_mc = 30000;
    pair_poll(&pair, SECONDS(1), 0);
    pair_flow(&pair, 1, 3000);
    ck_assert_int_gt(pair_row(&pair, "NAC")->emu - pair_row(&pair, "NAC")->dut, 4000);
    ck_assert_uint_eq(pair_row(&pair, "TMPGG")->mask & 0xF0, 0);
    ck_assert_uint_eq(pair.verdicts[COMPARE_NO_DATA], 0);
    pair_end(&pair);
}

TEST(a_chip_that_ends_a_charge_at_any_pause_is_an_open_point)
{
    struct pair pair;

    pair_start(&pair, BQ2011, "");
    pair.healthy = true;
    pair_poll(&pair, SECONDS(1), 0);
    for (int burst = 0; burst < 3; burst++) {
        pair_flow(&pair, 1, 19);
        pair_flow(&pair, 0, 1);
        pair.dut.gauge.state.action_us = 0;
    }
    ck_assert_int_eq(pair.report->verdict, COMPARE_MATCH);
    ck_assert_uint_eq(pair.verdicts[COMPARE_NO_DATA], 0);
    pair_end(&pair);
}

TEST(a_real_chip_may_see_a_change_before_the_bench_does)
{
    struct pair pair;
    const struct bq_inputs charging = {-6500, 1200000, 25000};

    pair_start(&pair, BQ2011, "");
    pair_flow(&pair, 0, 10);
    pair_judge(&pair);
    pair_flow(&pair, 0, 1);
    sim_chip_advance(&pair.dut, &charging, 5000);
    pair.reading.registers.value[BQ_FLGS1] = sim_chip_read(&pair.dut, 0x01);
    pair.reading.time_us[BQ_FLGS1] = pair.now_us;
    compare_judge(pair.compare, &pair.emu, &pair.reading);
    ck_assert_int_eq(pair.report->verdict, COMPARE_NO_DATA);

    /* If the inputs never follow, the next reading settles it. */
    pair_flow(&pair, 0, 1);
    for (size_t id = 0; id < BQ_REGISTER_COUNT; id++)
        pair.reading.time_us[id] += SECONDS(1);
    compare_judge(pair.compare, &pair.emu, &pair.reading);
    ck_assert_int_eq(pair.report->verdict, COMPARE_DIVERGED);
    pair_end(&pair);
}

TEST(more_samples_than_the_log_holds_are_all_counted)
{
    struct pair pair;

    pair_start(&pair, BQ2011, "SEG5=L");
    pair.inputs.sr_uv = 200000;
    for (int sample = 0; sample < 20000; sample++)
        pair_hold(&pair, 100);
    assert_verdict(&pair, COMPARE_MATCH);
    ck_assert_double_eq_tol(pair.report->moved_counts, 2 * 200 * 5280 * 1.25 / 3600, 1);
    pair_end(&pair);
}

TEST(the_end_of_time_does_no_harm)
{
    struct pair pair;

    pair_start(&pair, BQ2010, "");
    compare_advance(pair.compare, &(struct bq_inputs){INT32_MAX, INT32_MIN, INT32_MAX}, true,
                    UINT64_MAX);
    compare_skip(pair.compare, UINT64_MAX);
    assert_verdict(&pair, COMPARE_NO_DATA);
    pair_end(&pair);
}
