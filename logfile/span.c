#include "logfile/span.h"

#include <string.h>

#include "common/text.h"

#define NO_BREAK_SPACE "\xc2\xa0"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

struct span span_of(const char *text)
{
    return (struct span){text, text + strlen(text)};
}

bool span_take(struct span *span, const char *prefix)
{
    const char *at = span->at;

    for (; *prefix; prefix++, at++)
        if (at == span->end || *at != *prefix)
            return false;
    span->at = at;
    return true;
}

struct span span_trim(struct span span)
{
    while (!span_empty(span)) {
        if ((unsigned char)*span.at <= ' ')
            span.at++;
        else if ((unsigned char)*span.at < 0x80 ||
                 (!span_take(&span, NO_BREAK_SPACE) && !span_take(&span, BYTE_ORDER_MARK)))
            break;
    }
    while (!span_empty(span)) {
        if ((unsigned char)span.end[-1] <= ' ')
            span.end--;
        else if (span_length(span) >= 2 && memcmp(span.end - 2, NO_BREAK_SPACE, 2) == 0)
            span.end -= 2;
        else
            break;
    }
    return span;
}

bool span_has_digit(struct span span)
{
    for (; span.at < span.end; span.at++)
        if (is_digit(*span.at))
            return true;
    return false;
}

bool span_is_utf8(struct span span)
{
    while (span.at < span.end) {
        const unsigned char lead = (unsigned char)*span.at++;

        if (lead < 0x80)
            continue;
        if (lead < 0xc2 || lead > 0xf4)
            return false;
        for (int more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1; more > 0; more--)
            if (span_empty(span) || (*span.at++ & 0xc0) != 0x80)
                return false;
    }
    return true;
}

struct span_text span_show(struct span span)
{
    const bool utf8 = span_is_utf8(span);
    struct span_text shown = {""};
    size_t used = 0;

    for (; span.at < span.end && used + 2 < sizeof(shown.text); span.at++) {
        const unsigned char byte = (unsigned char)*span.at;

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

struct span_text span_fold(struct span span)
{
    /* "Â" is what a degree or micro sign leaves behind when UTF-8 is opened as Latin-1. */
    static const struct {
        const char *from;
        char to;
    } signs[] = {{"µ", 'u'}, {"μ", 'u'}, {"℃", 'c'}, {"℉", 'f'},         {"ä", 'a'},
                 {"é", 'e'}, {"ö", 'o'}, {"ü", 'u'}, {"°", 0},           {"º", 0},
                 {"˚", 0},   {"Â", 0},   {"·", 0},   {NO_BREAK_SPACE, 0}};
    const struct span_text shown = span_show(span);
    struct span rest = span_of(shown.text);
    struct span_text folded = {""};
    size_t used = 0;

    while (!span_empty(rest)) {
        const char c = *rest.at;
        size_t sign = (unsigned char)c < 0x80 ? COUNT_OF(signs) : 0;

        while (sign < COUNT_OF(signs) && !span_take(&rest, signs[sign].from))
            sign++;
        if (sign < COUNT_OF(signs)) {
            if (signs[sign].to)
                folded.text[used++] = signs[sign].to;
            continue;
        }
        rest.at++;
        /* A '?' stays: "?A" is a micro sign that was lost, and must not pass for amperes. */
        if (is_letter(c))
            folded.text[used++] = (char)(c | 0x20);
        else if (is_digit(c) || c == '?' || (unsigned char)c >= 0x80)
            folded.text[used++] = c;
    }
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
    while (*list) {
        const size_t length = strcspn(list, " ");

        if (memmem(text, strlen(text), list, length))
            return true;
        list += length + (list[length] == ' ');
    }
    return false;
}
