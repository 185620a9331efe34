/* The slave's work on a port: it hears commands and answers them. It blocks while it replies. */
#ifndef HAL_DQ_RESPONDER_H
#define HAL_DQ_RESPONDER_H

#include <stdatomic.h>

#include "gauge/dq_decoder.h"
#include "gauge/dq_listener.h"
#include "hal/dq/answer.h"
#include "hal/dq/host.h"

#define DQ_RESPONDER_LOWS 32 /* a power of two, with room for a write and its break */

struct dq_responder {
    struct dq_port *port;
    struct dq_sim_chip registers;
    /* The user may change these two. `take_frame` is NULL at first, and gets the same context. */
    int32_t reply_delay_us;
    dq_frame_taker *take_frame;

    struct dq_listener listener;
    struct dq_sent lows[DQ_RESPONDER_LOWS]; /* the host's latest */
    unsigned low_count;
    int64_t heard_until_us;                /* edges stamped before this have been dealt with */
    atomic_ulong reads, writes, abandoned; /* any thread may read these */
};

void dq_responder_init(struct dq_responder *responder, struct dq_port *port,
                       const struct dq_sim_chip *registers);
/* Deals with the next edge and all that follows from it, or returns at the deadline. */
void dq_responder_step(struct dq_responder *responder, int64_t deadline_us);

#endif
