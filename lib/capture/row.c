#include "lib/capture/row.h"

#include "lib/logfile/number.h"
#include "lib/logfile/times.h"

static struct slice unquote(struct slice cell)
{
    cell = slice_trim(cell);
    if (slice_length(cell) >= 2 && *cell.at == '"' && cell.end[-1] == '"')
        return slice_trim((struct slice){cell.at + 1, cell.end - 1});
    return cell;
}

void capture_row_split(struct slice line, char separator, struct capture_row *row)
{
    const char *start = line.at;
    bool quoted = false;

    row->count = 0;
    for (const char *at = line.at; row->count < CAPTURE_MAX_COLUMNS; at++) {
        if (at == line.end || (*at == separator && !quoted)) {
            row->cells[row->count++] = unquote((struct slice){start, at});
            start = at + 1;
        }
        if (at == line.end)
            break;
        quoted ^= *at == '"';
    }
}

bool capture_cell_number(struct slice cell, double *value)
{
    const char decimal = slice_has(cell, ',') && !slice_has(cell, '.') ? ',' : '.';
    struct slice suffix;

    return number_parse(cell, decimal, value, &suffix) && slice_empty(suffix);
}

bool capture_cell_date(struct slice cell, int64_t *time_us)
{
    struct moment moment;
    int64_t days;

    if (!moment_parse(cell, &moment) || !moment.has_date || !moment.has_clock ||
        date_evident_order(&moment.date) == LOGFILE_DATE_DETECT ||
        !date_to_days(&moment.date, date_evident_order(&moment.date), &days))
        return false;
    *time_us = days * DAY_US + moment.clock_us;
    return true;
}

enum capture_level capture_cell_level(struct slice cell)
{
    double value = -1;

    if (slice_length(cell) == 1)
        value = *cell.at - '0';
    else if (!capture_cell_number(cell, &value))
        return CAPTURE_UNKNOWN;
    return value == 0 ? CAPTURE_LOW : value == 1 ? CAPTURE_HIGH : CAPTURE_UNKNOWN;
}

/* Saleae's mark for a gap. */
static bool is_gap(struct slice cell)
{
    return slice_length(cell) == 1 && (*cell.at == 'X' || *cell.at == 'x');
}

bool capture_row_holds_samples(const struct capture_row *row)
{
    bool timed = false, leveled = false;

    for (int i = 0; i < row->count; i++) {
        const struct slice cell = row->cells[i];
        int64_t date_us;
        double value;

        if (capture_cell_level(cell) != CAPTURE_UNKNOWN || is_gap(cell))
            leveled = true;
        else if (capture_cell_number(cell, &value) || capture_cell_date(cell, &date_us))
            timed = true;
        else if (i == 0 && !slice_empty(cell))
            return false;
    }
    return leveled || (timed && row->count > 1);
}
