#include "lib/logfile/fit.h"

#include <math.h>

#include "lib/text/text.h"

#define ENOUGH_CHANGES 300 /* of the counter */
#define MOST_ROWS 1000000
#define TOLERANCE 0.06
#define STEADY 0.2 /* the most that the current changes by in a row */
#define MOST_UNITS 10

#define MOST_AMPERES 100

/* In the units that the layout has so far. */
struct tally {
    int64_t rows, changes;
    double moved[2], counted[2]; /* by whether the current was steady */
    double most_ma;
};

struct units {
    struct logfile_scale time, current, counter;
};

/* The first `usual` are tried first, and the others only against units that are stated. */
struct choices {
    size_t count, usual;
    struct logfile_scale scales[MOST_UNITS];
};

static bool add_to_tally(void *context, const struct reading *from, const struct reading *to)
{
    struct tally *tally = context;
    const double was_ma = fabs(from->current_ma), now_ma = fabs(to->current_ma);
    const bool steady = fabs(to->current_ma - from->current_ma) <= STEADY * was_ma;
    double counted = 0;

    tally->most_ma = fmax(tally->most_ma, was_ma);
    for (int i = 0; i < 2; i++) {
        const double change = fabs(to->counted_mah[i] - from->counted_mah[i]);

        if (change > fabs(to->counted_mah[i])) /* It may have started again. */
            return ++tally->rows < MOST_ROWS;
        counted += isnan(change) ? 0 : change;
    }
    if (was_ma + now_ma > 0 && (steady || !to->after_gap)) {
        tally->moved[steady] += (was_ma + now_ma) / 2 * timeline_hours(from, to);
        tally->counted[steady] += counted;
        tally->changes += counted > 0 && was_ma > tally->most_ma / 10;
    }
    return ++tally->rows < MOST_ROWS && tally->changes < ENOUGH_CHANGES;
}

static double ratio_of(const struct tally *tally)
{
    const double moved = tally->moved[0] + tally->moved[1];

    if (tally->changes == 0)
        return NAN;
    if (tally->moved[1] >= 0.2 * moved)
        return tally->counted[1] / tally->moved[1];
    return (tally->counted[0] + tally->counted[1]) / moved;
}

static bool is_open(const struct column *column)
{
    return column->index >= 0 &&
           (column->unit_from == UNIT_ASSUMED ||
            (column->unit_from == UNIT_FORMAT && column->meaning.role == LOGFILE_CURRENT));
}

/* Its present unit comes first. */
static struct choices choices_for(const struct column *column, const char *const *names,
                                  size_t usual)
{
    struct choices choices = {1, 1, {column->meaning.scale}};

    for (size_t i = 0; is_open(column) && names[i]; i++) {
        const struct logfile_scale scale = unit_find_scaled(slice_of(names[i]));

        if (unit_size(scale) == unit_size(choices.scales[0]))
            continue;
        choices.scales[choices.count++] = scale;
        choices.usual += i < usual;
    }
    return choices;
}

static double factor(const struct choices *choices, size_t index)
{
    return index ? unit_size(choices->scales[index]) / unit_size(choices->scales[0]) : 1;
}

/* Bit n: choice n has a part in some set of units that fits. */
struct fits {
    unsigned time, current, counter;
    bool as_assumed;
    struct units first;
};

static struct fits find_fits(const struct choices *time, const struct choices *current,
                             const struct choices *counter, const struct tally *tally, bool rare)
{
    const bool alone = time->count == 1 && counter->count == 1;
    struct fits fits = {0};

    for (size_t t = 0; t < (rare ? time->count : time->usual); t++)
        for (size_t i = 0; i < (rare ? current->count : current->usual); i++)
            for (size_t q = 0; q < counter->count; q++) {
                const double ratio = factor(time, t) * factor(current, i) / factor(counter, q);

                if (!(fabs(ratio_of(tally) / ratio - 1) < TOLERANCE) ||
                    (current->count > 1 && !alone &&
                     tally->most_ma * factor(current, i) > MOST_AMPERES * 1e3))
                    continue;
                if (!fits.time)
                    fits.first =
                        (struct units){time->scales[t], current->scales[i], counter->scales[q]};
                fits.time |= 1U << t;
                fits.current |= 1U << i;
                fits.counter |= 1U << q;
                fits.as_assumed |= !t && !i;
            }
    return fits;
}

static void set_scale(struct layout *layout, enum logfile_role quantity, struct logfile_scale scale,
                      unsigned choices)
{
    for (enum logfile_role role = 0; role < LOGFILE_STEP_TIME; role++) {
        struct column *column = &layout->column[role];

        if (unit_quantity(role) != quantity || !is_open(column))
            continue;
        column->meaning.scale = scale;
        if (__builtin_popcount(choices) == 1 && (column->unit_from == UNIT_ASSUMED || choices > 1))
            column->unit_from = UNIT_COUNTER;
    }
}

static void drop_counter(struct layout *layout)
{
    layout->column[LOGFILE_COUNTER].index = layout->column[LOGFILE_DISCHARGE_COUNTER].index = -1;
}

static int fit_to_counter(struct layout *layout, const struct tally *tally, struct error *error)
{
    static const char *const times[] = {"s", "ms", "min", "h", "d", "us", "10ms", "100ms", NULL};
    static const char *const currents[] = {"A", "mA", "uA", "10mA", "100mA", "100uA", NULL};
    static const char *const counters[] = {"Ah", "mAh", NULL};
    const struct column *flow =
        &layout->column[layout_has(layout, LOGFILE_CURRENT) ? LOGFILE_CURRENT : LOGFILE_DISCHARGE];
    const struct choices time = choices_for(&layout->column[LOGFILE_TIME], times, 4);
    const struct choices current = choices_for(flow, currents, 2);
    const struct choices counter =
        choices_for(&layout->column[layout_counter_role(layout)], counters, 2);
    struct fits fits = find_fits(&time, &current, &counter, tally, false);

    if (!fits.time && counter.count == 1 && (time.count == 1 || current.count == 1))
        fits = find_fits(&time, &current, &counter, tally, true);
    if (!fits.time) {
        if (counter.count > 1)
            drop_counter(layout);
        return 0;
    }
    if (!fits.as_assumed && __builtin_popcount(fits.time) > 1)
        return error_set(error,
                         "'%s' and '%s' have no unit, and '%s' shows that they are not %s and %s; "
                         "give both --time-unit (%s) and --current-unit (%s)",
                         layout->column[LOGFILE_TIME].name.text, flow->name.text,
                         layout_counter_name(layout), time.scales[0].unit->name,
                         current.scales[0].unit->name, unit_choices(LOGFILE_TIME),
                         unit_choices(LOGFILE_CURRENT));
    set_scale(layout, LOGFILE_TIME, fits.first.time, fits.time);
    set_scale(layout, LOGFILE_CURRENT, fits.first.current, fits.current);
    set_scale(layout, LOGFILE_COUNTER, fits.first.counter, fits.counter);
    return 0;
}

/* The header's unit for the time against the dates': the counter has the casting vote. */
static int settle_dispute(struct rows *rows, const struct tally *tally, struct error *error)
{
    struct layout *layout = &rows->layout;
    struct column *time = &layout->column[LOGFILE_TIME];
    const struct logfile_unit *unit = layout->disputed_unit;
    const double ratio = is_open(&layout->column[LOGFILE_CURRENT]) ? NAN : ratio_of(tally);

    if (fabs(ratio - 1) < TOLERANCE)
        return 0;
    if (!(fabs(ratio * unit_size(time->meaning.scale) / unit->scale - 1) < TOLERANCE))
        return error_set(error,
                         "'%s' is said to be in %s, but it keeps step with '%s' as if it were in "
                         "%s; say which is right with --time-unit",
                         time->name.text, unit_show(time->meaning.scale).text, layout->dates.text,
                         unit->name);
    error_set(notes_remark(&rows->notes),
              "'%s' is read as %s in spite of its name, since '%s' and '%s' both show that (see "
              "--time-unit)",
              time->name.text, unit->name, layout->dates.text, layout_counter_name(layout));
    time->meaning.scale = unit_plain(unit);
    time->unit_from = UNIT_DATE;
    return 0;
}

static int report(struct rows *rows, enum logfile_role role, struct error *error)
{
    const struct layout *layout = &rows->layout;
    const struct column *column = &layout->column[role];
    const char *name = layout_role_name(unit_quantity(role));

    if (column->index < 0 || !column->unit_from)
        return 0;
    if (column->unit_from == UNIT_DATE || column->unit_from == UNIT_COUNTER)
        error_set(notes_finding(&rows->notes), "'%s' is in %s, since that agrees with '%s'",
                  column->name.text, unit_show(column->meaning.scale).text,
                  column->unit_from == UNIT_DATE ? layout->dates.text
                                                 : layout_counter_name(layout));
    if (column->unit_from != UNIT_ASSUMED)
        return 0;
    /* Such rows could not be read on, to see what each unit makes of them. */
    if (unit_quantity(role) == LOGFILE_CURRENT &&
        column->largest * unit_size(column->meaning.scale) >= ROWS_MAX_VALUE)
        return error_set(
            error, "'%s' has no unit, and %g is too much for any but uA; give --current-unit%s",
            column->name.text, column->largest,
            layout->column[LOGFILE_TIME].unit_from == UNIT_ASSUMED
                ? ", and --time-unit, since the time has none either"
                : "");
    error_set(notes_remark(&rows->notes), "'%s' has no unit; taken as %s (see --%s-unit)",
              column->name.text, unit_show(column->meaning.scale).text, name);
    return 0;
}

/* Linux, among others, calls the state of charge in percent "capacity". */
static bool may_be_percent(const struct column *column)
{
    return is_open(column) && column->meaning.rank != RANK_OPTION && column->largest <= 100 &&
           column->meaning.rank != RANK_ONE_WAY && (column->first > 5 || !column->fractions) &&
           column->first != 0;
}

int fit_units(struct timeline *line, struct error *error)
{
    static const enum logfile_role measures[] = {LOGFILE_TIME, LOGFILE_CURRENT, LOGFILE_DISCHARGE,
                                                 LOGFILE_VOLTAGE, LOGFILE_TEMP};
    struct rows *rows = &line->rows;
    struct layout *layout = &rows->layout;
    struct tally tally = {0};
    bool open = is_open(&layout->column[layout_counter_role(layout)]);

    if (may_be_percent(&layout->column[LOGFILE_COUNTER]))
        drop_counter(layout);
    for (size_t i = 0; i < COUNT_OF(measures) && measures[i] != LOGFILE_VOLTAGE; i++)
        open |= is_open(&layout->column[measures[i]]);
    if (layout_has_counter(layout) && (open || layout->disputed_unit) &&
        timeline_survey(line, add_to_tally, &tally, error) < 0)
        return -1;
    if (layout->disputed_unit
            ? settle_dispute(rows, &tally, error) < 0
            : open && layout_has_counter(layout) && fit_to_counter(layout, &tally, error) < 0)
        return -1;
    for (size_t i = 0; i < COUNT_OF(measures); i++)
        if (report(rows, measures[i], error) < 0)
            return -1;
    return 0;
}
