#include "lib/logfile/slice.h"

#include <string.h>

#include "lib/text/text.h"

#define NO_BREAK_SPACE "\xc2\xa0"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

struct slice slice_of(const char *text)
{
    return (struct slice){text, text + strlen(text)};
}

bool slice_take(struct slice *slice, const char *prefix)
{
    const char *at = slice->at;

    for (; *prefix; prefix++, at++)
        if (at == slice->end || *at != *prefix)
            return false;
    slice->at = at;
    return true;
}

struct slice slice_trim(struct slice slice)
{
    while (!slice_empty(slice)) {
        if ((unsigned char)*slice.at <= ' ')
            slice.at++;
        else if ((unsigned char)*slice.at < 0x80 ||
                 (!slice_take(&slice, NO_BREAK_SPACE) && !slice_take(&slice, BYTE_ORDER_MARK)))
            break;
    }
    while (!slice_empty(slice)) {
        if ((unsigned char)slice.end[-1] <= ' ')
            slice.end--;
        else if (slice_length(slice) >= 2 && memcmp(slice.end - 2, NO_BREAK_SPACE, 2) == 0)
            slice.end -= 2;
        else
            break;
    }
    return slice;
}

bool slice_has_digit(struct slice slice)
{
    for (; slice.at < slice.end; slice.at++)
        if (is_digit(*slice.at))
            return true;
    return false;
}

bool slice_has_letter(struct slice text)
{
    for (; text.at < text.end; text.at++)
        if (is_letter(*text.at) || (unsigned char)*text.at >= 0x80)
            return true;
    return false;
}

bool slice_is_utf8(struct slice slice)
{
    while (slice.at < slice.end) {
        const unsigned char lead = (unsigned char)*slice.at++;

        if (lead < 0x80)
            continue;
        if (lead < 0xc2 || lead > 0xf4)
            return false;
        for (int more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1; more > 0; more--)
            if (slice_empty(slice) || (*slice.at++ & 0xc0) != 0x80)
                return false;
    }
    return true;
}

struct slice_text slice_show(struct slice slice)
{
    const bool utf8 = slice_is_utf8(slice);
    struct slice_text shown = {""};
    size_t used = 0;

    for (; slice.at < slice.end && used + 2 < sizeof(shown.text); slice.at++) {
        const unsigned char byte = (unsigned char)*slice.at;

        if (byte < 0x80 || utf8) {
            shown.text[used++] = (char)(byte < ' ' ? ' ' : byte);
        } else {
            shown.text[used++] = (char)(0xc0 | byte >> 6);
            shown.text[used++] = (char)(0x80 | (byte & 0x3f));
        }
    }
    text_sanitize(shown.text);
    return shown;
}

/* Returns where the first byte that is not ASCII is, or the end. */
static const char *fold_ascii(struct slice slice, char *folded, size_t *used)
{
    for (; slice.at < slice.end && (unsigned char)*slice.at < 0x80; slice.at++) {
        const char c = *slice.at;

        /* A '?' stays: "?A" is a micro sign that was lost, and must not pass for amperes. */
        if (is_letter(c))
            folded[(*used)++] = (char)(c | 0x20);
        else if (is_digit(c) || c == '?')
            folded[(*used)++] = c;
    }
    return slice.at;
}

static void fold_any(struct slice slice, char *folded)
{
    /* "Â" is what a degree or micro sign leaves behind when UTF-8 is opened as Latin-1. */
    static const struct {
        const char *from;
        char to;
    } signs[] = {{"µ", 'u'}, {"μ", 'u'}, {"℃", 'c'}, {"℉", 'f'},         {"ä", 'a'},
                 {"é", 'e'}, {"ö", 'o'}, {"ü", 'u'}, {"°", 0},           {"º", 0},
                 {"˚", 0},   {"Â", 0},   {"·", 0},   {NO_BREAK_SPACE, 0}};
    const struct slice_text shown = slice_show(slice);
    struct slice rest = slice_of(shown.text);
    size_t used = 0;

    while ((rest.at = fold_ascii(rest, folded, &used)) < rest.end) {
        size_t sign = 0;

        while (sign < COUNT_OF(signs) &&
               (*signs[sign].from != *rest.at || !slice_take(&rest, signs[sign].from)))
            sign++;
        if (sign == COUNT_OF(signs))
            folded[used++] = *rest.at++;
        else if (signs[sign].to)
            folded[used++] = signs[sign].to;
    }
    folded[used] = '\0';
}

struct slice_text slice_fold(struct slice slice)
{
    struct slice_text folded = {""};
    size_t used = 0;

    if (slice_length(slice) + 2 >= sizeof(folded.text) ||
        fold_ascii(slice, folded.text, &used) < slice.end)
        fold_any(slice, folded.text);
    return folded;
}

bool word_in(const char *list, const char *word)
{
    const size_t length = strlen(word);

    for (const char *at = list; length && (at = strstr(at, word)); at++)
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0'))
            return true;
    return false;
}

bool word_within(const char *list, const char *text)
{
    const size_t size = strlen(text);

    while (*list) {
        const size_t length = (size_t)(strchrnul(list, ' ') - list);

        if (length <= size && memmem(text, size, list, length))
            return true;
        list += length + (list[length] == ' ');
    }
    return false;
}
