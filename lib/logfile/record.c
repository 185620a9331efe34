#include "lib/logfile/record.h"

#include <string.h>

#define MAX_QUOTED 4096 /* a quote that stays open for longer is a stray one */

static bool is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

static bool separates(char c, char separator)
{
    return c == separator || (separator == ' ' && c == '\t');
}

static const char *skip_blanks(const char *at, const char *end, char separator)
{
    while (at < end && (*at == ' ' || (*at == '\t' && separator != '\t')))
        at++;
    return at;
}

/* The quote that closes the cell which opens at `at`, or NULL if it is no quoted cell after all. */
static const char *closing_quote(const char *at, const char *end, char separator)
{
    const char *limit = end - at > MAX_QUOTED ? at + MAX_QUOTED : end;

    for (at++; at < limit && (at = memchr(at, '"', (size_t)(limit - at))); at += 2) {
        const char *next = separator == ' ' ? at + 1 : skip_blanks(at + 1, end, separator);

        if (next == end || separates(*next, separator) || is_line_end(*next))
            return at;
        if (at[1] != '"')
            break;
    }
    return NULL;
}

/* Returns where the cell ends, and counts the line ends within its quotes. */
static const char *read_cell(const char *at, const char *end, char separator, struct slice *cell,
                             int64_t *lines)
{
    const char *quote = at < end && *at == '"' ? closing_quote(at, end, separator) : NULL;

    cell->at = quote ? at + 1 : at;
    for (; quote && at < quote; at++)
        *lines += *at == '\n' || (*at == '\r' && at[1] != '\n');
    while (at < end && !separates(*at, separator) && !is_line_end(*at))
        at++;
    cell->end = quote ? quote : at;
    *cell = slice_trim(*cell);
    return at;
}

/* Returns where the line ends. */
static const char *read_cells(const char *at, const char *end, char separator,
                              struct record *record, int64_t *lines)
{
    record->count = record->filled = 0;
    for (;; at++) {
        struct slice cell;

        at = read_cell(skip_blanks(at, end, separator), end, separator, &cell, lines);
        /* Between blanks, "Time [s]" is one name. */
        if (separator == ' ' && record->count > 0 && slice_length(cell) > 1 &&
            (*cell.at == '[' || *cell.at == '(') && !is_digit(cell.at[1])) {
            record->cells[record->count - 1].end = cell.end;
        } else if (record->count < RECORD_MAX_CELLS) {
            record->cells[record->count++] = cell;
            if (!slice_empty(cell))
                record->filled = record->count;
        }
        if (at == end || is_line_end(*at))
            return at;
    }
}

/* A spreadsheet that took each line for one cell saves it in quotes, and doubles those within. */
static void unwrap(struct record *record, char separator)
{
    const struct slice line = record->cells[0];
    int64_t unused = 0;

    read_cells(line.at, line.end, separator, record, &unused);
    for (int i = 0; i < record->count; i++) {
        struct slice *cell = &record->cells[i];

        while (slice_length(*cell) >= 2 && *cell->at == '"' && cell->end[-1] == '"')
            *cell = (struct slice){cell->at + 1, cell->end - 1};
    }
}

bool record_read(struct cursor *cursor, char separator, struct record *record)
{
    const char *at = cursor->text.at, *end = cursor->text.end;
    int64_t lines = 1;

    if (at == end)
        return false;
    at = read_cells(at, end, separator, record, &lines);
    if (*cursor->text.at == '"' && record->filled == 1 && lines == 1 && separator != ' ' &&
        slice_has(record->cells[0], separator))
        unwrap(record, separator);
    if (at - cursor->text.at >= INPUT_MAX_LINE || (end - at < 2 && !cursor->last))
        return false;
    record->text = (struct slice){cursor->text.at, at};
    record->line = cursor->line;
    record->terminated = at < end;
    if (at < end)
        at += at[0] == '\r' && at[1] == '\n' ? 2 : 1;
    cursor->text.at = at;
    cursor->line += lines;
    return true;
}

int record_too_long(const struct cursor *cursor, struct error *error)
{
    return error_set_kind(error, ERROR_TOO_LARGE,
                          "line %lld is longer than %d bytes; a log has one row on each line",
                          (long long)cursor->line, INPUT_MAX_LINE);
}
