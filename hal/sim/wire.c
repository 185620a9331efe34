#include "hal/sim/wire.h"

#include <stddef.h>

#define CUT_AFTER_EDGES 10

static int64_t now(struct dq_port *port)
{
    return ((struct sim_wire_end *)port)->now_us;
}

static void sleep_until(struct dq_port *port, int64_t time_us)
{
    struct sim_wire_end *end = (struct sim_wire_end *)port;

    if (time_us > end->now_us)
        end->now_us = time_us;
}

static void push(struct sim_wire_end *end, int64_t time_us, bool rising)
{
    if (end->pushed - end->popped == SIM_WIRE_QUEUE)
        end->popped++;
    end->queue[end->pushed++ % SIM_WIRE_QUEUE] = (struct sim_wire_edge){time_us, rising};
}

static bool next_edge(struct dq_port *port, int64_t deadline_us, int64_t *time_us, bool *rising)
{
    struct sim_wire_end *end = (struct sim_wire_end *)port;
    const struct sim_wire_edge *edge = &end->queue[end->popped % SIM_WIRE_QUEUE];

    sleep_until(port, end->pushed != end->popped && edge->time_us < deadline_us ? edge->time_us
                                                                                : deadline_us);
    if (end->pushed == end->popped || edge->time_us > end->now_us)
        return false;
    end->popped++;
    *time_us = edge->time_us;
    *rising = edge->rising;
    return true;
}

/* On two lines the level is asked for only once the edges have stopped. */
static bool is_high(struct dq_port *port)
{
    return ((struct sim_wire_end *)port)->wire->fault != DQ_SIM_STUCK_LOW;
}

static void host_pull(struct dq_port *port, bool low)
{
    struct sim_wire *wire = ((struct sim_wire_end *)port)->wire;

    if (wire->fault == DQ_SIM_STUCK_LOW)
        return;
    push(&wire->host, wire->host.now_us, !low);
    if (wire->fault == DQ_SIM_UNPLUGGED)
        return;
    wire->reply_edges = 0;
    wire->chip.now_us = wire->host.now_us;
    push(&wire->chip, wire->host.now_us, !low);
    dq_responder_step(&wire->responder, wire->host.now_us);
}

static void chip_pull(struct dq_port *port, bool low)
{
    struct sim_wire *wire = ((struct sim_wire_end *)port)->wire;

    push(&wire->chip, wire->chip.now_us, !low);
    if (wire->fault != DQ_SIM_CUT_REPLIES || wire->reply_edges++ < CUT_AFTER_EDGES)
        push(&wire->host, wire->chip.now_us, !low);
}

struct dq_port *sim_wire_init(struct sim_wire *wire, const struct dq_sim_chip *chip)
{
    static const struct dq_port_operations host_end = {now,     sleep_until, sleep_until, host_pull,
                                                       is_high, next_edge,   NULL};
    static const struct dq_port_operations chip_end = {now,     sleep_until, sleep_until, chip_pull,
                                                       is_high, next_edge,   NULL};

    *wire = (struct sim_wire){.host = {.port.operations = &host_end, .wire = wire},
                              .chip = {.port.operations = &chip_end, .wire = wire}};
    dq_responder_init(&wire->responder, &wire->chip.port, chip);
    return &wire->host.port;
}

void sim_wire_set_fault(struct sim_wire *wire, enum dq_sim_fault fault)
{
    const bool stuck = fault == DQ_SIM_STUCK_LOW;

    if (stuck != (wire->fault == DQ_SIM_STUCK_LOW))
        push(&wire->host, wire->host.now_us, !stuck);
    wire->fault = fault;
}

void sim_wire_catch_up(struct sim_wire *wire, int64_t now_us)
{
    sleep_until(&wire->host.port, now_us);
}
