#include "lib/dq/view.h"

#include "lib/dq/words.h"

#define US_PER_SECOND 1e6

static json_t *integer_if(bool known, json_int_t value)
{
    return known ? json_integer(value) : json_null();
}

static json_t *view_pulse(const struct dq_pulse *pulse)
{
    const struct dq_window *cell = pulse->cell_window;

    return json_pack("{s:s, s:s, s:i, s:i, s:s, s:i, s:o, s:s?, s:o}", "sender",
                     dq_sender_name(pulse->sender), "kind", dq_pulse_kind_name(pulse->kind),
                     "start_us", pulse->start_us, "low_us", pulse->low_us, "window",
                     pulse->window->name, "margin_us", pulse->margin_us, "cell_us",
                     integer_if(cell, pulse->cell_us), "cell_window", cell ? cell->name : NULL,
                     "cell_margin_us", integer_if(cell, pulse->cell_margin_us));
}

static void add_timing(json_t *view, const struct dq_frame *frame)
{
    json_t *list = json_array();
    struct dq_pulses pulses;

    dq_frame_pulses(frame, &pulses);
    for (unsigned i = 0; i < pulses.count; i++)
        json_array_append_new(list, view_pulse(&pulses.pulse[i]));
    json_object_set_new(view, "margin_us", integer_if(pulses.count, pulses.margin_us));
    json_object_set_new(view, "pulses", list);
}

json_t *dq_view_frame(const struct bq_chip *chip, const struct dq_frame *frame)
{
    static const char *const operations[] = {
        [DQ_READ] = "read", [DQ_WRITE] = "write", [DQ_BREAK] = "break", [DQ_FRAGMENT] = "fragment"};
    static const char *const roles[] = {
        [DQ_ROLE_HOST] = "host", [DQ_ROLE_SLAVE] = "slave", [DQ_ROLE_LISTENER] = "listener"};
    const bool read = frame->operation == DQ_READ, write = frame->operation == DQ_WRITE;
    const struct bq_register *reg =
        read || write ? bq_chip_register_at(chip, frame->address) : NULL;
    const int64_t start_us = frame->start_ns / DQ_NS_PER_US;
    char note[DQ_NOTE_SIZE];
    json_t *view;

    dq_flaw_note(frame->flaw, frame->operation, frame->bits, note);
    view =
        json_pack("{s:f, s:s, s:s, s:o, s:s?, s:o, s:s, s:o, s:s?}", "wire_time_s",
                  (double)start_us / US_PER_SECOND, "role", roles[frame->role], "operation",
                  operations[frame->operation], "address",
                  integer_if(read || write, frame->address), "register", reg ? reg->name : NULL,
                  "value", integer_if(write || (read && frame->link == DQ_LINK_OK), frame->value),
                  "link", dq_link_name(frame->link), "reply_bits", integer_if(read, frame->bits),
                  "note", note[0] ? note : NULL);
    add_timing(view, frame);
    return view;
}

json_t *dq_view_windows(void)
{
    json_t *view = json_object();

    for (const struct dq_window *window = dq_windows; window < dq_windows + DQ_WINDOW_COUNT;
         window++)
        json_object_set_new(view, window->name,
                            json_pack("{s:s, s:s, s:i, s:o}", "symbol", window->symbol, "help",
                                      window->help, "min_us", window->min_us, "max_us",
                                      integer_if(window->max_us != DQ_NO_LIMIT, window->max_us)));
    return view;
}

json_t *dq_view_spans(const struct dq_spans *spans)
{
    json_t *view = json_object();

    for (int id = 0; id < DQ_WINDOW_COUNT; id++) {
        const struct dq_span *span = &spans->of[id];

        if (span->count)
            json_object_set_new(view, dq_windows[id].name,
                                json_pack("{s:I, s:I, s:i, s:i}", "count", (json_int_t)span->count,
                                          "outside", (json_int_t)span->outside, "min_us",
                                          span->min_us, "max_us", span->max_us));
    }
    return view;
}
