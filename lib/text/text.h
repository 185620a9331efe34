/* Small pieces of text handling that the daemon and the client share. */
#ifndef LIB_TEXT_TEXT_H
#define LIB_TEXT_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Copies as much as fits, ending on a whole UTF-8 character. False if the text was cut. */
bool text_copy(char *to, size_t size, const char *from);
/* Adds `item` to a comma-separated list, for messages that name the valid choices. */
void text_list_add(char *list, size_t size, const char *item);
/* Replaces control characters and bytes that are not UTF-8 with '?', in place. */
void text_sanitize(char *text);
/* The index of `name` in a NULL-terminated list, in any letter case, or -1. */
int text_find(const char *const *names, const char *name);

/* Each takes the whole text or returns false. */
bool text_to_double(const char *text, double *value); /* finite, with a decimal point */
bool text_to_long(const char *text, long *value);     /* 160, 0xA0 or A0h; 010 is ten */

/* `hex` takes 2 x size + 1 bytes. */
void text_from_bytes(char *hex, const uint8_t *bytes, size_t size);
/* The number of bytes, or -1 if `hex` is not whole hex pairs or does not fit. */
long text_to_bytes(const char *hex, uint8_t *bytes, size_t size);

#endif
