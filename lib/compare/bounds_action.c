#include "lib/compare/bounds_parts.h"

#define FILTER_S (FILTER_US / 1e6)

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

void bounds_sense_action(struct bounds *bounds, const struct flow *flow, double seconds,
                         struct stretch *stretch)
{
    const struct allowance *allowance = bounds->allowance;
    const struct range charging = flow->way[WAY_CHARGE].flowing;
    const struct range turn = sense_turn(bounds, flow, seconds, stretch);
    const bool drawn = flow->way[WAY_DISCHARGE].flowing.high || flow->may_pulse;
    const bool pulsing = allowance->bench.timing_s > 0 && bounds->undrawn_s < MISSED_PULSES_S;
    const bool cut = (drawn || pulsing) && allowance_has(allowance, BQ_POINT_SHORT_DISCHARGE,
                                                         SHORT_DISCHARGE_ENDS_CHARGE);
    const bool was_in_action = bounds->action_counts > 0;

    run_while(&bounds->undrawn_s, !drawn, seconds);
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
