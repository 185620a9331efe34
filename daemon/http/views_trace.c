/* Recent DQ frames, decoded, with their pulses against the data sheet's windows. */
#include "daemon/http/views.h"
#include "daemon/json/fields.h"
#include "hal/clock.h"
#include "hal/dq/trace.h"

static json_t *view_window(const struct dq_window *window)
{
    return json_pack("{s:s, s:s, s:i, s:o}", "symbol", window->symbol, "help", window->help,
                     "min_us", window->min_us, "max_us",
                     window->max_us == DQ_NO_LIMIT ? json_null() : json_integer(window->max_us));
}

static json_t *view_pulse(const struct dq_pulse *pulse)
{
    const struct dq_window *cell = pulse->cell_window;

    return json_members(MEMBERS(
        {"sender", json_string(dq_sender_name(pulse->sender))},
        {"kind", json_string(dq_pulse_kind_name(pulse->kind))},
        {"start_us", json_integer(pulse->start_us)}, {"low_us", json_integer(pulse->low_us)},
        {"window", json_string(pulse->window->name)}, {"margin_us", json_integer(pulse->margin_us)},
        {"cell_us", cell ? json_integer(pulse->cell_us) : json_null()},
        {"cell_window", cell ? json_string(cell->name) : json_null()},
        {"cell_margin_us", cell ? json_integer(pulse->cell_margin_us) : json_null()}));
}

static json_t *view_frame(const struct snapshot *bench, const struct dq_frame *frame)
{
    const bool is_break = frame->operation == DQ_BREAK, is_read = frame->operation == DQ_READ;
    const struct bq_register *reg =
        is_break ? NULL : bq_chip_register_at(bench->gauge.chip, frame->address);
    const bool has_value = !is_break && (!is_read || frame->link == DQ_LINK_OK);
    json_t *list = json_array();
    struct dq_pulses pulses;

    dq_trace_pulses(frame, &pulses);
    for (unsigned i = 0; i < pulses.count; i++)
        json_array_append_new(list, view_pulse(&pulses.pulse[i]));
    return json_members(
        MEMBERS({"wire_time_s", json_seconds(frame->start_ns / NS_PER_US)},
                {"operation", json_string(is_break  ? "break"
                                          : is_read ? "read"
                                                    : "write")},
                {"address", is_break ? json_null() : json_integer(frame->address)},
                {"register", reg ? json_string(reg->name) : json_null()},
                {"value", has_value ? json_integer(frame->value) : json_null()},
                {"link", json_string(dq_link_name(frame->link))},
                {"margin_us", pulses.count ? json_integer(pulses.margin_us) : json_null()},
                {"pulses", list}));
}

json_t *view_trace(const struct snapshot *bench, const struct dq_frame *frames, size_t count)
{
    json_t *windows = json_object(), *list = json_array();

    for (int i = 0; i < DQ_WINDOW_COUNT; i++)
        json_object_set_new(windows, dq_windows[i].name, view_window(&dq_windows[i]));
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, view_frame(bench, &frames[i]));
    return json_pack("{s:b, s:o, s:o}", "simulated", bench->dut.simulated, "windows", windows,
                     "transactions", list);
}
