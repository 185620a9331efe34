#include <math.h>
#include <string.h>

#include "lib/logfile/number.h"
#include "lib/logfile/rows.h"

bool cells_value(const struct column *column, struct slice cell, double limit, double *value)
{
    struct logfile_scale scale = column->meaning.scale;
    struct slice suffix = {cell.end, cell.end};
    double number = 0;

    if (!number_is_plain(cell, column->decimal, &number) &&
        !number_parse(cell, column->decimal, &number, &suffix))
        return false;
    if (!slice_empty(suffix)) {
        scale = unit_plain(slice_has_digit(suffix) ? NULL : unit_find(suffix));
        if (!scale.unit || scale.unit->role != column->meaning.scale.unit->role)
            return false;
    }
    number = unit_convert(scale, number);
    if (fabs(number) > limit)
        return false;
    *value = number;
    return true;
}

static float step_time(const struct column *column, struct slice cell)
{
    struct moment moment;
    struct slice suffix;
    double value = 0;

    if (column->clocks > column->numbers)
        return moment_parse(cell, &moment) ? (float)moment.clock_us : NAN;
    if (!number_is_plain(cell, column->decimal, &value) &&
        !number_parse(cell, column->decimal, &value, &suffix))
        return NAN;
    return fabs(value) < ROWS_MAX_TIME_US ? (float)value : NAN;
}

void cells_witnesses(const struct rows *rows, const struct slice *text, struct reading *reading)
{
    static const enum logfile_role roles[] = {LOGFILE_COUNTER, LOGFILE_DISCHARGE_COUNTER};
    const struct layout *layout = &rows->layout;

    for (int i = 0; i < 2; i++)
        if (layout_has(layout, roles[i]))
            cells_value(&layout->column[roles[i]], slice_trim(text[roles[i]]), ROWS_MAX_VALUE,
                        &reading->counted_mah[i]);
    if (rows->witnessing && layout_has(layout, LOGFILE_STEP_TIME))
        reading->step_time =
            step_time(&layout->column[LOGFILE_STEP_TIME], slice_trim(text[LOGFILE_STEP_TIME]));
}

enum calendar_result cells_moment(struct rows *rows, struct slice time, struct slice date,
                                  int64_t *time_us)
{
    const struct layout *layout = &rows->layout;
    struct moment moment, day;
    enum calendar_result result;
    int64_t days;

    if (!moment_parse(time, &moment))
        return CALENDAR_NO_SUCH_DATE;
    *time_us = moment.clock_us;
    if (layout_has(layout, LOGFILE_DATE) && !moment.has_date) {
        if (!moment_parse(date, &day) || !day.has_date)
            return CALENDAR_NO_SUCH_DATE;
        moment.date = day.date;
    } else if (moment.has_date == layout->time_is_clock) {
        return CALENDAR_NO_SUCH_DATE;
    } else if (!moment.has_date) {
        if (moment.two_parts &&
            layout->column[LOGFILE_TIME].meaning.scale.unit == unit_named("m:s"))
            *time_us /= 60;
        return CALENDAR_OK;
    }
    result = calendar_days(&rows->calendar, &moment.date, &days);
    if (result == CALENDAR_OK)
        *time_us += days * DAY_US;
    return result;
}

enum state cells_state(struct rows *rows, struct slice cell)
{
    const size_t length = slice_length(cell);
    char *known = rows->state_text.text;

    if (length >= sizeof(rows->state_text.text))
        return STATE_UNKNOWN;
    if (known[length] != '\0' || memcmp(known, cell.at, length) != 0) {
        memset(known, 0, sizeof(rows->state_text.text));
        memcpy(known, cell.at, length);
        rows->state = state_of(cell);
    }
    return rows->state;
}
