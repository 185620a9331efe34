#include "lib/capture/read.h"

#include "lib/capture/csv.h"
#include "lib/capture/vcd.h"
#include "lib/logfile/input.h"

#define MOST_LINES_ABOVE 1000 /* the first row, or the first keyword */
#define LINES_PER_CHECK 65536

struct reader {
    struct input input;
    struct capture_csv csv;
    struct capture_vcd vcd;
    bool is_vcd;
    int64_t line;
    bool unended; /* the file ends within this line */
};

static bool begins_with(const struct input *input, const char *bytes)
{
    return input->raw_size >= strlen(bytes) && memcmp(input->raw, bytes, strlen(bytes)) == 0;
}

static int open_input(struct input *input, int fd, struct error *error)
{
    if (input_open(input, fd, "", error) == 0) {
        /* It is read only once, so none of a pipe need be kept. */
        input_note_place(input);
        return input_rewind(input, true, error);
    }
    if (begins_with(input, "PK") || begins_with(input, "<SALEAE>"))
        return error_set(error, "this is an archive or an analyser's own format, as .sr, .sal and "
                                ".bin are; export the capture as VCD or CSV");
    return input->drained && input->bytes_read == 0 ? error_set(error, "the file is empty") : -1;
}

/* 1 with a line, 0 at the end, or -1. */
static int next_line(struct reader *reader, struct slice *line, struct error *error)
{
    struct slice *text = &reader->input.cursor.text;

    if (input_want(&reader->input, INPUT_MAX_LINE + 2, error) < 0)
        return -1;
    if (slice_empty(*text))
        return 0;
    reader->line++;
    for (line->at = text->at; text->at < text->end && *text->at != '\n' && *text->at != '\r';)
        text->at++;
    line->end = text->at;
    if (slice_length(*line) > INPUT_MAX_LINE)
        return error_set(error, "line %lld is longer than the limit of %d bytes",
                         (long long)reader->line, INPUT_MAX_LINE);
    reader->unended = slice_empty(*text);
    if (!slice_take(text, "\n") && slice_take(text, "\r"))
        slice_take(text, "\n");
    *line = slice_trim(*line);
    return 1;
}

static bool has_begun(const struct reader *reader)
{
    return reader->is_vcd || reader->csv.separator;
}

static int take_line(struct reader *reader, struct capture_changes *changes, struct slice line,
                     struct error *error)
{
    if (slice_empty(line))
        return 0;
    if (!has_begun(reader))
        reader->is_vcd = capture_vcd_begins(line);
    if ((reader->is_vcd ? capture_vcd_line(&reader->vcd, changes, line, error)
                        : capture_csv_line(&reader->csv, changes, line, error)) == 0)
        return 0;
    if (!reader->unended || !changes->started || error->kind != ERROR_INVALID)
        return error_prefix(error, "line %lld", (long long)reader->line);
    changes->cut_line = reader->line;
    return 0;
}

static int read_lines(struct reader *reader, struct capture_changes *changes,
                      struct capture_watch watch, struct error *error)
{
    struct slice line = {0};
    int got;

    while ((got = next_line(reader, &line, error)) > 0) {
        if (take_line(reader, changes, line, error) < 0)
            return -1;
        if (reader->line % LINES_PER_CHECK == 0 && watch.check &&
            watch.check(watch.context, error) < 0)
            return -1;
        if (!has_begun(reader) && reader->line > MOST_LINES_ABOVE)
            break;
    }
    if (got < 0)
        return -1;
    if (!has_begun(reader))
        return error_set(error, "this is neither a VCD file nor a CSV table of levels, 0 and 1; "
                                "export the analyser's raw digital data");
    changes->format = reader->is_vcd ? "vcd" : "csv";
    return 0;
}

int capture_read(int fd, struct capture_changes *changes, struct capture_watch watch,
                 struct error *error)
{
    struct reader reader = {0};
    int result = open_input(&reader.input, fd, error);

    if (result == 0)
        result = read_lines(&reader, changes, watch, error);
    input_close(&reader.input);
    return result;
}
