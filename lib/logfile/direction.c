#include "lib/logfile/direction.h"

#include <math.h>

#define NOISE_PEAK 0.01 /* of the highest current */
#define NOISE_SUM 0.001 /* of all the current */
#define UNSETTLED_SUM 0.01
#define TURNS_IN_MEMORY 256

void direction_init(struct direction *direction, const struct rows *rows)
{
    const struct layout *layout = &rows->layout;

    *direction = (struct direction){.sign = rows->options.sign,
                                    .turns.capacity = TURNS_IN_MEMORY * sizeof(struct turn)};
    if (!direction->sign &&
        (layout->exported || layout->format || layout_has(layout, LOGFILE_DISCHARGE)))
        direction->sign = LOGFILE_SIGN_SIGNED;
    direction->by_state = !direction->sign && layout_has(layout, LOGFILE_STATE);
}

void direction_close(struct direction *direction)
{
    tape_clear(&direction->turns);
}

void direction_start(struct direction *direction, const struct reading *first, int count)
{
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

static double follow_state(struct direction *direction, const struct reading *reading)
{
    const double current_ma = reading->current_ma;
    const double in = current_ma > 0 ? current_ma : 0, out = in - current_ma;

    direction->positive[reading->state] += in;
    direction->negative[reading->state] += out;
    direction->most_positive = in > direction->most_positive ? in : direction->most_positive;
    direction->most_negative = out > direction->most_negative ? out : direction->most_negative;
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

static int follow_turns(struct direction *direction, struct reading *reading, struct error *error)
{
    struct turn *next = &direction->next_turn;

    while (reading->line >= next->line) {
        const uint64_t at = direction->turns_taken++ * sizeof(*next);

        direction->last_way = (enum state)next->way;
        if (at == direction->turns.size)
            next->line = INT64_MAX;
        else if (tape_read(&direction->turns, at, next, sizeof(*next), error) < 0)
            return -1;
    }
    reading->current_ma =
        copysign(reading->current_ma, direction->last_way == STATE_DISCHARGE ? -1 : 1);
    return 0;
}

/* What looked like a sign in the first rows may turn out to have been noise. */
static void add_up(struct direction *direction, const struct reading *readings, int count)
{
    double sum = 0, size = 0, high = direction->most_positive, low = -direction->most_negative;

    for (const struct reading *reading = readings; reading < readings + count; reading++) {
        sum += reading->current_ma;
        size += fabs(reading->current_ma);
        high = reading->current_ma > high ? reading->current_ma : high;
        low = reading->current_ma < low ? reading->current_ma : low;
    }
    direction->positive[STATE_UNKNOWN] += (size + sum) / 2;
    direction->negative[STATE_UNKNOWN] += (size - sum) / 2;
    direction->most_positive = high;
    direction->most_negative = -low;
}

int direction_apply(struct direction *direction, struct reading *readings, int count,
                    struct error *error)
{
    const enum logfile_sign sign = direction->sign;

    if (!sign && !direction->by_state)
        add_up(direction, readings, count);
    if (sign == LOGFILE_SIGN_SIGNED || (!sign && !direction->by_state))
        return 0;
    for (struct reading *reading = readings; reading < readings + count; reading++) {
        if (!sign)
            reading->current_ma = follow_state(direction, reading);
        else if (sign == LOGFILE_SIGN_INVERTED)
            reading->current_ma = -reading->current_ma;
        else if (sign != LOGFILE_SIGN_UNSIGNED)
            reading->current_ma =
                copysign(reading->current_ma, sign == LOGFILE_SIGN_CHARGE ? 1 : -1);
        else if (follow_turns(direction, reading, error) < 0)
            return -1;
    }
    return 0;
}

bool direction_is_unsigned(double most_positive, double most_negative, double positive,
                           double negative)
{
    return most_negative < NOISE_PEAK * most_positive && negative < NOISE_SUM * positive;
}

const char *direction_remedy(const struct layout *layout)
{
    /* Naming one that was found wanting would only have it believed. */
    return layout->column[LOGFILE_STATE].states ? "mend the state column, or split the file"
                                                : "name a --state-column, or split the file";
}

int direction_ask(const struct layout *layout, bool noisy, struct error *error)
{
    return error_set(error,
                     "the current in '%s' is never negative%s, and nothing else shows clearly "
                     "which way it flows; if the whole log goes one way, give --current charge or "
                     "--current discharge; else %s",
                     layout_current_name(layout), noisy ? " beyond noise" : "",
                     direction_remedy(layout));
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
    unsigned_current = direction_is_unsigned(direction->most_positive, direction->most_negative,
                                             positive, negative);
    unsettled = direction->positive[STATE_UNKNOWN] + direction->negative[STATE_UNKNOWN];
    settled = positive + negative - unsettled - direction->positive[STATE_REST] -
              direction->negative[STATE_REST];
    if (unsigned_current && settled <= NOISE_SUM * positive)
        return direction_ask(&rows->layout, negative > 0, error);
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
    else if (direction->looks_inverted && !any_turned(direction))
        error_set(notes_remark(&rows->notes),
                  "in some or all of the log, the voltage falls where '%s' says charge or "
                  "rises where it says discharge; it is taken as written (if discharge is "
                  "positive throughout, give --current inverted)",
                  name);
    return 0;
}

const char *direction_name(const struct direction *direction)
{
    static const char *const names[] = {"signed", "signed", "inverted", "charge", "discharge"};
    const bool only_state_tells =
        direction->positive[STATE_CHARGE] > 0 && direction->most_negative == 0;

    if (!direction->sign && direction->by_state && (any_turned(direction) || only_state_tells))
        return "state";
    if (direction->sign == LOGFILE_SIGN_UNSIGNED)
        return direction->shown_by;
    return names[direction->sign];
}
