#include "tests/unit/dq/fake_wire.h"

#include <string.h>

#include "tests/unit/unit.h"

#define WAKE_US 8
#define CALL_US 1

static void update_level(struct fake_wire *wire)
{
    bool high = !wire->pulling;

    for (unsigned i = wire->low_count; i-- > 0;) {
        if (wire->lows[i].rise_us <= wire->now_us)
            wire->lows[i] = wire->lows[--wire->low_count];
        else if (wire->lows[i].fall_us <= wire->now_us)
            high = false;
    }
    if (high == wire->high)
        return;
    wire->high = high;
    if (wire->queued < FAKE_QUEUE && !wire->deaf &&
        (!wire->port.one_line || (wire->listening && !high)))
        wire->queue[wire->queued++] = (struct fake_edge){wire->now_us, high};
    if (wire->on_edge)
        wire->on_edge(wire->context, wire->now_us, high);
}

static void advance_to_next_change(struct fake_wire *wire, int64_t until_us)
{
    for (const struct fake_low *low = wire->lows; low < wire->lows + wire->low_count; low++) {
        const int64_t change_us = low->fall_us > wire->now_us ? low->fall_us : low->rise_us;

        if (change_us < until_us)
            until_us = change_us;
    }
    wire->now_us = until_us;
    update_level(wire);
}

void fake_wire_advance(struct fake_wire *wire, int64_t until_us)
{
    while (wire->now_us < until_us)
        advance_to_next_change(wire, until_us);
}

static void delay(struct fake_wire *wire, int64_t least_us, struct fake_delay more)
{
    const bool late = more.one_in && unit_between(1, more.one_in) == 1;

    fake_wire_advance(wire, wire->now_us + least_us + (late ? unit_between(0, more.max_us) : 0));
}

static int64_t now(struct dq_port *port)
{
    return ((struct fake_wire *)port)->now_us;
}

static void sleep_until(struct dq_port *port, int64_t time_us)
{
    struct fake_wire *wire = (struct fake_wire *)port;

    if (time_us <= wire->now_us)
        return;
    fake_wire_advance(wire, time_us);
    delay(wire, WAKE_US, wire->wake);
}

static void spin_until(struct dq_port *port, int64_t time_us)
{
    struct fake_wire *wire = (struct fake_wire *)port;

    fake_wire_advance(wire, time_us);
    delay(wire, CALL_US, wire->stall);
}

static void pull(struct dq_port *port, bool low)
{
    struct fake_wire *wire = (struct fake_wire *)port;

    if (wire->listening || wire->pulling == low)
        ck_abort_msg("the line cannot be set like this now");
    delay(wire, CALL_US, wire->stall);
    port->failed |= wire->gone;
    wire->pulling = low;
    if (low)
        wire->pulled_us = wire->now_us;
    else if (wire->on_own_low)
        wire->on_own_low(wire->context, (struct fake_low){wire->pulled_us, wire->now_us});
    update_level(wire);
    delay(wire, CALL_US, wire->stall);
}

static bool is_high(struct dq_port *port)
{
    struct fake_wire *wire = (struct fake_wire *)port;
    bool high;

    delay(wire, CALL_US, wire->stall);
    high = wire->high || wire->deaf;
    delay(wire, CALL_US, wire->stall);
    return high;
}

static bool next_edge(struct dq_port *port, int64_t deadline_us, int64_t *time_us, bool *rising)
{
    struct fake_wire *wire = (struct fake_wire *)port;

    if (!wire->queued && wire->now_us < deadline_us) {
        while (!wire->queued && wire->now_us < deadline_us)
            advance_to_next_change(wire, deadline_us);
        delay(wire, WAKE_US, wire->wake);
    }
    if (!wire->queued)
        return false;
    *time_us = wire->queue[0].time_us;
    *rising = wire->queue[0].rising;
    memmove(wire->queue, wire->queue + 1, --wire->queued * sizeof(wire->queue[0]));
    return true;
}

static void listen(struct dq_port *port, bool listening)
{
    struct fake_wire *wire = (struct fake_wire *)port;

    if (listening)
        fake_wire_advance(wire, wire->now_us + wire->turn_us);
    wire->listening = listening;
    wire->queued = 0;
}

void fake_wire_init(struct fake_wire *wire, bool one_line)
{
    static const struct dq_port_operations operations = {now,     sleep_until, spin_until, pull,
                                                         is_high, next_edge,   listen};

    *wire = (struct fake_wire){.port = {.operations = &operations, .one_line = one_line},
                               .now_us = 1000000,
                               .turn_us = 100,
                               .high = true};
}

void fake_wire_add_low(struct fake_wire *wire, int64_t fall_us, int64_t low_us)
{
    if (wire->low_count == FAKE_MAX_LOWS || fall_us <= wire->now_us)
        ck_abort_msg("the fake wire cannot take this low");
    wire->lows[wire->low_count++] = (struct fake_low){fall_us, fall_us + low_us};
}
