/* Valid charges, full, empty, and what the gauge learns from them. */
#include "tests/unit/gauge/probe.h"

static void valid_charge(void)
{
    rest(3);
    charge_counts(257);
    ck_assert(events & BQ_EVENT_VALID_CHARGE);
}

TEST_EACH(a_valid_charge_comes_once_at_the_257th_count_and_clears_nacl, CHIPS)
{
    power_on(_i, "");
    charge_counts(256);
    ck_assert_int_eq(peek(CPI), 0);
    charge_counts(1);
    ck_assert_uint_eq(events, BQ_EVENT_VALID_CHARGE);
    ck_assert_int_eq(peek(CPI), 1);
    ck_assert_int_eq(nac(), 256);
    charge_counts(1000);
    ck_assert_int_eq(peek(CPI), 1);
    ck_assert_int_eq(nac(), 1256);
}

TEST_EACH(a_valid_charge_happens_at_full_too, CHIPS)
{
    power_on_full(_i);
    valid_charge();
    ck_assert_int_eq(peek(CPI), 1);
    ck_assert_int_eq(nac(), sheets[_i].pfc);
}

TEST_EACH(an_action_survives_a_pause_of_2_s_but_no_discharge, CHIPS)
{
    power_on(_i, "");
    charge_counts(200);
    rest(2);
    charge_counts(200);
    ck_assert_int_eq(peek(CPI), 1);

    rest(2.000001);
    charge_counts(200);
    rest(2.000001);
    charge_counts(200);
    discharge(600, 0.1);
    charge_counts(200);
    ck_assert_int_eq(peek(CPI), 1);
    charge_counts(57);
    ck_assert_int_eq(peek(CPI), 2);
}

TEST_EACH(a_qualified_discharge_teaches_lmd, CHIPS)
{
    power_on_full(_i);
    discharge_counts(0x5080);
    ck_assert(flag(VDQ));
    touch_empty();
    ck_assert_uint_eq(events, BQ_EVENT_EDV);
    ck_assert(flag(EDV));
    ck_assert_int_eq(flag(BRP), _i >= BQ2010);
    valid_charge();
    ck_assert(events & BQ_EVENT_LEARNED);
    ck_assert_int_eq(peek(LMD), 0x50);
    ck_assert_int_eq(peek(FLGS1), CHGS);
    ck_assert_int_eq(peek(CPI), 0);
    ck_assert_int_eq(nac(), 0);
    charge_counts(0x6000);
    ck_assert_int_eq(nac(), 0x5000);
}

static void assert_learns_nothing(enum chip chip)
{
    valid_charge();
    ck_assert(!(events & BQ_EVENT_LEARNED) && flag(CI) && !flag(VDQ) && !flag(EDV));
    ck_assert_int_eq(peek(LMD), sheets[chip].pfc >> 8);
    ck_assert_int_eq(nac(), 0);
}

TEST_EACH(a_valid_charge_on_the_way_spoils_the_discharge, CHIPS)
{
    power_on_full(_i);
    discharge_counts(5000);
    charge_counts(256);
    ck_assert(flag(VDQ));
    charge_counts(1);
    ck_assert(!flag(VDQ));
    discharge_counts(5000);
    touch_empty();
    assert_learns_nothing(_i);
}

TEST_EACH(edv_below_0_c_spoils_the_discharge, CHIPS)
{
    for (int temp_mc = 0; temp_mc >= -1; temp_mc--) {
        power_on_full(_i);
        discharge_counts(5000);
        inputs.temp_mc = temp_mc;
        touch_empty();
        ck_assert_int_eq(flag(VDQ), temp_mc == 0);
    }
    inputs.temp_mc = 25000;
    assert_learns_nothing(_i);
}

TEST_EACH(a_dcr_below_256_teaches_nothing, CHIPS)
{
    power_on_full(_i);
    discharge_counts(200);
    poke(LMD, 0xF0);
    touch_empty();
    valid_charge();
    ck_assert_int_eq(peek(LMD), 0xF0);
    ck_assert_int_eq(nac(), 0);
}

TEST_EACH(self_discharge_sets_vdq_and_4096_counts_of_it_clear_it, CHIPS)
{
    power_on(_i, "");
    poke(NACH, sheets[_i].pfc >> 8);
    inputs.temp_mc = 75000;
    for (int lost = 0; lost < 4200; lost = sheets[_i].pfc - nac()) {
        ck_assert_int_eq(flag(VDQ), lost > 0 && lost < 4096);
        rest(5);
    }
    inputs.temp_mc = 25000;
    touch_empty();
    assert_learns_nothing(_i);
}

TEST_EACH(full_needs_no_valid_charge_and_keeps_vdq, CHIPS)
{
    power_on_full(_i);
    discharge_counts(100);
    charge_counts(99);
    ck_assert(flag(BRP));
    ck_assert_int_eq(bq_gauge_dcr(&gauge), 100);
    charge_counts(2);
    ck_assert_uint_eq(events, BQ_EVENT_FULL);
    ck_assert(!flag(BRP) && flag(VDQ));
    ck_assert_int_eq(bq_gauge_dcr(&gauge), 0);
}

TEST(full_clears_the_self_discharge_count)
{
    power_on_full(BQ2011);
    rest(8 * 86400);
    charge_counts(5000);
    rest(8 * 86400);
    ck_assert_int_gt(34304 - nac(), 3000);
    ck_assert(flag(VDQ));
}

TEST_EACH(edv_latches_and_sets_again_at_once_if_sb_is_still_low, CHIPS)
{
    power_on(_i, "");
    inputs.sb_uv = sheets[_i].edv_uv;
    rest(5);
    ck_assert(!flag(EDV));
    inputs.sb_uv--;
    valid_charge();
    ck_assert(flag(EDV) && !flag(EDVF));
    ck_assert_int_eq(nac(), 0);
    inputs.sb_uv += 300000;
    charge_counts(1000);
    ck_assert(flag(EDV));
}

TEST_EACH(edvf_is_the_lower_threshold, 2)
{
    power_on(BQ2010 + _i, "");
    inputs.sb_uv = _i ? 1468750 : 950000;
    rest(1);
    ck_assert(flag(EDV) && !flag(EDVF) && !bq_gauge_empty(&gauge));
    inputs.sb_uv--;
    rest(1);
    ck_assert_uint_eq(events, BQ_EVENT_EDVF);
    ck_assert(flag(EDVF));
    ck_assert_int_eq(bq_gauge_empty(&gauge), BQ2010 + _i == BQ2010);
    inputs.sb_uv = 1800000;
    valid_charge();
    ck_assert(!flag(EDV) && !flag(EDVF) && !bq_gauge_empty(&gauge));
}

TEST(vts_sets_both_thresholds)
{
    power_on(BQ2050, "");
    ck_assert_int_eq(peek(VTS), 0xA2);
    poke(VTS, 0x80);
    inputs.sb_uv = 1200000;
    rest(1);
    ck_assert(!flag(EDV));
    inputs.sb_uv = 1150000;
    rest(1);
    ck_assert(flag(EDV) && !flag(EDVF));
    inputs.sb_uv--;
    rest(1);
    ck_assert(flag(EDVF));
    software_reset();
    ck_assert_int_eq(peek(VTS), 0xA2);
}

TEST_EACH(edv_is_blind_in_an_overload_and_just_after, CHIPS)
{
    power_on_full(_i);
    inputs.sb_uv = sheets[_i].edv_uv - 1;
    discharge(sheets[_i].overload_uv, 10);
    ck_assert(!flag(EDV) && peek(FLGS2) & OVLD);
    discharge(sheets[_i].overload_uv - 1, sheets[_i].blind_s - 0.001);
    ck_assert(!flag(EDV));
    ck_assert_int_eq(peek(FLGS2) & OVLD, _i >= BQ2010);
    hold(0.002);
    ck_assert(flag(EDV) && !(peek(FLGS2) & OVLD));
}

TEST_EACH(ci_sets_at_64_charges_and_cpi_stops_at_255, CHIPS)
{
    power_on_full(_i);
    discharge_counts(20000);
    touch_empty();
    valid_charge();
    for (int charges = 1; charges <= 260; charges++) {
        poke(NACH, 0);
        valid_charge();
        ck_assert_int_eq(peek(CPI), charges < 255 ? charges : 255);
        ck_assert_int_eq(flag(CI), charges >= 64);
    }
}

TEST_EACH(top_ups_count_once_on_the_bq2010_and_bq2050, CHIPS)
{
    power_on_full(_i);
    valid_charge();
    discharge_counts(sheets[_i].pfc * 0.055);
    valid_charge();
    ck_assert_int_eq(peek(CPI), _i >= BQ2010 ? 1 : 2);
    charge_counts(3000);
    discharge_counts(sheets[_i].pfc * 0.062);
    valid_charge();
    ck_assert_int_eq(peek(CPI), _i >= BQ2010 ? 2 : 3);
}

TEST_EACH(fulcnt_counts_sixteen_fulls_with_a_real_discharge_between, 2)
{
    power_on(_i, "");
    poke(NACH, sheets[_i].pfc >> 8);
    for (int fulls = 1; fulls <= 4100; fulls++) {
        charge_counts(20);
        ck_assert_uint_eq(events, BQ_EVENT_FULL);
        ck_assert_int_eq(peek(FULCNT), fulls < 4080 ? fulls / 16 : 255);
        rest(1000);
        ck_assert_int_lt(nac(), sheets[_i].pfc);
        charge_counts(20);
        ck_assert_uint_eq(events, 0);
        discharge_counts(1);
    }
    software_reset();
    ck_assert_int_eq(peek(FULCNT), 0);
}

TEST(step_stops_at_each_event)
{
    unsigned found;

    /* 6.5 mV at 0.95 is 9.0567 counts a second, so the 257th comes at 28.3769 s. */
    power_on(BQ2011, "");
    inputs.sr_uv = -6500;
    assert_near((double)bq_gauge_step(&gauge, &inputs, 100000000, &found), 28376886, 1);
    ck_assert_str_eq(bq_event_name(found), "valid_charge");
    inputs.sb_uv = 800000;
    ck_assert_uint_eq(bq_gauge_step(&gauge, &inputs, 1000, &found), 0);
    ck_assert_str_eq(bq_event_name(found), "edv");
    ck_assert_uint_eq(bq_gauge_step(&gauge, &inputs, 1000, &found), 1000);
    ck_assert_uint_eq(found, 0);
}
