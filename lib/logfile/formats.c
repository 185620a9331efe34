#include "lib/logfile/formats.h"

#include <limits.h>
#include <stdio.h>

#include "lib/logfile/number.h"
#include "lib/logfile/units.h"
#include "lib/text/text.h"

static const struct format formats[] = {
    /* The DUO and X models. Column 7 is the supply, 10 the charger's own temperature. */
    {.name = "iCharger",
     .mark = '$',
     .separator = ';',
     .least_cells = 12,
     .kind_number = 2,
     .last_row_kind = 127,
     .columns = {{2, -1, 0, 127, NULL},
                 {3, LOGFILE_TIME, 0, LONG_MAX, "ms"},
                 {4, -1, 0, 255, NULL},
                 {5, -1, 0, 255, NULL},
                 {6, LOGFILE_CURRENT, -10000, 10000, "10mA"},
                 {7, -1, 5000, 80000, NULL},
                 {8, LOGFILE_VOLTAGE, 0, 80000, "mV"},
                 {9, LOGFILE_COUNTER, -9999999, 9999999, "mAh"},
                 {10, -1, -400, 1500, NULL}}},
};

static bool is_within(const struct record *record, int number, long low, long high)
{
    const struct slice cell = record_cell(record, number - 1);
    double value = 0;

    return !slice_empty(cell) && !slice_has(cell, '.') &&
           number_scan(cell.at, '.', &value) == cell.end && value >= (double)low &&
           value <= (double)high;
}

static bool fits(const struct format *format, const struct record *record)
{
    for (const struct format_column *column = format->columns; column->number; column++)
        if (!is_within(record, column->number, column->low, column->high))
            return false;
    return record->filled >= format->least_cells;
}

static bool number_columns(const struct format *format, struct logfile_options *options)
{
    for (const struct format_column *column = format->columns; column->number; column++) {
        long given;

        if (column->role < 0)
            continue;
        if (!options->column[column->role][0])
            snprintf(options->column[column->role], LOGFILE_NAME_SIZE, "%d", column->number);
        else if (column->role <= LOGFILE_CURRENT &&
                 (!text_to_long(options->column[column->role], &given) || given != column->number))
            return false;
    }
    return true;
}

const struct format *format_find(struct cursor cursor, const struct logfile_options *given,
                                 struct record *record, struct logfile_options *numbered)
{
    for (const struct format *format = formats; format < formats + COUNT_OF(formats); format++) {
        struct cursor ahead = cursor;

        if (*cursor.text.at != format->mark || !is_digit(cursor.text.at[1]) ||
            (given->separator && given->separator != format->separator) ||
            !record_read(&ahead, format->separator, record) || !fits(format, record))
            continue;
        *numbered = *given;
        if (number_columns(format, numbered))
            return format;
    }
    return NULL;
}

struct logfile_scale format_scale(const struct format *format, enum logfile_role role, int index)
{
    for (int i = 0; format && format->columns[i].number; i++)
        if (format->columns[i].role == (int)role && format->columns[i].number == index + 1)
            return unit_find_scaled(slice_of(format->columns[i].unit));
    return unit_plain(NULL);
}

enum format_record format_sort(const struct format *format, const struct slice_text *channel,
                               const struct record *record)
{
    if (!format || slice_peek(record->cells[0]) != format->mark)
        return FORMAT_ROW;
    if (is_within(record, format->kind_number, format->last_row_kind + 1, LONG_MAX))
        return FORMAT_OTHER_KIND;
    return strcmp(slice_show(record->cells[0]).text, channel->text) == 0 ? FORMAT_ROW
                                                                         : FORMAT_OTHER_CHANNEL;
}
