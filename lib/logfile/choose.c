/* Settles which column, unit and decimal mark each role has, and says so where it had to judge. */
#include <string.h>
#include <strings.h>

#include "lib/logfile/layout.h"
#include "lib/logfile/number.h"
#include "lib/text/text.h"

/* Plain numbers in a time column without a unit. */
#define SERIAL_DAY_FIRST 25569 /* a spreadsheet's 1970 */
#define SERIAL_DAY_LAST 73051  /* and its 2100 */
#define UNIX_TIME_LAST 4.1e9
#define UNIX_TIME_FIRST 6e8

#define FIRST_MINUTE_S 60
#define MOST_VOLTS 1000 /* more than this is likelier to be in mV */
#define MOST_AMPERES 100
#define MOST_CELSIUS 200

struct choice {
    const struct header *header;
    const struct sample *sample;
    const struct logfile_options *options;
    struct layout *layout;
    struct notes *notes;
    struct error *error;
};

const char *layout_role_name(enum logfile_role role)
{
    static const char *const names[LOGFILE_ROLE_COUNT] = {
        "time",      "current",        "voltage",    "temp",  "state",       "date",
        "discharge", "bqbench_format", "sense_mohm", "cells", "gauge_state", "simulated"};

    return names[role];
}

/* 0 if the sample shows that the column cannot play its role. */
static int score(const struct column *column)
{
    const int rank = 2 * (int)column->meaning.rank;

    if (column->meaning.rank == RANK_OPTION || column->meaning.role >= LOGFILE_FORMAT)
        return rank;
    if (column->meaning.role == LOGFILE_STATE)
        return column->states ? rank : 1;
    /* A column that starts empty may fill later, but any other goes before it. */
    if (column->meaning.role != LOGFILE_TIME)
        return column->numbers ? rank - column->meaning.unknown_unit : 1;
    if (column->numbers + column->clocks + column->date_times == 0)
        return 0;
    /* A plain "Time" that starts again is the step's; one that stands still is no time at all. */
    if (column->rises + column->falls == 0)
        return 1;
    if (column->falls && column->meaning.rank < RANK_BEST && column->meaning.rank > RANK_STEP_TIME)
        return 2 * RANK_STEP_TIME + 1;
    return rank;
}

static int pick(struct choice *choice, enum logfile_role role)
{
    const char *option = choice->options->column[role], *name = layout_role_name(role);
    const struct column *best = NULL, *rival = NULL;

    for (int i = 0; i < choice->header->candidate_count; i++) {
        const struct column *column = &choice->header->candidates[i];

        if (column->meaning.role != role || score(column) == 0)
            continue;
        if (!best || score(column) > score(best)) {
            best = column;
            rival = NULL;
        } else if (!rival && score(column) == score(best)) {
            rival = column;
        }
    }
    choice->layout->column[role] = best ? *best : (struct column){.index = -1};
    if (!best && option[0] && strcasecmp(option, "none") != 0)
        return error_set(choice->error, "--%s-column: there is no column '%s' on line %lld", name,
                         option, (long long)choice->header->line);
    if (rival && role == LOGFILE_CURRENT)
        return error_set(choice->error,
                         "both '%s' and '%s' may be the current; choose with --current-column",
                         best->name.text, rival->name.text);
    if (rival && role <= LOGFILE_TEMP)
        error_set(notes_remark(choice->notes),
                  "both '%s' and '%s' may be the %s; the first is used (see --%s-column)",
                  best->name.text, rival->name.text, role == LOGFILE_TEMP ? "temperature" : name,
                  name);
    else if (best && best->meaning.rank == RANK_UNIT_ONLY)
        error_set(notes_remark(choice->notes),
                  "'%s' is used only because nothing else has its unit (see --%s-column)",
                  best->name.text, name);
    return 0;
}

/* Drops the columns that only count beside another. */
static void drop_unused(struct layout *layout)
{
    struct column *columns = layout->column;

    layout->exported = layout_has(layout, LOGFILE_FORMAT);
    for (int role = LOGFILE_FORMAT; role < LOGFILE_ROLE_COUNT && !layout->exported; role++)
        columns[role].index = -1;
    if (layout_has(layout, LOGFILE_CURRENT) && columns[LOGFILE_CURRENT].meaning.rank > RANK_ONE_WAY)
        columns[LOGFILE_DISCHARGE].index = -1;
    else if (layout_has(layout, LOGFILE_DISCHARGE) &&
             columns[LOGFILE_CURRENT].meaning.rank < RANK_ONE_WAY)
        columns[LOGFILE_CURRENT].index = -1;
    if (!columns[LOGFILE_STATE].states && columns[LOGFILE_STATE].meaning.rank < RANK_PLAIN)
        columns[LOGFILE_STATE].index = -1;
}

/* A time of day takes its date from another column; time that counts from about 0 needs none. */
static void pair_date(struct choice *choice)
{
    struct layout *layout = choice->layout;
    const struct column *time = &layout->column[LOGFILE_TIME];

    if (choice->options->column[LOGFILE_DATE][0] || !layout->time_is_clock ||
        time->first < FIRST_MINUTE_S || time->largest >= 86400 || time->meaning.rank == RANK_BEST ||
        time->meaning.rank < RANK_CALENDAR)
        return;
    for (int i = 0; i < choice->header->candidate_count; i++)
        if (choice->header->candidates[i].dates && !layout_has(layout, LOGFILE_DATE))
            layout->column[LOGFILE_DATE] = choice->header->candidates[i];
}

static int settle_time(struct choice *choice)
{
    struct layout *layout = choice->layout;
    struct column *time = &layout->column[LOGFILE_TIME];
    const struct logfile_unit *unit = choice->options->unit[LOGFILE_TIME];

    if (!layout_has(layout, LOGFILE_TIME) || time->numbers + time->clocks + time->date_times == 0)
        return error_set(choice->error,
                         "no column below line %lld holds a time (a date alone is not enough); "
                         "name one with --time-column",
                         (long long)choice->header->line);
    layout->time_is_number = time->numbers > time->clocks + time->date_times;
    layout->time_is_clock = !layout->time_is_number && time->clocks > time->date_times;
    pair_date(choice);
    layout->date_order = choice->options->date_order;
    if (!layout->date_order)
        layout->date_order = layout_has(layout, LOGFILE_DATE)
                                 ? layout->column[LOGFILE_DATE].date_order
                                 : time->date_order;
    if (time->falls > 1 && time->falls > 4 * time->rises)
        return error_set(choice->error,
                         "the time in '%s' runs backwards from row to row; sort the log with its "
                         "oldest row first",
                         time->name.text);
    if (layout->time_is_number)
        return 0;
    time->meaning.unit = unit ? unit : time->meaning.unit;
    if (time->two_parts && !layout_has(layout, LOGFILE_DATE) &&
        time->meaning.unit != unit_named("m:s") && time->meaning.unit != unit_named("h:m")) {
        /* A stopwatch shows m:s until it has run for an hour. */
        if (time->two_parts == time->clocks)
            return error_set(choice->error,
                             "times such as 12:30 in '%s' may be hours and minutes, or minutes and "
                             "seconds; say which with --time-unit h:m or --time-unit m:s",
                             time->name.text);
        time->meaning.unit = unit_named("m:s");
    }
    return 0;
}

static const struct logfile_unit *likely_time_unit(const struct column *column)
{
    static const char *const unix_units[] = {"s", "ms", "us", "ns"};
    double seconds = column->first;

    if (word_within("date datum", slice_fold(slice_of(column->name.text)).text) &&
        column->first >= SERIAL_DAY_FIRST && column->first <= SERIAL_DAY_LAST)
        return unit_named("d");
    for (int i = 0; i < 4; i++) {
        if (seconds >= UNIX_TIME_FIRST && seconds <= UNIX_TIME_LAST)
            return unit_named(unix_units[i]);
        seconds /= 1000;
    }
    return unit_default(LOGFILE_TIME);
}

static int settle_unit(struct choice *choice, struct column *column, enum logfile_role quantity)
{
    static const double most[] = {0, MOST_AMPERES, MOST_VOLTS, MOST_CELSIUS};
    const char *name = layout_role_name(quantity);
    struct meaning *meaning = &column->meaning;

    if (choice->options->unit[quantity]) {
        meaning->unit = choice->options->unit[quantity];
        column->unit_from = "option";
    } else if (meaning->unit) {
        column->unit_from = "header";
    } else if (column->cell_unit && column->cell_unit->role == quantity) {
        meaning->unit = column->cell_unit;
        column->unit_from = "cells";
    } else if (meaning->unknown_unit) {
        return error_set(choice->error, "the unit of '%s' is not known; give --%s-unit, one of %s",
                         column->name.text, name, unit_choices(quantity));
    } else if (quantity != LOGFILE_TIME && column->largest > most[quantity]) {
        return error_set(choice->error,
                         "'%s' has no unit, and %g is too much to take as %s; give --%s-unit, one "
                         "of %s",
                         column->name.text, column->largest, unit_default(quantity)->name, name,
                         unit_choices(quantity));
    } else {
        meaning->unit =
            quantity == LOGFILE_TIME ? likely_time_unit(column) : unit_default(quantity);
        column->unit_from = "assumed";
        error_set(notes_remark(choice->notes), "'%s' has no unit; taken as %s (see --%s-unit)",
                  column->name.text, meaning->unit->name, name);
    }
    return 0;
}

static char evident_mark(unsigned marks)
{
    const unsigned sure = marks & (MARK_POINT | MARK_COMMA);

    return (char)(sure == MARK_POINT ? '.' : sure == MARK_COMMA ? ',' : 0);
}

/* No battery has thousands of volts or amperes, so in those units a mark is the decimal one. */
static unsigned marks_by_size(const struct column *column)
{
    const struct logfile_unit *unit = column->meaning.unit;
    unsigned marks = 0;

    if (column->index < 0 || (unit != unit_named("V") && unit != unit_named("A")))
        return 0;
    marks |= column->marks & MARK_POINT_OR_THOUSANDS ? MARK_POINT : 0;
    marks |= column->marks & MARK_COMMA_OR_THOUSANDS ? MARK_COMMA : 0;
    return marks;
}

/* The column's own cells count first, then the other columns', then the separator. */
static int settle_decimal(struct choice *choice, struct column *column)
{
    const struct layout *layout = choice->layout;
    const unsigned own = column->marks, all = choice->sample->marks | own;
    const bool commas = all & MARK_COMMA_OR_THOUSANDS, points = all & MARK_POINT_OR_THOUSANDS;
    char *decimal = &column->decimal;

    if ((*decimal = choice->options->decimal) || (*decimal = evident_mark(own)) ||
        (*decimal = evident_mark(marks_by_size(column))))
        return 0;
    *decimal = evident_mark(all);
    if (!*decimal)
        *decimal = evident_mark(marks_by_size(&layout->column[LOGFILE_CURRENT]) |
                                marks_by_size(&layout->column[LOGFILE_VOLTAGE]));
    if (!*decimal && !commas && layout->separator == ',')
        *decimal = '.';
    if (!(own & (MARK_POINT_OR_THOUSANDS | MARK_COMMA_OR_THOUSANDS)))
        return 0;
    if (!*decimal && !points && layout->separator == ';') {
        *decimal = ',';
        error_set(notes_remark(choice->notes),
                  "the ',' in '%s' is taken as the decimal mark (see --decimal)",
                  column->name.text);
    }
    if (!*decimal)
        return error_set(choice->error,
                         "numbers such as 1%c234 in '%s' may have a decimal mark or a thousands "
                         "separator; give --decimal point or --decimal comma",
                         own & MARK_POINT_OR_THOUSANDS ? '.' : ',', column->name.text);
    if (own & (*decimal == '.' ? MARK_COMMA_OR_THOUSANDS : MARK_POINT_OR_THOUSANDS))
        error_set(notes_remark(choice->notes),
                  "the '%c' in '%s' is taken to separate thousands (see --decimal)",
                  *decimal == '.' ? ',' : '.', column->name.text);
    return 0;
}

static int settle_shape(struct choice *choice)
{
    const struct sample *sample = choice->sample;
    struct layout *layout = choice->layout;

    layout->header_line = choice->header->line;
    layout->separator = choice->header->separator;
    layout->width = choice->header->line ? choice->header->width : RECORD_MAX_CELLS;
    layout->ragged = sample->shortened > sample->rows / 2;
    layout->least_width = sample->width;
    layout->indent = sample->indented ? choice->header->indent : 0;
    layout->numbered = sample->numbered > sample->rows / 2;
    if (choice->header->line && layout->separator == ' ' && sample->underfull > sample->rows / 2)
        return error_set(
            choice->error,
            "the header on line %lld has more words than the rows have cells, and only "
            "blanks separate them; write each name as one word, or save the log with "
            "tabs",
            (long long)layout->header_line);
    if (!choice->header->line || sample->overfull <= sample->rows / 2)
        return 0;
    if (layout->separator == ' ' ||
        (layout->separator == ',' && !(sample->marks & MARK_POINT) && !choice->options->decimal))
        return error_set(choice->error,
                         "the rows have more cells than the header on line %lld has names, as when "
                         "the separator also stands within numbers or dates; save the log with "
                         "semicolons or tabs%s",
                         (long long)layout->header_line,
                         layout->separator == ',' ? ", or give --decimal point" : "");
    layout->width = RECORD_MAX_CELLS;
    error_set(notes_remark(choice->notes),
              "the rows have more cells than the header on line %lld has names; the names are "
              "matched from the left",
              (long long)layout->header_line);
    return 0;
}

int layout_choose(const struct header *header, const struct sample *sample,
                  const struct logfile_options *options, struct layout *layout, struct notes *notes,
                  struct error *error)
{
    static const enum logfile_role numeric[] = {LOGFILE_TIME, LOGFILE_CURRENT, LOGFILE_DISCHARGE,
                                                LOGFILE_VOLTAGE, LOGFILE_TEMP};
    struct choice choice = {header, sample, options, layout, notes, error};

    if (settle_shape(&choice) < 0)
        return -1;
    for (int role = 0; role < LOGFILE_ROLE_COUNT; role++)
        if (pick(&choice, (enum logfile_role)role) < 0)
            return -1;
    drop_unused(layout);
    if (settle_time(&choice) < 0)
        return -1;
    for (size_t i = !layout->time_is_number; i < COUNT_OF(numeric); i++)
        if (layout_has(layout, numeric[i]) &&
            settle_unit(&choice, &layout->column[numeric[i]],
                        numeric[i] == LOGFILE_DISCHARGE ? LOGFILE_CURRENT : numeric[i]) < 0)
            return -1;
    for (size_t i = !layout->time_is_number; i < COUNT_OF(numeric); i++)
        if (layout_has(layout, numeric[i]) &&
            settle_decimal(&choice, &layout->column[numeric[i]]) < 0)
            return -1;
    return 0;
}
