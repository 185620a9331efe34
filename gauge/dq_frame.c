#include "gauge/dq_frame.h"

unsigned dq_frame_command(const struct dq_frame *frame, unsigned *bits)
{
    *bits = frame->address & (DQ_WRITE_FLAG - 1);
    if (frame->operation != DQ_WRITE)
        return frame->operation == DQ_READ ? DQ_BYTE_BITS : 0;
    *bits |= DQ_WRITE_FLAG | frame->value << DQ_BYTE_BITS;
    return 2 * DQ_BYTE_BITS;
}

void dq_frame_add_edge(struct dq_frame *frame, int64_t time_us, bool rising)
{
    int64_t offset_us;

    if (frame->edge_count == DQ_MAX_EDGES || rising != frame->edge_count % 2)
        return;
    if (frame->edge_count == 0)
        frame->start_ns = time_us * DQ_NS_PER_US;
    offset_us = time_us - frame->start_ns / DQ_NS_PER_US;
    if (frame->edge_count && offset_us < frame->edge_us[frame->edge_count - 1])
        offset_us = frame->edge_us[frame->edge_count - 1];
    frame->edge_us[frame->edge_count++] = offset_us < INT32_MAX ? (int32_t)offset_us : INT32_MAX;
}

enum dq_sender dq_frame_sender(const struct dq_frame *frame, unsigned edge)
{
    return edge < frame->host_edge_count ? DQ_FROM_HOST : DQ_FROM_CHIP;
}

static void measure_cell(struct dq_pulse *pulse, int32_t next_us, enum dq_sender next_sender)
{
    enum dq_window_id id = DQ_WINDOW_CHIP_CELL;

    if (pulse->sender == DQ_FROM_HOST && pulse->kind == DQ_PULSE_BREAK)
        id = DQ_WINDOW_RECOVERY;
    else if (pulse->sender == DQ_FROM_HOST)
        id = next_sender == DQ_FROM_HOST ? DQ_WINDOW_HOST_CELL : DQ_WINDOW_REPLY_DELAY;
    pulse->cell_us = next_us - pulse->start_us;
    pulse->cell_window = &dq_windows[id];
    pulse->cell_margin_us = dq_margin_us(
        pulse->cell_window, pulse->cell_us - (id == DQ_WINDOW_RECOVERY ? pulse->low_us : 0));
}

void dq_frame_pulses(const struct dq_frame *frame, struct dq_pulses *pulses)
{
    pulses->count = 0;
    pulses->margin_us = frame->edge_count < 2 ? 0 : DQ_NO_LIMIT;
    for (unsigned edge = 0; edge + 1 < frame->edge_count; edge += 2) {
        struct dq_pulse *pulse = &pulses->pulse[pulses->count++];

        *pulse = (struct dq_pulse){.sender = dq_frame_sender(frame, edge),
                                   .start_us = frame->edge_us[edge],
                                   .low_us = frame->edge_us[edge + 1] - frame->edge_us[edge]};
        pulse->kind = dq_classify(pulse->low_us);
        pulse->window = dq_low_window(pulse->sender, pulse->kind);
        pulse->margin_us = dq_margin_us(pulse->window, pulse->low_us);
        if (pulse->margin_us < pulses->margin_us)
            pulses->margin_us = pulse->margin_us;
        if (edge + 2 < frame->edge_count) {
            measure_cell(pulse, frame->edge_us[edge + 2], dq_frame_sender(frame, edge + 2));
            if (pulse->cell_margin_us < pulses->margin_us)
                pulses->margin_us = pulse->cell_margin_us;
        }
    }
}

static void add_span(struct dq_spans *spans, const struct dq_window *window, int32_t span_us,
                     bool outside)
{
    struct dq_span *span = &spans->of[window - dq_windows];

    if (span->count == 0 || span_us < span->min_us)
        span->min_us = span_us;
    if (span->count == 0 || span_us > span->max_us)
        span->max_us = span_us;
    span->count++;
    span->outside += outside;
}

void dq_spans_add(struct dq_spans *spans, const struct dq_frame *frame)
{
    struct dq_pulses pulses;

    if (frame->link != DQ_LINK_OK)
        return;
    dq_frame_pulses(frame, &pulses);
    for (const struct dq_pulse *pulse = pulses.pulse; pulse < pulses.pulse + pulses.count;
         pulse++) {
        const bool recovery = pulse->cell_window == &dq_windows[DQ_WINDOW_RECOVERY];

        add_span(spans, pulse->window, pulse->low_us, pulse->margin_us < -frame->blur_us);
        if (pulse->cell_window)
            add_span(spans, pulse->cell_window, pulse->cell_us - (recovery ? pulse->low_us : 0),
                     pulse->cell_margin_us < -frame->blur_us);
    }
}
