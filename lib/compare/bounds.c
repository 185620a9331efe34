#include "lib/compare/bounds_parts.h"

#define S_PER_DAY 86400.0
#define UV_S_PER_MVH 3.6e6
#define LONG_AGO_S 1e6
#define CHANGE_UV 20.0
/* In a gap, the inputs are taken to stay about where they were. The next reading checks that. */
#define GAP_CURRENT_MARGIN 1.25
#define GAP_SB_UV 100000

static const struct range either = {0, 1};

static void forget_timers(struct bounds *bounds)
{
    bounds->maybe_no_overload_s = LONG_AGO_S;
    bounds->steady_s = bounds->in_action_s = bounds->paused_s = 0;
    bounds->charged = bounds->drawn = bounds->action_counts = 0;
    bounds->turned_down = true;
}

static void show_flags(struct bounds *bounds, unsigned flags1, unsigned flags2)
{
    struct range *of = bounds->now.of;

    of[SENSED_CHGS] = range_at(!!(flags1 & FLGS1_CHGS));
    of[SENSED_MCV] = range_at(!!(flags1 & FLGS1_MCV));
    of[SENSED_CR] = range_at(!!(flags2 & FLGS2_CR));
    of[SENSED_OVLD] = range_at(flags2 & FLGS2_OVLD);
    of[SENSED_DR] = range_at((flags2 & FLGS2_DR) >> FLGS2_DR_SHIFT);
    views_add(&bounds->past, &bounds->now, 0);
}

static void allow_no_flags(struct bounds *bounds)
{
    for (size_t i = SENSED_CHGS; i <= SENSED_DR; i++)
        bounds->now.of[i].low = 0;
    views_add(&bounds->past, &bounds->now, 0);
}

void bounds_start(struct bounds *bounds, const struct allowance *allowance,
                  const struct bq_gauge *emu, bool same_state)
{
    const struct bq_state *state = &emu->state;
    const bool continues = bounds->chip == emu->chip && bounds->has_inputs;
    struct range *of = bounds->now.of;

    if (!continues) {
        *bounds = (struct bounds){.chip = emu->chip,
                                  .last.inputs.sb_uv = (int32_t)state->sb_uv,
                                  .gain = allowance->gain,
                                  .no_overload_s = same_state && !state->blind_us ? LONG_AGO_S : 0,
                                  .maybe_paused_s = LONG_AGO_S,
                                  .above_edv_s = LONG_AGO_S,
                                  .odometer = bounds->odometer};
        for (size_t i = 0; i < SENSED_COUNT; i++)
            of[i] = RANGE_EMPTY;
        of[SENSED_COUNTS_PER_S] = range_at(0);
        of[SENSED_STEP_EXPECTED] = (struct range){0, STEP_COUNT - 1};
    }
    if (!continues || same_state) {
        forget_timers(bounds);
        bounds->die = (struct die){0};
        of[SENSED_STEP] = range_hull(of[SENSED_STEP], range_at(state->temp_step));
        of[SENSED_STEP_EXPECTED] = range_hull(of[SENSED_STEP_EXPECTED], of[SENSED_STEP]);
        of[SENSED_SB_UV] = range_hull(of[SENSED_SB_UV], range_at(state->sb_uv));
        of[SENSED_COLD] = range_hull(of[SENSED_COLD], same_state ? range_at(state->cold) : either);
        show_flags(bounds, state->flags1, state->flags2);
    }
    /* A chip that has only just been reset has yet to raise its flags. */
    if (state->flags1 & FLGS1_BRP && !(state->flags1 & FLGS1_CHGS) && !state->flags2)
        allow_no_flags(bounds);
    bounds->allowance = allowance;
    bounds->config = emu->config;
    bounds->dmf = range_at(state->dmf);
    bounds->vts = range_at(state->vts);
    bounds->turned_down |= bounds->charged < SURE_COUNTS;
}

void bounds_reset(struct bounds *bounds, bool surely, bool by_rst)
{
    const struct bq_rules *rules = bounds->chip->rules;

    if (surely &&
        !(by_rst && allowance_has(bounds->allowance, BQ_POINT_RST_EXTRAS, RST_EXTRAS_KEPT)))
        bounds->dmf = bounds->vts = RANGE_EMPTY;
    bounds->dmf = range_hull(bounds->dmf, range_at(rules->reset_dmf));
    bounds->vts = range_hull(bounds->vts, range_at(rules->reset_vts));
    bounds->odometer.of[SUM_BREAKS]++;
    forget_timers(bounds);
    allow_no_flags(bounds);
}

struct range bounds_get(const struct bounds *bounds, enum sensed what, bool lagging)
{
    const struct bq_rules *rules = bounds->chip->rules;
    double lag_s = lagging ? SENSING_LAG_S + bounds->allowance->bench.timing_s : 0;

    /* A reading from a real wire waits for the samples that follow, and this one cannot. */
    if (bounds->changing && !lagging && what <= SENSED_DR && what != SENSED_MCV)
        return (struct range){0, what == SENSED_DR ? rules->top_dr : 1};
    if (bounds->changing && !lagging && what == SENSED_BENCH_SR_UV)
        return RANGE_ALL;
    if (what <= SENSED_DR || what == SENSED_BENCH_SR_UV)
        lag_s += bounds->allowance->refresh_s * (1 + TIMER_TOLERANCE);
    if (what == SENSED_OVLD && rules->overload_held)
        lag_s += rules->blind_us / 1e6 * (1 + TIMER_TOLERANCE);
    return lately(bounds, what, lag_s);
}

/* Notes the bench's SR and SB, or in a gap what they may be. */
static void see(struct bounds *bounds, const struct hold *hold)
{
    const double one_c_uv = 1000.0 * bounds->config.pfc / bounds->config.counts_per_mvh;
    const struct bq_inputs *last = &bounds->last.inputs;
    struct range *of = bounds->now.of;

    if (hold->missing || bounds->in_gap_s > 0 || hold->sr_uv.low != last->sr_uv ||
        hold->sr_uv.high != last->sr_uv)
        bounds->steady_s = 0;
    if (hold->missing) {
        of[SENSED_BENCH_SR_UV] = range_widen(
            range_at(0), greater(fabs((double)last->sr_uv), one_c_uv) * GAP_CURRENT_MARGIN);
        of[SENSED_BENCH_SB_UV] = range_widen(range_at(last->sb_uv), GAP_SB_UV);
        bounds->odometer.of[SUM_BREAKS]++;
        return;
    }
    of[SENSED_BENCH_SR_UV] = hold->sr_uv;
    of[SENSED_BENCH_SB_UV] = hold->sb_uv;
    bounds->last = *hold;
    bounds->has_inputs = true;
}

static void sense_counts(struct bounds *bounds, const struct flow *flow, struct range gain,
                         double seconds, struct stretch *stretch)
{
    const double per_uv_s = bounds->config.counts_per_mvh / UV_S_PER_MVH / FACTOR_ONE;
    const struct range per_uv = range_times(gain, range_at(per_uv_s * seconds));
    const struct flow_way *in = &flow->way[WAY_CHARGE], *out = &flow->way[WAY_DISCHARGE];
    const double peak_uv = range_reach(bounds->now.of[SENSED_BENCH_SR_UV]) + LIMIT_OFFSET_UV;
    const double factor =
        greater(in->factor.high * in->flowing.high, out->factor.high * out->flowing.high);

    stretch->gain = range_times(in->mean_uv, range_times(in->factor, per_uv));
    stretch->loss = range_times(out->mean_uv, range_times(out->factor, per_uv));
    stretch->surely_charged =
        run_while(&bounds->charged, in->flowing.low != 0, stretch->gain.low) >= SURE_COUNTS;
    stretch->late_counts =
        stretch->gain.high / seconds * greater(WIRE_TIMING_S, bounds->allowance->bench.timing_s);
    bounds->now.of[SENSED_COUNTS_PER_S] =
        range_at(lesser(peak_uv, SR_LIMIT_UV) * factor * per_uv_s * gain.high);
}

static void sense_decay(struct bounds *bounds, struct range step, double seconds, struct range nac,
                        struct stretch *stretch)
{
    const struct range warm_s = {seconds * bqi_self_weight((unsigned)step.low) / 4,
                                 seconds * bqi_self_weight((unsigned)step.high) / 4};
    const double days = bounds->config.self_discharge_days;
    struct range self;

    stretch->decay = range_times(range_times(warm_s, range_at(days ? 1 / (S_PER_DAY * days) : 0)),
                                 range_about_one(LIMIT_SELF_DISCHARGE_PCT / 100));
    self = range_times(stretch->decay, nac);
    bounds->odometer.of[SUM_SELF] += range_middle(self);
    bounds->odometer.of[SUM_SELF_DOUBT] += range_width(self) / 2;
    bounds->odometer.of[SUM_WARM_S] += range_middle(warm_s);
}

static void show(struct bounds *bounds, const struct warmth *warmth, const struct flow *flow)
{
    const struct bq_rules *rules = bounds->chip->rules;
    struct range *of = bounds->now.of, *cold = &of[SENSED_COLD];

    of[SENSED_CHGS] = flow->way[WAY_CHARGE].flowing;
    of[SENSED_CR] = rules->has_cr ? range_times(flow->fast, of[SENSED_CHGS]) : range_at(0);
    of[SENSED_DR] =
        range_clamp((struct range){flow->level.low, flow->peak_level}, 0, rules->top_dr);
    of[SENSED_STEP] = warmth->step;
    of[SENSED_STEP_EXPECTED] = warmth->expected_step;
    cold->low = warmth->sensed_mc.high < (cold->low ? rules->cold_hysteresis_mc : 0);
    cold->high = warmth->sensed_mc.low < (cold->high ? rules->cold_hysteresis_mc : 0);
    /* An ADC that takes instants may miss a pulse of discharge within a charge. */
    if (bounds->allowance->bench.timing_s > 0 && of[SENSED_CHGS].high &&
        bounds->undrawn_s < MISSED_PULSES_S) {
        of[SENSED_OVLD].high = 1;
        of[SENSED_DR].high = rules->top_dr;
        of[SENSED_CHGS].low = of[SENSED_CR].low = 0;
    }
    if (flow->may_pulse)
        of[SENSED_CHGS].low = of[SENSED_CR].low = 0;
    if (bounds->in_gap_s > 0) {
        of[SENSED_CHGS] = of[SENSED_MCV] = of[SENSED_CR] = of[SENSED_OVLD] = either;
        of[SENSED_DR] = (struct range){0, rules->top_dr};
        of[SENSED_SB_UV] = (struct range){0, SB_SCALE_UV};
        bounds->no_overload_s = 0;
    }
}

static void run_odometer(struct bounds *bounds, const struct flow *flow, double warm_gain,
                         double seconds, const struct stretch *stretch)
{
    const double bare_per_uv =
        -bounds->chip->discharge_sign * seconds * bounds->config.counts_per_mvh / UV_S_PER_MVH;
    const struct flow_way *way = &flow->way[stretch->gain.low > 0 ? WAY_CHARGE : WAY_DISCHARGE];
    const double most = greater(stretch->gain.high, stretch->loss.high);
    const double sr_uv = (double)bqi_clamp(bounds->last.inputs.sr_uv, -SR_LIMIT_UV, SR_LIMIT_UV);
    double *sum = bounds->odometer.of;

    sum[SUM_SECONDS] += seconds;
    sum[SUM_BARE_PER_UV] += bare_per_uv;
    sum[SUM_SR_UV_S] += sr_uv * seconds;
    sum[SUM_MOST_GAINED] += stretch->gain.high;
    sum[SUM_MOST_LOST] += stretch->loss.high;
    if (way->mean_uv.low > 0) {
        const double per_uv = bare_per_uv * range_middle(way->factor) / FACTOR_ONE;
        const double moved = fabs(per_uv * sr_uv);

        sum[SUM_COUNTS] += per_uv * sr_uv;
        sum[SUM_COUNTS_PER_UV] += per_uv;
        sum[SUM_MOVED] += moved;
        sum[SUM_LEEWAY] += bounds->gain * (moved + LIMIT_OFFSET_UV * fabs(per_uv));
        sum[SUM_WARM_LEEWAY] += warm_gain * moved;
        sum[SUM_DOUBT] += most * range_width(way->factor) / 2 / way->factor.high +
                          way->unsure_uv * fabs(per_uv) * (1 + bounds->gain);
    } else {
        sum[SUM_DOUBT] += most;
    }
}

void bounds_take(struct bounds *bounds, const struct hold *hold, double seconds, struct range lmd,
                 struct range nac, struct stretch *stretch)
{
    const struct allowance *allowance = bounds->allowance;
    struct flow_terms terms = {.allowance = allowance,
                               .config = &bounds->config,
                               .dmf = bounds->dmf,
                               .lmd = lmd,
                               .may_be_new =
                                   bounds->in_action_s < FAST_START_US / 1e6 + SENSING_LAG_S};
    struct warmth warmth;
    struct flow flow;

    if (!hold->missing && bounds->has_inputs &&
        (seconds < FILTER_US / 1e6 || range_width(hold->sr_uv) > 0))
        terms.swing_uv = range_width(range_hull(hold->sr_uv, range_at(bounds->last.inputs.sr_uv)));
    bounds->changing = terms.swing_uv > CHANGE_UV;
    see(bounds, hold);
    run_while(&bounds->in_gap_s, hold->missing, seconds);
    warmth = die_take(&bounds->die, allowance, &bounds->last, seconds);
    bounds->gain = (1 + allowance->gain + warmth.gain) * allowance->adc.high - 1;
    terms.sr_uv = lately(bounds, SENSED_BENCH_SR_UV, blur_s(bounds));
    terms.step = warmth.step;
    terms.gain = range_about_one(allowance->gain + warmth.gain);
    flow = flow_find(&terms, hold);

    *stretch = (struct stretch){.freezing = range_above(range_at(STEP_0_C), warmth.step)};
    sense_counts(bounds, &flow, terms.gain, seconds, stretch);
    sense_decay(bounds, warmth.step, seconds, nac, stretch);
    bounds_sense_sb(bounds, &flow, seconds, stretch);
    bounds_sense_action(bounds, &flow, seconds, stretch);
    show(bounds, &warmth, &flow);
    views_add(&bounds->past, &bounds->now, seconds);
    run_odometer(bounds, &flow, warmth.gain, seconds, stretch);
}
