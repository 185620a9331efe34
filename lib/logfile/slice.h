/* A piece of the file's text, read in place. */
#ifndef LIB_LOGFILE_SLICE_H
#define LIB_LOGFILE_SLICE_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#define SLICE_TEXT_SIZE 128

struct slice {
    const char *at, *end;
};

/* A copy that ends in NUL, cut to fit. A struct, so that functions can return it. */
struct slice_text {
    char text[SLICE_TEXT_SIZE];
};

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline size_t slice_length(struct slice slice)
{
    return (size_t)(slice.end - slice.at);
}

static inline bool slice_empty(struct slice slice)
{
    return slice.at == slice.end;
}

/* The first byte, or NUL. */
static inline char slice_peek(struct slice slice)
{
    return (char)(slice_empty(slice) ? '\0' : *slice.at);
}

static inline bool slice_has(struct slice slice, char c)
{
    return !slice_empty(slice) && memchr(slice.at, c, slice_length(slice));
}

struct slice slice_of(const char *text);
/* Without the spaces, no-break spaces and control characters at either end. */
struct slice slice_trim(struct slice slice);
/* Moves past `prefix` if the slice starts with it. */
bool slice_take(struct slice *slice, const char *prefix);
bool slice_has_digit(struct slice slice);
bool slice_has_letter(struct slice slice); /* of any script */
bool slice_is_utf8(struct slice slice);
/* As printable UTF-8. Text that is not UTF-8 is taken as Latin-1. */
struct slice_text slice_show(struct slice slice);
/* Lower case without spaces or punctuation, so that every spelling of a name or unit is equal. */
struct slice_text slice_fold(struct slice slice);
/* Whether `word` is in a list that spaces separate. */
bool word_in(const char *list, const char *word);
/* Whether any word of such a list is part of `text`. */
bool word_within(const char *list, const char *text);

#endif
