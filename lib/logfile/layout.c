/* Finds the header under whatever stands above it, and the separator with it. */
#include "lib/logfile/layout.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "lib/logfile/formats.h"
#include "lib/text/text.h"

#define SAMPLE_BYTES (INPUT_WINDOW / 2)
#define MAX_PREAMBLE_BYTES 2000000
#define NEARBY_LINES 4
#define NAMES_SIZE 300

struct search {
    const struct logfile_options *options;
    struct logfile_options numbered; /* those, with a known format's columns */
    struct notes *notes;
    struct record *names, below;
    struct header header;
    struct sample sample;
    int best_miss; /* how close the line that `miss` describes came to being a header */
    struct error miss;
};

static void list_names(const struct record *names, char *list, size_t size)
{
    list[0] = '\0';
    for (int i = 0; i < names->filled && strlen(list) + 1 < size; i++)
        text_list_add(list, size, slice_show(names->cells[i]).text);
}

/* Whether the line is words, with as many cells on the next, of which most are numbers. */
static bool heads_numbers(struct search *search, struct cursor below)
{
    const struct record *names = search->names;
    int words = 0, numbers = 0;

    for (int i = 0; i < names->filled; i++)
        words += is_letter(slice_peek(names->cells[i]));
    if (2 * words <= names->filled ||
        !record_read(&below, search->header.separator, &search->below) ||
        search->below.filled != names->filled)
        return false;
    for (int i = 0; i < names->filled; i++)
        numbers += slice_has_digit(search->below.cells[i]);
    return 2 * numbers > names->filled;
}

/* Words between blanks count least: any sentence has some. */
static int closeness_of(struct search *search, struct cursor below, bool complete)
{
    const struct header *header = &search->header;
    const int known = (complete ? LAYOUT_MAX_CANDIDATES : 0) + header->candidate_count;
    const int most = 2 * LAYOUT_MAX_CANDIDATES + 1;

    if (search->best_miss < known + 2 * most && heads_numbers(search, below))
        return known + 2 * most;
    return known && header->separator != ' ' ? known + most : known;
}

/* Keeps the reason why the likeliest line was not the header, in case none is. */
static void note_miss(struct search *search, struct cursor below, bool complete)
{
    const struct header *header = &search->header;
    const enum logfile_role lacking =
        header_has(header, LOGFILE_TIME) ? LOGFILE_CURRENT : LOGFILE_TIME;
    const char *role = layout_role_name(lacking), *wanted = search->options->column[lacking];
    const int closeness = closeness_of(search, below, complete);
    char list[NAMES_SIZE];

    if (closeness <= search->best_miss)
        return;
    search->best_miss = closeness;
    list_names(search->names, list, sizeof(list));
    if (complete)
        error_set(&search->miss,
                  "line %lld is a header (%s), but no row with a readable time and current follows",
                  (long long)header->line, list);
    else if (!wanted[0] && !header_has(header, LOGFILE_TIME) &&
             !header_has(header, LOGFILE_CURRENT))
        error_set(&search->miss,
                  "no time or current column is recognised on line %lld (%s); name them with "
                  "--time-column and --current-column",
                  (long long)header->line, list);
    else if (wanted[0])
        error_set(&search->miss, "--%s-column: there is no column '%s'; line %lld has %s", role,
                  wanted, (long long)header->line, list);
    else
        error_set(&search->miss,
                  "no %s column is recognised on line %lld (%s); name it with --%s-column", role,
                  (long long)header->line, list, role);
}

/* A comment mark that stands alone before the names has no column below it. */
static void drop_comment_mark(struct search *search, struct cursor below, char separator)
{
    struct record *names = search->names;

    if (names->filled < 2 || slice_fold(names->cells[0]).text[0] ||
        (slice_empty(names->cells[0]) && separator != ';'))
        return;
    for (int tries = 0; tries < NEARBY_LINES && record_read(&below, separator, &search->below);
         tries++) {
        if (!is_digit(slice_peek(search->below.cells[0])) && *search->below.text.at != '-')
            continue;
        if (search->below.filled == names->filled - 1 &&
            (separator == ' ' || search->below.count == names->count - 1)) {
            memmove(names->cells, names->cells + 1, (size_t)--names->count * sizeof(struct slice));
            names->filled--;
        }
        return;
    }
}

static void forget_names(struct header *header)
{
    header->line = 0;
    for (int i = 0; i < header->candidate_count; i++) {
        struct column *column = &header->candidates[i];

        snprintf(column->name.text, sizeof(column->name.text), "column %d", column->index + 1);
        column->meaning.scale = unit_plain(NULL);
        column->meaning.unknown_unit = false;
    }
}

static bool read_next_filled(struct cursor *cursor, char separator, struct record *record)
{
    for (int i = 0; i < NEARBY_LINES && record_read(cursor, separator, record); i++)
        if (record->filled > 0)
            return true;
    return false;
}

/* Tries the line at `*cursor` as the header. If it is, moves the cursor to the rows. */
static bool try_header(struct search *search, struct cursor *cursor, char separator)
{
    struct header *header = &search->header;
    struct cursor rows = *cursor, after_units;
    bool complete;

    if (!record_read(&rows, separator, search->names) || search->names->filled < 2)
        return false;
    drop_comment_mark(search, rows, separator);
    header->separator = separator;
    complete = header_read(search->names, NULL, search->options, header);
    if (header->candidate_count == 0) {
        note_miss(search, rows, false);
        return false;
    }
    after_units = rows;
    if (complete && sample_is_row(header, search->names)) {
        forget_names(header);
        rows = *cursor;
    } else if (read_next_filled(&after_units, separator, &search->below) &&
               header_is_units(header, &search->below)) {
        complete = header_read(search->names, &search->below, search->options, header);
        rows = after_units;
    }
    if (complete)
        sample_take(rows, search->options, header, &search->sample);
    if (!complete || search->sample.rows == 0) {
        note_miss(search, rows, complete);
        return false;
    }
    if (search->sample.rows_after > search->sample.rows) {
        error_set(notes_remark(search->notes),
                  "line %lld: a short table stands above the one on line %lld; passed over",
                  (long long)header->line, (long long)search->sample.other_header);
        return false;
    }
    *cursor = rows;
    return true;
}

/* Tries the line as the first record of a format that has no header. */
static bool try_format(struct search *search, struct cursor *cursor)
{
    const struct logfile_options *given = search->options;
    struct header *header = &search->header;

    header->format = format_find(*cursor, given, search->names, &search->numbered);
    if (!header->format)
        return false;
    header->channel = slice_show(search->names->cells[0]);
    search->options = &search->numbered;
    if (try_header(search, cursor, header->format->separator))
        return true;
    search->options = given;
    header->format = NULL;
    return false;
}

static bool try_line(struct search *search, struct cursor *cursor, struct slice line)
{
    /* The rarer a mark is within names and numbers, the earlier it is tried. */
    const char chosen[] = {search->options->separator, '\0'};

    if (try_format(search, cursor))
        return true;
    for (const char *separator = chosen[0] ? chosen : "\t;|, "; *separator; separator++)
        if ((slice_has(line, *separator) || slice_has(line, '"') ||
             (*separator == ' ' && slice_has(line, '\t'))) &&
            try_header(search, cursor, *separator))
            return true;
    return false;
}

static int check_named_columns(const struct search *search, struct error *error)
{
    for (enum logfile_role role = 0; role < LOGFILE_DISCHARGE; role++) {
        const char *option = search->options->column[role];
        char list[NAMES_SIZE];

        if (!option[0] || strcasecmp(option, "none") == 0 || header_has(&search->header, role))
            continue;
        list_names(search->names, list, sizeof(list));
        return error_set(error, "--%s-column: there is no column '%s'; line %lld has %s",
                         layout_role_name(role), option, (long long)search->names->line, list);
    }
    return 0;
}

static int report_no_header(const struct search *search, bool gave_up, struct error *error)
{
    if (search->best_miss > 0) {
        *error = search->miss;
        return -1;
    }
    return error_set(error,
                     "no line%s names a time and a current column; name them, or number them from "
                     "1, with --time-column and --current-column%s",
                     gave_up ? " near the top" : "",
                     search->options->separator ? ", and check --separator" : "");
}

static int find_header(struct search *search, struct input *input, struct error *error)
{
    struct cursor *cursor = &input->cursor;

    for (size_t bytes = 0; cursor->line <= LAYOUT_MAX_PREAMBLE && bytes < MAX_PREAMBLE_BYTES;) {
        struct cursor next;
        struct slice line;

        if (input_want(input, SAMPLE_BYTES, error) < 0)
            return -1;
        if (slice_empty(cursor->text))
            return report_no_header(search, false, error);
        next = *cursor;
        if (!record_read(&next, '\t', search->names))
            return record_too_long(cursor, error);
        line = search->names->text;
        if (try_line(search, cursor, line))
            return check_named_columns(search, error);
        bytes += slice_length(line);
        *cursor = next;
    }
    return report_no_header(search, true, error);
}

int layout_find(struct input *input, const struct logfile_options *options, struct layout *layout,
                struct record *names, struct notes *notes, struct error *error)
{
    struct search search;

    /* The rest of it is large, and is written before it is read. */
    search.options = options;
    search.notes = notes;
    search.names = names;
    search.header.format = NULL;
    search.header.channel = (struct slice_text){""};
    search.best_miss = 0;
    if (find_header(&search, input, error) < 0)
        return -1;
    return layout_choose(
        &(struct choice){&search.header, &search.sample, search.options, layout, notes, error});
}
