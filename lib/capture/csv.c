#include "lib/capture/csv.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/text/text.h"

static void keep_text(char text[CAPTURE_HEADER_SIZE], struct slice line)
{
    snprintf(text, CAPTURE_HEADER_SIZE, "%.*s", (int)slice_length(line), line.at);
}

static bool is_remark(struct slice line)
{
    slice_take(&line, "\"");
    return slice_take(&line, "; ") || slice_take(&line, "# ") || slice_take(&line, "META ");
}

static void take_remark(struct capture_csv *csv, struct capture_changes *changes, struct slice line)
{
    const struct slice_text folded = slice_fold(line);
    const char *colon = memchr(line.at, ':', slice_length(line));
    struct slice value = {colon ? colon + 1 : line.end, line.end};

    /* A spreadsheet pads a remark to the table's width. */
    while (!slice_empty(value) && strchr(",;\"\t", value.end[-1]))
        value.end--;
    csv->from_sigrok |= strstr(folded.text, "libsigrok") != NULL;
    csv->period_cut |= word_within("libsigrok04 libsigrok05", folded.text);
    if (strstr(folded.text, "samplerate"))
        capture_changes_note_rate(changes, value);
    else if (strncmp(folded.text, "channels", strlen("channels")) == 0)
        keep_text(csv->listed, value);
}

enum { UNIT_NONE = -1, UNIT_SAMPLES = -2, UNIT_UNSTATED = -3 };

/* How many times a second is divided by 1000 for the unit of a column so named, or UNIT_*. */
static int time_unit(struct slice name)
{
    static const char *const units[] = {"s sec seconds", "ms milliseconds",
                                        "us \xc2\xb5s \xce\xbcs microseconds", "ns nanoseconds",
                                        "ps picoseconds"};
    const struct slice_text folded = slice_fold(name);
    struct slice unit = slice_of(folded.text);
    const bool timed = slice_take(&unit, "timestamp") || slice_take(&unit, "time");

    if (timed && slice_empty(unit))
        return UNIT_UNSTATED;
    if (word_in("sample samples samplenumber", unit.at))
        return UNIT_SAMPLES;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (word_in(units[i], unit.at) && (timed || strstr(unit.at, "seconds")))
            return (int)i;
    return UNIT_NONE;
}

static int set_unit(struct capture_csv *csv, const struct capture_changes *changes, int unit,
                    struct error *error)
{
    const double rate_hz = changes->rate_hz;
    double period;

    if (!rate_hz && (unit == UNIT_NONE || unit == UNIT_SAMPLES))
        return error_set(error, "the rows have no time, and the file gives no sample rate; give "
                                "that as rate-hz, or export with times or as VCD");
    if (unit == UNIT_NONE || unit == UNIT_SAMPLES) {
        csv->unit_us = 1e6 / rate_hz;
        return 0;
    }
    /* sigrok takes the largest unit that is no longer than a sample. */
    if (unit == UNIT_UNSTATED)
        for (unit = 0; csv->from_sigrok && pow(1000, unit) < rate_hz;)
            unit++;
    csv->unit_us = pow(1000, 2 - unit);
    /* Before 0.6 it then drops the period's fraction: at 24 MHz, 41 ns in place of 41.67. */
    period = rate_hz ? floor(pow(1000, unit) / rate_hz) : 0;
    if (csv->period_cut && period >= 1)
        csv->unit_us = 1e6 / rate_hz / period;
    return 0;
}

static int word_base(struct slice name)
{
    static const char *const names[] = {"databin", "datadec", "datahex", NULL};
    static const int bases[] = {2, 10, 16};
    const int index = text_find(names, slice_fold(name).text);

    return index < 0 ? 0 : bases[index];
}

static int declare_numbered(struct capture_changes *changes, const char *stem, int number)
{
    char name[CAPTURE_NAME_SIZE];

    snprintf(name, sizeof(name), "%s%d", stem, number);
    return capture_changes_declare(changes, slice_of(name));
}

static void declare_channels(struct capture_csv *csv, struct capture_changes *changes,
                             const struct capture_row *names, const struct capture_row *listed)
{
    for (int column = 0, number = 0; column < csv->column_count; column++) {
        struct slice name = column < names->count ? names->cells[column] : slice_of("");

        csv->channel_of[column] = CAPTURE_NO_CHANNEL;
        if (column == csv->time_column || (slice_empty(name) && names->count))
            continue;
        if (word_base(name) && !csv->word_base) {
            csv->word_column = column;
            csv->word_base = word_base(name);
            for (int bit = 0; bit < CAPTURE_WORD_BITS; bit++)
                csv->channel_of_bit[bit] = declare_numbered(changes, "Bit ", bit);
            continue;
        }
        if (slice_empty(name) || strcmp(slice_fold(name).text, "logic") == 0)
            name = number < listed->count ? listed->cells[number] : slice_of("");
        csv->channel_of[column] = slice_empty(name) ? declare_numbered(changes, "D", number)
                                                    : capture_changes_declare(changes, name);
        number++;
    }
}

static int lay_out(struct capture_csv *csv, struct capture_changes *changes,
                   const struct capture_row *first, struct error *error)
{
    struct capture_row names, listed = {0};
    int unit = UNIT_NONE;

    capture_row_split(slice_of(csv->header), csv->separator, &names);
    if (!csv->header[0] || (names.count == 1 && first->count > 1))
        names.count = 0;
    if (csv->listed[0])
        capture_row_split(slice_of(csv->listed), ',', &listed);
    csv->column_count = first->count;
    while (slice_empty(first->cells[csv->column_count - 1]))
        csv->column_count--;
    csv->time_column = -1;
    for (int i = 0; i < names.count && i < csv->column_count && unit == UNIT_NONE; i++)
        if ((unit = time_unit(names.cells[i])) != UNIT_NONE)
            csv->time_column = i;
    if (names.count == 0 &&
        (listed.count ? csv->column_count > listed.count : slice_length(first->cells[0]) > 1)) {
        csv->time_column = 0;
        unit = UNIT_UNSTATED;
    }
    declare_channels(csv, changes, &names, &listed);
    return set_unit(csv, changes, unit, error);
}

static int take_time(struct capture_csv *csv, struct capture_changes *changes, struct slice cell,
                     struct error *error)
{
    int64_t date_us;
    double value;

    if (capture_cell_number(cell, &value))
        return capture_changes_advance(changes, value * csv->unit_us, error);
    if (!capture_cell_date(cell, &date_us))
        return error_set(error, "'%s' is not a time", slice_show(cell).text);
    if (csv->rows == 0)
        csv->first_date_us = date_us;
    return capture_changes_advance(changes, (double)(date_us - csv->first_date_us), error);
}

static int take_word(struct capture_csv *csv, struct capture_changes *changes, struct slice cell,
                     struct error *error)
{
    const struct slice_text digits = slice_fold(cell);
    struct slice text = slice_of(digits.text);
    unsigned long long word;
    char *end;

    if (csv->word_base == 2)
        slice_take(&text, "0b");
    word = strtoull(text.at, &end, csv->word_base);
    if (*end || end == text.at)
        return error_set(error, "'%s' is not a number in base %d", slice_show(cell).text,
                         csv->word_base);
    for (int bit = 0; bit < CAPTURE_WORD_BITS; bit++)
        if (capture_changes_set(changes, csv->channel_of_bit[bit],
                                word >> bit & 1 ? CAPTURE_HIGH : CAPTURE_LOW, error) < 0)
            return -1;
    return 0;
}

static int count_sample(struct capture_csv *csv, struct capture_changes *changes,
                        struct error *error)
{
    return capture_changes_advance(changes, (double)csv->rows * csv->unit_us, error);
}

static int take_row(struct capture_csv *csv, struct capture_changes *changes,
                    const struct capture_row *row, struct error *error)
{
    if (row->count < csv->column_count)
        return error_set(error, "the row has %d of the %d columns", row->count, csv->column_count);
    for (int i = csv->column_count; i < row->count; i++)
        if (!slice_empty(row->cells[i]))
            return error_set(error, "the row has more than the %d columns of the first",
                             csv->column_count);
    if (csv->time_column < 0 ? count_sample(csv, changes, error) < 0
                             : take_time(csv, changes, row->cells[csv->time_column], error) < 0)
        return -1;
    if (csv->word_base && take_word(csv, changes, row->cells[csv->word_column], error) < 0)
        return -1;
    for (int i = 0; i < csv->column_count; i++)
        if (csv->channel_of[i] != CAPTURE_NO_CHANNEL &&
            capture_changes_set(changes, csv->channel_of[i], capture_cell_level(row->cells[i]),
                                error) < 0)
            return -1;
    csv->rows++;
    return 0;
}

/* False for the first row of samples, sound or not. A title or a row of units is passed over. */
static bool take_heading(struct capture_csv *csv, struct slice line, const struct capture_row *row)
{
    bool has_time = false;

    if (capture_row_holds_samples(row))
        return false;
    for (int i = 0; i < row->count; i++)
        has_time |= time_unit(row->cells[i]) != UNIT_NONE;
    if (csv->header_has_time && !has_time)
        return capture_cell_level(row->cells[row->count - 1]) == CAPTURE_UNKNOWN;
    csv->header_has_time = has_time;
    keep_text(csv->header, line);
    return true;
}

static char separator_of(struct slice line)
{
    const char *separator = "\t;|,";

    while (separator[1] && !slice_has(line, *separator))
        separator++;
    return *separator;
}

int capture_csv_line(struct capture_csv *csv, struct capture_changes *changes, struct slice line,
                     struct error *error)
{
    const size_t size = slice_length(line);
    struct capture_row row;

    /* Of a row for each sample, nearly all are the same as the last. */
    if (size == csv->last_row_size && memcmp(line.at, csv->last_row, size) == 0) {
        const int result = count_sample(csv, changes, error);

        csv->rows++;
        return result;
    }
    if (!slice_has_digit(line) && !slice_has_letter(line))
        return 0;
    if (is_remark(line)) {
        if (!csv->separator)
            take_remark(csv, changes, line);
        return 0;
    }
    capture_row_split(line, (char)(csv->separator ? csv->separator : separator_of(line)), &row);
    if (!csv->separator) {
        if (take_heading(csv, line, &row))
            return 0;
        csv->separator = separator_of(line);
        if (lay_out(csv, changes, &row, error) < 0)
            return -1;
    }
    csv->last_row_size = csv->time_column < 0 && size <= sizeof(csv->last_row) ? size : 0;
    memcpy(csv->last_row, line.at, csv->last_row_size);
    return take_row(csv, changes, &row, error);
}
