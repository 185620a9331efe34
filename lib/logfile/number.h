/* Numbers as instruments and spreadsheets write them. */
#ifndef LIB_LOGFILE_NUMBER_H
#define LIB_LOGFILE_NUMBER_H

#include <stdint.h>

#include "lib/logfile/slice.h"

#define NUMBER_MAX_DIGITS 19 /* that always fit in 64 bits */
#define NUMBER_MAX_POWER 22  /* of ten that a double holds exactly */

extern const double number_powers[NUMBER_MAX_POWER + 1];

/* What one cell shows of its decimal mark. */
enum mark_evidence {
    MARK_NONE = 0,
    MARK_POINT = 1 << 0,
    MARK_COMMA = 1 << 1,
    MARK_POINT_OR_THOUSANDS = 1 << 2, /* 1.234 */
    MARK_COMMA_OR_THOUSANDS = 1 << 3, /* 1,234 */
};

enum mark_evidence number_evidence(struct slice cell);
/*
 * Takes thousands separators, any kind of minus, and a suffix, which is left in `suffix` for the
 * caller to judge. `decimal` settles only what the cell leaves open; if it is 0, 1,234 is refused.
 */
bool number_parse(struct slice cell, char decimal, double *value, struct slice *suffix);
/* Before the decimal mark is known: 1,234 and 1.234 are both taken to have one. */
bool number_guess(struct slice cell, double *value, enum mark_evidence *evidence,
                  struct slice *suffix);

static inline const char *number_scan_digits(const char *at, uint64_t *digits)
{
    for (uint64_t digit; (digit = (unsigned char)*at - (uint64_t)'0') < 10; at++)
        *digits = *digits * 10 + digit;
    return at;
}

/*
 * The quick way with a plain number, which nearly every cell is. The text must end in something
 * that is no part of a number. Returns where the number ends, or NULL to ask number_parse().
 */
static inline const char *number_scan(const char *at, char decimal, double *value)
{
    const bool negative = *at == '-';
    const char *start = at + negative;
    uint64_t digits = 0;
    ptrdiff_t count, power = 0;

    at = number_scan_digits(start, &digits);
    count = at - start;
    if (*at == decimal) {
        start = at + 1;
        at = number_scan_digits(start, &digits);
        power = start - at;
        count -= power;
    }
    if (count == 0 || count >= NUMBER_MAX_DIGITS)
        return NULL;
    if ((*at | 0x20) == 'e') {
        const bool down = at[1] == '-';
        uint64_t exponent = 0;

        start = at + 1 + (down || at[1] == '+');
        at = number_scan_digits(start, &exponent);
        if (at == start || at - start > 3)
            return NULL;
        power += down ? -(ptrdiff_t)exponent : (ptrdiff_t)exponent;
        if (power < -NUMBER_MAX_POWER || power > NUMBER_MAX_POWER)
            return NULL;
    }
    *value = (double)(negative ? -(int64_t)digits : (int64_t)digits);
    *value = power < 0 ? *value / number_powers[-power] : *value * number_powers[power];
    return at;
}

/* The same for a whole cell of the file's text. A `decimal` of 0 is a point. */
static inline bool number_is_plain(struct slice cell, char decimal, double *value)
{
    return !slice_empty(cell) &&
           number_scan(cell.at, (char)(decimal ? decimal : '.'), value) == cell.end;
}

#endif
