/* The host's ear: turns a chip's edges into a byte, and holds each to the data sheet. */
#ifndef GAUGE_DQ_REPLY_H
#define GAUGE_DQ_REPLY_H

#include "gauge/dq_timing.h"

/* With both of a pulse's edges this blurred, a legal 1 still cannot pass for a 0, nor 0 for 1. */
#define DQ_MAX_BLUR_US 300

/* An edge that happened between two moments. */
struct dq_edge {
    int64_t earliest_us, latest_us;
    bool rising;
};

enum dq_reply_state {
    DQ_REPLY_PENDING,
    DQ_REPLY_COMPLETE,
    DQ_REPLY_BAD,     /* with a pulse that is not plainly a 1 or a 0, or not in its turn */
    DQ_REPLY_BLURRED, /* not seen well enough to tell */
};

struct dq_reply {
    enum dq_reply_state state;
    uint8_t value; /* once complete */
    bool outside;  /* plain so far, but certainly outside one of the data sheet's windows */
    uint8_t edge_count;
    struct dq_edge fall; /* the latest */
    int64_t cell_us;     /* the least that there can have been between that and the one before */
};

/* `command_fall_us` is the falling edge of the command's last bit. */
void dq_reply_begin(struct dq_reply *reply, int64_t command_fall_us);
/* Any state but DQ_REPLY_PENDING is final. */
enum dq_reply_state dq_reply_edge(struct dq_reply *reply, const struct dq_edge *edge);
/* The moment after which the next edge is too late. */
int64_t dq_reply_deadline_us(const struct dq_reply *reply);

#endif
