/* GG, CAC, SAE and the LEDs. */
#include <stdio.h>

#include "tests/unit/gauge/probe.h"

/* SEG1 first: '#' is lit, '*' blinks and '.' is dark. */
static const char *leds(void)
{
    static char text[BQ_MAX_LEDS + 1];
    enum bq_led led[BQ_MAX_LEDS];

    bq_gauge_leds(&gauge, led);
    for (size_t i = 0; i < BQ_MAX_LEDS; i++)
        text[i] = ".#*"[led[i]];
    return text;
}

static const char *pressed(void)
{
    bq_gauge_press(&gauge);
    return leds();
}

static int gg_at(int temp_mc)
{
    inputs.temp_mc = temp_mc;
    hold(0.001);
    return peek(TMPGG) & 0x0F;
}

static const char *const relative[CHIPS] = {"", "PROG2=L", "PROG6=L", ""};

TEST_EACH(gg_is_sixteenths_of_lmd_in_relative_mode, CHIPS)
{
    power_on(_i, relative[_i]);
    poke(LMD, 0x40);
    for (int high = 0; high <= 0x48; high++) {
        poke(NACH, high);
        ck_assert_int_eq(gg_at(25000), high < 0x40 ? high / 4 : 15);
    }
    poke(LMD, 0);
    ck_assert_int_eq(gg_at(25000), 0);
}

TEST_EACH(gg_is_sixteenths_of_pfc_in_absolute_mode, 3)
{
    power_on(_i, _i == BQ2011 ? "MODE=LED" : "");
    poke(NACH, peek(LMD) / 2);
    poke(LMD, 0x20);
    ck_assert_int_eq(gg_at(25000), 8);
    ck_assert_str_eq(pressed(), "###...");
}

TEST_EACH(cold_lowers_gg_with_hysteresis, 3)
{
    const int hysteresis_mc = _i == BQ2010 ? 10000 : 4000;

    power_on_full(_i);
    ck_assert_int_eq(gg_at(0), 15);
    ck_assert_int_eq(gg_at(-1), 12);
    ck_assert_int_eq(gg_at(-20000), 12);
    ck_assert_str_eq(pressed(), "####..");
    ck_assert_int_eq(gg_at(-20001), 8);
    ck_assert_int_eq(gg_at(hysteresis_mc - 1), 12);
    software_reset();
    ck_assert_int_eq(gg_at(hysteresis_mc - 1), 12);
    ck_assert_int_eq(gg_at(hysteresis_mc), 15);
    ck_assert_int_eq(gg_at(1), 15);
}

TEST_EACH(cac_follows_the_anodes_tables, 3)
{
    static const char *const straps[] = {"PROG5=H", "PROG5=Z", "PROG5=L"};
    static const int temps_mc[] = {-10001, -10000, -1, 0, 9999, 10000};
    static const int temp_pct[2][6] = {{800, 200, 200, 125, 125, 100},
                                       {250, 135, 135, 110, 110, 100}};
    static const int rate_pct[2] = {115, 105};

    power_on(BQ2050, straps[_i]);
    poke(NACH, 0x7F);
    for (size_t t = 0; t < COUNT_OF(temps_mc); t++) {
        for (int heavy = 0; heavy < 2; heavy++) {
            const int expected =
                0x7F00 * 10000 / (temp_pct[_i / 2][t] * (heavy ? rate_pct[_i / 2] : 100));

            inputs.sr_uv = heavy ? -13200 : -13199;
            ck_assert_int_eq(gg_at(temps_mc[t]), 16 * expected / 33792);
            ck_assert_int_eq(peek_word(CACH), expected);
        }
    }
}

TEST(sae_is_cac_times_the_mean_voltage)
{
    /* 33792 x (1.9 + 1.51875) / 2 / 2.4 is 24068. */
    power_on_full(BQ2050);
    inputs.sb_uv = 1900000;
    hold(1);
    ck_assert_int_eq(peek_word(SAEH), 24068);
    poke(VTS, 0x80);
    inputs.temp_mc = -5000;
    hold(1);
    ck_assert_int_eq(peek_word(SAEH), 10912);
}

TEST_EACH(a_segment_lights_past_its_fifth, CHIPS)
{
    const bool blinks_when_low = _i <= BQ2011J;

    power_on(_i, relative[_i]);
    poke(LMD, 100);
    ck_assert_str_eq(pressed(), blinks_when_low ? "*....." : "......");
    poke(NACH, 9);
    ck_assert_str_eq(leds(), blinks_when_low ? "*....." : "#.....");
    poke(NACH, 10);
    ck_assert_str_eq(leds(), "#.....");
    poke(NACH, 20);
    ck_assert_str_eq(leds(), "#.....");
    charge_counts(1);
    ck_assert_str_eq(leds(), "##....");
    poke(NACH, 80);
    ck_assert_str_eq(leds(), "#####.");
    poke(NACH, 200);
    ck_assert_str_eq(leds(), "#####.");
}

TEST(seg6_lights_above_pfc_in_absolute_mode)
{
    power_on_full(BQ2010);
    poke(LMD, 0xF0);
    ck_assert_str_eq(pressed(), "#####.");
    charge_counts(1);
    ck_assert_str_eq(leds(), "######");
}

TEST_EACH(edv_blinks_seg1_and_edvf_darkens_all, CHIPS)
{
    power_on_full(_i);
    touch_empty();
    ck_assert_str_eq(leds(), "......");
    ck_assert_str_eq(pressed(), "*####.");
    inputs.sb_uv = 500000;
    hold(1);
    ck_assert_str_eq(leds(), _i >= BQ2010 ? "......" : "*####.");
}

static bool lit(void)
{
    return leds()[0] != '.';
}

TEST_EACH(a_floating_disp_follows_the_current, CHIPS)
{
    /* The greatest charge and discharge that leave it dark. */
    static const int dark_uv[CHIPS][2] = {{1000, 2000}, {1000, 2000}, {3999, 3999}, {210, 200000}};

    power_on_full(_i);
    charge(dark_uv[_i][0], 1);
    ck_assert(!lit());
    charge(dark_uv[_i][0] + 1, 1);
    ck_assert(lit());
    discharge(dark_uv[_i][1], 1);
    ck_assert(!lit());
    discharge(dark_uv[_i][1] + 1, 1);
    ck_assert_int_eq(lit(), _i != BQ2050);
}

TEST_EACH(a_press_lasts_4_s_and_disp_high_or_low_overrides, CHIPS)
{
    char straps[32];

    power_on_full(_i);
    bq_gauge_press(&gauge);
    rest(3.999);
    ck_assert(lit());
    rest(0.002);
    ck_assert(!lit());

    snprintf(straps, sizeof(straps), "%s DISP=H", sheets[_i].full_straps);
    power_on(_i, straps);
    charge(10000, 1);
    ck_assert_str_eq(pressed(), "......");

    snprintf(straps, sizeof(straps), "%s DISP=L", sheets[_i].full_straps);
    power_on(_i, straps);
    ck_assert(lit());
    rest(5);
    ck_assert_int_eq(lit(), _i >= BQ2010);
}

TEST_EACH(octl_takes_the_leds_over_until_oce_clears, 2)
{
    power_on(_i, "DISP=H");
    poke(OCTL, 0x81);
    ck_assert_str_eq(leds(), "#####.");
    poke(OCTL, 0xF9);
    ck_assert_str_eq(leds(), "#.....");
    poke(OCTL, 0xB5);
    ck_assert_str_eq(leds(), ".#..#.");
    poke(OCTL, 0x80);
    ck_assert_str_eq(leds(), "......");
    poke(OCTL, 0x81);
    software_reset();
    ck_assert_str_eq(leds(), "......");
}
