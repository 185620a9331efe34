#include "daemon/http/search.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "daemon/json/fields.h"
#include "hal/clock.h"
#include "lib/text/text.h"

#define DEFAULT_LISTED 100
#define MAX_LISTED 1000
#define MAX_WORDS_BYTES 200
#define DAY_S 86400

int64_t search_path_id(struct call *call, const char *what)
{
    long id;

    if (text_to_long(call->parameters[0], &id) && id > 0)
        return id;
    return error_set_kind(&call->error, ERROR_NOT_FOUND,
                          "\"%s\" is not a %s's number; see the list of %ss", call->parameters[0],
                          what, what);
}

/* RFC 3339, or a day alone, in UTC, whose length then goes to `length_s`. NAN for anything else. */
static double parse_date(const char *text, double *length_s)
{
    struct tm parts = {0}, zone = {0};
    const char *rest = strptime(text, "%Y-%m-%d", &parts);
    const int day = parts.tm_mday;
    double fraction_s = 0;
    time_t whole;

    if (!rest || strspn(text, "0123456789") != strlen("2026"))
        return NAN;
    *length_s = *rest ? 0.001 : DAY_S;
    if (*rest) {
        char *end;

        if (toupper((unsigned char)*rest) != 'T' || !(rest = strptime(rest + 1, "%T", &parts)))
            return NAN;
        if (*rest == '.') {
            fraction_s = strtod(rest, &end);
            rest = end;
        }
        /* A query's unescaped plus arrives as a blank. */
        if (*rest == ' ' && (rest = strptime(rest, " %H:%M", &zone)))
            zone.tm_gmtoff = zone.tm_hour * 3600L + zone.tm_min * 60L;
        else if (rest)
            rest = strptime(rest, "%z", &zone);
    }
    whole = timegm(&parts);
    if (!rest || *rest || parts.tm_mday != day)
        return NAN;
    return (double)(whole - zone.tm_gmtoff) + fraction_s;
}

static int read_date(struct call *call, const char *key, bool its_end, double *unix_s)
{
    const char *text = call_query(call, key);
    double length_s = 0;

    *unix_s = text ? parse_date(text, &length_s) : NAN;
    if (text && isnan(*unix_s))
        return error_set(&call->error,
                         "the query's %s must be a day such as 2026-03-14, or a time such as "
                         "2026-03-14T09:30:00Z",
                         key);
    *unix_s += its_end ? length_s : 0;
    return 0;
}

static int read_pack(struct call *call, int64_t *id)
{
    const char *text = call_query(call, "pack");
    long number;

    if (!text)
        *id = STORE_ANY_PACK;
    else if (strcasecmp(text, "none") == 0)
        *id = STORE_NO_PACK;
    else if (text_to_long(text, &number) && number > 0)
        *id = number;
    else
        return error_set(&call->error, "the query's pack must be a pack's id, or none");
    return 0;
}

int search_read_query(struct call *call, struct store_search *search)
{
    double before = MAX_ID, limit = DEFAULT_LISTED;

    if (call_query_number(call, "before", 1, MAX_ID, &before) < 0 ||
        call_query_number(call, "limit", 1, MAX_LISTED, &limit) < 0 ||
        read_pack(call, &search->pack_id) < 0 ||
        read_date(call, "from", false, &search->from_unix_s) < 0 ||
        read_date(call, "to", true, &search->before_unix_s) < 0)
        return -1;
    search->before_id = (int64_t)before;
    search->limit = (unsigned)limit;
    search->words = call_query(call, "q");
    if (search->words && strlen(search->words) > MAX_WORDS_BYTES)
        return error_set(&call->error, "the query's q may have at most %d bytes", MAX_WORDS_BYTES);
    return 0;
}

int search_body_id(struct call *call, const char *key, int64_t *id)
{
    const json_t *value = field_get(call->body, key);

    if (!value)
        return 0;
    *id = json_integer_value(value);
    if (*id <= 0 && !json_is_null(value))
        return error_set(&call->error, "\"%s\" must be a whole number from 1, or null", key);
    return 1;
}

int search_reply(struct call *call, const char *key, json_t *list)
{
    return list ? reply_json(call, json_pack("{s:o}", key, list)) : -1;
}

int search_admit(struct call *call)
{
    struct snapshot now;

    call_snapshot(call, &now);
    return lease_admit(&now.lease, call->lease_id, clock_now_ns(), &call->error);
}
