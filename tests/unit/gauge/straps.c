/* Every row of every table of straps, and users' words for chips, straps and registers. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tests/unit/gauge/probe.h"

static void assert_config(int pfc, int counts_per_mvh, bool absolute)
{
    ck_assert_int_eq(gauge.config.pfc, pfc);
    ck_assert_int_eq(peek(LMD) << 8, pfc);
    ck_assert_int_eq(gauge.config.counts_per_mvh, counts_per_mvh);
    ck_assert_int_eq(gauge.config.absolute, absolute);
}

TEST(bq2011_capacities)
{
    static const struct {
        const char *straps;
        int pfc, counts_per_mvh;
    } rows[] = {
        {"PFC=H", 27648, 2640},          {"PFC=Z", 34304, 5280},
        {"PFC=L", 44800, 5280},          {"PFC=H MODE=LED", 42240, 5280},
        {"PFC=Z MODE=LED", 31744, 5280}, {"PFC=L MODE=LED", 23808, 5280},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        power_on(BQ2011, rows[i].straps);
        assert_config(rows[i].pfc, rows[i].counts_per_mvh, i >= 3);
    }
    power_on(BQ2011, "SEG5=H");
    ck_assert_int_eq(nac(), 0);
}

TEST_EACH(bq2011j_capacities, 24)
{
    static const int pfc[2][3] = {{40192, 32256, 28928}, {25856, 35840, 23296}};
    const int spfc = _i % 3, low_pin = _i / 3 % 4;
    const char other = "HZ"[_i / 12];
    char straps[64];

    snprintf(straps, sizeof(straps), "SPFC=%c PROG1=%c PROG2=%c PROG3=%c PROG4=%c", "HZL"[spfc],
             low_pin == 1 ? 'L' : other, low_pin == 2 ? 'L' : other, low_pin == 3 ? 'L' : other,
             other);
    power_on(BQ2011J, straps);
    assert_config(pfc[low_pin % 2][spfc], 10560, low_pin < 2);
    ck_assert_int_eq(nac(), 0);
    ck_assert_int_eq(gauge.config.self_discharge_days, 80);
}

TEST_EACH(bq2010_and_bq2050_capacities_and_scales, 2)
{
    static const int pfc[] = {49152, 45056, 40960, 36864, 33792, 30720, 27648, 25600, 22528};
    static const int scale[] = {80, 160, 320, 640, 1280, 2560};
    char straps[64];

    for (int row = 0; row < 9 * 6 * 3; row++) {
        const int size = row % 9, column = row / 9 % 6, prog6 = row / 54;

        snprintf(straps, sizeof(straps), "PROG1=%c PROG2=%c PROG3=%c PROG4=%c PROG6=%c",
                 "HZL"[size / 3], "HZL"[size % 3], "HZL"[column % 3], "LZ"[column / 3],
                 "HZL"[prog6]);
        power_on(BQ2010 + _i, straps);
        assert_config(pfc[size], scale[column], _i == 0 && prog6 < 2);
        ck_assert_int_eq(nac(), prog6 == 0 ? pfc[size] : 0);
    }
}

TEST_EACH(ppd_and_ppu_show_the_straps_and_decode_to_them, 2)
{
    struct bq_straps decoded = {0};

    power_on(BQ2010 + _i, "PROG1=L PROG4=L PROG3=H PROG6=H");
    ck_assert_int_eq(peek(PPD), 0x09);
    ck_assert_int_eq(peek(PPU), 0x24);
    ck_assert(bq_chip_decode_straps(gauge.chip, 0xC9, 0xE4, &decoded));
    ck_assert_mem_eq(&decoded, &gauge.straps, sizeof(decoded));
    ck_assert(!bq_chip_decode_straps(gauge.chip, 0x01, 0x01, &decoded));
    ck_assert(!bq_chip_decode_straps(bq_chip_at(BQ2011), 0, 0, &decoded));
    ck_assert_mem_eq(&decoded, &gauge.straps, sizeof(decoded));
}

TEST(bad_straps_are_refused_by_name)
{
    static const struct {
        enum chip chip;
        const char *text, *says;
    } rows[] = {
        {BQ2011J, "SPFC=H PROG1=L PROG3=L", "no setting with PROG1=L PROG3=L;"},
        {BQ2011J, "PROG2=L PROG3=L PROG4=L", "no setting with PROG2=L PROG3=L;"},
        {BQ2011J, "PROG1=L PROG2=L", "no setting with PROG1=L PROG2=L;"},
        {BQ2010, "PROG4=H", "PROG4=H; the choices for PROG4 are Z, L"},
        {BQ2050, "PROG4=H", "PROG4=H"},
        {BQ2011, "MODE=H", "the choices for MODE are Z, LED"},
        {BQ2011, "PFC=LED", "the choices for PFC are Z, L, H"},
        {BQ2011, "PROG1=L", "no strap 'PROG1'; its straps are PFC, MODE, SEG5, DISP"},
        {BQ2011, "PFC", "has no level"},
        {BQ2011, "PFC=", "PFC=;"},
        {BQ2011, "=L", "no strap ''"},
        {BQ2011, "PFC=L=H", "no strap ''"},
        {BQ2011, "PFC=L pfc=H", "PFC is given twice"},
        {BQ2011, "PFCxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx=L", "no strap"},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        struct bq_straps straps = {{BQ_LEVEL_H}};
        struct error error;

        ck_assert_int_eq(
            setup_parse_straps(bq_chip_at(rows[i].chip), rows[i].text, &straps, &error), -1);
        ck_assert_msg(strstr(error.text, rows[i].says), "%s", error.text);
        ck_assert_int_eq(straps.level[0], BQ_LEVEL_H);
    }
}

TEST(refused_straps_change_nothing)
{
    power_on_full(BQ2011);
    ck_assert(!bq_gauge_init(&gauge, gauge.chip, &(struct bq_straps){{200}}));
    ck_assert(!bq_gauge_init(&gauge, gauge.chip, &(struct bq_straps){{[7] = BQ_LEVEL_L}}));
    ck_assert_int_eq(nac(), 34304);
}

TEST(straps_are_read_as_people_write_them)
{
    char text[SETUP_STRAPS_TEXT_SIZE];

    power_on(BQ2011, " pfc = l,Mode=led;\tDISP=h ");
    setup_format_straps(gauge.chip, &gauge.straps, text);
    ck_assert_str_eq(text, "PFC=L MODE=LED SEG5=Z DISP=H");
}

TEST(chips_and_registers_are_found_by_any_name)
{
    struct error error;
    const struct bq_chip *chip = setup_find_chip("BQ2050", &error);

    ck_assert_str_eq(chip->name, "bq2050");
    ck_assert_ptr_null(setup_find_chip("bq2012", &error));
    ck_assert_str_eq(error.text,
                     "unknown chip 'bq2012'; the choices are bq2011, bq2011j, bq2010, bq2050");
    ck_assert_str_eq(setup_find_register(chip, "tmp")->name, "TMPGG");
    ck_assert_str_eq(setup_find_register(chip, "nach")->name, "NACH");
    ck_assert_str_eq(setup_find_register(chip, "0x0b")->name, "VSB");
    ck_assert_ptr_null(setup_find_register(chip, "0x0a"));
    ck_assert_ptr_null(setup_find_register(chip, "257"));
    ck_assert_ptr_null(setup_find_register(chip, "OCTL"));
}

TEST(units_follow_the_chips_polarity_and_divider)
{
    const struct pack_wiring pack = {.sense_mohm = 5, .cells = 6};
    const struct bq_chip *nickel = bq_chip_at(BQ2011), *lithium = bq_chip_at(BQ2050);

    ck_assert_int_eq(setup_sr_uv(nickel, &pack, 1300), -6500);
    ck_assert_int_eq(setup_sr_uv(lithium, &pack, 1300), 6500);
    ck_assert_int_eq(setup_sr_uv(nickel, &pack, 1e300), INT32_MIN);
    ck_assert_int_eq(setup_sr_uv(nickel, &pack, NAN), 0);
    assert_near(setup_current_ma(nickel, &pack, 6500), -1300, 0);
    ck_assert(!signbit(setup_current_ma(nickel, &pack, 0)));
    ck_assert(!signbit(setup_current_ma(lithium, &pack, 0)));
    ck_assert_int_eq(setup_sb_uv(lithium, 3.6), 1800000);
    assert_near(setup_cell_v(lithium, 1800000), 3.6, 0);
    power_on(BQ2011, "");
    assert_near(34304 * setup_mah_per_count(&gauge.config, &pack), 1299.4, 0.1);
}
