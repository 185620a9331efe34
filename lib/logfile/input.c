#include "lib/logfile/input.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/text/text.h"

#define SNIFF_SIZE 4096
#define SMALL_FILE 8192
#define RAW_SIZE 65536
#define KEPT_IN_MEMORY (1 << 20)
#define MOST_GROWTH 4 /* of text, as it is decoded */
#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

#define MAGIC(bytes) bytes, sizeof(bytes) - 1

struct signature {
    const char *bytes;
    size_t size;
    const char *meaning;
};

static const struct signature other_formats[] = {
    {MAGIC("PK\x03\x04"), "a ZIP archive, as .xlsx, .ods, .ndax and .osd files are; save or export "
                          "the data as CSV"},
    {MAGIC("\xd0\xcf\x11\xe0"), "an Excel .xls workbook; save the sheet as CSV"},
    {MAGIC("\x1f\x8b"), "compressed with gzip; unpack it first"},
    {MAGIC("BZh9"), "compressed with bzip2; unpack it first"},
    {MAGIC("\xfd\x37zXZ"), "compressed with xz; unpack it first"},
    {MAGIC("\x28\xb5\x2f\xfd"), "compressed with zstd; unpack it first"},
    {MAGIC("BIO-LOGIC MODULAR"), "a BioLogic .mpr file; export it as text (.mpt)"},
    {MAGIC("NEWARE"), "a Neware .nda file; export its records as CSV"},
    {MAGIC("\0\x01\0\0Standard "), "an Access database, as Arbin's .res is; export it as CSV"},
    {MAGIC("SQLite format 3"), "an SQLite database; export the table as CSV"},
    {MAGIC("\x89HDF"), "an HDF5 file; export the data as CSV"},
    {MAGIC("MATLAB "), "a MATLAB file; export the data as CSV"},
    {MAGIC("PAR1\x15"), "a Parquet file; export the data as CSV"},
    {MAGIC("%PDF-"), "a PDF document; export the data as CSV"},
    {MAGIC("<?xml"), "XML; export the data as CSV"},
};

static int refuse_other_format(const struct input *input, struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(other_formats); i++) {
        const struct signature *format = &other_formats[i];

        if (input->raw_size < format->size || input->raw[0] != format->bytes[0] ||
            memcmp(input->raw, format->bytes, format->size) != 0)
            continue;
        /* A maker's name may as well be the title of a text file. */
        if (strspn(format->bytes, CAPITALS " ") < format->size ||
            memchr(input->raw, 0, input->raw_size))
            return error_set(error, "this is not a text log: it is %s", format->meaning);
    }
    return 0;
}

/* The number of bytes, 0 at the end, or -1. */
static ssize_t read_some(struct input *input, char *buffer, size_t size, struct error *error)
{
    ssize_t got = 0;

    if (input->bytes_read < input->kept.size) {
        const uint64_t left = input->kept.size - input->bytes_read;

        size = left < size ? (size_t)left : size;
        return tape_read(&input->kept, input->bytes_read, buffer, size, error) < 0 ? -1
                                                                                   : (ssize_t)size;
    }
    do {
        if (input->start >= 0)
            got = pread(input->fd, buffer, size, input->start + (off_t)input->bytes_read);
        else if (!input->ended)
            got = read(input->fd, buffer, size);
    } while (got < 0 && errno == EINTR);
    if (got < 0)
        return error_set(error, "cannot read the log: %s", strerror(errno));
    input->ended = got == 0;
    if (!input->keeping)
        tape_clear(&input->kept);
    else if (got > 0 && tape_add(&input->kept, buffer, (size_t)got, error) < 0)
        return -1;
    return got;
}

/* Fills `buffer`, unless the file ends first. */
static int read_into(struct input *input, char *buffer, size_t *used, size_t size,
                     struct error *error)
{
    while (*used < size && !input->drained) {
        const ssize_t got = read_some(input, buffer + *used, size - *used, error);

        if (got < 0)
            return -1;
        input->drained = got == 0;
        input->bytes_read += (uint64_t)got;
        *used += (size_t)got;
    }
    return 0;
}

static size_t raw_capacity(const struct input *input)
{
    return input->window_size < RAW_SIZE ? input->window_size : RAW_SIZE;
}

static int decode_into_window(struct input *input, size_t *used, struct error *error)
{
    while (*used + ENCODING_LONGEST_CHARACTER < input->window_size) {
        const char *from = input->raw + input->raw_used, *end = input->raw + input->raw_size;
        char *to = input->window + *used;
        enum decoder_result result;

        if (end - from < ENCODING_LONGEST_CHARACTER && !input->drained) {
            input->raw_used = 0;
            input->raw_size = (size_t)(end - from);
            memmove(input->raw, from, input->raw_size);
            if (read_into(input, input->raw, &input->raw_size, raw_capacity(input), error) < 0)
                return -1;
            continue;
        }
        if (from == end)
            break;
        result = decoder_run(&input->decoder, &from, end, &to, input->window + input->window_size);
        if (result == DECODER_INVALID)
            return error_set(error, "byte %llu is not %s; name the right one with --encoding",
                             (unsigned long long)input->bytes_read - (size_t)(end - from) + 1,
                             input->encoding);
        input->raw_used =
            (size_t)((result == DECODER_CUT && input->drained ? end : from) - input->raw);
        *used = (size_t)(to - input->window);
        if (result == DECODER_FULL)
            break;
    }
    return 0;
}

/*
 * East Asian keyboards type full-width digits, letters and brackets. Those that could pass for
 * separators stay as they are. Returns the new size.
 */
static size_t narrow_wide_characters(char *text, size_t size)
{
    const char *end = text + size;
    char *to = memchr(text, 0xef, size);

    if (!to)
        return size;
    for (const char *from = to; from < end;) {
        const bool wide = end - from >= 3 && from[0] == '\xef' && (from[1] & 0xfe) == 0xbc &&
                          (from[2] & 0xc0) == 0x80;
        const int narrow = wide ? 0x20 + ((from[1] & 1) << 6 | (from[2] & 0x3f)) : 0;
        const bool changes = narrow > ' ' && narrow < 0x7f && !strchr(",;|\"", narrow);

        *to++ = (char)(changes ? narrow : *from);
        from += changes ? 3 : 1;
    }
    return (size_t)(to - text);
}

int input_want(struct input *input, size_t size, struct error *error)
{
    struct cursor *cursor = &input->cursor;
    size_t used = slice_length(cursor->text);

    if (used >= size || cursor->last)
        return 0;
    input->passed += (size_t)(cursor->text.at - input->window);
    memmove(input->window, cursor->text.at, used);
    if (input->decoder.open ? decode_into_window(input, &used, error) < 0
                            : read_into(input, input->window, &used, input->window_size, error) < 0)
        return -1;
    used = narrow_wide_characters(input->window, used);
    memset(input->window + used, 0, INPUT_PADDING);
    cursor->text = (struct slice){input->window, input->window + used};
    cursor->last = input->drained && input->raw_used == input->raw_size;
    return 0;
}

static bool looks_binary(struct slice text)
{
    size_t controls = 0;

    /* A logger that lost power leaves NUL bytes at the end of good text. */
    text = slice_trim(text);
    if (slice_length(text) > SNIFF_SIZE)
        text.end = text.at + SNIFF_SIZE;
    for (const char *at = text.at; at < text.end; at++)
        controls += (unsigned char)*at < ' ' && (*at < '\t' || *at > '\r') &&
                    (*at != '\0' || at[-1] != '\0');
    return controls > 4 + slice_length(text) / 20;
}

/* Text in a legacy code page is read as it is: its digits and separators are ASCII. */
static void name_undecoded_text(struct input *input)
{
    struct slice text = input->cursor.text;

    while (!input->cursor.last && !slice_empty(text) && (unsigned char)text.end[-1] >= 0x80)
        text.end--;
    if (!slice_is_utf8(text))
        text_copy(input->encoding, sizeof(input->encoding), "8-bit, taken as Latin-1");
}

/* Fills the window from the file's first bytes, which are in `raw`. */
static int begin(struct input *input, struct error *error)
{
    size_t used = 0;

    input->passed = 0;
    input->raw_used = input->mark_size < input->raw_size ? input->mark_size : input->raw_size;
    if (!input->decoder.open) {
        used = input->raw_size - input->raw_used;
        memcpy(input->window, input->raw + input->raw_used, used);
        input->raw_used = input->raw_size;
    }
    input->cursor = (struct cursor){{input->window, input->window + used}, 1, false};
    return input_want(input, INPUT_WINDOW, error);
}

/* A small file needs only a small window. */
static int make_room(struct input *input, int fd, struct error *error)
{
    struct stat file;

    input->fd = fd;
    input->start = fstat(fd, &file) == 0 && S_ISREG(file.st_mode) ? lseek(fd, 0, SEEK_CUR) : -1;
    input->keeping = input->start < 0;
    input->kept.capacity = KEPT_IN_MEMORY;
    input->window_size = INPUT_WINDOW;
    if (input->start >= 0 && file.st_size > 0 && file.st_size < SMALL_FILE)
        input->window_size = (size_t)file.st_size * MOST_GROWTH + SNIFF_SIZE;
    input->window = malloc(input->window_size + INPUT_PADDING);
    input->raw = malloc(raw_capacity(input));
    return input->window && input->raw ? 0 : error_no_memory(error);
}

int input_open(struct input *input, int fd, const char *encoding, struct error *error)
{
    struct encoding found;

    if (make_room(input, fd, error) < 0 ||
        read_into(input, input->raw, &input->raw_size, raw_capacity(input), error) < 0 ||
        refuse_other_format(input, error) < 0)
        return -1;
    found = encoding_detect(input->raw, input->raw_size);
    if (found.mark_size || !encoding[0])
        encoding = found.name;
    input->mark_size = found.mark_size;
    text_copy(input->encoding, sizeof(input->encoding), encoding);
    text_sanitize(input->encoding);
    if (strcmp(encoding, "UTF-8") != 0 && !decoder_open(&input->decoder, encoding))
        return error_set(
            error, "the encoding '%s' is unknown; names are like UTF-16, CP1252 or GBK", encoding);
    if (begin(input, error) < 0)
        return -1;
    if (input->cursor.last && slice_empty(slice_trim(input->cursor.text)))
        return error_set(error, "the log is empty");
    if (looks_binary(input->cursor.text))
        return error_set(error, "this is a binary file, not a text log; export the data as CSV "
                                "with the instrument's software");
    if (!input->decoder.open)
        name_undecoded_text(input);
    return 0;
}

void input_close(struct input *input)
{
    decoder_close(&input->decoder);
    tape_clear(&input->kept);
    free(input->window);
    free(input->raw);
}

void input_note_place(struct input *input)
{
    input->noted = input->passed + (size_t)(input->cursor.text.at - input->window);
    input->noted_line = input->cursor.line;
}

int input_rewind(struct input *input, bool last, struct error *error)
{
    struct cursor *cursor = &input->cursor;

    input->keeping &= !last;
    if (input->passed > input->noted) {
        input->bytes_read = input->raw_size = 0;
        input->drained = false;
        decoder_reset(&input->decoder);
        if (read_into(input, input->raw, &input->raw_size, raw_capacity(input), error) < 0 ||
            begin(input, error) < 0)
            return -1;
    }
    while (input->passed + (size_t)(cursor->text.end - input->window) < input->noted) {
        if (cursor->last)
            return error_set(error, "the log became shorter while it was being read");
        /* A full-width character that the window cuts is narrowed only once it is whole. */
        cursor->text.at = cursor->text.end - ENCODING_LONGEST_CHARACTER;
        if (input_want(input, INPUT_WINDOW, error) < 0)
            return -1;
    }
    cursor->text.at = input->window + (input->noted - input->passed);
    cursor->line = input->noted_line;
    return 0;
}
