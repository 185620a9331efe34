#include "lib/logfile/input.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "lib/text/text.h"

#define SNIFF_SIZE 4096
#define LONGEST_CHARACTER 8
#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

#define MAGIC(bytes) bytes, sizeof(bytes) - 1

struct signature {
    const char *bytes;
    size_t size;
    const char *meaning;
};

static const struct signature marks[] = {
    {MAGIC("\xef\xbb\xbf"), "UTF-8"},    {MAGIC("\xff\xfe\0\0"), "UTF-32LE"},
    {MAGIC("\0\0\xfe\xff"), "UTF-32BE"}, {MAGIC("\xff\xfe"), "UTF-16LE"},
    {MAGIC("\xfe\xff"), "UTF-16BE"},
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

static const struct signature *match(const struct signature *list, size_t count,
                                     const struct input *input)
{
    for (size_t i = 0; i < count; i++)
        if (input->raw_size >= list[i].size && memcmp(input->raw, list[i].bytes, list[i].size) == 0)
            return &list[i];
    return NULL;
}

/* Fills `buffer`, unless the file ends first. */
static int read_into(struct input *input, char *buffer, size_t *used, size_t size,
                     struct error *error)
{
    while (*used < size && !input->drained) {
        const ssize_t got = read(input->fd, buffer + *used, size - *used);

        if (got < 0 && errno == EINTR)
            continue;
        if (got < 0)
            return error_set(error, "cannot read the log: %s", strerror(errno));
        input->drained = got == 0;
        input->bytes_read += (uint64_t)got;
        *used += (size_t)got;
    }
    return 0;
}

static int decode_into_window(struct input *input, size_t *used, struct error *error)
{
    while (*used + LONGEST_CHARACTER < INPUT_WINDOW) {
        size_t left = input->raw_size - input->raw_used, room = INPUT_WINDOW - *used;
        char *from = input->raw + input->raw_used, *to = input->window + *used;

        if (left < LONGEST_CHARACTER && !input->drained) {
            memmove(input->raw, from, left);
            input->raw_used = 0;
            input->raw_size = left;
            if (read_into(input, input->raw, &input->raw_size, sizeof(input->raw), error) < 0)
                return -1;
            continue;
        }
        if (left == 0)
            break;
        if (iconv(input->decoder, &from, &left, &to, &room) == (size_t)-1) {
            const bool cut = errno == EINVAL && left < LONGEST_CHARACTER;

            if (errno != E2BIG && !cut)
                return error_set(error, "byte %llu is not %s; name the right one with --encoding",
                                 (unsigned long long)(input->bytes_read - left) + 1,
                                 input->encoding);
            if (errno == E2BIG && to == input->window + *used)
                break;
            if (cut && input->drained)
                left = 0;
        }
        input->raw_used = input->raw_size - left;
        *used = INPUT_WINDOW - room;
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
    memmove(input->window, cursor->text.at, used);
    if (input->decoding ? decode_into_window(input, &used, error) < 0
                        : read_into(input, input->window, &used, INPUT_WINDOW, error) < 0)
        return -1;
    used = narrow_wide_characters(input->window, used);
    memset(input->window + used, 0, INPUT_PADDING);
    cursor->text = (struct slice){input->window, input->window + used};
    cursor->last = input->drained && input->raw_used == input->raw_size;
    return 0;
}

/* UTF-16 without a mark: in a table of numbers, every other byte is 0. */
static const char *unmarked_encoding(const struct input *input)
{
    const size_t size = input->raw_size < SNIFF_SIZE ? input->raw_size : SNIFF_SIZE;
    size_t zeros[2] = {0, 0};

    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += input->raw[i] == '\0';
    if (zeros[1] > size / 3 && zeros[0] <= size / 50)
        return "UTF-16LE";
    if (zeros[0] > size / 3 && zeros[1] <= size / 50)
        return "UTF-16BE";
    return "UTF-8";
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

int input_open(struct input *input, int fd, const char *encoding, struct error *error)
{
    const struct signature *found;
    size_t used = 0;

    input->fd = fd;
    if (read_into(input, input->raw, &input->raw_size, sizeof(input->raw), error) < 0)
        return -1;
    found = match(other_formats, COUNT_OF(other_formats), input);
    /* A maker's name may as well be the title of a text file. */
    if (found && (strspn(found->bytes, CAPITALS " ") < found->size ||
                  memchr(input->raw, 0, input->raw_size)))
        return error_set(error, "this is not a text log: it is %s", found->meaning);
    found = match(marks, COUNT_OF(marks), input);
    if (found) {
        input->raw_used = found->size;
        encoding = found->meaning;
    } else if (!encoding[0]) {
        encoding = unmarked_encoding(input);
    }
    text_copy(input->encoding, sizeof(input->encoding), encoding);
    text_sanitize(input->encoding);

    if (strcmp(encoding, "UTF-8") == 0) {
        used = input->raw_size - input->raw_used;
        memcpy(input->window, input->raw + input->raw_used, used);
        input->raw_used = input->raw_size;
    } else {
        input->decoder = iconv_open("UTF-8", encoding);
        if ((intptr_t)input->decoder == -1)
            return error_set(error, "the encoding '%s' is unknown; `iconv -l` lists them",
                             encoding);
        input->decoding = true;
    }
    input->cursor = (struct cursor){{input->window, input->window + used}, 1, false};
    if (input_want(input, INPUT_WINDOW, error) < 0)
        return -1;
    if (input->cursor.last && slice_empty(slice_trim(input->cursor.text)))
        return error_set(error, "the log is empty");
    if (looks_binary(input->cursor.text))
        return error_set(error, "this is a binary file, not a text log; export the data as CSV "
                                "with the instrument's software");
    if (!input->decoding)
        name_undecoded_text(input);
    return 0;
}

void input_close(struct input *input)
{
    if (input->decoding)
        iconv_close(input->decoder);
}
