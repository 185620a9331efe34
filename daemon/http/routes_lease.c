/* Routes for the lease. */
#include "daemon/http/internal.h"
#include "daemon/http/views.h"
#include "daemon/json/fields.h"

#define DEFAULT_LEASE_S 600
#define MIN_LEASE_S 0.1

int get_lease(struct call *call)
{
    struct snapshot now;

    call_snapshot(call, &now);
    return reply_json(call, view_lease(&now.lease));
}

static int read_seconds(struct call *call, const char *const *keys, struct lease_request *request)
{
    request->seconds = DEFAULT_LEASE_S;
    if (fields_check(call->body, keys, &call->error) < 0)
        return -1;
    return field_number(call->body, "seconds", MIN_LEASE_S, LEASE_MAX_S, &request->seconds,
                        &call->error);
}

int post_lease(struct call *call)
{
    struct command command = {.type = COMMAND_TAKE_LEASE};
    struct lease *lease = &command.lease.lease;
    json_t *view;

    if (read_seconds(call, NAMES("holder", "seconds"), &command.lease) < 0 ||
        field_text(call->body, "holder", lease->holder, sizeof(lease->holder), &call->error) < 0)
        return -1;
    if (!lease->holder[0])
        return error_set(&call->error, "\"holder\" is missing; others are told this name");
    if (call_execute(call, &command) < 0)
        return -1;
    view = view_lease(lease);
    json_object_set_new(view, "id", json_string(lease->id));
    call->status = MHD_HTTP_CREATED;
    return reply_json(call, view);
}

static int renew(struct call *call, struct command *command)
{
    return call_execute(call, command) < 0 ? -1
                                           : reply_json(call, view_lease(&command->lease.lease));
}

int put_lease(struct call *call)
{
    struct command command = {.type = COMMAND_RENEW_LEASE};

    return read_seconds(call, NAMES("seconds"), &command.lease) < 0 ? -1 : renew(call, &command);
}

int delete_lease(struct call *call)
{
    return renew(call, &(struct command){COMMAND_RENEW_LEASE, .lease.seconds = 0});
}
