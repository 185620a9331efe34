/* Each column's unit: as it is stated, and as far as the first rows bear that out. */
#include <math.h>
#include <string.h>

#include "lib/logfile/formats.h"
#include "lib/logfile/layout.h"
#include "lib/logfile/number.h"
#include "lib/text/text.h"

/* Plain numbers in a time column without a unit. */
#define SERIAL_DAY_FIRST 25569 /* a spreadsheet's 1970 */
#define SERIAL_DAY_LAST 73051  /* and its 2100 */
#define UNIX_TIME_FIRST 6e8
#define UNIX_TIME_LAST 4.1e9

#define LEAST_SPAN_S 20 /* that dates in whole seconds give to within DATE_TOLERANCE */
#define DATE_TOLERANCE 0.1

#define LEAST_CARRIES 2

#define MOST_VOLTS 1000
#define MOST_CELL_VOLTS 100
#define LEAST_CELSIUS (-100)
#define MOST_CELSIUS 200

static const struct logfile_unit *unix_unit(double first)
{
    static const char *const names[] = {"s", "ms", "us", "ns"};

    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (first >= UNIX_TIME_FIRST && first <= UNIX_TIME_LAST)
            return unit_named(names[i]);
        first /= 1000;
    }
    return NULL;
}

/* Seconds from midnight lie there too, but do not go on in 86400ths, or as slowly as that. */
static bool has_day_numbers(const struct column *column)
{
    const double step = (column->last - column->first) / fmax(column->numbers - 1, 1);
    const double step_s = (column->landmarks[1] - column->first) * 86400;
    const bool whole_seconds = fabs(step_s - round(step_s)) < 0.02 && fmod(round(step_s), 432) != 0;

    if (column->first < SERIAL_DAY_FIRST || column->first > SERIAL_DAY_LAST)
        return false;
    if (word_within("date datum", slice_fold(slice_of(column->name.text)).text))
        return true;
    return name_meaning(slice_of(column->name.text), slice_of("")).rank == RANK_CALENDAR &&
           step > 0 && (step < 0.0009 || (step < 0.05 && whole_seconds));
}

static const struct logfile_unit *likely_unit(const struct column *column, enum logfile_role role)
{
    if (role == LOGFILE_TIME && has_day_numbers(column))
        return unit_named("d");
    return role == LOGFILE_TIME && unix_unit(column->first) ? unix_unit(column->first)
                                                            : unit_default(role);
}

bool scales_is_bare_count(const struct column *time)
{
    return time->meaning.scale.unit == unit_named("s") && !unix_unit(time->first);
}

static bool may_be_garbled(const char *text)
{
    while (*text && *text != '?' && (unsigned char)*text < 0x80)
        text++;
    return *text;
}

int scales_declare(struct choice *choice, enum logfile_role role)
{
    static const char *const multiples[] = {"100ms", "10mA", "10mV", "0.1C", "10mAh"};
    const enum logfile_role quantity = unit_quantity(role);
    struct column *column = &choice->layout->column[role];
    const struct logfile_scale known = format_scale(choice->layout->format, role, column->index);
    struct meaning *meaning = &column->meaning;

    if (choice->options->scale[quantity].unit) {
        meaning->scale = choice->options->scale[quantity];
        column->unit_from = UNIT_OPTION;
    } else if (meaning->scale.unit) {
        column->unit_from = UNIT_HEADER;
    } else if (column->cell_unit && column->cell_unit->role == quantity) {
        meaning->scale = unit_plain(column->cell_unit);
        column->unit_from = UNIT_CELLS;
    } else if (known.unit) {
        meaning->scale = known;
        column->unit_from = UNIT_FORMAT;
    } else if (meaning->unknown_unit) {
        return error_set(
            choice->error,
            "the unit of '%s' is not known; give %s--%s-unit: one of %s, or a multiple such as %s",
            column->name.text,
            may_be_garbled(column->name.text) ? "--encoding if that name looks garbled, or " : "",
            layout_role_name(quantity), unit_choices(quantity), multiples[quantity]);
    } else {
        meaning->scale = unit_plain(likely_unit(column, quantity));
        column->unit_from = UNIT_ASSUMED;
    }
    return 0;
}

/* The sample took every point and comma for a decimal mark. */
static bool sample_misread(const struct column *column)
{
    return column->marks &
           (column->decimal == ',' ? MARK_POINT_OR_THOUSANDS : MARK_COMMA_OR_THOUSANDS);
}

/* How many seconds one of the column's landmarks is, or 0 if that is not known. */
static double seconds_of(const struct column *column)
{
    const struct logfile_unit *epoch = unix_unit(column->first);

    if (column->clocks + column->date_times > column->numbers)
        return !column->two_parts;
    if (!column->numbers || column->marks & MARK_COMMA_OR_THOUSANDS)
        return 0;
    if (column->meaning.scale.unit)
        return unit_size(column->meaning.scale) / 1e6;
    return epoch && column->meaning.rank == RANK_CALENDAR ? epoch->scale / 1e6 : 0;
}

/* The unit in which the time keeps step with `other` over most of the sample, or NULL. */
static const struct logfile_unit *unit_by(const struct column *time, const struct column *other)
{
    static const char *const names[] = {"s", "ms", "us", "ns", "min", "h", "d"};
    const double seconds = seconds_of(other);
    int votes[COUNT_OF(names)] = {0}, spans = 0;

    for (int from = 0, to = 1; to < LAYOUT_LANDMARKS; to++) {
        const double span_us = (other->landmarks[to] - other->landmarks[from]) * seconds * 1e6;
        const double passed = time->landmarks[to] - time->landmarks[from];

        if (!(fabs(span_us) >= LEAST_SPAN_S * 1e6))
            continue;
        for (size_t i = 0; i < COUNT_OF(names); i++)
            votes[i] += fabs(passed * unit_named(names[i])->scale / span_us - 1) < DATE_TOLERANCE;
        spans++;
        from = to;
    }
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (2 * votes[i] > spans)
            return unit_named(names[i]);
    return NULL;
}

static void check_time(struct choice *choice)
{
    struct layout *layout = choice->layout;
    struct column *time = &layout->column[LOGFILE_TIME];

    if (!layout->time_is_number || sample_misread(time) ||
        (time->unit_from != UNIT_ASSUMED && time->unit_from != UNIT_HEADER))
        return;
    for (int i = 0; i < choice->header->candidate_count; i++) {
        const struct column *other = &choice->header->candidates[i];
        const bool dated = other->date_times || other->meaning.rank == RANK_CALENDAR;
        const struct logfile_unit *unit;

        if (other->meaning.role != LOGFILE_TIME || other->index == time->index ||
            (!dated && (other->falls || time->unit_from == UNIT_HEADER)) ||
            !(unit = unit_by(time, other)))
            continue;
        layout->dates = other->name;
        if (time->unit_from == UNIT_ASSUMED) {
            time->meaning.scale = unit_plain(unit);
            time->unit_from = UNIT_DATE;
        } else if (fabs(unit->scale / unit_size(time->meaning.scale) - 1) > DATE_TOLERANCE) {
            layout->disputed_unit = unit;
        }
        return;
    }
}

/* One of the landmarks, as written, if most of them lie outside the range; else NAN. */
static double outlier(const struct column *column, double low, double high)
{
    double example = NAN;
    int balance = 0;

    for (int i = 0; column->index >= 0 && i < LAYOUT_LANDMARKS; i++) {
        const double value = unit_convert(column->meaning.scale, column->landmarks[i]);
        const bool outside = value < low || value > high;

        balance += outside ? 1 : isnan(value) ? 0 : -1;
        example = outside ? column->landmarks[i] : example;
    }
    return balance > 0 ? example : NAN;
}

/* Lists those of `names` in which `value` lies within the range. */
static struct slice_text units_that_fit(const char *const *names, double value, double low,
                                        double high)
{
    struct slice_text list = {""};

    for (; *names; names++) {
        const double converted = unit_convert(unit_find_scaled(slice_of(*names)), value);

        if (converted >= low && converted <= high)
            text_list_add(list.text, sizeof(list.text), *names);
    }
    return list;
}

/* A column that was only guessed at, or a sensor that is not plugged in, is left out instead. */
static int refuse_value(struct choice *choice, enum logfile_role role, double value,
                        struct slice_text likely)
{
    struct column *column = &choice->layout->column[role];
    const char *name = layout_role_name(role);
    const bool asked = column->meaning.rank == RANK_OPTION || column->unit_from == UNIT_OPTION;
    const bool dropped =
        !asked && (column->meaning.rank <= RANK_GUESS || (role == LOGFILE_TEMP && !likely.text[0]));

    error_set(dropped ? notes_remark(choice->notes) : choice->error,
              "'%s' %s %g %s is no battery's %s%s%s%s; %sgive --%s-unit, or --%s-column%s",
              column->name.text, column->unit_from == UNIT_ASSUMED ? "has no unit, and" : "is off:",
              value * column->meaning.scale.times, column->meaning.scale.unit->name,
              role == LOGFILE_TEMP ? "temperature" : name, likely.text[0] ? " (" : "", likely.text,
              likely.text[0] ? " would fit)" : "", dropped ? "it is not used unless you " : "",
              name, name, dropped ? "" : " none");
    column->index = -1;
    return dropped ? 0 : -1;
}

static int check_voltage(struct choice *choice)
{
    static const char *const units[] = {"mV", "10mV", "uV", NULL};
    const struct column *column = &choice->layout->column[LOGFILE_VOLTAGE];
    const int cells = choice->options->cells;
    const double most = cells ? fmin(MOST_VOLTS, cells * MOST_CELL_VOLTS) : MOST_VOLTS;
    double value = outlier(column, -most, most);

    if (column->index >= 0 && column->unit_from == UNIT_ASSUMED && column->largest > MOST_VOLTS)
        value = column->largest;
    if (isnan(value) || (column->unit_from == UNIT_OPTION && value <= MOST_VOLTS))
        return 0;
    return refuse_value(
        choice, LOGFILE_VOLTAGE, value,
        units_that_fit(units, value, cells ? 0.5 * cells : 0.5, cells ? 5.0 * cells : 60));
}

static int check_temp(struct choice *choice)
{
    static const char *const units[] = {"K", "0.1K", "0.1C", "0.01C", "0.001C", NULL};
    const struct column *column = &choice->layout->column[LOGFILE_TEMP];
    double value = outlier(column, LEAST_CELSIUS, MOST_CELSIUS);

    if (column->index >= 0 && column->unit_from == UNIT_ASSUMED && column->largest > MOST_CELSIUS)
        value = column->largest;
    if (isnan(value))
        return 0;
    return refuse_value(choice, LOGFILE_TEMP, value, units_that_fit(units, value, 10, 50));
}

/* Read as a number, 22:00:59 is 41 before 22:01:00. */
static int check_digits(struct choice *choice)
{
    const struct column *time = &choice->layout->column[LOGFILE_TIME];

    if (!choice->layout->time_is_number || time->past_sixty || time->carries < LEAST_CARRIES ||
        (time->unit_from != UNIT_ASSUMED && !strchr(time->meaning.scale.unit->name, ':')))
        return 0;
    return error_set(choice->error,
                     "'%s' steps like a clock that is written without colons (%.0f), which cannot "
                     "be read; write it as in 22:00:10, or name another --time-column",
                     time->name.text, time->largest);
}

int scales_check(struct choice *choice)
{
    check_time(choice);
    if (check_digits(choice) < 0)
        return -1;
    return check_voltage(choice) < 0 ? -1 : check_temp(choice);
}
