/* The host's frames on a port: a break, the host's bits and the chip's reply. */
#ifndef HAL_DQ_MASTER_H
#define HAL_DQ_MASTER_H

#include "hal/dq/job.h"
#include "hal/dq/line.h"

struct dq_master {
    struct dq_framer framer; /* first, so that one converts to the other */
    struct dq_line line;
    bool unsettled;       /* someone else may be using the wire */
    bool in_doubt;        /* the last reply needs a second to agree */
    int64_t next_fall_us; /* the earliest that the host may pull the wire again */
};

void dq_master_init(struct dq_master *master, struct dq_port *port, struct ring *frames);
/* Waits until no reply can be in progress. A frame does so itself when it has to. */
void dq_master_settle(struct dq_master *master);

#endif
