#include "lib/compare/allowance.h"

static uint8_t allowed_choices(const struct bq_chip *chip, const struct open_points *points,
                               enum bq_point_id point)
{
    unsigned bits = 0;

    for (unsigned choice = 0; choice < bq_chip_choice_count(chip, point); choice++)
        bits |= (unsigned)open_points_allow(points, chip, point, choice) << choice;
    return bits ? (uint8_t)bits : 1;
}

/* The least and the most that a rule's time comes to, in seconds, over a point's choices. */
static struct range time_by_choice(const struct allowance *allowance, enum bq_point_id point,
                                   uint32_t (*rule_us)(unsigned choice))
{
    struct range hull = RANGE_EMPTY;

    for (unsigned choice = 0; choice < BQ_MAX_CHOICES; choice++)
        if (allowance_has(allowance, point, choice))
            hull = range_hull(
                hull,
                range_at(rule_us(choice) == PAUSE_FOR_EVER ? INFINITY : rule_us(choice) / 1e6));
    return hull;
}

void allowance_set(struct allowance *allowance, const struct bq_chip *chip,
                   const struct compare_allowances *bench, const struct open_points *points)
{
    const double supply_pct = LIMIT_GAIN_PCT_PER_V * fabs(bench->chip_supply_v - NOMINAL_SUPPLY_V);
    const struct range adc = range_about_one(bench->adc_gain_pct / 100);

    *allowance = (struct allowance){.chip = chip,
                                    .bench = *bench,
                                    .gain = (LIMIT_GAIN_PCT + supply_pct) / 100,
                                    .adc = {1 / adc.high, 1 / adc.low}};
    allowance->sb = range_times(allowance->adc, range_about_one(bench->divider_pct / 100));
    for (enum bq_point_id point = 0; point < BQ_POINT_COUNT; point++)
        allowance->choices[point] = allowed_choices(chip, points, point);
    allowance->pause_s = range_times(time_by_choice(allowance, BQ_POINT_CHARGE_PAUSE, bqi_pause_us),
                                     range_about_one(TIMER_TOLERANCE));
    allowance->refresh_s = time_by_choice(allowance, BQ_POINT_FLAG_REFRESH, bqi_refresh_us).high;
}
