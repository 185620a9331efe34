/* What handlers ask of their request. */
#include <math.h>

#include "daemon/http/internal.h"
#include "daemon/json/fields.h"
#include "hal/clock.h"
#include "lib/text/text.h"

#define DEFAULT_POINTS 1000
#define MAX_TIME_S 4e12

const char *call_header(const struct call *call, const char *name)
{
    return MHD_lookup_connection_value(call->connection, MHD_HEADER_KIND, name);
}

void call_snapshot(const struct call *call, struct snapshot *snapshot)
{
    bench_snapshot(call->server->services.bench, snapshot);
}

int call_execute(struct call *call, struct command *command)
{
    const struct services *services = &call->server->services;
    struct error failure;

    text_copy(command->lease_id, sizeof(command->lease_id), call->lease_id);
    if (bench_execute(services->bench, command, &call->error) < 0)
        return -1;
    /* The change has been made, so a full disk is no refusal; the reply says that it is not kept.
     */
    if (command->needs_flush && store_flush(services->store, &failure) < 0)
        call->unstored = true;
    return 0;
}

int call_change(struct call *call, int (*parse)(const struct snapshot *bench, const json_t *body,
                                                struct command *command, struct error *error))
{
    struct command command = {0};
    struct snapshot now;

    call_snapshot(call, &now);
    return parse(&now, call->body, &command, &call->error) < 0 ? -1 : call_execute(call, &command);
}

int call_blame_body(struct call *call)
{
    if (call->error.kind == ERROR_NOT_FOUND || call->error.kind == ERROR_NOT_ALLOWED)
        call->error.kind = ERROR_INVALID;
    return -1;
}

const char *call_query(const struct call *call, const char *key)
{
    return json_string_value(field_get(call->query, key));
}

int call_query_number(struct call *call, const char *key, double low, double high, double *value)
{
    const char *text = call_query(call, key);

    if (text && (!text_to_double(text, value) || *value < low || *value > high))
        return error_set(&call->error, "the query's %s must be a number from %.10g to %.10g", key,
                         low, high);
    return 0;
}

int call_query_range(struct call *call, struct chart_range *range)
{
    double from_s = 0, to_s = MAX_TIME_S, points = DEFAULT_POINTS;

    if (call_query_number(call, "from_s", -MAX_TIME_S, MAX_TIME_S, &from_s) < 0 ||
        call_query_number(call, "to_s", from_s, MAX_TIME_S, &to_s) < 0 ||
        call_query_number(call, "points", 1, CHART_MAX_POINTS, &points) < 0)
        return -1;
    *range = (struct chart_range){llround(fmax(from_s, 0) * US_PER_S), llround(to_s * US_PER_S),
                                  (unsigned)points};
    return 0;
}

int call_begin_transfer(struct call *call)
{
    if (++call->server->transfers <= MAX_TRANSFERS)
        return 0;
    call_end_transfer(call->server);
    return error_set_kind(&call->error, ERROR_BUSY,
                          "%d uploads and exports are under way, which is the limit; try again",
                          MAX_TRANSFERS);
}

void call_end_transfer(struct server *server)
{
    server->transfers--;
}
