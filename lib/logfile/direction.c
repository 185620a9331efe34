#include "lib/logfile/direction.h"

#include <math.h>

#define NOISE_PEAK 0.01 /* of the highest current */
#define NOISE_SUM 0.001 /* of all the current */
#define UNSETTLED_SUM 0.01
#define CLEAR_DISAGREEMENT 0.9

void direction_start(struct direction *direction, const struct rows *rows,
                     const struct reading *first, int count)
{
    const struct layout *layout = &rows->layout;

    *direction = (struct direction){.sign = rows->options.sign, .last_v = NAN};
    if (!direction->sign && (layout->exported || layout_has(layout, LOGFILE_DISCHARGE)))
        direction->sign = LOGFILE_SIGN_SIGNED;
    direction->by_state = !direction->sign && layout_has(layout, LOGFILE_STATE);
    for (int i = 0; i < count; i++)
        direction->lead[first[i].state] += first[i].current_ma;
}

/*
 * Whether the current in a state has mostly had the wrong sign for it. Going by the majority leaves
 * a signed log alone, with the charge pulses that a drive cycle has within a discharge step.
 */
static bool is_turned(const struct direction *direction, enum state state)
{
    const double sum =
        direction->lead[state] + direction->positive[state] - direction->negative[state];

    return state == STATE_DISCHARGE ? sum > 0 : state == STATE_CHARGE && sum < 0;
}

static double detect(struct direction *direction, const struct reading *reading)
{
    const double current_ma = reading->current_ma;
    const double in = current_ma > 0 ? current_ma : 0, out = in - current_ma;

    direction->positive[reading->state] += in;
    direction->negative[reading->state] += out;
    direction->most_positive = in > direction->most_positive ? in : direction->most_positive;
    direction->most_negative = out > direction->most_negative ? out : direction->most_negative;
    if (!direction->by_state)
        return current_ma;
    if (reading->state >= STATE_CHARGE)
        direction->last_way = reading->state;
    else if (reading->state == STATE_UNKNOWN && current_ma != 0 && !direction->first_unknown)
        direction->first_unknown = reading->line;
    /* What still flows in a pause is the tail of the step before it. */
    if (is_turned(direction, direction->last_way)) {
        direction->turned[direction->last_way] += in + out;
        return -current_ma;
    }
    direction->kept[direction->last_way] += in + out;
    return current_ma;
}

double direction_apply(struct direction *direction, const struct reading *reading)
{
    double current_ma, product;

    if (direction->sign == LOGFILE_SIGN_SIGNED)
        return reading->current_ma;
    if (direction->sign == LOGFILE_SIGN_INVERTED)
        return -reading->current_ma;
    if (direction->sign)
        return fabs(reading->current_ma) * (direction->sign == LOGFILE_SIGN_CHARGE ? 1 : -1);
    current_ma = detect(direction, reading);
    product = (current_ma - direction->last_ma) * (reading->voltage_v - direction->last_v);
    if (!isnan(product)) {
        direction->agreement += product;
        direction->steps += fabs(product);
    }
    direction->last_ma = current_ma;
    direction->last_v = reading->voltage_v;
    return current_ma;
}

static bool any_turned(const struct direction *direction)
{
    return is_turned(direction, STATE_CHARGE) || is_turned(direction, STATE_DISCHARGE);
}

/* The current that was read one way, in a state that the whole log shows to be the other way. */
static double misread(const struct direction *direction)
{
    double sum = 0;

    for (enum state state = STATE_CHARGE; state <= STATE_DISCHARGE; state++)
        sum += is_turned(direction, state) ? direction->kept[state] : direction->turned[state];
    return sum;
}

int direction_finish(const struct direction *direction, struct rows *rows, struct error *error)
{
    const char *name = rows->layout.column[LOGFILE_CURRENT].name.text;
    double positive = 0, negative = 0, unsettled, settled;
    bool unsigned_current;

    if (direction->sign)
        return 0;
    for (int state = 0; state <= STATE_DISCHARGE; state++) {
        positive += direction->positive[state];
        negative += direction->negative[state];
    }
    unsigned_current = direction->most_negative < NOISE_PEAK * direction->most_positive &&
                       negative < NOISE_SUM * positive;
    unsettled = direction->positive[STATE_UNKNOWN] + direction->negative[STATE_UNKNOWN];
    settled = positive + negative - unsettled - direction->positive[STATE_REST] -
              direction->negative[STATE_REST];
    if (unsigned_current && (!direction->by_state || settled <= NOISE_SUM * positive))
        return error_set(error,
                         "the current in '%s' is never negative%s, so it may be a charge or a "
                         "discharge; say which with --current charge or --current discharge, "
                         "give --current signed if positive means charge, or name a --state-column",
                         name, negative > 0 ? " beyond noise" : "");
    if ((unsigned_current || any_turned(direction)) &&
        unsettled > UNSETTLED_SUM * (positive + negative))
        return error_set(error,
                         "line %lld: '%s' says neither charge nor discharge, and the sign of the "
                         "current does not show which it is; mend the column, or give --current",
                         (long long)direction->first_unknown,
                         rows->layout.column[LOGFILE_STATE].name.text);
    if (misread(direction) > NOISE_SUM * (positive + negative))
        return error_set(error,
                         "the sign of '%s' agrees with '%s' in one part of the log and not in "
                         "another; give --current signed or --current inverted",
                         name, rows->layout.column[LOGFILE_STATE].name.text);
    if (!unsigned_current && any_turned(direction))
        error_set(notes_remark(&rows->notes),
                  "the sign of '%s' contradicts '%s'; the state is followed (see --current)", name,
                  rows->layout.column[LOGFILE_STATE].name.text);
    else if (direction->agreement < -CLEAR_DISAGREEMENT * direction->steps)
        error_set(notes_remark(&rows->notes),
                  "the voltage falls when '%s' rises, as if discharge were positive; it is taken "
                  "as written (see --current inverted)",
                  name);
    return 0;
}

const char *direction_name(const struct direction *direction)
{
    static const char *const names[] = {"signed", "signed", "inverted", "charge", "discharge"};
    const bool only_state_tells =
        direction->positive[STATE_CHARGE] > 0 && direction->most_negative == 0;

    if (direction->by_state && (any_turned(direction) || only_state_tells))
        return "state";
    return names[direction->sign];
}
