/* A chip's ear: turns a host's edges or pulses into commands. Times are in microseconds. */
#ifndef GAUGE_DQ_LISTENER_H
#define GAUGE_DQ_LISTENER_H

#include "gauge/dq_slicer.h"

/* A listener that has lost its place takes a pulse after this much silence for a frame's first. */
#define DQ_LISTENER_IDLE_US 15000

struct dq_command {
    bool write;
    bool after_break;
    uint8_t address;
    uint8_t value;        /* of a write */
    int64_t last_fall_us; /* of its last bit */
};

/* Only `slicer` may be read. All zeros is the start of a frame, with the wire high. */
struct dq_listener {
    struct dq_slicer slicer;
    bool lost, after_break;
    uint8_t bit_count;
    uint16_t bits;
    int64_t busy_us; /* when the wire was last known to be in use */
};

/* The wire is high, and the next bit begins a frame. */
void dq_listener_restart(struct dq_listener *listener);
/* Edges before `now_us` may have been missed: drops all bits until a break or a silence. */
void dq_listener_lose(struct dq_listener *listener, int64_t now_us);

/* Each returns true when it has completed `command`. Use one or the other. */
bool dq_listener_edge(struct dq_listener *listener, int64_t time_us, bool rising,
                      struct dq_command *command);
bool dq_listener_pulse(struct dq_listener *listener, int64_t fall_us, enum dq_pulse_kind kind,
                       struct dq_command *command);

#endif
