/* The register maps, writes, resets, battery removal, and taking over a chip's registers. */
#include <stdio.h>
#include <string.h>

#include "tests/unit/gauge/probe.h"

TEST_EACH(the_register_map_is_the_data_sheets, CHIPS)
{
#define FIRST "01 FLGS1 r,02 TMPGG r,03 NACH rw,04 BATID rw,05 LMD rw,06 FLGS2 r,"
#define LAST "17 NACL r,39 RST w,"
    static const char *const maps[CHIPS] = {
        FIRST "09 CPI r,0A OCTL w,0B FULCNT r," LAST,
        FIRST "09 CPI r,0A OCTL w,0B FULCNT r," LAST,
        FIRST "07 PPD r,08 PPU r,09 CPI r,0A DMF rw," LAST,
        FIRST "07 PPD r,08 PPU r,09 CPI r,0B VSB r,0C VTS rw,0D CACH r,0E CACL r,0F SAEH r,"
              "10 SAEL r," LAST,
    };
    char map[512] = "";

    power_on(_i, "");
    for (size_t i = 0; i < gauge.chip->register_count; i++) {
        const struct bq_register *reg = &gauge.chip->registers[i];

        snprintf(map + strlen(map), sizeof(map) - strlen(map), "%02X %s %s%s,", reg->address,
                 reg->name, reg->readable ? "r" : "", reg->writable ? "w" : "");
        ck_assert_ptr_eq(bq_chip_register(gauge.chip, reg->id), reg);
    }
    ck_assert_str_eq(map, maps[_i]);
}

TEST_EACH(the_flags_are_the_data_sheets, CHIPS)
{
    static const char *const lists[CHIPS] = {
        "CHGS 80,BRP 40,MCV 20,CI 10,VDQ 08,EDV 02,CR 80,DR 70,OVLD 01,",
        "CHGS 80,BRP 40,MCV 20,CI 10,VDQ 08,EDV 02,CR 80,DR 70,OVLD 01,",
        "CHGS 80,BRP 40,BRM 20,CI 10,VDQ 08,EDV1 02,EDVF 01,CR 80,DR 70,OVLD 01,",
        "CHGS 80,BRP 40,CI 10,VDQ 08,EDV1 02,EDVF 01,DR 70,OVLD 01,",
    };
    char list[256] = "";

    power_on(_i, "");
    for (int address = FLGS1; address <= FLGS2; address += FLGS2 - FLGS1) {
        const struct bq_register *reg = bq_chip_register_at(gauge.chip, (uint8_t)address);
        unsigned used = 0;

        for (size_t i = 0; i < reg->field_count; i++) {
            snprintf(list + strlen(list), sizeof(list) - strlen(list), "%s %02X,",
                     reg->fields[i].name, reg->fields[i].mask);
            used |= reg->fields[i].mask;
        }
        ck_assert_uint_eq(reg->used_mask, used);
    }
    ck_assert_str_eq(list, lists[_i]);
    ck_assert_uint_eq(bq_field_value(&(struct bq_field){.mask = 0x70}, 0xB1), 3);
}

static void assert_sentence(const char *help)
{
    ck_assert(strlen(help) > 15 && help[strlen(help) - 1] == '.');
}

TEST_EACH(everything_has_a_help_sentence, CHIPS)
{
    const struct bq_chip *chip = bq_chip_at((size_t)_i);

    assert_sentence(chip->help);
    for (size_t i = 0; i < chip->pin_count; i++)
        assert_sentence(chip->pins[i].help);
    for (size_t i = 0; i < chip->register_count; i++) {
        assert_sentence(chip->registers[i].help);
        for (size_t j = 0; j < chip->registers[i].field_count; j++)
            assert_sentence(chip->registers[i].fields[j].help);
    }
    ck_assert_str_eq(chip->pins[chip->pin_count - 1].name, "DISP");
}

TEST_EACH(other_addresses_ignore_writes_and_read_0, CHIPS)
{
    power_on_full(_i);
    discharge_counts(1000);
    for (int address = 0; address <= 0xFF; address++) {
        const struct bq_register *reg = bq_chip_register_at(gauge.chip, (uint8_t)address);
        const struct bq_state before = gauge.state;

        if (!reg || !reg->readable)
            ck_assert_int_eq(peek(address), 0);
        if (!reg || !reg->writable)
            poke(address, 0xFF);
        ck_assert_mem_eq(&gauge.state, &before, sizeof(before));
    }
}

TEST_EACH(writing_nach_keeps_nacl_and_clears_vdq_but_writing_lmd_touches_neither, CHIPS)
{
    power_on_full(_i);
    discharge_counts(0x10);
    poke(LMD, 0x40);
    ck_assert_int_eq(nac(), sheets[_i].pfc - 0x10);
    ck_assert(flag(VDQ));
    poke(NACH, 0x50);
    ck_assert_int_eq(nac(), 0x50F0);
    ck_assert(!flag(VDQ));

    /* Above full it gains nothing, and is no full. */
    charge_counts(200);
    ck_assert_int_eq(nac(), 0x50F0);
    ck_assert(flag(BRP));
}

TEST_EACH(a_reset_starts_afresh_but_keeps_batid, CHIPS)
{
    for (int full = 0; full < 2; full++) {
        power_on(_i, full ? sheets[_i].full_straps : "");
        ck_assert_int_eq(peek(BATID), 0);
        poke(BATID, 0x5A);
        charge_counts(40000);
        discharge_counts(20000);
        touch_empty();
        discharge(sheets[_i].overload_uv, 1);
        software_reset();
        ck_assert_uint_eq(events, BQ_EVENT_RESET);
        ck_assert_int_eq(peek(FLGS1), BRP | CI);
        ck_assert_int_eq(peek(FLGS2) | peek(CPI) | bq_gauge_dcr(&gauge), 0);
        ck_assert_int_eq(peek(LMD), sheets[_i].pfc >> 8);
        ck_assert_int_eq(nac(), full ? sheets[_i].pfc : 0);
        ck_assert_int_eq(peek(BATID), 0x5A);
    }
}

TEST_EACH(rst_needs_80h_and_except_on_the_bq2010_an_lmd_of_0, CHIPS)
{
    power_on(_i, "");
    poke(NACH, 0x20);
    poke(RST, 0x80);
    ck_assert_int_eq(nac(), _i == BQ2010 ? 0 : 0x2000);
    poke(NACH, 0x20);
    poke(LMD, 0);
    poke(RST, 0x81);
    poke(RST, 0x00);
    ck_assert_int_eq(nac(), 0x2000);

    poke(LMD, 0x30);
    for (size_t i = 0; i < gauge.chip->reset_write_count; i++)
        poke(gauge.chip->reset_writes[i].address, gauge.chip->reset_writes[i].value);
    ck_assert_int_eq(nac(), 0);
}

static void hold_sb(int uv)
{
    inputs.sb_uv = uv;
    hold(1);
}

TEST_EACH(a_battery_that_comes_back_resets_all_but_the_bq2050, CHIPS)
{
    power_on(_i, "");
    poke(NACH, 0x20);
    hold_sb(100000);
    hold_sb(1800000);
    hold_sb(99999);
    ck_assert_int_eq(flag(BRM), _i == BQ2010);
    discharge_counts(256);
    ck_assert(flag(EDV));
    rest(1);
    hold_sb(249999);
    assert_near(nac(), 0x1F00, 1);
    hold_sb(250000);
    ck_assert_int_eq(!!(events & BQ_EVENT_RESET), _i != BQ2050);
    ck_assert_int_eq(nac() == 0, _i != BQ2050);
}

TEST_EACH(a_high_sb_is_mcv_or_on_the_bq2010_a_removal, CHIPS)
{
    const int limit_uv = _i >= BQ2010 ? 2250000 : 2000000;

    power_on(_i, "");
    poke(NACH, 0x20);
    hold_sb(limit_uv);
    ck_assert(!flag(MCV));
    hold_sb(limit_uv + 1);
    ck_assert_int_eq(flag(MCV), _i != BQ2050);
    hold_sb(limit_uv);
    ck_assert(!flag(MCV));
    ck_assert_int_eq(nac(), _i == BQ2010 ? 0 : 0x2000);
}

TEST(vsb_is_sb_in_256ths_of_2_4_v)
{
    static const int rows[][2] = {{-5, 0},        {1199999, 127}, {1200000, 128},
                                  {2399999, 255}, {2400000, 255}, {5000000, 255}};

    power_on(BQ2050, "");
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        hold_sb(rows[i][0]);
        ck_assert_int_eq(peek(VSB), rows[i][1]);
    }
}

TEST_EACH(adopting_takes_every_register_and_guesses_dcr, CHIPS)
{
    struct bq_registers chip, adopted;

    power_on(_i, "");
    poke(BATID, 0x77);
    poke(_i == BQ2050 ? VTS : DMF, 0x90);
    for (int cycle = 0; cycle < 17; cycle++) {
        charge_counts(40000);
        discharge_counts(9000);
    }
    inputs.temp_mc = 45000;
    inputs.sb_uv = 1800000;
    hold(0.001);
    bq_gauge_registers(&gauge, &chip);

    power_on(_i, "");
    bq_gauge_adopt(&gauge, &chip);
    bq_gauge_registers(&gauge, &adopted);
    ck_assert_mem_eq(&adopted, &chip, sizeof(chip));
    ck_assert_int_eq(bq_gauge_dcr(&gauge), sheets[_i].pfc - nac());
}

TEST(adopting_in_mid_charge_brings_no_second_valid_charge)
{
    struct bq_registers chip;

    power_on(BQ2011, "");
    charge_counts(1000);
    bq_gauge_registers(&gauge, &chip);
    bq_gauge_adopt(&gauge, &chip);
    charge_counts(1000);
    ck_assert_int_eq(peek(CPI), 1);
}
