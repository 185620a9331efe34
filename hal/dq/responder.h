/* The slave's work on a port: it hears commands and answers them. It blocks while it replies. */
#ifndef HAL_DQ_RESPONDER_H
#define HAL_DQ_RESPONDER_H

#include <stdatomic.h>

#include "gauge/dq_listener.h"
#include "hal/dq/host.h"
#include "hal/dq/line.h"

struct dq_responder {
    struct dq_port *port;
    struct dq_sim_chip registers;
    struct dq_listener listener;
    int64_t heard_until_us;                /* edges stamped before this have been dealt with */
    atomic_ulong reads, writes, abandoned; /* any thread may read these */
};

void dq_responder_init(struct dq_responder *responder, struct dq_port *port,
                       const struct dq_sim_chip *registers);
/* Deals with the next edge and all that follows from it, or returns at the deadline. */
void dq_responder_step(struct dq_responder *responder, int64_t deadline_us);

#endif
