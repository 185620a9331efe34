#include "lib/text/encoding.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

#include "lib/text/text.h"

#define SNIFF_SIZE 4096

static const struct {
    const char *bytes;
    struct encoding encoding;
} marks[] = {
    {"\xef\xbb\xbf", {"UTF-8", 3}},    {"\xff\xfe\0\0", {"UTF-32LE", 4}},
    {"\0\0\xfe\xff", {"UTF-32BE", 4}}, {"\xff\xfe", {"UTF-16LE", 2}},
    {"\xfe\xff", {"UTF-16BE", 2}},
};

/* Text that is mostly not Latin still starts as ASCII, with a brace or a comment mark. */
static bool is_utf16(const char *bytes, size_t size, size_t high)
{
    size_t zeros[2] = {0, 0};

    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += bytes[i] == '\0';
    return zeros[!high] <= size / 50 && (zeros[high] > size / 3 || (!bytes[high] && bytes[!high]));
}

struct encoding encoding_detect(const char *bytes, size_t size)
{
    size = size < SNIFF_SIZE ? size : SNIFF_SIZE;
    if (size < 2)
        return (struct encoding){"UTF-8", 0};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (size >= marks[i].encoding.mark_size &&
            memcmp(bytes, marks[i].bytes, marks[i].encoding.mark_size) == 0)
            return marks[i].encoding;
    if (!memchr(bytes, '\0', size))
        return (struct encoding){"UTF-8", 0};
    if (is_utf16(bytes, size, 1))
        return (struct encoding){"UTF-16LE", 0};
    return (struct encoding){is_utf16(bytes, size, 0) ? "UTF-16BE" : "UTF-8", 0};
}

bool decoder_open(struct decoder *decoder, const char *name)
{
    decoder->converter = iconv_open("UTF-8", name);
    decoder->open = (intptr_t)decoder->converter != -1;
    return decoder->open;
}

enum decoder_result decoder_run(struct decoder *decoder, const char **from, const char *end,
                                char **to, const char *limit)
{
    size_t left = (size_t)(end - *from), room = (size_t)(limit - *to);

    if (iconv(decoder->converter, (char **)from, &left, to, &room) != (size_t)-1)
        return DECODER_DONE;
    if (errno == E2BIG)
        return DECODER_FULL;
    return errno == EINVAL && left < ENCODING_LONGEST_CHARACTER ? DECODER_CUT : DECODER_INVALID;
}

void decoder_reset(struct decoder *decoder)
{
    if (decoder->open)
        iconv(decoder->converter, NULL, NULL, NULL, NULL);
}

void decoder_close(struct decoder *decoder)
{
    if (decoder->open)
        iconv_close(decoder->converter);
    decoder->open = false;
}
