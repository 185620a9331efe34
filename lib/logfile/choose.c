/* Settles which column each role has, and says so where it had to judge. */
#include "lib/logfile/layout.h"
#include "lib/logfile/number.h"
#include "lib/text/text.h"

#define FIRST_MINUTE_S 60

/* 0 if the sample shows that the column cannot play its role. */
static int score(const struct column *column)
{
    const int rank = 2 * (int)column->meaning.rank;

    if (column->meaning.rank == RANK_OPTION || column->meaning.role >= LOGFILE_FORMAT)
        return rank;
    if (column->meaning.role == LOGFILE_STATE)
        return column->states ? rank : 1;
    /* A column that starts empty may fill later, but any other goes before it. */
    if (column->meaning.rank == RANK_GUESS && column->meaning.role != LOGFILE_TIME)
        return column->numbers ? rank : 0;
    if (unit_quantity(column->meaning.role) == LOGFILE_COUNTER)
        return column->numbers ? rank + (column->meaning.scale.unit != NULL) : 0;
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
    const char *name = layout_role_name(role);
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

/* Counters for each direction tell more than one for both; one for a single direction, less. */
static void pair_counters(struct choice *choice)
{
    struct column *counter = &choice->layout->column[LOGFILE_COUNTER];
    struct column *out = &choice->layout->column[LOGFILE_DISCHARGE_COUNTER];
    const struct column *in = NULL;

    if (out->index < 0 || counter->index < 0)
        return;
    for (int i = 0; i < choice->header->candidate_count && !in; i++) {
        const struct column *column = &choice->header->candidates[i];

        if (column->meaning.role == LOGFILE_COUNTER && column->meaning.rank == RANK_ONE_WAY &&
            column->numbers && column->meaning.scale.unit == out->meaning.scale.unit)
            in = column;
    }
    if (in)
        *counter = *in;
    else
        out->index = -1;
}

/* Another time that starts again with each step shows where the steps begin. */
static void pair_step_time(struct choice *choice)
{
    struct layout *layout = choice->layout;
    const struct column *best = NULL;

    for (int i = 0; i < choice->header->candidate_count; i++) {
        const struct column *column = &choice->header->candidates[i];
        const enum rank rank = column->meaning.rank;

        if (column->meaning.role != LOGFILE_TIME || column->numbers + column->clocks == 0 ||
            column->index == layout->column[LOGFILE_TIME].index || rank == RANK_CALENDAR ||
            (best && best->meaning.rank == RANK_STEP_TIME))
            continue;
        if (rank == RANK_STEP_TIME || (!best && (rank == RANK_PLAIN || column->falls)))
            best = column;
    }
    if (best && layout->column[LOGFILE_TIME].meaning.rank != RANK_STEP_TIME)
        layout->column[LOGFILE_STEP_TIME] = *best;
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
        time->first < FIRST_MINUTE_S || time->largest >= 86400 || time->meaning.rank >= RANK_BEST ||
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
    const struct logfile_unit *unit = choice->options->scale[LOGFILE_TIME].unit;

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
    time->meaning.scale.unit = unit ? unit : time->meaning.scale.unit;
    if (time->two_parts && !layout_has(layout, LOGFILE_DATE) &&
        time->meaning.scale.unit != unit_named("m:s") &&
        time->meaning.scale.unit != unit_named("h:m")) {
        /* A stopwatch shows m:s until it has run for an hour. */
        if (time->two_parts == time->clocks)
            return error_set(choice->error,
                             "times such as 12:30 in '%s' may be hours and minutes, or minutes and "
                             "seconds; say which with --time-unit h:m or --time-unit m:s",
                             time->name.text);
        time->meaning.scale.unit = unit_named("m:s");
    }
    return 0;
}

static int settle_shape(struct choice *choice)
{
    const struct sample *sample = choice->sample;
    struct layout *layout = choice->layout;

    layout->header_line = choice->header->line;
    layout->format = choice->header->format;
    layout->channel = choice->header->channel;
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

int layout_choose(struct choice *choice)
{
    static const enum logfile_role numeric[] = {
        LOGFILE_TIME, LOGFILE_CURRENT, LOGFILE_DISCHARGE,        LOGFILE_VOLTAGE,
        LOGFILE_TEMP, LOGFILE_COUNTER, LOGFILE_DISCHARGE_COUNTER};
    struct layout *layout = choice->layout;

    if (settle_shape(choice) < 0)
        return -1;
    for (int role = 0; role < LOGFILE_ROLE_COUNT; role++)
        if (pick(choice, (enum logfile_role)role) < 0)
            return -1;
    pair_counters(choice);
    drop_unused(layout);
    if (settle_time(choice) < 0)
        return -1;
    pair_step_time(choice);
    for (size_t i = !layout->time_is_number; i < COUNT_OF(numeric); i++)
        if (layout_has(layout, numeric[i]) && scales_declare(choice, numeric[i]) < 0)
            return -1;
    for (size_t i = !layout->time_is_number; i < COUNT_OF(numeric); i++) {
        struct column *column = &layout->column[numeric[i]];

        if (column->index < 0 || decimals_settle(choice, column) == 0)
            continue;
        /* A counter is only a witness, and a log can do without it. */
        if (unit_quantity(numeric[i]) != LOGFILE_COUNTER || column->meaning.rank == RANK_OPTION)
            return -1;
        column->index = -1;
    }
    layout->column[LOGFILE_STEP_TIME].decimal = layout->column[LOGFILE_CURRENT].decimal;
    return scales_check(choice);
}
