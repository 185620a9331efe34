#include "lib/identify/resistor.h"

#include <math.h>

#include "tests/unit/identify/specimen.h"
#include "tests/unit/unit.h"

TEST(an_adc_and_a_meter_give_it_by_ohms_law)
{
    struct specimen specimen = specimen_new("bq2011", "SEG5=L");
    struct evidence seen = specimen_watch(&specimen, 6.5, 10);

    ck_assert(isnan(resistor_conclude(&seen, rank(&seen)).mohm));
    seen.meter_ma = 1300;
    ck_assert_double_eq_tol(resistor_conclude(&seen, rank(&seen)).mohm, 5, 1e-9);
    seen.mean_sr_uv = 300;
    ck_assert(isnan(resistor_conclude(&seen, rank(&seen)).mohm));
}

TEST(the_data_sheets_rate_gives_it_with_no_adc)
{
    const struct specimen specimen = specimen_new("bq2011", "");
    struct evidence seen = specimen_read(&specimen);

    /* 1 A through 5 mOhm is 5 mV: 5 x 5280 counts an hour, and in a fast charge 0.95 of that. */
    seen.meter_ma = 1000;
    seen.rate_doubt = 0.02;
    seen.counts_per_s = -5 * 5280 / 3600.0;
    ck_assert_double_eq_tol(resistor_conclude(&seen, rank(&seen)).mohm, 5, 0.02);
    seen.counts_per_s *= -0.95;
    ck_assert_double_eq_tol(resistor_conclude(&seen, rank(&seen)).mohm, 5, 0.02);
    seen.rate_doubt = 2;
    ck_assert(isnan(resistor_conclude(&seen, rank(&seen)).mohm));
}

TEST_EACH(the_true_value_is_within_the_uncertainty_for_any_healthy_chip, 4)
{
    unit_seed(20 + _i);
    for (int round = 0; round < 60; round++) {
        struct specimen specimen = specimen_new(bq_chip_at((size_t)_i)->name, "");
        const double mohm = (double)unit_between(2, 200);
        const double sr_mv = (double)unit_between(20, 400) / (round % 2 ? 10 : -10);
        struct evidence seen;
        struct resistor found;

        specimen.gauge.trim.gain_ppm = (int32_t)unit_between(-40000, 40000);
        specimen.gauge.trim.offset_uv = (int32_t)unit_between(-150, 150);
        specimen.inputs.temp_mc = (int32_t)unit_between(0, 45000);
        specimen_write(&specimen, BQ_NACH, 64);
        seen = specimen_watch(&specimen, sr_mv, 60);
        seen.mean_sr_uv = seen.flags_sr_uv = NAN;
        seen.meter_ma = fabs(sr_mv) / mohm * (double)unit_between(990, 1010);
        found = resistor_conclude(&seen, rank(&seen));
        ck_assert(found.by_chip);
        ck_assert_double_le(fabs(found.mohm - mohm), found.uncertainty_mohm);
        ck_assert_double_lt(found.uncertainty_mohm, mohm * (fabs(sr_mv) > 10 ? 0.2 : 0.35));
    }
}

TEST(a_chip_of_unknown_scale_gives_no_single_figure)
{
    struct specimen specimen = specimen_new("bq2011", "");
    struct evidence seen;

    specimen_teach(&specimen, 100);
    specimen_write(&specimen, BQ_NACH, 50);
    seen = specimen_watch(&specimen, 10, 30);
    seen.mean_sr_uv = seen.flags_sr_uv = NAN;
    seen.meter_ma = 1000;
    ck_assert(isnan(resistor_conclude(&seen, rank(&seen)).mohm));
}
