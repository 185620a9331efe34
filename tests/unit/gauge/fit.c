/* Telling, by reading only, whether a chip fits a profile. */
#include <string.h>

#include "tests/unit/gauge/probe.h"

static const char *reason;

static enum bq_fit fit_of(const struct bq_gauge *chip, const struct bq_chip *profile,
                          const struct bq_straps *straps)
{
    uint8_t addresses[BQ_MAX_FIT_READS];
    struct bq_read reads[BQ_MAX_FIT_READS];
    const size_t count = bq_fit_addresses(addresses);

    for (size_t i = 0; i < count; i++)
        reads[i] = (struct bq_read){addresses[i], bq_gauge_read(chip, addresses[i])};
    return bq_chip_fit(profile, straps, reads, count, &reason);
}

TEST(the_addresses_to_read_leave_out_the_command_and_reset_registers)
{
    static const uint8_t expected[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 0x17};
    uint8_t addresses[BQ_MAX_FIT_READS];

    ck_assert_uint_eq(bq_fit_addresses(addresses), sizeof(expected));
    ck_assert_mem_eq(addresses, expected, sizeof(expected));
}

TEST_EACH(a_chip_always_fits_its_own_profile, 40)
{
    unit_seed(_i);
    random_gauge(&gauge);
    for (int move = 0; move < 200; move++) {
        inputs = random_inputs(&gauge);
        hold((double)unit_between(1, 3000));
        ck_assert_msg(fit_of(&gauge, gauge.chip, &gauge.straps) == BQ_FIT_YES, "%s", reason);
        ck_assert_ptr_null(reason);
    }
}

TEST_EACH(no_fresh_chip_fits_anothers_profile, CHIPS *CHIPS)
{
    power_on(_i / CHIPS, "");
    hold(1);
    ck_assert_int_eq(fit_of(&gauge, bq_chip_at((size_t)_i % CHIPS), &gauge.straps) == BQ_FIT_YES,
                     _i / CHIPS == _i % CHIPS);
}

TEST(only_what_a_data_sheet_rules_out_is_a_no)
{
    static const struct {
        enum chip profile;
        struct bq_read reads[2];
        enum bq_fit fit;
        const char *says;
    } rows[] = {
        {BQ2011, {{TMPGG, 0xD0}}, BQ_FIT_NO, "temperature"},
        {BQ2011, {{FLGS2, 0x51}}, BQ_FIT_NO, "band"},
        {BQ2011J, {{FLGS2, 0x41}}, BQ_FIT_NO, "band"},
        {BQ2011, {{FLGS2, 0x10}}, BQ_FIT_NO, "OVLD"},
        {BQ2010, {{FLGS1, EDVF}}, BQ_FIT_NO, "EDVF"},
        {BQ2011, {{FLGS1, 0}, {CPI, 70}}, BQ_FIT_NO, "CI"},
        {BQ2010, {{PPD, 0xFF}, {PPU, 0xFF}}, BQ_FIT_NO, "both"},
        {BQ2010, {{PPD, 0}, {PPU, 0x08}}, BQ_FIT_NO, "tables"},
        {BQ2050, {{PPD, 0x01}, {PPU, 0}}, BQ_FIT_NO, "configured"},
        {BQ2050, {{NACH, 0x10}, {CACH, 0x20}}, BQ_FIT_NO, "above NAC"},
        {BQ2050, {{NACH, 0x80}, {CACH, 0x00}}, BQ_FIT_NO, "below NAC"},
        {BQ2011, {{DMF, 0x96}}, BQ_FIT_DOUBTFUL, "DMF"},
        {BQ2010, {{VTS, 0xA2}}, BQ_FIT_DOUBTFUL, "VTS"},
        {BQ2010, {{DMF, 0}}, BQ_FIT_DOUBTFUL, "DMF"},
        {BQ2011, {{FLGS1, BRP | CI}, {LMD, 0xAF}}, BQ_FIT_DOUBTFUL, "LMD"},
        {BQ2011, {{FLGS1, 0x05}, {FLGS2, 0x0E}}, BQ_FIT_YES, NULL},
        {BQ2011, {{PPD, 0xFF}, {PPU, 0xFF}}, BQ_FIT_YES, NULL},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        ck_assert_int_eq(bq_chip_fit(bq_chip_at(rows[i].profile), &(struct bq_straps){0},
                                     rows[i].reads, 2, &reason),
                         rows[i].fit);
        ck_assert(rows[i].says ? strstr(reason, rows[i].says) != NULL : reason == NULL);
    }
}
