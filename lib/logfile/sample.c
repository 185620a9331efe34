/* Looks ahead at the first rows of a table, to see what its columns really hold. */
#include <math.h>
#include <string.h>

#include "lib/logfile/formats.h"
#include "lib/logfile/layout.h"
#include "lib/logfile/number.h"

#define MAX_MARK_COLUMNS 64

/* With either decimal mark: the sample is what settles that. */
static bool read_number(struct slice cell, double *value, enum mark_evidence *evidence,
                        const struct logfile_unit **unit)
{
    struct slice suffix;

    if (!number_guess(cell, value, evidence, &suffix))
        return false;
    *unit = slice_empty(suffix) ? NULL : unit_find(suffix);
    return *unit || slice_empty(suffix);
}

bool sample_is_row(const struct header *header, const struct record *record)
{
    const bool may_lack_current = header_has(header, LOGFILE_FORMAT);
    const bool named = header->candidate_count > 0 &&
                       header->candidates[0].meaning.role == LOGFILE_TIME &&
                       header->candidates[0].meaning.rank == RANK_OPTION;
    bool time = false, current = may_lack_current;

    for (int i = 0; i < header->candidate_count; i++) {
        const struct column *column = &header->candidates[i];
        const struct slice cell = record_cell(record, column->index);
        const enum logfile_role role = column->meaning.role;
        const struct logfile_unit *unit;
        enum mark_evidence evidence;
        struct moment moment;
        double value;

        if (role == LOGFILE_TIME && !time && (column->meaning.rank == RANK_OPTION || !named))
            time = read_number(cell, &value, &evidence, &unit) || moment_parse(cell, &moment);
        else if ((role == LOGFILE_CURRENT || role == LOGFILE_DISCHARGE) && !current)
            current = read_number(cell, &value, &evidence, &unit);
    }
    return time && current;
}

static void count_value(struct column *column, double value)
{
    if (column->numbers + column->clocks + column->dates + column->date_times == 0) {
        column->first = value;
    } else {
        column->rises += value > column->last;
        column->falls += value < column->last;
    }
    column->last = column->landmarks[LAYOUT_LANDMARKS - 1] = value;
    column->largest = fmax(column->largest, fabs(value));
}

static double clock_seconds(double digits)
{
    return digits - 40 * floor(digits / 100) - 2400 * floor(digits / 10000);
}

static void look_at_digits(struct column *column, double value)
{
    double step, clock_step;

    if (column->past_sixty || !(value >= 0 && value < 1e15) || (int64_t)value % 100 >= 60 ||
        (int64_t)value % 10000 >= 6000) {
        column->past_sixty++;
        return;
    }
    step = value - column->last;
    clock_step = clock_seconds(value) - clock_seconds(column->last);
    column->carries += column->numbers > 1 && fabs(step - column->step) > 30 &&
                       fabs(clock_step - column->clock_step) < 1.5;
    column->step = step;
    column->clock_step = clock_step;
}

static void look_at_moment(struct column *column, const struct moment *moment)
{
    double seconds = (double)moment->clock_us / 1e6;
    int64_t days;

    if (moment->has_date && !column->date_order)
        column->date_order = date_evident_order(&moment->date);
    if (moment->has_date &&
        date_to_days(&moment->date, column->date_order ? column->date_order : LOGFILE_DATE_DMY,
                     &days))
        seconds += (double)days * 86400;
    count_value(column, seconds);
    column->two_parts += moment->two_parts;
    column->clocks += !moment->has_date;
    column->dates += !moment->has_clock;
    column->date_times += moment->has_date && moment->has_clock;
}

static void look_at_cell(struct column *column, struct slice cell)
{
    const enum logfile_role role = column->meaning.role;
    const struct logfile_unit *unit;
    enum mark_evidence evidence;
    struct moment moment;
    double value;

    if (role == LOGFILE_STATE) {
        column->states += state_of(cell) != STATE_UNKNOWN;
    } else if (read_number(cell, &value, &evidence, &unit)) {
        if (role == LOGFILE_TIME)
            look_at_digits(column, value);
        count_value(column, value);
        column->numbers++;
        column->fractions += value != floor(value);
        column->marks |= evidence;
        if (unit)
            column->cell_unit = unit;
    } else if ((role == LOGFILE_TIME || role == LOGFILE_DATE) && moment_parse(cell, &moment)) {
        look_at_moment(column, &moment);
    }
}

static bool is_indented(const struct record *record, int indent)
{
    for (int i = 0; i < indent; i++)
        if (!slice_empty(record_cell(record, i)))
            return false;
    return indent > 0;
}

static void look_at_row(const struct record *record, struct header *header, struct sample *sample)
{
    const unsigned row = (unsigned)sample->rows;

    for (int i = 0; i < header->candidate_count; i++) {
        struct column *column = &header->candidates[i];

        for (int j = row ? LAYOUT_LANDMARKS - 1 : 0; j < LAYOUT_LANDMARKS; j++)
            column->landmarks[j] = NAN;
        look_at_cell(column, record_cell(record, column->index));
        if (!(row & (row - 1)))
            column->landmarks[__builtin_ffs((int)row)] = column->landmarks[LAYOUT_LANDMARKS - 1];
    }
    for (int i = 0; i < record->filled && i < MAX_MARK_COLUMNS; i++)
        if (!(sample->marks & (MARK_POINT | MARK_COMMA)))
            sample->marks |= number_evidence(record->cells[i]);
    if (sample->rows++ == 0 || (record->terminated && record->count < sample->width))
        sample->width = record->count;
    sample->numbered += is_digit(slice_peek(record->cells[0]));
    sample->shortened += record->count < header->width;
    sample->overfull += record->filled > header->width;
    sample->underfull += record->filled < header->width;
}

void sample_take(struct cursor cursor, const struct logfile_options *options, struct header *header,
                 struct sample *sample)
{
    const bool by_number = header_option_index(options->column[LOGFILE_TIME]) >= 0 &&
                           header_option_index(options->column[LOGFILE_CURRENT]) >= 0;
    struct cursor ahead = cursor;
    struct record record;
    struct header other;

    memset(sample, 0, sizeof(*sample));
    other.candidate_count = 0;
    /* Where cycles, steps and records share a file, the header's indent marks the records. */
    for (int i = 0; header->indent && i < LAYOUT_SAMPLE_ROWS && !sample->indented &&
                    record_read(&ahead, header->separator, &record);
         i++)
        sample->indented = is_indented(&record, header->indent) && sample_is_row(header, &record);

    for (int i = 0; i < LAYOUT_SAMPLE_ROWS && record_read(&cursor, header->separator, &record);
         i++) {
        if (sample->other_header) {
            sample->rows_after += sample_is_row(&other, &record);
            if (sample->rows_after > sample->rows)
                return;
        } else if ((sample->indented && !is_indented(&record, header->indent)) ||
                   format_sort(header->format, &header->channel, &record) != FORMAT_ROW) {
            continue;
        } else if (sample_is_row(header, &record)) {
            look_at_row(&record, header, sample);
        } else if (sample->rows == 0 && header_read(&record, NULL, options, &other)) {
            return;
        } else if (!by_number && header_read(&record, NULL, options, &other) &&
                   !header_same(header, &other)) {
            sample->other_header = record.line;
        }
    }
}
