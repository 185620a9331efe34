#include "daemon/bench/dates.h"

#include <math.h>
#include <string.h>

#include "lib/text/text.h"

/* Less may only be the time between reading two clocks on a busy machine. */
#define LEAST_JUMP_S 2.0

struct date date_now(void)
{
    struct date now = {
        .boot_s = clock_boot_s(), .unix_s = clock_unix_s(), .is_set = clock_is_set()};

    clock_boot_id(now.boot_id);
    return now;
}

struct date date_later(const struct date *earlier)
{
    struct date now = *earlier;

    now.boot_s = clock_boot_s();
    now.unix_s += now.boot_s - earlier->boot_s;
    return now;
}

double date_follow_clock(struct date *date)
{
    const double jump_s = clock_unix_s() - date_later(date).unix_s;

    date->is_set = date->is_set || clock_is_set();
    if (fabs(jump_s) < LEAST_JUMP_S)
        return 0;
    date->unix_s += jump_s;
    return jump_s;
}

double date_seconds_between(const struct date *earlier, const struct date *later)
{
    const bool boots_known = earlier->boot_id[0] && later->boot_id[0];
    const double by_date_s = later->unix_s - earlier->unix_s;

    if (boots_known && strcmp(earlier->boot_id, later->boot_id) == 0)
        return fmax(later->boot_s - earlier->boot_s, 0);
    /* No less can have passed than the later boot has lasted, or else a date is wrong. */
    if (earlier->is_set && later->is_set && by_date_s >= (boots_known ? later->boot_s : 0))
        return by_date_s;
    return NAN;
}

void date_save(const struct date *date, json_t *object)
{
    json_object_update_new(object, json_pack("{s:f, s:b, s:s, s:f}", "saved_unix_s", date->unix_s,
                                             "clock_set", date->is_set, "boot_id", date->boot_id,
                                             "boot_s", date->boot_s));
}

bool date_load(struct date *date, json_t *object)
{
    const char *boot_id = "";
    int is_set = true;

    *date = (struct date){0};
    if (json_unpack(object, "{s:F, s?b, s?s, s?F}", "saved_unix_s", &date->unix_s, "clock_set",
                    &is_set, "boot_id", &boot_id, "boot_s", &date->boot_s) < 0)
        return false;
    date->is_set = is_set;
    return text_copy(date->boot_id, sizeof(date->boot_id), boot_id);
}
