/* A closed range of numbers. A flag is a range too: 0 to 1 if it may be either way. */
#ifndef LIB_COMPARE_RANGE_H
#define LIB_COMPARE_RANGE_H

#include <math.h>
#include <stdbool.h>

struct range {
    double low, high;
};

/* Holds nothing: the start for range_hull(). */
#define RANGE_EMPTY ((struct range){INFINITY, -INFINITY})
#define RANGE_ALL ((struct range){-INFINITY, INFINITY})

/* fmin() and fmax() are library calls, for the sake of a NaN that cannot occur here. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline struct range range_at(double value)
{
    return (struct range){value, value};
}

static inline struct range range_hull(struct range a, struct range b)
{
    return (struct range){lesser(a.low, b.low), greater(a.high, b.high)};
}

static inline struct range range_overlap(struct range a, struct range b)
{
    return (struct range){greater(a.low, b.low), lesser(a.high, b.high)};
}

static inline struct range range_widen(struct range range, double by)
{
    return (struct range){range.low - by, range.high + by};
}

static inline struct range range_add(struct range a, struct range b)
{
    return (struct range){a.low + b.low, a.high + b.high};
}

/* For ranges that are not negative. */
static inline struct range range_times(struct range a, struct range b)
{
    return (struct range){a.low * b.low, a.high * b.high};
}

/* `range` of either sign, by a `factor` that is not negative. */
static inline struct range range_scale(struct range range, struct range factor)
{
    return (struct range){range.low * (range.low < 0 ? factor.high : factor.low),
                          range.high * (range.high < 0 ? factor.low : factor.high)};
}

static inline struct range range_about_one(double share)
{
    return (struct range){1 - share, 1 + share};
}

static inline struct range range_negate(struct range range)
{
    return (struct range){-range.high, -range.low};
}

static inline bool range_is_empty(struct range range)
{
    return range.low > range.high;
}

/* How far its further end is from 0. */
static inline double range_reach(struct range range)
{
    return greater(-range.low, range.high);
}

static inline struct range range_clamp(struct range range, double low, double high)
{
    return (struct range){lesser(greater(range.low, low), high),
                          lesser(greater(range.high, low), high)};
}

static inline bool range_has(struct range range, double value)
{
    return value >= range.low && value <= range.high;
}

static inline double range_middle(struct range range)
{
    return (range.low + range.high) / 2;
}

static inline double range_width(struct range range)
{
    return range.high - range.low;
}

/* The flag `value > threshold`: its low end is "surely" and its high end "possibly". */
static inline struct range range_above(struct range value, struct range threshold)
{
    return (struct range){value.low > threshold.high, value.high > threshold.low};
}

#endif
