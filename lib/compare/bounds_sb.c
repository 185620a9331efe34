#include "lib/compare/bounds_parts.h"

/* The chip's last look at SB is no older than this. */
#define SB_HELD_S (LIMIT_SB_PERIOD_S + 0.1)
/*
 * A chip that samples SB may meet only a ripple's crests, which is less likely with each look. More
 * than this share of SB would also hide a chip with no EDV, as a nickel pack's end is so steep.
 */
#define MOST_CREST 0.02
#define CRESTS_S (4 * LIMIT_SB_PERIOD_S)

double bounds_settle_s(const struct bounds *bounds)
{
    return SB_HELD_S + blur_s(bounds) + 0.1;
}

static struct range spread_round(struct range typical_uv, struct bq_spread spread)
{
    return range_add(typical_uv, (struct range){-spread.below_uv, spread.above_uv});
}

/* Whether SB is below a threshold. `below_s` keeps how long its mean has been. */
static struct range is_below(struct range threshold_uv, struct range seen_uv, double crest_uv,
                             double seconds, double *below_s)
{
    struct range below = range_above(threshold_uv, seen_uv);

    run_while(below_s, below.low > 0, seconds);
    below.low = threshold_uv.low > seen_uv.high + crest_uv * greater(1 - *below_s / CRESTS_S, 0);
    return below;
}

static void sense_edv(struct bounds *bounds, struct range sb_uv, double crest_uv,
                      const struct flow *flow, double seconds, struct stretch *stretch)
{
    const struct bq_rules *rules = bounds->chip->rules;
    const double blind_s = rules->blind_us / 1e6;
    const struct range overload = range_above((struct range){flow->level.low, flow->peak_level},
                                              range_at(rules->overload_level - 1));
    const struct range edv_uv =
        spread_round((struct range){bqi_edv_uv(rules, (uint8_t)bounds->vts.low),
                                    bqi_edv_uv(rules, (uint8_t)bounds->vts.high)},
                     rules->edv_spread);
    const struct range seen_uv = bounds->now.of[SENSED_SB_UV];
    struct range watching;

    watching.low =
        run_while(&bounds->no_overload_s, !overload.high, seconds) >= blind_s + SENSING_LAG_S;
    watching.high = run_while(&bounds->maybe_no_overload_s, !overload.low, seconds) >=
                    blind_s * (1 - TIMER_TOLERANCE);
    /* Cells that are well into a charge do not run empty. */
    if (bounds->sb_unknown && flow->way[WAY_CHARGE].flowing.low &&
        bounds->action_counts >= 2 * VALID_CHARGE_COUNT)
        watching = range_at(0);
    stretch->edv =
        range_times(is_below(edv_uv, seen_uv, crest_uv, seconds, &bounds->below_edv_s), watching);
    if (rules->edvf_gap_uv)
        stretch->edvf = range_times(is_below(range_add(edv_uv, range_at(-rules->edvf_gap_uv)),
                                             seen_uv, crest_uv, seconds, &bounds->below_edvf_s),
                                    watching);
    run_while(&bounds->above_edv_s, sb_uv.low >= edv_uv.high, seconds);
    bounds->now.of[SENSED_OVLD] = overload;
}

static void sense_battery(struct bounds *bounds, struct stretch *stretch)
{
    const struct bq_rules *rules = bounds->chip->rules;
    const struct range sb_uv = bounds->now.of[SENSED_SB_UV];
    struct range high = {0, 0}, out = {0, 0};

    if (rules->mcv_uv)
        high = range_above(sb_uv, spread_round(range_at(rules->mcv_uv), rules->mcv_spread));
    if (rules->detects_removal)
        out = range_above((struct range){REMOVAL_LEAST_UV, SB_REPLACED_UV}, sb_uv);
    if (rules->mcv_is_removal)
        high = out = range_clamp(range_add(out, high), 0, 1);
    bounds->now.of[SENSED_MCV] = high;
    if (bounds->sb_unknown)
        out = range_at(0);
    stretch->removed = out;
    stretch->returned = (struct range){1 - out.high, 1 - out.low};
    bounds->surely_present = !out.high;
}

void bounds_sense_sb(struct bounds *bounds, const struct flow *flow, double seconds,
                     struct stretch *stretch)
{
    const struct allowance *allowance = bounds->allowance;
    const double held_s = SB_HELD_S + blur_s(bounds);
    const struct range bench_uv = lately(bounds, SENSED_BENCH_SB_UV, held_s);
    const bool unknown = bench_uv.low <= COMPARE_SB_UNKNOWN;
    const struct range sb_uv = unknown ? (struct range){0, 2 * SB_SCALE_UV}
                                       : range_widen(range_scale(bench_uv, allowance->sb), 1);
    const struct range sr_uv = lately(bounds, SENSED_BENCH_SR_UV, held_s);
    const bool loaded = (bounds->chip->discharge_sign > 0 ? sr_uv.high : -sr_uv.low) >=
                        flow_edge_uv(bounds->chip, bounds->dmf, WAY_DISCHARGE).low;
    const double dip = loaded * allowance->bench.sb_dip_pct / 100;

    bounds->sb_unknown = unknown;
    bounds->now.of[SENSED_SB_UV] = range_scale(sb_uv, (struct range){1 - dip, 1});
    sense_edv(bounds, sb_uv, lesser(dip, MOST_CREST) * sb_uv.high, flow, seconds, stretch);
    sense_battery(bounds, stretch);
    /* Between the dips it is higher, which VSB may catch. */
    bounds->now.of[SENSED_SB_UV].high += dip * sb_uv.high;
}
