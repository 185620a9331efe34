#include "lib/logfile/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/logfile/formats.h"

#define SHOWN "%.60s"
#define FREE_LOOKUPS 100000

int rows_open(struct rows *rows, int fd, const struct logfile_options *options, struct error *error)
{
    struct layout *layout = &rows->layout;

    rows->options = *options;
    if (input_open(&rows->input, fd, options->encoding, error) < 0 ||
        layout_find(&rows->input, options, layout, &rows->record, &rows->notes, error) < 0)
        return -1;
    input_note_place(&rows->input);
    if (options->registers &&
        registers_find(&rows->registers, &rows->record, layout, options->base, error) < 0)
        return -1;
    if (options->registers)
        registers_sample(&rows->registers, rows->input.cursor, layout->separator, &rows->record);
    layout->numbered &= !registers_have_column(&rows->registers, 0);
    if ((layout->exported || options->registers) &&
        !(rows->extras = malloc(ROWS_EXTRAS * sizeof(struct extra))))
        return error_no_memory(error);
    return 0;
}

void rows_close(struct rows *rows)
{
    input_close(&rows->input);
    free(rows->extras);
}

int rows_rewind(struct rows *rows, bool last, struct error *error)
{
    rows->witnessing = !last;
    rows->calendar = (struct calendar){.order = rows->layout.date_order};
    rows->last = (struct reading){.voltage_v = NAN, .temp_c = NAN, .counted_mah = {NAN, NAN}};
    rows->count = rows->damaged = rows->words_looked_up = 0;
    rows->max_step_us = rows->other_header = 0;
    notes_rewind(&rows->notes);
    return input_rewind(&rows->input, last, error);
}

static struct slice cell_of(const struct rows *rows, enum logfile_role role)
{
    return record_cell(&rows->record, rows->layout.column[role].index);
}

static bool read_value(const struct rows *rows, enum logfile_role role, double limit, double *value)
{
    return cells_value(&rows->layout.column[role], cell_of(rows, role), limit, value);
}

/* 1 if the row has a time, 0 if not, -1 for an error. */
static int read_time(struct rows *rows, int64_t *time_us, struct error *error)
{
    const struct slice time = cell_of(rows, LOGFILE_TIME), date = cell_of(rows, LOGFILE_DATE);
    enum calendar_result result;
    double value;

    if (rows->layout.time_is_number) {
        struct moment moment;

        if (read_value(rows, LOGFILE_TIME, ROWS_MAX_TIME_US, &value)) {
            *time_us = rows_round_us(value);
            return 1;
        }
        /* "59s" may be followed by "1m 0s". */
        if (!rows->layout.column[LOGFILE_TIME].cell_unit || !moment_parse(time, &moment) ||
            moment.has_date || moment.two_parts)
            return 0;
        *time_us = moment.clock_us;
        return 1;
    }
    result = cells_moment(rows, time, date, time_us);
    if (result == CALENDAR_AMBIGUOUS)
        return error_set(error,
                         "line %lld: '" SHOWN "' may have its day or its month first; say which "
                         "with --date-order dmy or --date-order mdy",
                         (long long)rows->record.line,
                         slice_show(slice_empty(date) ? time : date).text);
    return result == CALENDAR_OK;
}

static bool read_current(const struct rows *rows, double *current_ma)
{
    const bool has_in = !slice_empty(cell_of(rows, LOGFILE_CURRENT));
    const bool has_out = !slice_empty(cell_of(rows, LOGFILE_DISCHARGE));
    double in = 0, out = 0;

    if ((has_in && !read_value(rows, LOGFILE_CURRENT, ROWS_MAX_VALUE, &in)) ||
        (has_out && !read_value(rows, LOGFILE_DISCHARGE, ROWS_MAX_VALUE, &out)))
        return false;
    *current_ma = in - fabs(out);
    return has_in || has_out;
}

static void note_cell(struct rows *rows, enum note_kind kind, enum logfile_role role)
{
    struct error *example = notes_count(&rows->notes, kind, rows->record.line);

    if (example)
        error_set(example, "'" SHOWN "' is '" SHOWN "'", rows->layout.column[role].name.text,
                  slice_show(cell_of(rows, role)).text);
}

/* Leaves `value` as it was if the cell cannot be read. */
static void read_optional(struct rows *rows, enum logfile_role role, struct reading *reading,
                          double *value)
{
    if (!layout_has(&rows->layout, role) || read_value(rows, role, ROWS_MAX_VALUE, value))
        return;
    reading->held |= (uint8_t)(1U << role);
    if (!rows->layout.exported || !slice_empty(cell_of(rows, role)))
        note_cell(rows, rows->options.registers ? NOTE_NOT_MEASURED : NOTE_NO_VALUE, role);
}

static void note_line(struct rows *rows, enum note_kind kind)
{
    struct error *example = notes_count(&rows->notes, kind, rows->record.line);

    if (example)
        error_set(example, "'" SHOWN "'", slice_show(slice_trim(rows->record.text)).text);
}

/* Whether the line is marked as something other than a row, whatever numbers it holds. */
static bool is_aside(const struct rows *rows)
{
    const struct record *record = &rows->record;
    const char first = slice_peek(record->cells[0]);

    for (int i = 0; i < rows->layout.indent; i++)
        if (!slice_empty(record_cell(record, i)))
            return true;
    if (rows->layout.numbered && (is_letter(first) || first == '#') &&
        rows->layout.column[LOGFILE_TIME].index != 0 &&
        rows->layout.column[LOGFILE_CURRENT].index != 0 &&
        rows->layout.column[LOGFILE_VOLTAGE].index != 0 &&
        rows->layout.column[LOGFILE_TEMP].index != 0)
        return true;
    for (int i = 0; i < record->filled && !rows->layout.exported; i++)
        if (name_is_summary(record->cells[i]))
            return true;
    return false;
}

/* A header that comes again is harmless only if the columns in use are where they were. */
static void check_for_header(struct rows *rows)
{
    const struct layout *layout = &rows->layout;
    struct header header;
    bool same = true;

    /* Looking names up is slow, so a file that is nearly all words is not searched to its end. */
    rows->words_looked_up += rows->record.filled;
    if (rows->words_looked_up > FREE_LOOKUPS + rows->count)
        return;
    if (!layout->header_line || !header_read(&rows->record, NULL, &rows->options, &header) ||
        header_is_units(&header, &rows->record))
        return;
    if (header_option_index(rows->options.column[LOGFILE_TIME]) >= 0 &&
        header_option_index(rows->options.column[LOGFILE_CURRENT]) >= 0)
        return;
    for (int role = 0; role < LOGFILE_ROLE_COUNT; role++)
        same &= !layout_has(layout, (enum logfile_role)role) ||
                strcmp(slice_fold(cell_of(rows, (enum logfile_role)role)).text,
                       slice_fold(slice_of(layout->column[role].name.text)).text) == 0;
    rows->other_header = same ? 0 : rows->record.line;
}

static void pass_over(struct rows *rows, bool has_time, bool has_current)
{
    const enum logfile_role current =
        layout_has(&rows->layout, LOGFILE_CURRENT) ? LOGFILE_CURRENT : LOGFILE_DISCHARGE;
    const enum logfile_role bad = has_time ? current : LOGFILE_TIME;

    if (has_time || has_current ||
        (is_digit(slice_peek(cell_of(rows, LOGFILE_TIME))) &&
         slice_has_digit(cell_of(rows, current)))) {
        note_cell(rows, NOTE_UNREADABLE, bad);
        rows->damaged += slice_has_digit(cell_of(rows, bad));
    } else {
        note_line(rows, NOTE_NOT_DATA);
        check_for_header(rows);
    }
}

static bool fits_header(const struct layout *layout, const struct record *record)
{
    /* Between blanks an empty cell leaves no trace, so those after it have moved. */
    if (layout->separator == ' ' && layout->header_line)
        return record->filled == layout->width;
    /* In a table of full rows, one that ends before the voltage is a summary, or was cut. */
    return record->filled <= layout->width &&
           (layout->ragged || record->count > layout->column[LOGFILE_VOLTAGE].index);
}

/* Whether the line may be a row at all. Counts it if that needs saying. */
static bool is_candidate(struct rows *rows)
{
    const struct layout *layout = &rows->layout;
    const struct record *record = &rows->record;
    const enum format_record kind = format_sort(layout->format, &layout->channel, record);

    if (kind == FORMAT_OTHER_CHANNEL)
        note_line(rows, NOTE_OTHER_CHANNEL);
    if (kind != FORMAT_ROW)
        return false;
    if (is_aside(rows)) {
        note_line(rows, NOTE_NOT_DATA);
        if (!layout->indent)
            check_for_header(rows);
        return false;
    }
    if (!record->terminated && record->count < layout->least_width &&
        slice_has_digit(record->text)) {
        note_line(rows, NOTE_CUT);
        return false;
    }
    return true;
}

/* All that a row can do without. */
static int read_rest(struct rows *rows, struct reading *reading, struct extra *extra,
                     struct error *error)
{
    struct slice text[LOGFILE_FORMAT];

    read_optional(rows, LOGFILE_VOLTAGE, reading, &reading->voltage_v);
    read_optional(rows, LOGFILE_TEMP, reading, &reading->temp_c);
    for (enum logfile_role role = LOGFILE_COUNTER; role < LOGFILE_FORMAT; role++)
        text[role] = cell_of(rows, role);
    reading->state = (uint8_t)cells_state(rows, text[LOGFILE_STATE]);
    cells_witnesses(rows, text, reading);
    if (!rows->options.registers || rows->witnessing)
        return 1;
    reading->extra = extra;
    return registers_read(&rows->registers, &rows->record, &extra->chip, &rows->notes, error) < 0
               ? -1
               : 1;
}

/* 1 if the record is a reading, 0 if it was passed over, -1 for an error. */
static int interpret(struct rows *rows, struct reading *reading, struct error *error)
{
    const struct layout *layout = &rows->layout;
    const struct record *record = &rows->record;
    struct extra *extra = rows->extras ? &rows->extras[rows->extras_used % ROWS_EXTRAS] : NULL;
    int has_time, has_setup = 0;
    bool has_current;

    *reading =
        (struct reading){.line = record->line,
                         .voltage_v = rows->last.voltage_v,
                         .temp_c = rows->last.temp_c,
                         .counted_mah = {rows->last.counted_mah[0], rows->last.counted_mah[1]},
                         .step_time = NAN};
    if (extra && layout->exported && is_digit(slice_peek(cell_of(rows, LOGFILE_TIME))) &&
        (has_setup = export_read_setup(layout, record, &extra->setup, error)) < 0)
        return error_prefix(error, "line %lld", (long long)record->line);
    if ((has_time = read_time(rows, &reading->time_us, error)) < 0)
        return -1;
    if (extra)
        extra->has_setup = has_setup;
    if (has_setup)
        rows->samples_lost = extra->setup.samples_lost;
    reading->extra = has_setup ? extra : NULL;
    reading->lost = layout->exported && slice_empty(cell_of(rows, LOGFILE_CURRENT));
    has_current = read_current(rows, &reading->current_ma);
    if (!has_time || !(has_current || reading->lost)) {
        pass_over(rows, has_time, has_current);
        return 0;
    }
    if (!fits_header(layout, record)) {
        note_line(rows, NOTE_MISFIT);
        rows->damaged++;
        return 0;
    }
    if (rows->other_header)
        return error_set(error,
                         "line %lld starts a table with other columns; put each table in a file "
                         "of its own",
                         (long long)rows->other_header);
    return read_rest(rows, reading, extra, error);
}

static int check_end(const struct rows *rows, struct error *error)
{
    const struct note *note = &rows->notes.kinds[NOTE_UNREADABLE];

    if (rows->count > 0 && rows->damaged <= rows->count)
        return rows->witnessing ? 0 : registers_finish(&rows->registers, error);
    if (!note->count)
        note = &rows->notes.kinds[NOTE_MISFIT];
    if (!note->count)
        return error_set(error, "the log has no complete row of data");
    return error_set(error, "most rows cannot be read; on line %lld, %s", (long long)note->lines[0],
                     note->example.text);
}

int rows_read(struct rows *rows, struct reading *reading, struct error *error)
{
    struct cursor *cursor = &rows->input.cursor;
    int found = 0;

    while (!found) {
        if (input_want(&rows->input, INPUT_MAX_LINE + 2, error) < 0)
            return -1;
        if (slice_empty(cursor->text))
            return check_end(rows, error);
        if (*cursor->text.at == '\0') {
            cursor->text.at++;
            continue;
        }
        if (!record_read(cursor, rows->layout.separator, &rows->record))
            return record_too_long(cursor, error);
        if (rows->record.filled > 0 && is_candidate(rows) &&
            (found = interpret(rows, reading, error)) < 0)
            return -1;
    }
    rows->last = *reading;
    rows->count++;
    rows->extras_used += reading->extra != NULL;
    return 1;
}
