/* Each choice of each open point. The defaults are in the other files, and only set off here. */
#include <string.h>

#include "lib/setup/points.h"
#include "tests/unit/gauge/probe.h"

static void choose(const char *text)
{
    struct open_points points;
    struct error error;

    ck_assert_msg(open_points_parse(&points, gauge.chip, text, &error) == 0, "%s", error.text);
    ck_assert(bq_gauge_choose(&gauge, &points.choices));
}

static void start(enum chip chip, const char *text)
{
    power_on_full(chip);
    choose(text);
}

TEST_EACH(a_reflex_charger_teaches_lmd_unless_a_pulse_ends_the_charge, 2 * CHIPS)
{
    const bool ends = _i >= CHIPS;

    start(_i % CHIPS, ends ? "short_discharge=ends_charge" : "");
    discharge_counts(20.5 * 256);
    touch_empty();
    for (int second = 0; second < 300; second++) {
        charge(6500, 0.985);
        discharge(16000, 0.005);
        rest(0.01);
    }
    ck_assert_int_eq(peek(LMD), ends ? sheets[_i % CHIPS].pfc / 256 : 20);
}

TEST(pulses_add_up_to_the_end_of_a_charge_only_with_no_charge_between)
{
    for (int pulses = 9; pulses <= 10; pulses++) {
        power_on(BQ2011, "");
        charge_counts(200);
        for (int pulse = 0; pulse < pulses; pulse++) {
            discharge(6500, 0.01);
            rest(0.01);
        }
        charge_counts(100);
        ck_assert_int_eq(peek(CPI), pulses < 10);
    }
}

TEST(reflex_pulses_at_full_are_not_more_fulls)
{
    power_on_full(BQ2011);
    for (int second = 0; second < 3600; second++) {
        charge(6500, 0.995);
        discharge(16000, 0.005);
    }
    ck_assert_int_eq(peek(FULCNT), 0);
}

TEST(a_pause_ends_a_charge_as_chosen)
{
    static const struct {
        const char *choice;
        double pause_s;
        int cpi;
    } cases[] = {{"charge_pause=none", 0.1, 1},
                 {"charge_pause=none", 0.11, 0},
                 {"charge_pause=2s", 2, 1},
                 {"charge_pause=2s", 2.01, 0},
                 {"charge_pause=unlimited", 86400, 1}};

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(BQ2011, cases[i].choice);
        charge_counts(200);
        rest(cases[i].pause_s);
        charge_counts(100);
        ck_assert_int_eq(peek(CPI), cases[i].cpi);
    }
}

TEST(a_trickle_need_not_start_fast)
{
    start(BQ2011, "fast_start=none");
    charge(800, 0.5);
    ck_assert_int_eq(peek(FLGS2) & CR, 0);
}

TEST(nacl_clears_as_chosen)
{
    static const struct {
        const char *choice;
        int after_50, after_300;
    } cases[] = {{"nacl_clears=valid_charge", 150, 256 + 43},
                 {"nacl_clears=charge_start", 50, 300},
                 {"nacl_clears=never", 150, 400}};

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const int base = sheets[BQ2050].pfc - 1024;

        start(BQ2050, cases[i].choice);
        discharge_counts(1024 - 100 + 0.2);
        charge_counts(50.2);
        assert_near(nac() - base, cases[i].after_50, 1);
        charge_counts(250);
        assert_near(nac() - base, cases[i].after_300, 1);
        ck_assert_int_eq(peek(CPI), 1);
    }
}

TEST(full_may_wait_for_a_valid_charge)
{
    start(BQ2011, "full_needs=valid_charge");
    charge_counts(250);
    ck_assert(flag(BRP));
    charge_counts(10);
    ck_assert(!flag(BRP));
}

TEST(self_discharge_may_run_at_full)
{
    /* The charge is 0.7 counts a second. Self-discharge is 0.005, and at 75 C 0.16. */
    start(BQ2011, "self_discharge_at_full=runs");
    charge(600, 3600);
    ck_assert_int_eq(nac(), 34304);
    poke(LMD, 0x80);
    hold(3600);
    assert_near(nac(), 34304 - 34304 / 80.0 / 24, 1);

    /* Here the charge is 0.0072 counts a second, and self-discharge 0.196. */
    power_on(BQ2010, "PROG3=H PROG4=L PROG6=H");
    choose("self_discharge_at_full=runs");
    inputs.temp_mc = 75000;
    charge(500, 600);
    assert_near(nac(), 33792 - 600 * (0.196 - 0.0072), 3);
}

TEST(vdq_may_wait_for_a_real_discharge)
{
    start(BQ2011, "vdq_sets=discharge");
    rest(3600);
    ck_assert(nac() < 34304 && !flag(VDQ));
    discharge_counts(1.5);
    ck_assert(flag(VDQ));
}

TEST(after_edv_dcr_may_stop_and_nac_may_be_zeroed)
{
    for (int zeroed = 0; zeroed < 2; zeroed++) {
        start(BQ2011, zeroed ? "after_edv=nac_zeroed" : "after_edv=dcr_stops");
        discharge_counts(10.5 * 256);
        touch_empty();
        ck_assert_int_eq(nac() == 0, zeroed);
        discharge_counts(1024);
        charge_counts(260.2);
        ck_assert_int_eq(peek(LMD), 10);
        assert_near(nac(), zeroed ? 259 : 3, 1);
    }
}

TEST_EACH(edv_may_clear_brp, 2)
{
    start(_i ? BQ2010 : BQ2050, "brp_clears=edv");
    touch_empty();
    ck_assert(!flag(BRP));
}

TEST(nac_may_stop_when_nach_is_0)
{
    start(BQ2011, "nac_stops=nach_zero");
    discharge(40000, 3600);
    rest(1e7);
    ck_assert_int_eq(nac(), 255);
}

TEST(sr_may_clip)
{
    start(BQ2050, "sr_range=clips");
    discharge(900000, 36);
    assert_near(sheets[BQ2050].pfc - nac(), 3 * 1280, 1);
}

TEST(flags_may_wait_for_a_refresh)
{
    start(BQ2011, "flag_refresh=3s");
    discharge(60000, 2.9);
    ck_assert_int_eq(peek(FLGS2), 0);
    hold(0.2);
    ck_assert_int_eq(peek(FLGS2), 0x11);
    charge(6500, 2.8);
    ck_assert(peek(FLGS2) == 0x11 && !flag(CHGS));
    hold(0.2);
    ck_assert(peek(FLGS2) == CR && flag(CHGS));
}

TEST(writes_and_resets_act_as_chosen)
{
    start(BQ2050, "nach_write=keeps_vdq rst_needs=nothing rst_extras=kept");
    discharge_counts(5);
    poke(NACH, 0x20);
    ck_assert(flag(VDQ));
    poke(VTS, 0x90);
    for (int again = 0; again < 2; again++) {
        poke(LMD, 0x40);
        poke(RST, 0x80);
        ck_assert_int_eq(peek(LMD), sheets[BQ2050].pfc / 256);
        ck_assert_int_eq(peek(VTS), 0x90);
    }
}

TEST(removal_resets_as_chosen)
{
    static const struct {
        const char *choice;
        int out_uv, back_uv;
        bool resets;
    } cases[] = {{"removal=100mv", 50000, 170000, true},
                 {"removal=100mv", 170000, 1200000, false},
                 {"removal=250mv", 50000, 170000, false},
                 {"removal=250mv", 170000, 1200000, true},
                 {"removal=no_reset", 0, 1200000, false}};

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(BQ2011, cases[i].choice);
        poke(LMD, 0x40);
        inputs.sb_uv = cases[i].out_uv;
        hold(1);
        inputs.sb_uv = cases[i].back_uv;
        hold(1);
        ck_assert_int_eq(peek(LMD) != 0x40, cases[i].resets);
    }
}

TEST(what_is_not_there_may_read_as_ones)
{
    start(BQ2011, "unused_bits=ones");
    ck_assert(peek(FLGS1) == 0x55 && peek(FLGS2) == 0x0E && peek(0x20) == 0);
    choose("unknown_addresses=ones");
    ck_assert(peek(FLGS1) == 0x50 && peek(0x20) == 0xFF && peek(OCTL) == 0xFF);
}

TEST(cac_sae_and_gg_are_worked_out_as_chosen)
{
    start(BQ2050, "cac_rounds=nearest sae_voltage=present");
    inputs.sb_uv = 1800000;
    poke(NACH, 0x10);
    discharge(20000, 1e-6);
    /* 4096 / 1.15 is 3561.7, and 1.8 V is three quarters of 2.4 V. */
    ck_assert_int_eq(peek_word(CACH), 3562);
    ck_assert_int_eq(peek_word(SAEH), 2671);
    poke(LMD, 0x1B);
    ck_assert_int_eq(peek(TMPGG) & 15, 8);
    choose("gg_from=cach");
    ck_assert_int_eq(peek(TMPGG) & 15, 7);
}

static int lit(void)
{
    enum bq_led leds[BQ_MAX_LEDS];
    int count = 0;

    bq_gauge_leds(&gauge, leds);
    for (size_t i = 0; i < BQ_MAX_LEDS; i++)
        count += leds[i] != BQ_LED_OFF;
    return count;
}

TEST(the_leds_light_as_chosen)
{
    power_on(BQ2011, "DISP=L");
    poke(NACH, 0x86 * 45 / 100);
    ck_assert_int_eq(lit(), 3);
    choose("led_lights=half");
    ck_assert_int_eq(lit(), 2);
    choose("disp_tied_low=dark octl_lights=one");
    ck_assert_int_eq(lit(), 0);
    poke(OCTL, 0x85);
    ck_assert_int_eq(lit(), 1);

    power_on(BQ2050, "DISP=L PROG6=H");
    choose("disp_held_low=4s");
    ck_assert_int_eq(lit(), 5);
    rest(5);
    ck_assert_int_eq(lit(), 0);

    start(BQ2010, "button_time=while_held");
    bq_gauge_press(&gauge);
    ck_assert_int_eq(lit(), 0);
}

TEST(a_choice_that_the_chip_lacks_is_refused)
{
    static const char *const wrong[] = {"nacl_clears=never", "gg_from=cach",
                                        "charge_pause",      "=2s",
                                        "charge_pause=",     "charge_pause=2s charge_pause=none"};
    struct bq_choices choices = {.of[BQ_POINT_NACL_CLEARS] = 2};
    struct open_points points;
    struct error error;

    power_on(BQ2011, "");
    ck_assert(!bq_gauge_choose(&gauge, &choices));
    ck_assert(!bq_gauge_choose(&gauge, &(struct bq_choices){.of[BQ_MAX_POINTS - 1] = 1}));
    ck_assert(!bq_gauge_choose(&gauge, &(struct bq_choices){.of[0] = 4}));
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        ck_assert_int_eq(open_points_parse(&points, gauge.chip, wrong[i], &error), -1);
}

TEST_EACH(every_point_goes_to_text_and_back, CHIPS)
{
    struct open_points points = {0}, parsed;
    char text[OPEN_POINTS_TEXT_SIZE];
    struct error error;

    power_on(_i, "");
    for (int id = 0; id < BQ_POINT_COUNT; id++) {
        const size_t count = bq_chip_choice_count(gauge.chip, id);

        ck_assert_uint_ne(count, 1);
        points.choices.of[id] = count ? (uint8_t)(count - 1) : 0;
        points.fixed |= (uint32_t)(count > 0) << id;
    }
    open_points_format(&points, text);
    ck_assert_int_eq(open_points_parse(&parsed, gauge.chip, text, &error), 0);
    ck_assert_mem_eq(&parsed, &points, sizeof(points));
}
