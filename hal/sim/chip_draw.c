/* A healthy part, drawn at random. */
#include "hal/sim/chip.h"

#include "gauge/rules.h"
#include "gauge/tolerances.h"

struct dice {
    uint64_t state;
    bool corner;
};

/* The SplitMix64 generator. */
static uint64_t roll(struct dice *dice)
{
    uint64_t mixed = dice->state += UINT64_C(0x9E3779B97F4A7C15);

    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return mixed ^ mixed >> 31;
}

static double between(struct dice *dice, double low, double high)
{
    if (dice->corner || roll(dice) % 3 == 0)
        return roll(dice) & 1 ? high : low;
    return low + (high - low) * (double)(roll(dice) >> 11) * 0x1p-53;
}

static double within(struct dice *dice, double limit)
{
    return between(dice, -limit, limit);
}

static double spread_mv(struct dice *dice, const struct bq_spread *spread)
{
    return between(dice, -spread->below_uv, spread->above_uv) / 1e3;
}

struct sim_chip_errors sim_chip_draw(const struct bq_chip *chip,
                                     const struct sim_board_limits *board, uint64_t seed,
                                     bool corner)
{
    const struct bq_rules *rules = chip->rules;
    struct dice dice = {seed, corner};
    struct sim_chip_errors errors = {0};

    errors.gain_pct = within(&dice, LIMIT_GAIN_PCT);
    errors.offset_uv = within(&dice, LIMIT_OFFSET_UV);
    errors.gain_pct_per_c = within(&dice, LIMIT_GAIN_PCT_PER_C);
    errors.gain_pct_per_v = within(&dice, LIMIT_GAIN_PCT_PER_V);
    errors.edv_mv = spread_mv(&dice, &rules->edv_spread);
    errors.mcv_mv = spread_mv(&dice, &rules->mcv_spread);
    for (size_t band = 0; band < rules->band_count; band++)
        errors.band_mv[band] = spread_mv(&dice, &rules->bands[band].spread);
    if (!rules->bands[0].spread.above_uv)
        errors.band_pct = within(&dice, LIMIT_THRESHOLD_PCT);
    errors.dead_band_pct = within(&dice, LIMIT_THRESHOLD_PCT);
    errors.self_discharge_pct = within(&dice, LIMIT_SELF_DISCHARGE_PCT);
    errors.temp_error_c = within(&dice, LIMIT_TEMP_C);
    errors.sb_period_s = between(&dice, 0, LIMIT_SB_PERIOD_S);
    for (int id = 0; id < BQ_POINT_COUNT; id++) {
        const size_t count = bq_chip_choice_count(chip, id);

        errors.choices.of[id] = count ? (uint8_t)(roll(&dice) % count) : 0;
    }
    if (board) {
        errors.supply_offset_v = board->supply_offset_v;
        errors.divider_pct = within(&dice, board->divider_pct);
        errors.temp_gap_c = within(&dice, board->temp_gap_c);
    }
    return errors;
}
