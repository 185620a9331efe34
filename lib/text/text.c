#include "lib/text/text.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_continuation(unsigned char byte)
{
    return (byte & 0xc0) == 0x80;
}

bool text_copy(char *to, size_t size, const char *from)
{
    size_t length = strlen(from);
    const bool fits = length < size;

    if (!fits)
        for (length = size - 1; length > 0 && is_continuation((unsigned char)from[length]);)
            length--;
    memmove(to, from, length);
    to[length] = '\0';
    return fits;
}

void text_list_add(char *list, size_t size, const char *item)
{
    const size_t used = strlen(list);

    snprintf(list + used, size - used, "%s%s", used ? ", " : "", item);
}

/* The length of the printable UTF-8 character at `text`, or 0. */
static size_t character_length(const unsigned char *text)
{
    static const uint32_t smallest[] = {0, 0, 0xa0, 0x800, 0x10000};
    const size_t length = text[0] >= 0xf0 ? 4 : text[0] >= 0xe0 ? 3 : 2;
    uint32_t code = text[0] & (0xffU >> (length + 1));

    if (text[0] < 0x80)
        return text[0] >= 0x20 && text[0] != 0x7f;
    if (text[0] < 0xc2 || text[0] > 0xf4)
        return 0;
    for (size_t i = 1; i < length; i++) {
        if (!is_continuation(text[i]))
            return 0;
        code = code << 6 | (text[i] & 0x3fU);
    }
    if (code < smallest[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
        return 0;
    return length;
}

void text_sanitize(char *text)
{
    while (*text) {
        const size_t length = character_length((const unsigned char *)text);

        if (length)
            text += length;
        else
            *text++ = '?';
    }
}

int text_find(const char *const *names, const char *name)
{
    for (int i = 0; names[i]; i++)
        if (strcasecmp(names[i], name) == 0)
            return i;
    return -1;
}

bool text_to_double(const char *text, double *value)
{
    char *end;

    if (text[strspn(text, "+-.0123456789eE")] != '\0')
        return false;
    *value = strtod(text, &end);
    return end != text && *end == '\0' && isfinite(*value);
}

bool text_to_long(const char *text, long *value)
{
    const size_t length = strlen(text);
    const bool suffixed = length > 1 && tolower((unsigned char)text[length - 1]) == 'h';
    const bool prefixed = strncasecmp(text, "0x", 2) == 0;
    char *end;

    if (!isxdigit((unsigned char)text[text[0] == '-']))
        return false;
    errno = 0;
    *value = strtol(text, &end, suffixed || prefixed ? 16 : 10);
    return errno == 0 && end == text + length - suffixed;
}

void text_from_bytes(char *hex, const uint8_t *bytes, size_t size)
{
    hex[0] = '\0';
    for (size_t i = 0; i < size; i++)
        snprintf(hex + 2 * i, 3, "%02x", bytes[i]);
}

long text_to_bytes(const char *hex, uint8_t *bytes, size_t size)
{
    const size_t length = strlen(hex);

    if (length % 2 || length / 2 > size || strspn(hex, "0123456789abcdefABCDEF") != length)
        return -1;
    for (size_t i = 0; i < length / 2; i++) {
        const char pair[] = {hex[2 * i], hex[2 * i + 1], '\0'};

        bytes[i] = (uint8_t)strtoul(pair, NULL, 16);
    }
    return (long)(length / 2);
}
