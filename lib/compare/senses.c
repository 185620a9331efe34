#include "lib/compare/senses.h"

#include "lib/compare/tolerance.h"

#define S_PER_DAY 86400.0
#define UV_S_PER_MVH 3.6e6
#define LONG_AGO_S 1e6
#define SURE_COUNTS 2.0

/* In a gap, the inputs are taken to stay about where they were. The next reading checks that. */
#define GAP_CURRENT_MARGIN 1.25
#define GAP_SB_UV 100000

static const struct range gain_range = {1 - GAIN_TOLERANCE, 1 + GAIN_TOLERANCE};
static const struct range either = {0, 1};

/* The inputs as a chip with any allowed offset may see them. */
struct seen {
    struct range in_uv, out_uv; /* SR, positive for charge and for discharge */
    struct range sb_uv, temp_mc, step;
};

/* The current as such a chip may take it. */
struct flow {
    struct range charging, discharging, fast, level;
    struct range charge_factor, discharge_factor;
};

static void forget_timers(struct senses *senses)
{
    senses->maybe_no_overload_s = LONG_AGO_S;
    senses->steady_s = senses->in_action_s = senses->paused_s = 0;
    senses->edv_s = senses->edvf_s = senses->charged = senses->drawn = 0;
    senses->action_counts = 0;
}

static void show_gauge(struct senses *senses, const struct bq_state *state)
{
    struct range *of = senses->now.of;

    of[SENSED_CHGS] = range_at(!!(state->flags1 & FLGS1_CHGS));
    of[SENSED_MCV] = range_at(!!(state->flags1 & FLGS1_MCV));
    of[SENSED_CR] = range_at(!!(state->flags2 & FLGS2_CR));
    of[SENSED_OVLD] = range_at(state->flags2 & FLGS2_OVLD);
    of[SENSED_DR] = range_at((state->flags2 & FLGS2_DR) >> FLGS2_DR_SHIFT);
}

void senses_start(struct senses *senses, const struct bq_gauge *emu, bool same_state)
{
    const struct bq_state *state = &emu->state;
    const bool same_chip = senses->chip == emu->chip;
    const bool continues = same_chip && senses->has_inputs;
    struct range *of = senses->now.of;

    if (!continues) {
        *senses = (struct senses){.chip = emu->chip, .chip_step_age_s = LONG_AGO_S};
        senses->last.inputs.sb_uv = (int32_t)state->sb_uv;
        senses->no_overload_s = same_state && !state->blind_us ? LONG_AGO_S : 0;
        senses->maybe_paused_s = LONG_AGO_S;
    }
    if (!continues || same_state) {
        forget_timers(senses);
        show_gauge(senses, state);
        of[SENSED_STEP] =
            range_hull(range_at(state->temp_step), continues ? of[SENSED_STEP] : RANGE_EMPTY);
        of[SENSED_SB_UV] =
            range_hull(range_at(state->sb_uv), continues ? of[SENSED_SB_UV] : RANGE_EMPTY);
        of[SENSED_COLD] = range_hull(same_state ? range_at(state->cold) : either,
                                     continues ? of[SENSED_COLD] : RANGE_EMPTY);
    }
    if (!continues)
        senses->recent = senses->older = senses->now;
    senses->config = emu->config;
    senses->dmf = range_at(state->dmf);
    senses->vts = range_at(state->vts);
    senses->odometer = (struct odometer){0};
}

void senses_reset(struct senses *senses)
{
    forget_timers(senses);
    show_gauge(senses, &(struct bq_state){0});
    senses->dmf = range_at(senses->chip->rules->reset_dmf);
    senses->vts = range_at(senses->chip->rules->reset_vts);
}

struct range senses_get(const struct senses *senses, enum sensed what, bool lagging)
{
    if (!lagging)
        return senses->now.of[what];
    return range_hull(senses->now.of[what],
                      range_hull(senses->recent.of[what], senses->older.of[what]));
}

static struct seen see(const struct senses *senses, const struct hold *hold, double seconds)
{
    const struct bq_inputs *inputs = &senses->last.inputs;
    const double out_uv = (double)inputs->sr_uv * senses->chip->discharge_sign;
    struct seen seen = {.out_uv = range_at(out_uv), .sb_uv = range_at(inputs->sb_uv)};

    if (hold->missing) {
        const double one_c_uv = 1000.0 * senses->config.pfc / senses->config.counts_per_mvh;

        seen.out_uv =
            range_widen(range_at(0), greater(fabs(out_uv), one_c_uv) * GAP_CURRENT_MARGIN);
        seen.sb_uv = range_widen(seen.sb_uv, GAP_SB_UV);
    }
    seen.out_uv =
        range_clamp(range_widen(seen.out_uv, OFFSET_TOLERANCE_UV), -SR_LIMIT_UV, SR_LIMIT_UV);
    seen.in_uv = (struct range){-seen.out_uv.high, -seen.out_uv.low};

    if (senses->last.temp_known) {
        seen.temp_mc = range_widen(range_at(inputs->temp_mc), TEMP_TOLERANCE_MC);
    } else if (senses->chip_step_age_s + seconds < SENSES_STEP_LASTS_S) {
        /* The chip's step and its neighbours. */
        seen.temp_mc.low = (senses->chip_step.low - 1 - STEP_0_C) * 10000;
        seen.temp_mc.high = (senses->chip_step.high + 2 - STEP_0_C) * 10000 - 1;
    } else {
        seen.temp_mc = (struct range){INT32_MIN, INT32_MAX};
    }
    seen.step.low = bqi_temp_step((int64_t)seen.temp_mc.low);
    seen.step.high = bqi_temp_step((int64_t)seen.temp_mc.high);
    return seen;
}

static struct range spread_round(struct range typical_uv, struct bq_spread spread)
{
    return (struct range){typical_uv.low - spread.below_uv, typical_uv.high + spread.above_uv};
}

static struct range discharge_level(const struct senses *senses, struct range out_uv,
                                    struct range lmd)
{
    const struct bq_rules *rules = senses->chip->rules;
    struct range level = {0, 0};

    for (unsigned i = 0; i < rules->band_count; i++) {
        const struct bq_band *band = &rules->bands[i];
        struct range start_uv = range_at(band->start);

        if (rules->bands_follow_lmd)
            start_uv = range_times(
                lmd, range_at(band->start * PAGE_COUNTS / senses->config.counts_per_mvh));
        /* A band with no limits of its own is a count rate, and so shares the gain's. */
        if (band->spread.below_uv)
            start_uv = spread_round(start_uv, band->spread);
        else
            start_uv =
                (struct range){start_uv.low / gain_range.high, start_uv.high / gain_range.low};
        level = range_add(level, range_above(out_uv, range_widen(start_uv, 1)));
    }
    return level;
}

static void find_factors(const struct bq_rules *rules, struct range steps, struct flow *flow)
{
    flow->charge_factor = flow->discharge_factor = RANGE_EMPTY;
    for (unsigned step = (unsigned)steps.low; step <= (unsigned)steps.high; step++) {
        if (flow->fast.high)
            flow->charge_factor =
                range_hull(flow->charge_factor, range_at(rules->fast_factor[step]));
        if (!flow->fast.low)
            flow->charge_factor =
                range_hull(flow->charge_factor, range_at(rules->trickle_factor[step]));
        for (unsigned level = (unsigned)flow->level.low; level <= (unsigned)flow->level.high;
             level++)
            flow->discharge_factor = range_hull(flow->discharge_factor,
                                                range_at(bqi_discharge_factor(rules, level, step)));
    }
}

static struct range dead_band_edge(const struct senses *senses, int32_t at_dmf_1_uv)
{
    return (struct range){at_dmf_1_uv / senses->dmf.high, at_dmf_1_uv / senses->dmf.low};
}

static struct flow find_flow(const struct senses *senses, const struct seen *seen, struct range lmd)
{
    const struct bq_rules *rules = senses->chip->rules;
    struct flow flow = {
        .charging = range_above(seen->in_uv, dead_band_edge(senses, rules->charge_uv)),
        .discharging = range_above(seen->out_uv, dead_band_edge(senses, rules->discharge_uv)),
    };

    if (flow.discharging.high)
        flow.level = range_times(discharge_level(senses, seen->out_uv, lmd), flow.discharging);
    if (flow.charging.high) {
        const double edge_uv = (double)FAST_RATE / senses->config.counts_per_mvh;

        flow.fast = range_above(seen->in_uv, (struct range){edge_uv / gain_range.high - 1,
                                                            edge_uv / gain_range.low + 1});
        if (senses->in_action_s < FAST_START_US / 1e6 + SENSING_LAG_S)
            flow.fast.high = 1;
    }
    find_factors(rules, seen->step, &flow);
    return flow;
}

/* Adds `amount` while `holds`, and starts again when it does not. */
static double run_while(double *run, bool holds, double amount)
{
    return *run = holds ? *run + amount : 0;
}

/* A condition that the chip may act on at once, and must once it has had time to notice. */
static struct range noticed(struct range condition, double *held_s, double seconds)
{
    condition.low = run_while(held_s, condition.low != 0, seconds) >= SENSING_LAG_S;
    return condition;
}

static void sense_counts(struct senses *senses, const struct seen *seen, const struct flow *flow,
                         double seconds, struct stretch *stretch)
{
    const double per_uv_s = senses->config.counts_per_mvh / UV_S_PER_MVH / FACTOR_ONE;
    const struct range per_uv = range_times(gain_range, range_at(per_uv_s * seconds));
    const double days = senses->config.self_discharge_days;
    const double decay = days ? seconds / (4 * S_PER_DAY * days) : 0;

    stretch->gain = range_times(range_times(range_clamp(seen->in_uv, 0, INFINITY), flow->charging),
                                range_times(flow->charge_factor, per_uv));
    stretch->loss =
        range_times(range_times(range_clamp(seen->out_uv, 0, INFINITY), flow->discharging),
                    range_times(flow->discharge_factor, per_uv));
    stretch->decay = (struct range){
        decay * bqi_self_weight((unsigned)seen->step.low) * (1 - SELF_DISCHARGE_TOLERANCE),
        decay * bqi_self_weight((unsigned)seen->step.high) * (1 + SELF_DISCHARGE_TOLERANCE)};
    stretch->surely_charged =
        run_while(&senses->charged, flow->charging.low != 0, stretch->gain.low) >= SURE_COUNTS;
    stretch->surely_drawn =
        run_while(&senses->drawn, !flow->charging.high, stretch->loss.low) >= SURE_COUNTS;
    stretch->late_counts = stretch->gain.high / seconds * TIMING_TOLERANCE_S;
    senses->now.of[SENSED_COUNTS_PER_S] =
        range_at(greater(stretch->gain.high, stretch->loss.high) / seconds);
}

static void sense_action(struct senses *senses, const struct flow *flow, double seconds,
                         struct stretch *stretch)
{
    const double pause_s = ACTION_PAUSE_US / 1e6;
    const bool resumes = flow->charging.low && senses->paused_s > 0;

    if (resumes)
        senses->action_had_pause = senses->paused_s < pause_s + PAUSE_TOLERANCE_S;
    run_while(&senses->paused_s, !flow->charging.high, seconds);
    run_while(&senses->maybe_paused_s, !flow->charging.low, seconds);
    stretch->ends_action.low =
        flow->discharging.low || senses->paused_s >= pause_s + PAUSE_TOLERANCE_S;
    /* An input that stands still is on one side of the chip's threshold, and stays there. */
    stretch->ends_action.high = stretch->ends_action.low || flow->discharging.high ||
                                (senses->maybe_paused_s >= pause_s - PAUSE_TOLERANCE_S &&
                                 senses->steady_s < SENSES_SETTLE_S);
    senses->steady_s += seconds;
    run_while(&senses->in_action_s, !stretch->ends_action.high, seconds * flow->charging.low);
}

static void sense_edv(struct senses *senses, const struct seen *seen, const struct flow *flow,
                      double seconds, struct stretch *stretch)
{
    const struct bq_rules *rules = senses->chip->rules;
    const double blind_s = rules->blind_us / 1e6;
    const struct range overload = range_above(flow->level, range_at(rules->overload_level - 1));
    const struct range edv_uv =
        spread_round((struct range){bqi_edv_uv(rules, (uint8_t)senses->vts.low),
                                    bqi_edv_uv(rules, (uint8_t)senses->vts.high)},
                     rules->edv_spread);
    const struct range edvf_uv = range_add(edv_uv, range_at(-rules->edvf_gap_uv));
    struct range watching;

    watching.low =
        run_while(&senses->no_overload_s, !overload.high, seconds) >= blind_s + SENSING_LAG_S;
    watching.high = run_while(&senses->maybe_no_overload_s, !overload.low, seconds) >=
                    blind_s - HOLD_TOLERANCE_S;
    stretch->edv =
        range_times(noticed(range_above(edv_uv, seen->sb_uv), &senses->edv_s, seconds), watching);
    if (rules->edvf_gap_uv)
        stretch->edvf = range_times(
            noticed(range_above(edvf_uv, seen->sb_uv), &senses->edvf_s, seconds), watching);
    stretch->freezing = range_above(range_at(STEP_0_C), seen->step);

    senses->now.of[SENSED_OVLD] = overload;
    if (rules->overload_held && senses->no_overload_s < blind_s + HOLD_TOLERANCE_S)
        senses->now.of[SENSED_OVLD].high = 1;
}

static void sense_battery(struct senses *senses, const struct seen *seen, double seconds,
                          struct stretch *stretch)
{
    const struct bq_rules *rules = senses->chip->rules;
    struct range high = {0, 0}, out = {0, 0};

    if (rules->mcv_uv)
        high = range_above(seen->sb_uv, spread_round(range_at(rules->mcv_uv), rules->mcv_spread));
    if (rules->detects_removal)
        out = range_above((struct range){REMOVAL_LEAST_UV, SB_REPLACED_UV}, seen->sb_uv);
    if (rules->mcv_is_removal)
        high = out = range_clamp(range_add(out, high), 0, 1);
    senses->now.of[SENSED_MCV] = high;
    stretch->removed = noticed(out, &senses->removed_s, seconds);
    stretch->returned =
        noticed((struct range){1 - out.high, 1 - out.low}, &senses->returned_s, seconds);
}

static void show(struct senses *senses, const struct seen *seen, const struct flow *flow)
{
    const struct bq_rules *rules = senses->chip->rules;
    struct range *of = senses->now.of, *cold = &of[SENSED_COLD];

    of[SENSED_CHGS] = flow->charging;
    of[SENSED_CR] = rules->has_cr ? range_times(flow->fast, flow->charging) : range_at(0);
    of[SENSED_DR] = range_clamp(flow->level, 0, rules->top_dr);
    of[SENSED_STEP] = seen->step;
    of[SENSED_SB_UV] = seen->sb_uv;
    cold->low = seen->temp_mc.high < (cold->low ? rules->cold_hysteresis_mc : 0);
    cold->high = seen->temp_mc.low < (cold->high ? rules->cold_hysteresis_mc : 0);
}

static void show_anything(struct senses *senses)
{
    struct range *of = senses->now.of;

    of[SENSED_CHGS] = of[SENSED_MCV] = of[SENSED_CR] = of[SENSED_OVLD] = either;
    of[SENSED_DR] = (struct range){0, senses->chip->rules->top_dr};
    of[SENSED_SB_UV] = (struct range){0, SB_SCALE_UV};
    senses->no_overload_s = 0;
}

static void remember_view(struct senses *senses, double seconds)
{
    if (senses->recent_s >= SENSING_LAG_S) {
        senses->older = senses->recent;
        senses->recent = senses->now;
        senses->recent_s = 0;
    }
    for (size_t i = 0; i < SENSED_COUNT; i++)
        senses->recent.of[i] = range_hull(senses->recent.of[i], senses->now.of[i]);
    senses->recent_s += seconds;
}

static void run_odometer(struct senses *senses, const struct flow *flow, double seconds,
                         struct range nac, const struct stretch *stretch)
{
    struct odometer *odometer = &senses->odometer;
    const struct range self = range_times(stretch->decay, nac);
    const double most = greater(stretch->gain.high, stretch->loss.high);
    const double before = senses->action_counts;

    odometer->self += range_middle(self);
    odometer->doubt += range_width(self) / 2;
    if (flow->charging.low || flow->discharging.low) {
        const struct range factor =
            flow->charging.low ? flow->charge_factor : flow->discharge_factor;
        const double per_uv = -senses->chip->discharge_sign * range_middle(factor) / FACTOR_ONE *
                              senses->config.counts_per_mvh / UV_S_PER_MVH * seconds;
        const double counts =
            per_uv * (double)bqi_clamp(senses->last.inputs.sr_uv, -SR_LIMIT_UV, SR_LIMIT_UV);

        odometer->counts += counts;
        odometer->counts_per_uv += per_uv;
        odometer->moved += fabs(counts);
        odometer->doubt += most * range_width(factor) / 2 / factor.high;
    } else {
        odometer->doubt += most;
    }
    run_while(&senses->action_counts, !stretch->ends_action.low, range_middle(stretch->gain));
    if (senses->action_counts > VALID_CHARGE_COUNT / 2.0 && before < VALID_CHARGE_COUNT * 2.0)
        odometer->early_s += seconds;
}

void senses_take(struct senses *senses, const struct hold *hold, double seconds, struct range lmd,
                 struct range nac, struct stretch *stretch)
{
    struct seen seen;
    struct flow flow;

    if (hold->missing || senses->in_gap_s > 0 || hold->inputs.sr_uv != senses->last.inputs.sr_uv)
        senses->steady_s = 0;
    run_while(&senses->in_gap_s, hold->missing, seconds);
    if (!hold->missing) {
        senses->last = *hold;
        senses->has_inputs = true;
    }
    seen = see(senses, hold, seconds);
    senses->chip_step_age_s += seconds;
    flow = find_flow(senses, &seen, lmd);

    *stretch = (struct stretch){0};
    sense_counts(senses, &seen, &flow, seconds, stretch);
    sense_action(senses, &flow, seconds, stretch);
    sense_edv(senses, &seen, &flow, seconds, stretch);
    sense_battery(senses, &seen, seconds, stretch);
    show(senses, &seen, &flow);
    if (hold->missing)
        show_anything(senses);
    remember_view(senses, seconds);
    run_odometer(senses, &flow, seconds, nac, stretch);
}
