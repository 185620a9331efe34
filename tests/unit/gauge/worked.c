/* The worked values in docs/emulation.md. NAC is good to 2 counts. */
#include "tests/unit/gauge/probe.h"

struct worked {
    enum chip chip;
    const char *straps; /* NULL runs on from the row before */
    int sr_uv, sb_mv, temp_c, seconds;
    int nac, flags1, flags2, tmpgg, lmd, cpi;
};

static const struct worked rows[] = {
    {BQ2011, "", 0, 1200, 25, 0, 0, 0x50, 0x00, 0x60, 0x86, 0},
    {BQ2011, NULL, -6500, 1400, 25, 1800, 16298, 0xD0, 0x80, 0x67, 0x86, 1},
    {BQ2011, NULL, -6500, 1400, 25, 3600, 34304, 0x90, 0x80, 0x6F, 0x86, 1},
    {BQ2011, NULL, 6500, 1200, 25, 3000, 5696, 0x18, 0x00, 0x62, 0x86, 1},
    {BQ2011, NULL, 6500, 850, 25, 2, 5676, 0x1A, 0x00, 0x62, 0x86, 1},
    {BQ2011, NULL, -6500, 1300, 25, 60, 287, 0x80, 0x80, 0x60, 0x6F, 0},
    {BQ2011, "SEG5=L", -6500, 1400, 25, 10, 34304, 0x90, 0x80, 0x6F, 0x86, 0},
    {BQ2011, "SEG5=L", 0, 1200, 25, 86400, 33878, 0x58, 0x00, 0x6F, 0x86, 0},
    {BQ2011, "SEG5=L", 120000, 800, 25, 60, 22161, 0x58, 0x21, 0x6A, 0x86, 0},
    {BQ2011, "SEG5=L", 6500, 1200, -15, 600, 27727, 0x58, 0x00, 0x29, 0x86, 0},
    {BQ2011J, "PROG3=L PROG4=L", 50000, 1200, 25, 60, 25721, 0x58, 0x21, 0x6B, 0x8C, 0},
    {BQ2010, "PROG4=L", 100000, 1200, 35, 3600, 14389, 0xD0, 0x80, 0x76, 0x84, 1},
    {BQ2050, "PROG2=L PROG3=H PROG6=H", -30000, 1900, 5, 1800, 21120, 0x58, 0x10, 0x47, 0x78, 0},
};

TEST(worked_values)
{
    for (const struct worked *row = rows; row < rows + COUNT_OF(rows); row++) {
        if (row->straps)
            power_on(row->chip, row->straps);
        inputs = (struct bq_inputs){row->sr_uv, row->sb_mv * 1000, row->temp_c * 1000};
        hold(row->seconds);
        assert_near(nac(), row->nac, 2);
        ck_assert_int_eq(bq_gauge_nac(&gauge), nac());
        ck_assert_int_eq(peek(FLGS1), row->flags1);
        ck_assert_int_eq(peek(FLGS2), row->flags2);
        ck_assert_int_eq(peek(TMPGG), row->tmpgg);
        ck_assert_int_eq(peek(LMD), row->lmd);
        ck_assert_int_eq(peek(CPI), row->cpi);
    }
    assert_near(peek_word(CACH), 14692, 2);
}
