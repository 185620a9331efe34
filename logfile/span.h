/* A piece of the file's text, read in place. */
#ifndef LOGFILE_SPAN_H
#define LOGFILE_SPAN_H

#include <stdbool.h>
#include <stddef.h>

#define SPAN_TEXT_SIZE 128

struct span {
    const char *at, *end;
};

/* A copy that ends in NUL, cut to fit. A struct, so that functions can return it. */
struct span_text {
    char text[SPAN_TEXT_SIZE];
};

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline size_t span_length(struct span span)
{
    return (size_t)(span.end - span.at);
}

static inline bool span_empty(struct span span)
{
    return span.at == span.end;
}

/* The first byte, or NUL. */
static inline char span_peek(struct span span)
{
    return (char)(span_empty(span) ? '\0' : *span.at);
}

struct span span_of(const char *text);
/* Without the spaces, no-break spaces and control characters at either end. */
struct span span_trim(struct span span);
/* Moves past `prefix` if the span starts with it. */
bool span_take(struct span *span, const char *prefix);
bool span_has_digit(struct span span);
bool span_is_utf8(struct span span);
/* As printable UTF-8. Text that is not UTF-8 is taken as Latin-1. */
struct span_text span_show(struct span span);
/* Lower case without spaces or punctuation, so that every spelling of a name or unit is equal. */
struct span_text span_fold(struct span span);
/* Whether `word` is in a list that spaces separate. */
bool word_in(const char *list, const char *word);
/* Whether any word of such a list is part of `text`. */
bool word_within(const char *list, const char *text);

#endif
