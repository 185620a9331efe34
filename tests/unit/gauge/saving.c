/* The saved state. */
#include <string.h>

#include "lib/setup/points.h"
#include "tests/unit/gauge/probe.h"

#define HEADER_SIZE 13
#define CRC_SIZE 4

/*
 * Every release must load these. A bq2010 with PROG1=L PROG3=H PROG4=L PROG6=L at 35 C, 200 and a
 * half counts into a charge, three seconds before its display goes dark.
 */
static const uint8_t version_1[] = {
    0x42, 0x51, 0x47, 0x01, 0x02, 0x01, 0x00, 0x02, 0x01, 0x00, 0x01, 0x00, 0x00, 0x00, 0x00,
    0x80, 0x45, 0x6B, 0x73, 0xC4, 0x00, 0x01, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x02,
    0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x81, 0x84, 0x1E, 0x00, 0x00, 0x00, 0x00, 0x00,
    0x00, 0x00, 0x00, 0x00, 0xC0, 0xC6, 0x2D, 0x00, 0x20, 0xD6, 0x13, 0x00, 0x21, 0x43, 0x34,
    0x12, 0x4D, 0x00, 0xC8, 0x00, 0x05, 0x00, 0xD8, 0x80, 0x70, 0x09, 0x5A, 0x00, 0x64, 0x00,
    0x07, 0x00, 0x00, 0x00, 0x00, 0x00, 0x01, 0x70, 0x88, 0x4B, 0x2D};

TEST(version_1_loads)
{
    uint8_t bytes[BQ_STATE_SIZE];
    char straps[SETUP_STRAPS_TEXT_SIZE];

    ck_assert(bq_gauge_load(&gauge, version_1, sizeof(version_1)));
    ck_assert_str_eq(gauge.chip->name, "bq2010");
    setup_format_straps(gauge.chip, &gauge.straps, straps);
    ck_assert_str_eq(straps, "PROG1=L PROG2=Z PROG3=H PROG4=L PROG5=Z PROG6=L DISP=Z");
    ck_assert_int_eq(nac(), 0x4321);
    ck_assert_int_eq(bq_gauge_dcr(&gauge), 0x1234);
    ck_assert_int_eq(peek(FLGS1), 0xD8);
    ck_assert_int_eq(peek(FLGS2), 0x80);
    ck_assert_int_eq(peek(TMPGG), 0x79);
    ck_assert_int_eq(peek(LMD), 0x70);
    ck_assert_int_eq(peek(BATID), 0x5A);
    ck_assert_int_eq(peek(DMF), 100);
    ck_assert_uint_eq(bq_gauge_save(&gauge, bytes), sizeof(version_1));
    ck_assert_mem_eq(bytes, version_1, sizeof(version_1));

    /* 100 mV is 2 counts a second here, so the 56.5 counts to the valid charge take 28.25 s. */
    inputs = (struct bq_inputs){100000, 1300000, 35000};
    hold(28.2);
    ck_assert_int_eq(peek(CPI), 9);
    hold(0.1);
    ck_assert_int_eq(peek(CPI), 10);
}

/* And these: a bq2011 fresh from power-on, with nac_stops=nach_zero and full_needs=any_count fixed.
 */
TEST(version_2_loads)
{
    static const char hex[] =
        "425147020000000000000000000000000000000000000000000000000000000000000000000000000000000000"
        "000000000000000000000000000000000000000000005000860000000100060000000000000000040000000000"
        "1002000000000000000000000000000033d95f73";
    uint8_t bytes[BQ_STATE_SIZE];
    char text[OPEN_POINTS_TEXT_SIZE];
    struct open_points points;

    power_on(BQ2011, "");
    ck_assert(bq_gauge_load(&gauge, bytes, (size_t)text_to_bytes(hex, bytes, sizeof(bytes))));
    points = open_points_of(&gauge);
    open_points_format(&points, text);
    ck_assert_str_eq(text, "full_needs=any_count nac_stops=nach_zero");
    poke(NACH, 1);
    discharge_counts(100);
    ck_assert_int_eq(nac(), 255);
}

TEST(damaged_bytes_are_refused_with_nothing_changed)
{
    uint8_t bytes[sizeof(version_1) + 1] = {0};

    power_on_full(BQ2011);
    memcpy(bytes, version_1, sizeof(version_1));
    for (size_t size = 0; size <= sizeof(bytes); size++)
        ck_assert(size == sizeof(version_1) || !bq_gauge_load(&gauge, bytes, size));
    for (size_t bit = 0; bit < 8 * sizeof(version_1); bit++) {
        bytes[bit / 8] ^= 1 << bit % 8;
        ck_assert(!bq_gauge_load(&gauge, bytes, sizeof(version_1)));
        bytes[bit / 8] ^= 1 << bit % 8;
    }
    ck_assert_int_eq(nac(), 34304);
}

static void mend_crc(uint8_t *bytes, size_t size)
{
    uint32_t crc = UINT32_MAX;

    for (size_t bit = 0; bit < 8 * (size - CRC_SIZE); bit++)
        crc = (crc ^ bytes[bit / 8] >> bit % 8) & 1 ? crc >> 1 ^ 0xEDB88320 : crc >> 1;
    for (size_t i = 0; i < CRC_SIZE; i++)
        bytes[size - CRC_SIZE + i] = (uint8_t)(~crc >> 8 * i);
}

TEST(a_later_version_and_impossible_values_are_refused)
{
    /* The version, the chip, PROG4=H, a fraction, an unused flag, DMF and the temperature step. */
    static const uint8_t changes[][2] = {{3, 2},  {3, 3},     {4, 4},  {8, 2},
                                         {20, 2}, {67, 0xDC}, {73, 0}, {75, 13}};
    uint8_t bytes[sizeof(version_1)];

    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        memcpy(bytes, version_1, sizeof(bytes));
        mend_crc(bytes, sizeof(bytes));
        ck_assert(bq_gauge_load(&gauge, bytes, sizeof(bytes)));
        bytes[changes[i][0]] = changes[i][1];
        mend_crc(bytes, sizeof(bytes));
        ck_assert(!bq_gauge_load(&gauge, bytes, sizeof(bytes)));
    }
}

TEST_EACH(a_loaded_gauge_is_the_saved_one, 40)
{
    unit_seed(_i);
    random_gauge(&gauge);
    for (int move = 0; move < 100; move++) {
        uint8_t bytes[BQ_STATE_SIZE];
        struct bq_gauge loaded;

        inputs = random_inputs(&gauge);
        bq_gauge_advance(&gauge, &inputs, unit_random() >> unit_between(28, 50));
        ck_assert(bq_gauge_load(&loaded, bytes, bq_gauge_save(&gauge, bytes)));
        ck_assert_ptr_eq(loaded.chip, gauge.chip);
        ck_assert_mem_eq(&loaded.straps, &gauge.straps, sizeof(gauge.straps));
        ck_assert_mem_eq(&loaded.state, &gauge.state, sizeof(gauge.state));
    }
}

TEST_EACH(whatever_loads_runs_for_ever_and_stays_loadable, 20)
{
    int loaded = 0;

    unit_seed(_i);
    random_gauge(&gauge);
    if (_i % 2)
        random_choices(&gauge);
    for (int move = 0; move < 200; move++) {
        uint8_t bytes[BQ_STATE_SIZE];
        const size_t size = bq_gauge_save(&gauge, bytes);

        for (int change = 0; change < 2; change++)
            bytes[unit_between(HEADER_SIZE, (int64_t)size - 1)] =
                (uint8_t)(unit_random() >> unit_between(56, 63));
        mend_crc(bytes, size);
        if (!bq_gauge_load(&gauge, bytes, size))
            continue;
        loaded++;
        inputs = random_inputs(&gauge);
        bq_gauge_advance(&gauge, &inputs,
                         move % 4 ? (uint64_t)unit_between(0, 3000000) : UINT64_MAX);
        ck_assert(bq_gauge_load(&gauge, bytes, bq_gauge_save(&gauge, bytes)));
    }
    ck_assert_int_gt(loaded, 20);
}
