#include "hal/dq/master.h"

#include "hal/clock.h"

/* Each span is counted from just after the edge before it, so it can only come out longer. */
#define RECOVERY_US 1020
#define CELL_US 3005
#define STOP_HOLD_US 720
/* High for this long, no reply is in progress or still to come. Low for this long, it is stuck. */
#define STILL_US 12500
/* Longer than the slowest legal reply. */
#define SETTLE_LIMIT_US 80000
/* An edge is stamped at once, but reaches the queue through a kernel thread. */
#define QUEUE_DELAY_US 300
/* Sampling a reply on one line. At the finer period, a glitch of 360 us cannot pass for a 1. */
#define SAMPLE_REPLY_US 90
#define SAMPLE_SPARSE_US 225
#define SPARSE_MARGIN_US 300

enum outcome { FINE, NO_REPLY, STUCK_LOW, BAD_TIMING, CUT_SHORT, RAN_LATE, NO_DEVICE };

/* Lows are near the start of their windows, because a late wake-up only makes them longer. */
static const struct dq_shape shapes[] = {
    [DQ_PULSE_ONE] = {DQ_WINDOW_HOST_ONE, 150, 750 - DQ_GUARD_US, false},
    [DQ_PULSE_ZERO] = {DQ_WINDOW_HOST_ZERO, 1550, 2250 - DQ_GUARD_US, false},
    [DQ_PULSE_BREAK] = {DQ_WINDOW_BREAK, DQ_BREAK_US, DQ_NO_LIMIT, false},
};

static void record_seen(struct dq_frame *frame, const struct dq_edge *edge)
{
    const int64_t blur_us = edge->latest_us - edge->earliest_us;

    if (!frame)
        return;
    dq_frame_add_edge(frame, edge->earliest_us + blur_us / 2, edge->rising);
    if (blur_us > frame->blur_us)
        frame->blur_us = blur_us < INT32_MAX ? (int32_t)blur_us : INT32_MAX;
}

/* Whether the shortest legal pulse could have passed between two samples. */
static bool was_blind(const struct dq_line *line)
{
    return line->longest_blind_us >= dq_windows[DQ_WINDOW_CHIP_ONE].min_us;
}

/* What it sees goes into `frame`, if there is one, so that the rest of a bad reply is on record. */
static enum outcome settle(struct dq_master *master, struct dq_frame *frame)
{
    struct dq_line *line = &master->line;
    const int64_t limit_us = dq_port_now(line->port) + SETTLE_LIMIT_US;
    struct dq_edge edge;

    master->unsettled = true;
    line->seen_us = dq_port_now(line->port);
    for (;;) {
        const int64_t now_us = dq_port_now(line->port);

        line->longest_blind_us = 0;
        if (dq_line_watch(line, now_us + STILL_US, DQ_SAMPLE_COARSE_US, &edge)) {
            record_seen(frame, &edge);
            if (edge.earliest_us > limit_us)
                return BAD_TIMING;
        } else if (!was_blind(line) || now_us > limit_us) {
            line->high = dq_port_is_high(line->port);
            master->unsettled = !line->high;
            return line->high ? FINE : STUCK_LOW;
        }
    }
}

void dq_master_settle(struct dq_master *master)
{
    settle(master, NULL);
}

/* Waits until the host may send. False if someone else moved the wire meanwhile. */
static bool await_turn(struct dq_master *master, struct dq_frame *frame)
{
    struct dq_edge edge;

    if (!dq_line_watch(&master->line, master->next_fall_us, DQ_SAMPLE_COARSE_US, &edge))
        return true;
    record_seen(frame, &edge);
    return false;
}

static enum outcome send_pulse(struct dq_master *master, struct dq_frame *frame,
                               enum dq_pulse_kind kind, struct dq_sent *sent)
{
    static const enum outcome outcomes[] = {[DQ_SEND_OK] = FINE,
                                            [DQ_SEND_LATE] = RAN_LATE,
                                            [DQ_SEND_DISTURBED] = BAD_TIMING,
                                            [DQ_SEND_UNHEARD] = NO_REPLY};
    const enum dq_send_result result = dq_line_send(&master->line, &shapes[kind], sent);

    dq_frame_add_edge(frame, sent->fall_us, false);
    if (master->line.high)
        dq_frame_add_edge(frame, sent->rise_us, true);
    frame->host_edge_count = frame->edge_count;
    master->next_fall_us =
        kind == DQ_PULSE_BREAK ? sent->rise_us + RECOVERY_US : sent->fall_us + CELL_US;
    return outcomes[result];
}

/*
 * One line is sampled sparsely between two bits, until the next is nearly due by the last cell's
 * length. An edge that comes before then is seen too roughly to be believed from one read.
 */
static bool await_edge(struct dq_master *master, const struct dq_reply *reply, struct dq_edge *edge)
{
    struct dq_line *line = &master->line;
    const int64_t due_us =
        reply->fall.latest_us +
        (reply->edge_count > 2 ? reply->cell_us : dq_windows[DQ_WINDOW_CHIP_CELL].min_us);

    if (line->port->one_line && line->high && reply->edge_count > 0 &&
        dq_line_watch(line, due_us - SPARSE_MARGIN_US, SAMPLE_SPARSE_US, edge)) {
        master->in_doubt = true;
        return true;
    }
    return dq_line_watch(line, dq_reply_deadline_us(reply) + QUEUE_DELAY_US, SAMPLE_REPLY_US, edge);
}

static enum outcome receive(struct dq_master *master, struct dq_frame *frame, int64_t last_fall_us)
{
    struct dq_line *line = &master->line;
    struct dq_reply reply;
    struct dq_edge edge;

    line->longest_blind_us = 0;
    dq_reply_begin(&reply, last_fall_us);
    while (reply.state == DQ_REPLY_PENDING && await_edge(master, &reply, &edge)) {
        record_seen(frame, &edge);
        dq_reply_edge(&reply, &edge);
        frame->bits = reply.edge_count / 2;
        if (reply.state == DQ_REPLY_COMPLETE) {
            frame->value = reply.value;
            frame->flaw = reply.outside ? DQ_FLAW_OUTSIDE : DQ_FLAW_NONE;
            master->in_doubt |= reply.outside;
            /* If one of those pulses was a glitch, the chip has a bit still to send. */
            master->unsettled = master->in_doubt;
            master->next_fall_us = reply.fall.latest_us + CELL_US;
            if (master->next_fall_us < edge.latest_us + STOP_HOLD_US)
                master->next_fall_us = edge.latest_us + STOP_HOLD_US;
            return FINE;
        }
    }
    if (reply.state == DQ_REPLY_BLURRED || was_blind(line))
        return RAN_LATE;
    if (reply.state != DQ_REPLY_PENDING || !line->high)
        return BAD_TIMING;
    return reply.edge_count ? CUT_SHORT : NO_REPLY;
}

/* Every frame has a break: without one, a single glitch since the last would shift its bits. */
static enum outcome exchange(struct dq_master *master, struct dq_frame *frame)
{
    const bool read = frame->operation == DQ_READ;
    unsigned bits;
    const unsigned bit_count = dq_frame_command(frame, &bits);
    struct dq_sent sent;
    enum outcome outcome = send_pulse(master, frame, DQ_PULSE_BREAK, &sent);

    for (unsigned bit = 0; bit < bit_count && outcome == FINE; bit++) {
        if (!await_turn(master, frame))
            return BAD_TIMING;
        outcome = send_pulse(master, frame, bits >> bit & 1 ? DQ_PULSE_ONE : DQ_PULSE_ZERO, &sent);
    }
    frame->command_ns = sent.rise_us * NS_PER_US;
    return outcome == FINE && read ? receive(master, frame, sent.fall_us) : outcome;
}

static enum outcome attempt(struct dq_master *master, struct dq_frame *frame)
{
    enum outcome outcome = FINE;

    if (master->unsettled || !await_turn(master, NULL))
        outcome = settle(master, NULL);
    if (outcome == STUCK_LOW)
        dq_frame_add_edge(frame, frame->start_ns / NS_PER_US, false);
    if (outcome != FINE)
        return outcome;
    outcome = exchange(master, frame);
    /* Even an abandoned frame may have set off a reply, which must not be talked over. */
    if (outcome != FINE && settle(master, frame) == STUCK_LOW)
        return STUCK_LOW;
    return outcome;
}

static unsigned send_frame(struct dq_framer *framer, struct dq_frame *frame)
{
    static const struct {
        enum dq_link link;
        enum dq_flaw flaw;
    } failures[] = {[NO_REPLY] = {DQ_LINK_NO_REPLY, DQ_FLAW_NONE},
                    [STUCK_LOW] = {DQ_LINK_STUCK_LOW, DQ_FLAW_NONE},
                    [BAD_TIMING] = {DQ_LINK_BAD_TIMING, DQ_FLAW_GARBLED},
                    [CUT_SHORT] = {DQ_LINK_BAD_TIMING, DQ_FLAW_CUT},
                    [RAN_LATE] = {DQ_LINK_BAD_TIMING, DQ_FLAW_LATE},
                    [NO_DEVICE] = {DQ_LINK_NO_DEVICE, DQ_FLAW_NONE}};
    struct dq_master *master = (struct dq_master *)framer;
    struct dq_port *port = master->line.port;
    enum outcome outcome;

    port->failed = master->in_doubt = false;
    frame->start_ns = dq_port_now(port) * NS_PER_US;
    outcome = attempt(master, frame);
    if (port->failed)
        outcome = NO_DEVICE;
    if (outcome != FINE) {
        frame->link = failures[outcome].link;
        frame->flaw = failures[outcome].flaw;
    }
    framer->stats.worst_latency_us = port->worst_latency_us;
    return master->in_doubt ? 2 : 1;
}

void dq_master_init(struct dq_master *master, struct dq_port *port, struct ring *frames)
{
    *master =
        (struct dq_master){.framer = {.attempt = send_frame, .frames = frames}, .unsettled = true};
    dq_line_begin(&master->line, port);
}
