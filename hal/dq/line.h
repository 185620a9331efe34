/*
 * What host and slave do alike while they have the wire: send a pulse and time it, and watch for
 * others' edges. Two lines give stamped edges; one line is sampled, because turning its edges on
 * takes longer than a bit on a busy machine.
 */
#ifndef HAL_DQ_LINE_H
#define HAL_DQ_LINE_H

#include "gauge/dq_reply.h"
#include "hal/dq/port.h"

/* Sampling periods. The fine one divides the longest legal lows, so a sample falls on each. */
#define DQ_SAMPLE_FINE_US 75
#define DQ_SAMPLE_COARSE_US 300
/* Allowed between looking at the clock and the edge that follows. */
#define DQ_GUARD_US 50
#define DQ_BREAK_US 3020
/* How far an interrupt's latency and the wire's slope may move a stamp. */
#define DQ_STAMP_BLUR_US 25
/* The kernel's smallest queue holds 16 edges, which a host can send in just over this. */
#define DQ_QUEUE_SPAN_US 20000

struct dq_line {
    struct dq_port *port;
    bool high;                /* as last seen */
    int64_t seen_us;          /* when that was */
    int64_t longest_blind_us; /* between two samples, since the user last cleared this */
};

/* How to send one kind of pulse. */
struct dq_shape {
    enum dq_window_id window;
    int32_t low_us;
    int32_t give_up_us; /* woken later than this, hold the low until it is a break */
    bool awake;         /* keep the processor meanwhile, for a low with no room for a late wake */
};

enum dq_send_result {
    DQ_SEND_OK,
    DQ_SEND_LATE,      /* it may have been outside its window, or it became a break */
    DQ_SEND_DISTURBED, /* the wire did not rise when it was let go */
    DQ_SEND_UNHEARD,   /* the sense line saw nothing of it */
};

struct dq_sent {
    int64_t fall_us, rise_us; /* at the latest; rise_us only if the line is high again */
};

/* Takes the wire to be high now. */
void dq_line_begin(struct dq_line *line, struct dq_port *port);
/* The next edge, or false if the wire stays as it is until the deadline. */
bool dq_line_watch(struct dq_line *line, int64_t deadline_us, int32_t period_us,
                   struct dq_edge *edge);
/* Pulls the wire low now, and returns once it has let go and seen the wire rise, or given up. */
enum dq_send_result dq_line_send(struct dq_line *line, const struct dq_shape *shape,
                                 struct dq_sent *sent);

#endif
