/*
 * One shipped host times nothing: it waits up to 31 ms for each low, and samples once, 630 us into
 * it. A late bit still reads rightly there, whereas missing ones read as 1s. So a reply that has
 * begun goes on for as long as it can stay right, and one that cannot begin in time is not sent.
 */
#include "hal/dq/answer.h"

#define CELL_US 3100
#define STOP_HOLD_US 720
#define HOST_SAMPLES_US 630
#define HOST_WAITS_US 30000
#define FIRST_BIT_GRACE_US 1200

/* A 1 that such a host may have taken for a 0 becomes a break, and the reply's last pulse. */
static const struct dq_shape shapes[] = {
    [DQ_PULSE_ONE] = {DQ_WINDOW_CHIP_ONE, 510, HOST_SAMPLES_US - DQ_STAMP_BLUR_US, true},
    [DQ_PULSE_ZERO] = {DQ_WINDOW_CHIP_ZERO, 1600, DQ_NO_LIMIT, false},
};

/* A strict host gives up when a window has passed, and may have sent a whole break by then. */
static int64_t unseen_limit_us(enum dq_window_id id)
{
    return dq_windows[id].max_us + DQ_SHORTEST_BREAK_US;
}

/* How long after the last falling edge a bit may still begin. */
static int64_t latest_us(const struct dq_port *port, unsigned bit, int32_t delay_us)
{
    const int32_t cell_us = dq_windows[DQ_WINDOW_CHIP_CELL].max_us;

    if (bit > 0)
        return port->one_line ? unseen_limit_us(DQ_WINDOW_CHIP_CELL) : HOST_WAITS_US;
    return delay_us + FIRST_BIT_GRACE_US > cell_us ? delay_us + FIRST_BIT_GRACE_US : cell_us;
}

static bool await_turn(struct dq_line *line, int64_t due_us, int64_t *fall_us)
{
    struct dq_edge edge;

    while (dq_line_watch(line, due_us, DQ_SAMPLE_COARSE_US, &edge)) {
        if (!edge.rising) {
            *fall_us = edge.earliest_us;
            return false;
        }
    }
    return true;
}

static enum dq_answer_end send_bits(struct dq_port *port, int32_t delay_us, struct dq_frame *frame,
                                    int64_t *fall_us)
{
    int64_t due_us = *fall_us + delay_us;
    struct dq_line line;

    dq_line_begin(&line, port);
    for (; frame->bits < DQ_BYTE_BITS; frame->bits++) {
        const bool one = frame->value >> frame->bits & 1;
        enum dq_send_result result;
        struct dq_sent sent;

        if (!await_turn(&line, due_us, fall_us))
            return DQ_ANSWER_INTERRUPTED;
        if (dq_port_now(port) - *fall_us > latest_us(port, frame->bits, delay_us) - DQ_GUARD_US)
            return DQ_ANSWER_LATE;
        result = dq_line_send(&line, &shapes[one], &sent);
        *fall_us = sent.fall_us;
        if (frame->edge_count)
            dq_frame_add_edge(frame, sent.fall_us, false);
        if (result != DQ_SEND_OK && result != DQ_SEND_LATE)
            return DQ_ANSWER_INTERRUPTED;
        if (frame->edge_count)
            dq_frame_add_edge(frame, sent.rise_us, true);
        if (result == DQ_SEND_LATE &&
            (one || sent.rise_us - sent.fall_us > unseen_limit_us(DQ_WINDOW_CHIP_ZERO)))
            return DQ_ANSWER_LATE;
        due_us = sent.fall_us + CELL_US;
        if (due_us < sent.rise_us + STOP_HOLD_US)
            due_us = sent.rise_us + STOP_HOLD_US;
    }
    return DQ_ANSWER_SENT;
}

enum dq_answer_end dq_answer_send(struct dq_port *port, int32_t delay_us, struct dq_frame *frame,
                                  int64_t *fall_us)
{
    const enum dq_answer_end end = send_bits(port, delay_us, frame, fall_us);

    if (end != DQ_ANSWER_SENT) {
        frame->link = DQ_LINK_BAD_TIMING;
        frame->flaw = end == DQ_ANSWER_LATE ? DQ_FLAW_LATE : DQ_FLAW_CUT;
    }
    return end;
}
