/* Routes that set the bench up: gauge, inputs, clock, outputs and calibration. */
#include <math.h>

#include "daemon/bench/requests.h"
#include "daemon/http/internal.h"
#include "daemon/http/views.h"
#include "daemon/json/fields.h"
#include "hal/clock.h"

int get_chips(struct call *call)
{
    json_t *list = json_array();

    for (size_t i = 0; bq_chip_at(i); i++)
        json_array_append_new(list, view_chip(bq_chip_at(i)));
    return reply_json(call, json_pack("{s:o}", "chips", list));
}

int get_gauge(struct call *call)
{
    return reply_view(call, view_gauge);
}

static int parse_gauge(const struct snapshot *bench, const json_t *body, struct command *command,
                       struct error *error)
{
    command->type = json_object_size(body) == 1 && field_get(body, "open_points")
                        ? COMMAND_FIX_POINTS
                        : COMMAND_POWER_ON;
    return request_gauge(bench, body, &command->gauge, error);
}

int put_gauge(struct call *call)
{
    return call_change(call, parse_gauge) < 0 ? -1 : get_gauge(call);
}

int get_inputs(struct call *call)
{
    return reply_view(call, view_inputs);
}

int put_inputs(struct call *call)
{
    return call_change(call, request_inputs) < 0 ? -1 : get_inputs(call);
}

int get_clock(struct call *call)
{
    return reply_view(call, view_clock);
}

/* A body that is one number. */
static int read_number(struct call *call, const char *key, double high, double *value)
{
    if (fields_check(call->body, NAMES(key), &call->error) < 0)
        return -1;
    return field_required(field_number(call->body, key, 0, high, value, &call->error), key,
                          &call->error);
}

int put_clock(struct call *call)
{
    struct command command = {.type = COMMAND_SET_SPEED};

    if (read_number(call, "speed", MAX_CLOCK_SPEED, &command.speed) < 0 ||
        call_execute(call, &command) < 0)
        return -1;
    return get_clock(call);
}

int post_advance(struct call *call)
{
    struct command command = {.type = COMMAND_ADVANCE};
    double seconds = 0;

    if (read_number(call, "seconds", MAX_ADVANCE_S, &seconds) < 0)
        return -1;
    command.duration_us = llround(seconds * US_PER_S);
    return call_execute(call, &command) < 0 ? -1 : get_clock(call);
}

int get_outputs(struct call *call)
{
    return reply_view(call, view_outputs);
}

int get_output(struct call *call)
{
    struct snapshot now;
    int index;

    call_snapshot(call, &now);
    index = snapshot_find_output(&now, call->parameters[0], &call->error);
    return index < 0 ? -1 : reply_json(call, view_output(&now, (unsigned)index));
}

int put_output(struct call *call)
{
    struct command command = {.type = COMMAND_SWITCH};
    struct error *error = &call->error;
    struct snapshot now;
    int index;

    call_snapshot(call, &now);
    index = snapshot_find_output(&now, call->parameters[0], error);
    if (index < 0 || fields_check(call->body, NAMES("on"), error) < 0 ||
        field_required(field_bool(call->body, "on", &command.output.on, error), "on", error) < 0)
        return -1;
    command.output.index = (unsigned)index;
    return call_execute(call, &command) < 0 ? -1 : get_output(call);
}

int get_calibration(struct call *call)
{
    return reply_view(call, view_calibration);
}

int post_calibration(struct call *call)
{
    return call_change(call, request_calibration) < 0 ? -1 : get_calibration(call);
}

int delete_calibration(struct call *call)
{
    struct command command = {COMMAND_CALIBRATE, .calibration.kind = CALIBRATE_FORGET};

    return call_execute(call, &command) < 0 ? -1 : get_calibration(call);
}
