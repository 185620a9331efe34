/* Routes for the emulation, the chip, their comparison and the wire between them. */
#include <stdlib.h>

#include "daemon/bench/requests.h"
#include "daemon/http/internal.h"
#include "daemon/http/views.h"
#include "daemon/json/fields.h"
#include "daemon/packs/reading.h"
#include "hal/dq/trace.h"
#include "lib/setup/registers.h"

#define DEFAULT_TRACE_FRAMES 32

static int find_target(struct call *call, struct snapshot *now, enum target *target)
{
    call_snapshot(call, now);
    return request_target(now, call->parameters[0], target, &call->error);
}

static int find_one_device(struct call *call, struct snapshot *now, enum target *target)
{
    if (find_target(call, now, target) < 0)
        return -1;
    if (*target == TARGET_BOTH)
        return error_set_kind(&call->error, ERROR_NOT_FOUND,
                              "read emu or dut; " API "/compare has the two side by side");
    return 0;
}

/* Reads the chip afresh if it is concerned. */
static int look_again(struct call *call, enum target target, struct snapshot *now)
{
    if (target & TARGET_DUT && call_execute(call, &(struct command){.type = COMMAND_REFRESH}) < 0)
        return -1;
    call_snapshot(call, now);
    return 0;
}

static bool is_simulated(const struct snapshot *now, enum target target)
{
    return target & TARGET_DUT ? snapshot_dut_is_imitated(now) : now->inputs.simulated;
}

int get_registers(struct call *call)
{
    const struct device_state *device;
    struct snapshot now;
    enum target target;

    if (find_one_device(call, &now, &target) < 0 || look_again(call, target, &now) < 0)
        return -1;
    device = target == TARGET_EMU ? &now.emu : &now.dut.device;
    if (!device->valid)
        return error_set_kind(&call->error, ERROR_LINK,
                              "the chip changed as it was read; try again");
    return reply_json(call, json_pack("{s:s, s:b, s:o}", "chip", now.gauge.chip->name, "simulated",
                                      is_simulated(&now, target), "registers",
                                      view_registers(now.gauge.chip, &device->registers)));
}

static int reply_register(struct call *call, const struct snapshot *now,
                          const struct access_request *access)
{
    const struct bq_register *reg = bq_chip_register_at(access->chip, access->address);
    const char *name = access->word ? access->word->name : reg ? reg->name : NULL;
    json_t *view =
        json_pack("{s:s?, s:i, s:i, s:b}", "name", name, "address", access->address, "value",
                  access->value, "simulated", is_simulated(now, access->target));

    if (reg && (reg->id == BQ_NACH || reg->id == BQ_LMD))
        json_object_set_new(view, "mah",
                            json_rounded(access->value * (access->word ? 1 : COUNTS_PER_HIGH_BYTE) *
                                             snapshot_mah_per_count(now),
                                         1));
    return reply_json(call, view);
}

int get_register(struct call *call)
{
    struct command command = {0};
    struct access_request *access = &command.access;
    struct snapshot now;
    enum target target;

    if (find_one_device(call, &now, &target) < 0 ||
        request_read(&now, target, call->parameters[1], &command, &call->error) < 0)
        return -1;
    if (target == TARGET_EMU)
        access->value = access->word ? (uint16_t)registers_word(&now.emu.registers, access->word)
                                     : bq_gauge_read(&now.gauge, access->address);
    else if (call_execute(call, &command) < 0)
        return -1;
    return reply_register(call, &now, access);
}

int put_register(struct call *call)
{
    struct command command = {0};
    struct snapshot now;
    enum target target;

    if (find_target(call, &now, &target) < 0 ||
        request_write(&now, target, call->parameters[1], call->body, &command, &call->error) < 0 ||
        call_execute(call, &command) < 0)
        return -1;
    return reply_register(call, &now, &command.access);
}

/* Each kind of chip has its own reset sequence. NULL if there is nothing to warn of. */
static json_t *warn_of_other_chip(const struct call *call)
{
    const struct chip_access access = {call->server->services.bench, NULL, call->lease_id, false};
    struct reading reading;
    struct error ignored; /* the reset itself went through */

    return reading_take(&access, &reading, &ignored) < 0
               ? NULL
               : reading_warning(&reading, "read it again, as this may not have reset it");
}

static int act_on_device(struct call *call, enum command_type type)
{
    struct command command = {0};
    struct snapshot now;
    enum target target;
    json_t *view;

    if (find_target(call, &now, &target) < 0)
        return -1;
    request_device(&now, type, target, &command);
    if (call_execute(call, &command) < 0)
        return -1;
    /* The act itself succeeded; if the link fails now, the device in the reply says so. */
    if (look_again(call, target, &now) < 0)
        call_snapshot(call, &now);
    else if (type == COMMAND_RESET && target & TARGET_DUT && now.dut.device.valid &&
             now.dut.device.registers.value[BQ_LMD] == 0)
        return error_set_kind(&call->error, ERROR_LINK,
                              "the chip did not reset: its LMD reads 0, so it can count no charge. "
                              "Check that it is a %s, and then restore its backup",
                              now.gauge.chip->name);
    view = target == TARGET_EMU ? view_emu(&now) : view_dut(&now);
    if (type == COMMAND_RESET && !is_simulated(&now, target) && target & TARGET_DUT)
        json_object_set_new(view, "warning", warn_of_other_chip(call));
    return reply_json(call, view);
}

int post_reset(struct call *call)
{
    return act_on_device(call, COMMAND_RESET);
}

int post_button(struct call *call)
{
    return act_on_device(call, COMMAND_PRESS);
}

int post_break(struct call *call)
{
    if (call_execute(call, &(struct command){.type = COMMAND_BREAK}) < 0)
        return -1;
    return reply_json(call, json_pack("{s:b}", "sent", true));
}

int get_faults(struct call *call)
{
    json_t *view, *faults, *wires;
    struct snapshot now;

    call_snapshot(call, &now);
    if (require_simulated_chip(&now, &call->error) < 0)
        return -1;
    faults = json_array();
    wires = json_array();
    for (int fault = 0; fault < SIM_FAULT_COUNT; fault++)
        json_array_append_new(faults, json_pack("{s:s, s:s}", "name", sim_fault_name(fault), "help",
                                                sim_fault_help(fault)));
    for (size_t i = 0; wire_fault_names[i]; i++)
        json_array_append_new(wires, json_string(wire_fault_names[i]));
    view = view_faults(&now);
    json_object_update_new(view,
                           json_pack("{s:o, s:o}", "fault_choices", faults, "wire_choices", wires));
    return reply_json(call, view);
}

int put_faults(struct call *call)
{
    return call_change(call, request_faults) < 0 ? -1 : get_faults(call);
}

int get_compare(struct call *call)
{
    return reply_view(call, view_compare);
}

int post_sync(struct call *call)
{
    if (call_execute(call, &(struct command){.type = COMMAND_SYNC}) < 0)
        return -1;
    return get_compare(call);
}

/* Returns the number of frames, or -1. */
/* `wire` is the default, and becomes the choice. */
static int take_frames(struct call *call, double limit, enum recent_wire *wire,
                       struct dq_frame frames[BENCH_FRAMES_KEPT])
{
    const char *chosen = call_query(call, "wire");
    const int index =
        chosen ? choice_find(NAMES("dut", "slave"), chosen, &call->error) : (int)*wire;

    if (index < 0)
        return error_prefix(&call->error, "wire");
    if (call_query_number(call, "limit", 1, BENCH_FRAMES_KEPT, &limit) < 0)
        return -1;
    *wire = index;
    return (int)bench_frames(call->server->services.bench, *wire, frames, (size_t)limit);
}

int get_trace(struct call *call)
{
    struct dq_frame frames[BENCH_FRAMES_KEPT];
    enum recent_wire wire = RECENT_BOTH;
    const int count = take_frames(call, DEFAULT_TRACE_FRAMES, &wire, frames);
    struct snapshot now;

    if (count < 0)
        return -1;
    call_snapshot(call, &now);
    now.dut.simulated &= wire != RECENT_SLAVE;
    return reply_json(call, view_trace(&now, frames, (size_t)count));
}

/* A dump is of one wire. */
int get_trace_vcd(struct call *call)
{
    struct dq_frame frames[BENCH_FRAMES_KEPT];
    enum recent_wire wire;
    struct snapshot now;
    char *text = NULL;
    size_t size;
    FILE *out;
    int count;

    call_snapshot(call, &now);
    wire = now.dut.present ? RECENT_LINK : RECENT_SLAVE;
    count = take_frames(call, BENCH_FRAMES_KEPT, &wire, frames);
    if (count < 0)
        return -1;
    now.dut.simulated &= wire != RECENT_SLAVE;
    out = open_memstream(&text, &size);
    if (out) {
        dq_trace_write_vcd(out, frames, (size_t)count, now.dut.simulated);
        fclose(out);
    }
    return reply_text(call, text, "text/plain; charset=utf-8");
}
