/*
 * Reads ordinary rows in one pass over their bytes. It takes a row only where rows_read() would
 * give the same reading without a word, and leaves every other to that.
 */
#include <math.h>
#include <string.h>

#include "lib/logfile/number.h"
#include "lib/logfile/rows.h"

#define PASS_OVER (-1)
#define LAST_BYTES 512

/* A row's cells: numbers in standard units, and the text of those that are no numbers. */
struct scanned {
    double value[LOGFILE_TEMP + 1];
    struct slice text[LOGFILE_ROLE_COUNT];
    struct slice minute, minute_date; /* the last time read in full, less its seconds */
    int64_t minute_us;
};

void scan_prepare(struct rows *rows)
{
    const struct layout *layout = &rows->layout;
    int count = 0;

    rows->scan_count = 0;
    if (layout->separator == ' ' || layout->indent || layout_has(layout, LOGFILE_DISCHARGE) ||
        layout->format || (rows->options.registers && !rows->witnessing))
        return;
    for (int role = 0; role < LOGFILE_ROLE_COUNT; role++)
        count = layout->column[role].index >= count ? layout->column[role].index + 1 : count;
    if (count > SCAN_MAX_CELLS)
        return;
    for (int i = 0; i < count; i++)
        rows->scan[i] = (struct scan_step){.role = PASS_OVER};
    for (int role = 0; role < LOGFILE_ROLE_COUNT; role++) {
        const struct column *column = &layout->column[role];
        struct scan_step *step;

        if (column->index < 0)
            continue;
        step = &rows->scan[column->index];
        if (step->role != PASS_OVER || column->decimal == layout->separator)
            return;
        step->role = (int8_t)role;
        if (role <= LOGFILE_TEMP && (role != LOGFILE_TIME || layout->time_is_number)) {
            step->decimal = (char)(column->decimal ? column->decimal : '.');
            step->scale = unit_size(column->meaning.scale);
            step->offset = column->meaning.scale.unit->offset;
        }
    }
    rows->stops[(unsigned char)layout->separator] = 1;
    rows->stops['\n'] = rows->stops['\r'] = rows->stops['"'] = rows->stops['\0'] = 1;
    rows->scan_count = count;
    rows->all_numbers = true;
    for (int i = 0; i < count; i++)
        rows->all_numbers &= rows->scan[i].decimal != 0;
}

/* Returns where the cell ends, or NULL if its quotes are not simply round it. */
static inline const char *scan_text(const struct rows *rows, const char *at, struct slice *text)
{
    const bool quoted = *at == '"';

    text->at = at += quoted;
    while (!rows->stops[(unsigned char)*at])
        at++;
    text->end = at;
    return quoted && *at != '"' ? NULL : at + quoted;
}

static inline const char *scan_value(const struct scan_step *step, const char *at, double *value)
{
    bool quoted;

    while (*at == ' ')
        at++;
    quoted = *at == '"';
    at = number_scan(at + quoted, step->decimal, value);
    if (!at || (quoted && *at++ != '"'))
        return NULL;
    *value = *value * step->scale + step->offset;
    return at;
}

/* Returns where the next line starts, or NULL. */
static inline const char *scan_line(const struct rows *rows, const char *at, struct scanned *cells)
{
    const char separator = rows->layout.separator;
    struct slice unused;
    int i = 0;

    for (;; at++) {
        const struct scan_step *step = &rows->scan[i];

        if (step->decimal)
            at = scan_value(step, at, &cells->value[step->role]);
        else
            at = scan_text(rows, at, step->role == PASS_OVER ? &unused : &cells->text[step->role]);
        if (!at)
            return NULL;
        if (++i == rows->scan_count)
            break;
        if (*at != separator)
            return NULL;
    }
    while (*at == separator) {
        at = scan_text(rows, at + 1, &unused);
        if (!at || (++i > rows->layout.width && !slice_empty(unused)))
            return NULL;
    }
    if (*at == '\n')
        return at + 1;
    /* Only the byte after a CR shows whether it ends the line alone. */
    if (*at != '\r' || at[1] == '\0')
        return NULL;
    return at + 1 + (at[1] == '\n');
}

/* Digits, with perhaps a minus and a decimal mark, and nothing else. */
static inline const char *scan_bare(const struct scan_step *step, const char *at, double *value)
{
    const int64_t negative = *at == '-';
    const char *start = at + negative, *fraction;
    uint64_t digits = (unsigned char)*start - (unsigned)'0';

    if (digits > 9)
        return NULL;
    fraction = at = number_scan_digits(start + 1, &digits);
    if (*at == step->decimal)
        at = number_scan_digits(++fraction, &digits);
    if (at - start >= NUMBER_MAX_DIGITS)
        return NULL;
    *value = (double)(((int64_t)digits ^ -negative) + negative) / number_powers[at - fraction] *
                 step->scale +
             step->offset;
    return at;
}

/* For the commonest lines of all: bare numbers, each with a role. */
static int scan_numbers(struct rows *rows, struct reading *readings, int most)
{
    const struct scan_step *const last_step = &rows->scan[rows->scan_count - 1];
    const char separator = rows->layout.separator;
    const uint64_t most_us = (uint64_t)rows->max_step_us;
    struct cursor *cursor = &rows->input.cursor;
    const char *line = cursor->text.at;
    double value[LOGFILE_TEMP + 1] = {0, 0, NAN, NAN};
    struct reading *reading = readings;
    int64_t last_us = rows->last.time_us, number = cursor->line;

    for (; reading < readings + most && cursor->text.end - line > LAST_BYTES; reading++) {
        const struct scan_step *step = rows->scan;
        const char *at = line;
        int64_t time_us;

        while ((at = scan_bare(step, at, &value[step->role])) && step < last_step &&
               *at == separator)
            step++, at++;
        if (!at || step < last_step || *(at += *at == '\r') != '\n' ||
            fabs(value[LOGFILE_TIME]) > ROWS_MAX_TIME_US ||
            fabs(value[LOGFILE_CURRENT]) > ROWS_MAX_VALUE ||
            fabs(value[LOGFILE_VOLTAGE]) > ROWS_MAX_VALUE ||
            fabs(value[LOGFILE_TEMP]) > ROWS_MAX_VALUE ||
            (uint64_t)((time_us = rows_round_us(value[LOGFILE_TIME])) - last_us) > most_us)
            break;
        *reading = (struct reading){.time_us = last_us = time_us,
                                    .line = number++,
                                    .current_ma = value[LOGFILE_CURRENT],
                                    .voltage_v = value[LOGFILE_VOLTAGE],
                                    .temp_c = value[LOGFILE_TEMP],
                                    .counted_mah = {NAN, NAN},
                                    .step_time = NAN};
        line = at + 1;
    }
    cursor->text.at = line;
    cursor->line = number;
    return (int)(reading - readings);
}

static bool starts_aside(const struct rows *rows, const char *at)
{
    while (*at == ' ' || *at == '"')
        at++;
    return rows->layout.numbered && !is_digit(*at) && *at != '-';
}

/* Where the seconds of "...:mm:ss" or "...:mm:ss.fff" start, with their value; else NULL. */
static const char *find_seconds(struct slice time, int64_t *seconds_us)
{
    const char *colon = memrchr(time.at, ':', slice_length(time));
    double seconds = 0;

    if (!colon || colon - time.at < 3 || colon[-3] != ':' || time.end - colon < 3 ||
        time.end - colon > (ptrdiff_t)strlen(":00.000000") || !is_digit(colon[1]) ||
        !is_digit(colon[2]) || (colon + 3 < time.end && colon[3] != '.' && colon[3] != ',') ||
        number_scan(colon + 1, (char)(colon + 3 < time.end ? colon[3] : '.'), &seconds) !=
            time.end ||
        seconds >= 60)
        return NULL;
    *seconds_us = rows_round_us(seconds * 1e6);
    return colon + 1;
}

static bool same_text(struct slice a, struct slice b)
{
    return slice_length(a) == slice_length(b) && memcmp(a.at, b.at, slice_length(a)) == 0;
}

/* Most rows are in the same minute as the one before, and only their seconds need reading. */
static bool scan_moment(struct rows *rows, struct scanned *cells, int64_t *time_us)
{
    const struct slice time = slice_trim(cells->text[LOGFILE_TIME]),
                       date = cells->text[LOGFILE_DATE];
    int64_t seconds_us = 0;
    const struct slice minute = {time.at, find_seconds(time, &seconds_us)};

    if (minute.end && same_text(minute, cells->minute) && same_text(date, cells->minute_date)) {
        *time_us = cells->minute_us + seconds_us;
        return true;
    }
    if (cells_moment(rows, time, slice_trim(date), time_us) != CALENDAR_OK)
        return false;
    if (minute.end) {
        cells->minute = minute;
        cells->minute_date = date;
        cells->minute_us = *time_us - seconds_us;
    }
    return true;
}

static bool scan_time(struct rows *rows, struct scanned *cells, int64_t *time_us)
{
    if (!rows->layout.time_is_number)
        return scan_moment(rows, cells, time_us);
    if (fabs(cells->value[LOGFILE_TIME]) > ROWS_MAX_TIME_US)
        return false;
    *time_us = rows_round_us(cells->value[LOGFILE_TIME]);
    return true;
}

static int scan_any(struct rows *rows, struct reading *readings, int most)
{
    const bool has_state = layout_has(&rows->layout, LOGFILE_STATE);
    const bool has_witnesses = layout_has_counter(&rows->layout) ||
                               (rows->witnessing && layout_has(&rows->layout, LOGFILE_STEP_TIME));
    const struct reading *before = &rows->last;
    struct cursor cursor = rows->input.cursor;
    struct scanned cells = {.value = {0, 0, NAN, NAN}, .minute = slice_of("")};
    int64_t last_us = rows->last.time_us;
    int count = 0;

    for (int role = 0; role < LOGFILE_ROLE_COUNT; role++)
        cells.text[role] = cells.minute;
    /* The last lines, where totals stand, get the closer look. */
    for (; count < most && slice_length(cursor.text) > LAST_BYTES; count++) {
        const char *next = scan_line(rows, cursor.text.at, &cells);
        int64_t time_us;

        if (!next || next - cursor.text.at >= INPUT_MAX_LINE ||
            starts_aside(rows, cursor.text.at) || !slice_empty(cells.text[LOGFILE_FORMAT]) ||
            !slice_empty(cells.text[LOGFILE_GAUGE]) || !scan_time(rows, &cells, &time_us) ||
            time_us < last_us || time_us - last_us > rows->max_step_us ||
            fabs(cells.value[LOGFILE_CURRENT]) > ROWS_MAX_VALUE ||
            fabs(cells.value[LOGFILE_VOLTAGE]) > ROWS_MAX_VALUE ||
            fabs(cells.value[LOGFILE_TEMP]) > ROWS_MAX_VALUE)
            break;
        readings[count] = (struct reading){
            .time_us = time_us,
            .line = cursor.line++,
            .current_ma = cells.value[LOGFILE_CURRENT],
            .voltage_v = cells.value[LOGFILE_VOLTAGE],
            .temp_c = cells.value[LOGFILE_TEMP],
            .counted_mah = {before->counted_mah[0], before->counted_mah[1]},
            .step_time = NAN,
            .state = (uint8_t)(has_state ? cells_state(rows, slice_trim(cells.text[LOGFILE_STATE]))
                                         : STATE_UNKNOWN)};
        if (has_witnesses) {
            cells_witnesses(rows, cells.text, &readings[count]);
            before = &readings[count];
        }
        last_us = time_us;
        cursor.text.at = next;
    }
    rows->input.cursor = cursor;
    return count;
}

int scan_rows(struct rows *rows, struct reading *readings, int most)
{
    int count = 0;

    if (!rows->scan_count || !rows->count || rows->other_header)
        return 0;
    if (rows->all_numbers)
        count = scan_numbers(rows, readings, most);
    if (count == 0)
        count = scan_any(rows, readings, most);
    if (count > 0)
        rows->last = readings[count - 1];
    rows->count += count;
    return count;
}
