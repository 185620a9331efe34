#include "hal/dq/responder.h"

#include "lib/text/text.h"

/* From the command's last falling edge: after even a lenient 0 and its stop hold. */
#define REPLY_DELAY_US 3400
#define CELL_US 3100
/* The kernel's smallest queue holds 16 edges, which a host can send in just over this. */
#define QUEUE_SPAN_US 20000
/* The shortest 0, break, and break with its recovery, that any known host sends. */
#define SHORTEST_ZERO_US 1500
#define SHORTEST_BREAK_US 2900
#define SHORTEST_PREAMBLE_US 3900
#define STOP_VALID_US 2950

/* A late 1 is let go while it still reads as a 1, and a late 0 reads as nothing else. */
static const struct dq_shape shapes[] = {
    [DQ_PULSE_ONE] = {DQ_WINDOW_CHIP_ONE, 530, DQ_LONGEST_ONE_US - DQ_GUARD_US},
    [DQ_PULSE_ZERO] = {DQ_WINDOW_CHIP_ZERO, 1600, DQ_NO_LIMIT},
};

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
    *responder = (struct dq_responder){.port = port, .registers = *registers};
    start_listening(responder);
}

enum reply_end { REPLY_SENT, REPLY_LATE, REPLY_INTERRUPTED };

/* `fall_us` follows the wire's latest falling edge, whoever made it. */
static enum reply_end send_reply(struct dq_port *port, uint8_t value, int64_t *fall_us)
{
    struct dq_line line;
    struct dq_edge edge;
    struct dq_sent sent;

    dq_line_begin(&line, port);
    for (unsigned bit = 0; bit < DQ_BYTE_BITS; bit++) {
        const int64_t due_us = *fall_us + (bit ? CELL_US : REPLY_DELAY_US);
        enum dq_send_result result;

        while (dq_line_watch(&line, due_us, DQ_SAMPLE_COARSE_US, &edge)) {
            if (!edge.rising) {
                *fall_us = edge.earliest_us;
                return REPLY_INTERRUPTED;
            }
        }
        if (dq_port_now(port) - *fall_us > dq_windows[DQ_WINDOW_CHIP_CELL].max_us - DQ_GUARD_US)
            return REPLY_LATE;
        result = dq_line_send(&line, &shapes[value >> bit & 1], &sent);
        *fall_us = sent.fall_us;
        if (result != DQ_SEND_OK)
            return result == DQ_SEND_LATE ? REPLY_LATE : REPLY_INTERRUPTED;
    }
    return REPLY_SENT;
}

/*
 * One line hears nothing while it turns round, which takes milliseconds on a busy machine. It keeps
 * its place only if no bit can have passed: a host that led with a break is taken to do so again,
 * and one that interrupts a reply to do it with a break.
 */
static void resume_one_line(struct dq_responder *responder, enum reply_end end, int64_t fall_us,
                            bool after_break)
{
    const bool interrupted = end == REPLY_INTERRUPTED;
    const int64_t hosts_turn_us = fall_us + (interrupted ? 0 : STOP_VALID_US);
    struct dq_command none;

    start_listening(responder);
    if (responder->heard_until_us < hosts_turn_us && dq_port_is_high(responder->port))
        dq_listener_restart(&responder->listener);
    else if ((after_break || interrupted) &&
             responder->heard_until_us < hosts_turn_us + SHORTEST_PREAMBLE_US)
        dq_listener_pulse(&responder->listener, hosts_turn_us, DQ_PULSE_BREAK, &none);
}

static void answer(struct dq_responder *responder, const struct dq_command *command)
{
    const uint8_t value = responder->registers.read(responder->registers.context, command->address);
    struct dq_port *port = responder->port;
    int64_t fall_us = command->last_fall_us;
    struct dq_command none;
    enum reply_end end;

    if (port->one_line)
        port->operations->listen(port, false);
    end = send_reply(port, value, &fall_us);
    if (end == REPLY_SENT)
        responder->reads++;
    else if (end == REPLY_LATE)
        responder->abandoned++;

    if (port->one_line) {
        resume_one_line(responder, end, fall_us, command->after_break);
    } else if (end == REPLY_INTERRUPTED) {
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
            return after_us < (*kind == DQ_PULSE_ONE ? SHORTEST_ZERO_US : SHORTEST_BREAK_US);
        }
        if (after_us >= dq_windows[DQ_WINDOW_HOST_CELL].min_us) /* It may be the next bit's low. */
            return false;
        low_us = responder->heard_until_us - fall_us;
    }
    *kind = DQ_PULSE_BREAK;
    return true;
}

void dq_responder_step(struct dq_responder *responder, int64_t deadline_us)
{
    struct dq_port *port = responder->port;
    struct dq_command command;
    enum dq_pulse_kind kind = DQ_PULSE_BREAK;
    int64_t time_us;
    bool rising;

    if (port->failed)
        start_listening(responder);
    if (!port->operations->next_edge(port, deadline_us, &time_us, &rising) ||
        time_us < responder->heard_until_us)
        return;
    if (port->one_line ? !sample_pulse(responder, time_us, &kind)
                       : dq_port_now(port) - time_us > QUEUE_SPAN_US) {
        responder->abandoned++;
        lose_place(responder);
        return;
    }
    if (port->one_line ? !dq_listener_pulse(&responder->listener, time_us, kind, &command)
                       : !dq_listener_edge(&responder->listener, time_us, rising, &command))
        return;
    if (command.write) {
        responder->registers.write(responder->registers.context, command.address, command.value);
        responder->writes++;
    } else {
        answer(responder, &command);
    }
}
