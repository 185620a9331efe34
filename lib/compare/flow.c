#include "lib/compare/flow.h"

#include <math.h>

/* An ADC that takes instants may miss the mean by this share of the swing that it sees. */
#define ALIAS_SHARE 0.05
/* And what it shows as slow pulses may be a fast ripple, whose mean is this share of its crests. */
#define LEAST_MEAN_SHARE 0.25
/* The most that the factors for charge and discharge differ by. */
#define FACTORS_APART 0.6
/* Samples that swing by this share of the current may hide a pulse of so many times that swing. */
#define PULSE_SWING 0.25
#define PULSE_PEAK 5.0

struct range flow_edge_uv(const struct bq_chip *chip, struct range dmf, enum way way)
{
    const double at_dmf_1_uv =
        way == WAY_CHARGE ? chip->rules->charge_uv : chip->rules->discharge_uv;

    return range_times((struct range){at_dmf_1_uv / dmf.high, at_dmf_1_uv / dmf.low},
                       range_about_one(LIMIT_THRESHOLD_PCT / 100));
}

static struct range at_the_chip(const struct allowance *allowance, struct range bench_uv)
{
    return range_widen(range_scale(bench_uv, allowance->adc), LIMIT_OFFSET_UV);
}

/* Where the chip's range ends on this side of 0. */
static struct range range_end_uv(const struct allowance *allowance, enum sr_side side)
{
    const struct range clips = allowance_follows(allowance, BQ_POINT_SR_RANGE, SR_RANGE_CLIPS);

    if (side == SR_POSITIVE)
        return range_at(SR_LIMIT_UV);
    return (struct range){-bqi_least_sr_uv(clips.high != 0), -bqi_least_sr_uv(clips.low != 0)};
}

/* Returns SR at any instant, as the chip may see it, positive this way. */
static struct range find_way(const struct flow_terms *terms, const struct hold *hold, enum way way,
                             struct flow_way *found)
{
    const struct allowance *allowance = terms->allowance;
    const bool positive = (allowance->chip->discharge_sign > 0) == (way == WAY_DISCHARGE);
    const enum sr_side side = positive ? SR_POSITIVE : SR_NEGATIVE;
    const struct range edge_uv = flow_edge_uv(allowance->chip, terms->dmf, way);
    const struct range end_uv = range_end_uv(allowance, side);
    const struct range instant_uv =
        at_the_chip(allowance, positive ? terms->sr_uv : range_negate(terms->sr_uv));
    const double alias_uv =
        allowance->bench.timing_s > 0 ? ALIAS_SHARE * range_width(terms->sr_uv) : 0;
    const double bench_uv = positive ? hold->inputs.sr_uv : -(double)hold->inputs.sr_uv;
    struct range mean_uv = range_widen(at_the_chip(allowance, range_at(bench_uv)), alias_uv);

    *found = (struct flow_way){.flowing = range_above(instant_uv, edge_uv), .unsure_uv = alias_uv};
    if (!found->flowing.high)
        return instant_uv;
    found->share = found->flowing;
    if (hold->missing) {
        mean_uv = (struct range){0, instant_uv.high};
    } else if (!found->flowing.low) {
        const bool wide_band = edge_uv.high + LIMIT_OFFSET_UV > FAINT_UV * allowance->adc.low;
        const double dropped_uv = hold->part_uv[SR_FAINT] + (wide_band ? edge_uv.high : 0);
        const double near_share = hold->share[side] + hold->share[SR_FAINT];
        const bool may_be_too_little =
            allowance->bench.timing_s > 0 &&
            LEAST_MEAN_SHARE * instant_uv.high < edge_uv.high + LIMIT_OFFSET_UV;

        mean_uv.low = mean_uv.low > edge_uv.high && !may_be_too_little
                          ? greater(mean_uv.low - dropped_uv, 0)
                          : 0;
        mean_uv.high = (hold->part_uv[side] + hold->part_uv[SR_FAINT]) * allowance->adc.high +
                       LIMIT_OFFSET_UV * near_share + alias_uv;
        found->unsure_uv += dropped_uv + LIMIT_OFFSET_UV * (1 - hold->share[side]) +
                            FACTORS_APART * hold->part_uv[SR_POSITIVE - side];
        if (!(allowance->bench.timing_s > 0))
            found->share = (struct range){wide_band ? 0 : hold->share[side], near_share};
    }
    if (instant_uv.high > end_uv.low) {
        found->unsure_uv += greater(bench_uv, 0) * (1 - end_uv.low / instant_uv.high);
        mean_uv.low *= end_uv.low / instant_uv.high;
    }
    /* The chip's filter may smooth a ripple's crests back into its range. */
    found->mean_uv = range_clamp(mean_uv, 0, instant_uv.low < end_uv.high ? INFINITY : end_uv.high);
    return (struct range){lesser(instant_uv.low, end_uv.low), lesser(instant_uv.high, end_uv.high)};
}

static struct range discharge_level(const struct flow_terms *terms, struct range out_uv)
{
    const struct bq_rules *rules = terms->allowance->chip->rules;
    struct range level = {0, 0};

    for (unsigned i = 0; i < rules->band_count; i++) {
        const struct bq_band *band = &rules->bands[i];
        struct range start_uv = range_at(band->start);

        if (rules->bands_follow_lmd)
            start_uv = range_times(
                terms->lmd, range_at(band->start * PAGE_COUNTS / terms->config->counts_per_mvh));
        if (band->spread.below_uv)
            start_uv =
                range_add(start_uv, (struct range){-band->spread.below_uv, band->spread.above_uv});
        else
            start_uv = range_times(start_uv, range_about_one(LIMIT_THRESHOLD_PCT / 100));
        level = range_add(level, range_above(out_uv, range_widen(start_uv, 1)));
    }
    return level;
}

static void find_factors(const struct bq_rules *rules, struct range steps, struct flow *flow)
{
    struct range charge = RANGE_EMPTY, discharge = RANGE_EMPTY;

    for (unsigned step = (unsigned)steps.low; step <= (unsigned)steps.high; step++) {
        if (flow->fast.high)
            charge = range_hull(charge, range_at(rules->fast_factor[step]));
        if (!flow->fast.low)
            charge = range_hull(charge, range_at(rules->trickle_factor[step]));
        for (unsigned level = (unsigned)flow->level.low; level <= (unsigned)flow->level.high;
             level++)
            discharge = range_hull(discharge, range_at(bqi_discharge_factor(rules, level, step)));
    }
    flow->way[WAY_CHARGE].factor = charge;
    flow->way[WAY_DISCHARGE].factor = discharge;
}

struct flow flow_find(const struct flow_terms *terms, const struct hold *hold)
{
    struct flow flow = {.fast = {0, 0}};
    const struct range in_uv = find_way(terms, hold, WAY_CHARGE, &flow.way[WAY_CHARGE]);
    const struct range out_uv = find_way(terms, hold, WAY_DISCHARGE, &flow.way[WAY_DISCHARGE]);

    if (flow.way[WAY_DISCHARGE].flowing.high)
        flow.level = range_times(discharge_level(terms, out_uv), flow.way[WAY_DISCHARGE].flowing);
    if (flow.way[WAY_CHARGE].flowing.high) {
        const double edge_uv = (double)FAST_RATE / terms->config->counts_per_mvh;

        flow.fast = range_above(
            in_uv, (struct range){edge_uv / terms->gain.high - 1, edge_uv / terms->gain.low + 1});
        if (terms->may_be_new &&
            allowance_has_other(terms->allowance, BQ_POINT_FAST_START, FAST_START_NONE))
            flow.fast.high = 1;
    }
    flow.may_pulse = terms->swing_uv > greater(FAINT_UV, PULSE_SWING * range_reach(terms->sr_uv));
    flow.peak_level = flow.level.high;
    if (flow.may_pulse)
        flow.peak_level =
            discharge_level(terms, range_at(greater(out_uv.high, 0) + PULSE_PEAK * terms->swing_uv))
                .high;
    find_factors(terms->allowance->chip->rules, terms->step, &flow);
    return flow;
}
