/* Durations, times of day and dates. */
#ifndef LIB_LOGFILE_TIMES_H
#define LIB_LOGFILE_TIMES_H

#include "lib/logfile/logfile.h"
#include "lib/logfile/slice.h"

#define SECOND_US INT64_C(1000000)
#define DAY_US (86400 * SECOND_US)

/* A date as it was written: which number is the day may not be known yet. */
struct date {
    int part[3];
    enum logfile_date_order order; /* if the way it is written shows that */
};

struct moment {
    bool has_date, has_clock;
    bool two_parts; /* 12:30, read as hours and minutes, though it may be minutes and seconds */
    struct date date;
    int64_t clock_us; /* less the time zone's offset, if one is given */
};

/* Takes a date, a clock reading, both, or a duration such as "1d 02:03:04" or "2h 3m 4s". */
bool moment_parse(struct slice text, struct moment *moment);
/* Days from 1970, or false if there is no such date in that order. */
bool date_to_days(const struct date *date, enum logfile_date_order order, int64_t *days);
/* The only order in which the date exists, or LOGFILE_DATE_DETECT. */
enum logfile_date_order date_evident_order(const struct date *date);

/* Turns a log's dates into days from its first, and finds their order once that matters. */
struct calendar {
    enum logfile_date_order order;
    bool started;
    bool inferred; /* the order is the one in which the second date follows the first */
    struct date first;
};

enum calendar_result { CALENDAR_OK, CALENDAR_NO_SUCH_DATE, CALENDAR_AMBIGUOUS };

enum calendar_result calendar_days(struct calendar *calendar, const struct date *date,
                                   int64_t *days);

#endif
