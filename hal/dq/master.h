/* The host's work on a port: single frames, and jobs made of them. It blocks while it works. */
#ifndef HAL_DQ_MASTER_H
#define HAL_DQ_MASTER_H

#include <stdatomic.h>

#include "hal/dq/host.h"
#include "hal/dq/line.h"
#include "hal/ring.h"

struct dq_master {
    struct dq_line line;
    struct ring *frames;  /* every attempt goes here, while there is room */
    atomic_bool stopping; /* another thread sets it; no further frame begins */
    struct dq_host_stats stats;
    bool unsettled;       /* someone else may be using the wire */
    int64_t next_fall_us; /* the earliest that the host may pull the wire again */
};

void dq_master_init(struct dq_master *master, struct dq_port *port, struct ring *frames);
/* Waits until no reply can be in progress. A frame does so itself when it has to. */
enum dq_link dq_master_settle(struct dq_master *master);
/*
 * One attempt at the operation, address and value in `frame`, whose other fields must be zero.
 * Returns false if it failed only because this thread ran late.
 */
bool dq_master_frame(struct dq_master *master, struct dq_frame *frame);
void dq_master_job(struct dq_master *master, const struct dq_job *job, struct dq_result *result);

#endif
