#include "lib/compare/die.h"

#define STEP_MC 10000.0
/* The industrial parts' range, and more. */
#define COLDEST_MC (-45000.0)
#define HOTTEST_MC 100000.0

/*
 * Between two readings the step is taken to be one of theirs, or between them. That holds briefly
 * while the thermometer stays near its own two values, and for longer while it stays between them.
 */
#define BRIEF_S 120.0
#define BRIEF_MARGIN_MC 1000.0
#define LONG_S 3600.0
#define LONG_MARGIN_MC 50.0
/* A die at a step's edge may cross it back and forth between readings. */
#define FLICKER_S 60.0

void die_foresee(struct die *die, int step, const struct hold *then, double seconds)
{
    const double reading_s = COMPARE_MAX_READING_SPAN_US / 1e6;
    const double apart_s = die->age_s + seconds;

    die->bridge_steps = range_at(step);
    die->bridge_mc = range_at(then->inputs.temp_mc);
    die->bridge_s = step < STEP_COUNT ? seconds + reading_s : 0;
    if (die->was_read && apart_s <= (then->temp_known ? LONG_S : BRIEF_S)) {
        die->bridge_steps = range_hull(die->bridge_steps, range_at(die->step));
        if (die->change_age_s < FLICKER_S && apart_s <= BRIEF_S)
            die->bridge_steps = range_hull(die->bridge_steps, range_at(die->earlier_step));
        die->bridge_mc = range_hull(die->bridge_mc, range_at(die->thermometer_mc));
    } else if (seconds > reading_s) {
        die->bridge_s = 0;
    }
    die->bridge_mc =
        range_widen(die->bridge_mc, apart_s <= BRIEF_S ? BRIEF_MARGIN_MC : LONG_MARGIN_MC);
}

void die_note_step(struct die *die, int step, const struct hold *now, bool astray)
{
    if (step >= STEP_COUNT)
        return;
    if (!die->was_read || step != die->step) {
        /* A step that the thermometer has led it to is no flicker. */
        const bool led = fabs(now->inputs.temp_mc - die->thermometer_mc) > BRIEF_MARGIN_MC;

        die->earlier_step = die->was_read && !led ? die->step : step;
        die->change_age_s = 0;
    }
    die->was_read = true;
    die->astray = astray;
    die->step = step;
    die->age_s = 0;
    die->thermometer_mc = now->inputs.temp_mc;
}

static struct range temperatures_of(struct range steps)
{
    return (struct range){steps.low <= 0 ? -INFINITY : (steps.low - STEP_0_C) * STEP_MC,
                          steps.high >= STEP_COUNT - 1 ? INFINITY
                                                       : (steps.high + 1 - STEP_0_C) * STEP_MC - 1};
}

static struct range steps_of(struct range temp_mc)
{
    const struct range within = range_clamp(temp_mc, COLDEST_MC, HOTTEST_MC);

    return (struct range){bqi_temp_step((int64_t)within.low), bqi_temp_step((int64_t)within.high)};
}

/* `range`, narrowed by `other` unless the two disagree. */
static struct range narrow(struct range range, struct range other)
{
    const struct range both = range_overlap(range, other);

    return range_is_empty(both) ? range : both;
}

struct warmth die_take(struct die *die, const struct allowance *allowance, const struct hold *hold,
                       double seconds)
{
    const struct range gap_mc = hold->temp_known ? range_widen(range_at(hold->inputs.temp_mc),
                                                               allowance->bench.temp_gap_c * 1e3)
                                                 : RANGE_ALL;
    const struct range expected_mc = range_widen(gap_mc, LIMIT_TEMP_C * 1e3);
    struct warmth warmth = {.sensed_mc = expected_mc, .expected_step = steps_of(expected_mc)};
    const bool agrees = range_has(warmth.expected_step, die->bridge_steps.low) &&
                        range_has(warmth.expected_step, die->bridge_steps.high);
    struct range true_mc;

    die->bridge_s -= seconds;
    die->age_s += seconds;
    die->change_age_s += seconds;
    if (die->bridge_s > 0 && (!hold->temp_known || range_has(die->bridge_mc, hold->inputs.temp_mc)))
        warmth.sensed_mc =
            narrow(temperatures_of(die->bridge_steps), agrees ? expected_mc : RANGE_ALL);
    else if (die->astray)
        warmth.sensed_mc = range_hull(expected_mc, temperatures_of(range_at(die->step)));
    else if (!hold->temp_known && die->was_read && die->age_s < DIE_STEP_LASTS_S)
        warmth.sensed_mc = temperatures_of(range_widen(range_at(die->step), 1));
    warmth.step = steps_of(warmth.sensed_mc);

    true_mc = narrow(gap_mc, range_widen(warmth.sensed_mc, LIMIT_TEMP_C * 1e3));
    true_mc =
        range_add(range_clamp(true_mc, COLDEST_MC, HOTTEST_MC), range_at(-NOMINAL_TEMP_C * 1e3));
    warmth.gain = LIMIT_GAIN_PCT_PER_C / 100 * range_reach(true_mc) / 1e3;
    return warmth;
}
