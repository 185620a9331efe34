#include "lib/compare/bounds.h"

#define S_PER_DAY 86400.0
#define UV_S_PER_MVH 3.6e6
#define LONG_AGO_S 1e6
#define SURE_COUNTS 2.0
#define FILTER_S (FILTER_US / 1e6)
/* The chip's last look at SB is no older than this. */
#define SB_HELD_S (LIMIT_SB_PERIOD_S + 0.1)

/* In a gap, the inputs are taken to stay about where they were. The next reading checks that. */
#define GAP_CURRENT_MARGIN 1.25
#define GAP_SB_UV 100000

static const struct range either = {0, 1};

/* Inputs that may be `timing_s` early or late may be anything that they were within twice that. */
static double blur_s(const struct bounds *bounds)
{
    return 2 * bounds->allowance->bench.timing_s;
}

double bounds_settle_s(const struct bounds *bounds)
{
    return SB_HELD_S + blur_s(bounds) + 0.1;
}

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

static struct range lately(const struct bounds *bounds, enum sensed what, double lag_s)
{
    if (!(lag_s > 0))
        return bounds->now.of[what];
    return range_hull(bounds->now.of[what], views_since(&bounds->past, what, lag_s));
}

struct range bounds_get(const struct bounds *bounds, enum sensed what, bool lagging)
{
    const struct bq_rules *rules = bounds->chip->rules;
    double lag_s = lagging ? SENSING_LAG_S + bounds->allowance->bench.timing_s : 0;

    if (what <= SENSED_DR || what == SENSED_BENCH_SR_UV)
        lag_s += bounds->allowance->refresh_s * (1 + TIMER_TOLERANCE);
    if (what == SENSED_OVLD && rules->overload_held)
        lag_s += rules->blind_us / 1e6 * (1 + TIMER_TOLERANCE);
    return lately(bounds, what, lag_s);
}

/* Adds `amount` while `holds`, and starts again when it does not. */
static double run_while(double *run, bool holds, double amount)
{
    return *run = holds ? *run + amount : 0;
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

/* Whether discharge has lasted long enough to turn the direction, as a flag. */
static struct range sense_turn(struct bounds *bounds, const struct flow *flow, double seconds,
                               struct stretch *stretch)
{
    const struct flow_way *in = &flow->way[WAY_CHARGE], *out = &flow->way[WAY_DISCHARGE];
    const struct range filter_s = range_times(range_at(FILTER_S), range_about_one(TIMER_TOLERANCE));
    const double maybe_s = seconds * out->share.high;
    struct range turn = {0, maybe_s > 0 && bounds->maybe_drawing_s + maybe_s >= filter_s.low};

    bounds->maybe_drawing_s = (in->share.low > 0 ? 0 : bounds->maybe_drawing_s) + maybe_s;
    run_while(&bounds->drawing_s, !in->flowing.high,
              stretch->loss.low > 0 ? seconds * out->share.low : 0);
    turn.low = stretch->loss.low > 0 && bounds->drawing_s >= filter_s.high;
    run_while(&bounds->drawn, !in->flowing.high,
              turn.low * stretch->loss.low *
                  lesser((bounds->drawing_s - filter_s.high) / seconds, 1));
    stretch->surely_drawn = bounds->drawn >= SURE_COUNTS;

    bounds->turned_down |= turn.high != 0;
    /* What a gap may have done to NACL, the next reading will show. */
    stretch->turns_up = bounds->turned_down && in->flowing.high && !(bounds->in_gap_s > 0);
    if (stretch->turns_up)
        bounds->turned_down = turn.high != 0;
    return turn;
}

static void sense_action(struct bounds *bounds, const struct flow *flow, double seconds,
                         struct stretch *stretch)
{
    const struct allowance *allowance = bounds->allowance;
    const struct range charging = flow->way[WAY_CHARGE].flowing;
    const struct range turn = sense_turn(bounds, flow, seconds, stretch);
    const bool cut =
        flow->way[WAY_DISCHARGE].flowing.high &&
        allowance_has(allowance, BQ_POINT_SHORT_DISCHARGE, SHORT_DISCHARGE_ENDS_CHARGE);
    const bool was_in_action = bounds->action_counts > 0;

    run_while(&bounds->paused_s, !charging.high, seconds);
    run_while(&bounds->maybe_paused_s, !charging.low, seconds);
    stretch->ends_action.low = turn.low || bounds->paused_s >= allowance->pause_s.high;
    /* An input that stands still is on one side of the chip's threshold, and stays there. */
    stretch->ends_action.high = stretch->ends_action.low || turn.high || cut ||
                                (bounds->maybe_paused_s >= allowance->pause_s.low &&
                                 bounds->steady_s < bounds_settle_s(bounds));
    stretch->pulsed = stretch->ends_action.high && charging.high &&
                      range_width(bounds->now.of[SENSED_BENCH_SR_UV]) > 0;
    bounds->steady_s += seconds;
    run_while(&bounds->in_action_s, !stretch->ends_action.high, seconds * charging.low);

    /* Even a chip that counts at half the rate has had its valid charge by twice the count. */
    if (charging.high && (stretch->ends_action.high || stretch->edv.high ||
                          bounds->action_counts < 2 * VALID_CHARGE_COUNT))
        bounds->odometer.of[SUM_SLIPPERY_S] += seconds;
    if (charging.high && (stretch->ends_action.high || (charging.low && !was_in_action)))
        bounds->odometer.of[SUM_ACTIONS]++;
    run_while(&bounds->action_counts, !stretch->ends_action.high, stretch->gain.low);
}

static struct range spread_round(struct range typical_uv, struct bq_spread spread)
{
    return range_add(typical_uv, (struct range){-spread.below_uv, spread.above_uv});
}

static void sense_edv(struct bounds *bounds, struct range sb_uv, const struct flow *flow,
                      double seconds, struct stretch *stretch)
{
    const struct bq_rules *rules = bounds->chip->rules;
    const double blind_s = rules->blind_us / 1e6;
    const struct range overload = range_above(flow->level, range_at(rules->overload_level - 1));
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
    stretch->edv = range_times(range_above(edv_uv, seen_uv), watching);
    if (rules->edvf_gap_uv)
        stretch->edvf = range_times(
            range_above(range_add(edv_uv, range_at(-rules->edvf_gap_uv)), seen_uv), watching);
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
    stretch->removed = out;
    stretch->returned = (struct range){1 - out.high, 1 - out.low};
    bounds->surely_present = !out.high;
}

static void sense_sb(struct bounds *bounds, const struct flow *flow, double seconds,
                     struct stretch *stretch)
{
    const struct allowance *allowance = bounds->allowance;
    const double held_s = SB_HELD_S + blur_s(bounds);
    const struct range sb_uv =
        range_widen(range_scale(lately(bounds, SENSED_BENCH_SB_UV, held_s), allowance->sb), 1);
    const struct range sr_uv = lately(bounds, SENSED_BENCH_SR_UV, held_s);
    const bool loaded = (bounds->chip->discharge_sign > 0 ? sr_uv.high : -sr_uv.low) >= FAINT_UV;

    bounds->now.of[SENSED_SB_UV] =
        range_scale(sb_uv, (struct range){1 - loaded * allowance->bench.sb_dip_pct / 100, 1});
    sense_edv(bounds, sb_uv, flow, seconds, stretch);
    sense_battery(bounds, stretch);
    /* Between the dips it is higher, which VSB may catch. */
    bounds->now.of[SENSED_SB_UV].high += loaded * sb_uv.high * allowance->bench.sb_dip_pct / 100;
}

static void show(struct bounds *bounds, const struct warmth *warmth, const struct flow *flow)
{
    const struct bq_rules *rules = bounds->chip->rules;
    struct range *of = bounds->now.of, *cold = &of[SENSED_COLD];

    of[SENSED_CHGS] = flow->way[WAY_CHARGE].flowing;
    of[SENSED_CR] = rules->has_cr ? range_times(flow->fast, of[SENSED_CHGS]) : range_at(0);
    of[SENSED_DR] = range_clamp(flow->level, 0, rules->top_dr);
    of[SENSED_STEP] = warmth->step;
    of[SENSED_STEP_EXPECTED] = warmth->expected_step;
    cold->low = warmth->sensed_mc.high < (cold->low ? rules->cold_hysteresis_mc : 0);
    cold->high = warmth->sensed_mc.low < (cold->high ? rules->cold_hysteresis_mc : 0);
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
    sense_sb(bounds, &flow, seconds, stretch);
    sense_action(bounds, &flow, seconds, stretch);
    show(bounds, &warmth, &flow);
    views_add(&bounds->past, &bounds->now, seconds);
    run_odometer(bounds, &flow, warmth.gain, seconds, stretch);
}
