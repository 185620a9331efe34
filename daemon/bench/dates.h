/* Moments that must outlast a restart, on a machine whose time of day may be wrong, or jump. */
#ifndef DAEMON_BENCH_DATES_H
#define DAEMON_BENCH_DATES_H

#include <jansson.h>

#include "hal/clock.h"

struct date {
    char boot_id[CLOCK_BOOT_ID_SIZE]; /* "" if it is not known */
    double boot_s;
    double unix_s;
    bool is_set; /* without it, `unix_s` is a guess */
};

struct date date_now(void);
/* The same, given an earlier date of this boot: it opens no file. */
struct date date_later(const struct date *earlier);
/* Corrects a date of this boot if the time of day has jumped since. Returns by how much, or 0. */
double date_follow_clock(struct date *date);
/* The time from one to the other, or NAN if they cannot tell. */
double date_seconds_between(const struct date *earlier, const struct date *later);
/* As members of an object. */
void date_save(const struct date *date, json_t *object);
bool date_load(struct date *date, json_t *object);

#endif
