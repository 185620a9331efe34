#include "lib/logfile/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_NUMBER 64
#define GROUP_DIGITS 3

const double number_powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* A cell taken apart. In `body`, every kind of space and apostrophe between digits is a '_'. */
struct parts {
    bool negative;
    char body[LONGEST_NUMBER];
    struct slice exponent, suffix;
};

static bool take_minus(struct slice *text)
{
    return slice_take(text, "-") || slice_take(text, "−") || slice_take(text, "–") ||
           slice_take(text, "\x96");
}

static bool take_group_space(struct slice *text)
{
    static const char *const spaces[] = {
        " ", "'", "’", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89", "\xa0", NULL};

    for (const char *const *space = spaces; *space; space++) {
        struct slice rest = *text;

        if (slice_take(&rest, *space) && is_digit(slice_peek(rest))) {
            *text = rest;
            return true;
        }
    }
    return false;
}

static struct slice take_exponent(struct slice *text)
{
    struct slice rest = *text, exponent = {text->at, text->at};

    if (!slice_take(&rest, "e") && !slice_take(&rest, "E"))
        return exponent;
    if (!slice_take(&rest, "-"))
        slice_take(&rest, "+");
    while (is_digit(slice_peek(rest)))
        exponent.end = text->at = ++rest.at;
    return exponent;
}

static bool take_apart(struct slice text, struct parts *parts)
{
    size_t used = 0;

    memset(parts, 0, sizeof(*parts));
    if (slice_length(text) >= LONGEST_NUMBER)
        return false;
    if (slice_length(text) > 2 && *text.at == '(' && text.end[-1] == ')') {
        text = (struct slice){text.at + 1, text.end - 1};
        parts->negative = true;
    } else if (slice_length(text) > 1 && text.end[-1] == '-') {
        text.end--;
        parts->negative = true;
    } else if (!slice_take(&text, "+")) {
        parts->negative = take_minus(&text);
    }
    text = slice_trim(text);
    for (;;) {
        const char c = slice_peek(text);

        if (is_digit(c) || c == '.' || c == ',')
            parts->body[used++] = *text.at++;
        else if (used > 0 && take_group_space(&text))
            parts->body[used++] = '_';
        else
            break;
    }
    parts->exponent = take_exponent(&text);
    parts->suffix = slice_trim(text);
    return slice_has_digit((struct slice){parts->body, parts->body + used});
}

/* Whether the first `length` bytes are digits alone, or groups of three with one kind of mark. */
static bool well_grouped(const char *body, size_t length)
{
    const size_t first = strspn(body, "0123456789");

    if (first >= length)
        return true;
    if (first == 0 || first > GROUP_DIGITS || body[0] == '0' ||
        (length - first) % (GROUP_DIGITS + 1) != 0)
        return false;
    for (size_t i = first; i < length; i++)
        if ((i - first) % (GROUP_DIGITS + 1) == 0 ? body[i] != body[first] : !is_digit(body[i]))
            return false;
    return true;
}

static enum mark_evidence evidence_of(const struct parts *parts)
{
    const char *point = strrchr(parts->body, '.'), *comma = strrchr(parts->body, ',');
    const char *last = !point || (comma && comma > point) ? comma : point;

    if (!last)
        return MARK_NONE;
    if (strchr(parts->body, *last) != last)
        return last == comma ? MARK_POINT : MARK_COMMA;
    if (slice_empty(parts->exponent) && well_grouped(parts->body, strlen(parts->body)))
        return last == comma ? MARK_COMMA_OR_THOUSANDS : MARK_POINT_OR_THOUSANDS;
    return last == comma ? MARK_COMMA : MARK_POINT;
}

static bool convert(const struct parts *parts, char decimal, double *value)
{
    const char *mark = strchr(parts->body, decimal);
    const size_t whole = mark ? (size_t)(mark - parts->body) : strlen(parts->body);
    char plain[LONGEST_NUMBER + 1] = "";
    size_t used = 0;

    if (!well_grouped(parts->body, whole) || (mark && strpbrk(mark + 1, ".,_")))
        return false;
    for (const char *at = parts->body; *at; at++)
        if (is_digit(*at) || at == mark)
            plain[used++] = (char)(at == mark ? '.' : *at);
    memcpy(plain + used, parts->exponent.at, slice_length(parts->exponent));
    *value = strtod(plain, NULL) * (parts->negative ? -1 : 1);
    return isfinite(*value);
}

enum mark_evidence number_evidence(struct slice cell)
{
    struct parts parts;
    enum mark_evidence evidence;
    double value;

    if (!take_apart(cell, &parts) || slice_has_digit(parts.suffix))
        return MARK_NONE;
    evidence = evidence_of(&parts);
    /* A date such as 1.2.2024 is no number, and shows nothing. */
    return convert(&parts, evidence == MARK_COMMA ? ',' : '.', &value) ? evidence : MARK_NONE;
}

bool number_guess(struct slice cell, double *value, enum mark_evidence *evidence,
                  struct slice *suffix)
{
    struct parts parts;

    if (!take_apart(cell, &parts))
        return false;
    *suffix = parts.suffix;
    *evidence = evidence_of(&parts);
    return convert(&parts, *evidence & (MARK_COMMA | MARK_COMMA_OR_THOUSANDS) ? ',' : '.', value);
}

bool number_parse(struct slice cell, char decimal, double *value, struct slice *suffix)
{
    struct parts parts;
    enum mark_evidence evidence;

    if (!take_apart(cell, &parts))
        return false;
    *suffix = parts.suffix;
    evidence = evidence_of(&parts);
    if (evidence == MARK_COMMA_OR_THOUSANDS && !decimal)
        return false;
    if (evidence == MARK_COMMA)
        decimal = ',';
    else if (evidence == MARK_POINT || !decimal)
        decimal = '.';
    return convert(&parts, decimal, value);
}
