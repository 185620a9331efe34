#include "hal/dq/responder.h"

#include "hal/dq/slave.h"
#include "lib/text/text.h"

/* The shortest 0, and break with its recovery, that any known host sends. */
#define SHORTEST_ZERO_US 1500
#define SHORTEST_PREAMBLE_US 3900
#define STOP_VALID_US 2950

static void lose_place(struct dq_responder *responder)
{
    struct dq_port *port = responder->port;
    struct dq_command none;

    responder->heard_until_us = dq_port_now(port);
    dq_listener_lose(&responder->listener, responder->heard_until_us);
    /* Or the end of this low would pass for a very short 1. */
    if (!port->one_line && !dq_port_is_high(port))
        dq_listener_edge(&responder->listener, responder->heard_until_us, false, &none);
}

static void start_listening(struct dq_responder *responder)
{
    responder->port->failed = false;
    if (responder->port->one_line)
        responder->port->operations->listen(responder->port, true);
    lose_place(responder);
}

void dq_responder_init(struct dq_responder *responder, struct dq_port *port,
                       const struct dq_sim_chip *registers)
{
    *responder = (struct dq_responder){
        .port = port, .registers = *registers, .reply_delay_us = DQ_REPLY_DELAY_US};
    start_listening(responder);
}

/* One line cannot see how long a low was, so its frames have no edges. */
static void begin_frame(const struct dq_responder *responder, const struct dq_command *command,
                        struct dq_frame *frame)
{
    const unsigned count = command->after_break + (command->write ? 2U : 1U) * DQ_BYTE_BITS;

    *frame = (struct dq_frame){.start_ns = command->last_fall_us * DQ_NS_PER_US,
                               .command_ns = command->last_fall_us * DQ_NS_PER_US,
                               .operation = command->write ? DQ_WRITE : DQ_READ,
                               .role = DQ_ROLE_SLAVE,
                               .address = command->address,
                               .value = command->value,
                               .blur_us = 2 * DQ_STAMP_BLUR_US};
    if (responder->port->one_line || !responder->take_frame)
        return;
    for (unsigned i = responder->low_count - count; i != responder->low_count; i++) {
        dq_frame_add_edge(frame, responder->lows[i % DQ_RESPONDER_LOWS].fall_us, false);
        dq_frame_add_edge(frame, responder->lows[i % DQ_RESPONDER_LOWS].rise_us, true);
    }
    frame->host_edge_count = frame->edge_count;
}

/*
 * One line hears nothing while it turns round, which takes milliseconds on a busy machine. It keeps
 * its place only if no bit can have passed: a host that led with a break is taken to do so again,
 * and one that interrupts a reply to do it with a break.
 */
static void resume_one_line(struct dq_responder *responder, enum dq_answer_end end, int64_t fall_us,
                            bool after_break)
{
    const bool interrupted = end == DQ_ANSWER_INTERRUPTED;
    const int64_t hosts_turn_us = fall_us + (interrupted ? 0 : STOP_VALID_US);
    struct dq_command none;

    start_listening(responder);
    if (responder->heard_until_us < hosts_turn_us && dq_port_is_high(responder->port))
        dq_listener_restart(&responder->listener);
    else if ((after_break || interrupted) &&
             responder->heard_until_us < hosts_turn_us + SHORTEST_PREAMBLE_US)
        dq_listener_pulse(&responder->listener, hosts_turn_us, DQ_PULSE_BREAK, &none);
}

static void answer(struct dq_responder *responder, const struct dq_command *command,
                   struct dq_frame *frame)
{
    struct dq_port *port = responder->port;
    int64_t fall_us = command->last_fall_us;
    struct dq_command none;
    enum dq_answer_end end;

    frame->value = responder->registers.read(responder->registers.context, command->address);
    if (port->one_line)
        port->operations->listen(port, false);
    end = dq_answer_send(port, responder->reply_delay_us, frame, &fall_us);
    if (end == DQ_ANSWER_SENT)
        responder->reads++;
    else if (end == DQ_ANSWER_LATE)
        responder->abandoned++;

    if (port->one_line) {
        resume_one_line(responder, end, fall_us, command->after_break);
    } else if (end == DQ_ANSWER_INTERRUPTED) {
        dq_listener_lose(&responder->listener, fall_us);
        dq_listener_edge(&responder->listener, fall_us, false, &none);
    }
}

/* One line gives falling edges only, so the level is sampled after each. False if that ran late. */
static bool sample_pulse(struct dq_responder *responder, int64_t fall_us, enum dq_pulse_kind *kind)
{
    /* The first and third find a legal bit early, which leaves the most room for lateness. */
    static const int32_t moments_us[] = {800, DQ_LONGEST_ONE_US + 1, 2300, DQ_LONGEST_ZERO_US + 1};
    struct dq_port *port = responder->port;
    int64_t low_us = 0;

    for (size_t i = 0; i < COUNT_OF(moments_us) && low_us <= DQ_LONGEST_ZERO_US; i++) {
        int64_t after_us;
        bool high;

        port->operations->sleep_until(port, fall_us + moments_us[i]);
        responder->heard_until_us = dq_port_now(port);
        high = dq_port_is_high(port);
        after_us = dq_port_now(port) - fall_us;
        if (high) {
            *kind = dq_classify(low_us);
            return after_us < (*kind == DQ_PULSE_ONE ? SHORTEST_ZERO_US : DQ_SHORTEST_BREAK_US);
        }
        if (after_us >= dq_windows[DQ_WINDOW_HOST_CELL].min_us) /* It may be the next bit's low. */
            return false;
        low_us = responder->heard_until_us - fall_us;
    }
    *kind = DQ_PULSE_BREAK;
    return true;
}

static bool hear_edge(struct dq_responder *responder, int64_t time_us, bool rising,
                      struct dq_command *command)
{
    const struct dq_slicer *slicer = &responder->listener.slicer;
    const bool complete = dq_listener_edge(&responder->listener, time_us, rising, command);

    if (rising && slicer->rise_us == time_us)
        responder->lows[responder->low_count++ % DQ_RESPONDER_LOWS] =
            (struct dq_sent){slicer->fall_us, time_us};
    return complete;
}

void dq_responder_step(struct dq_responder *responder, int64_t deadline_us)
{
    struct dq_port *port = responder->port;
    struct dq_command command;
    struct dq_frame frame;
    enum dq_pulse_kind kind = DQ_PULSE_BREAK;
    int64_t time_us;
    bool rising;

    if (port->failed)
        start_listening(responder);
    if (!port->operations->next_edge(port, deadline_us, &time_us, &rising) ||
        time_us < responder->heard_until_us)
        return;
    if (port->one_line ? !sample_pulse(responder, time_us, &kind)
                       : dq_port_now(port) - time_us > DQ_QUEUE_SPAN_US) {
        responder->abandoned++;
        lose_place(responder);
        return;
    }
    if (port->one_line ? !dq_listener_pulse(&responder->listener, time_us, kind, &command)
                       : !hear_edge(responder, time_us, rising, &command))
        return;
    begin_frame(responder, &command, &frame);
    if (command.write) {
        responder->registers.write(responder->registers.context, command.address, command.value);
        responder->writes++;
    } else {
        answer(responder, &command, &frame);
    }
    if (responder->take_frame)
        responder->take_frame(responder->registers.context, &frame);
}
