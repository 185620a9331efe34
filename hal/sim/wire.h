/*
 * A DQ wire in virtual time, with the slave's own responder at its far end. Each end has a clock:
 * the responder's runs ahead through a whole reply, whose edges the host then meets one by one.
 */
#ifndef HAL_SIM_WIRE_H
#define HAL_SIM_WIRE_H

#include "hal/dq/responder.h"

#define SIM_WIRE_QUEUE 32 /* a power of two, with room for a reply and the host's own echo */

struct sim_wire;

/* Private. */
struct sim_wire_end {
    struct dq_port port; /* first, so that one converts to the other */
    struct sim_wire *wire;
    int64_t now_us;
    unsigned pushed, popped;
    struct sim_wire_edge {
        int64_t time_us;
        bool rising;
    } queue[SIM_WIRE_QUEUE];
};

/* Private, and not to be moved once it is set up. */
struct sim_wire {
    struct sim_wire_end host, chip;
    struct dq_responder responder;
    enum dq_sim_fault fault;
    unsigned reply_edges;
};

/* Returns the host's end. */
struct dq_port *sim_wire_init(struct sim_wire *wire, const struct dq_sim_chip *chip);
/* Between frames only. */
void sim_wire_set_fault(struct sim_wire *wire, enum dq_sim_fault fault);
/* Moves virtual time on to `now_us`, unless it is past that already. */
void sim_wire_catch_up(struct sim_wire *wire, int64_t now_us);

#endif
