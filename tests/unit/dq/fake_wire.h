/* A wire in virtual time that others can pull low, under a scheduler that can be late. */
#ifndef TESTS_UNIT_DQ_FAKE_WIRE_H
#define TESTS_UNIT_DQ_FAKE_WIRE_H

#include "hal/dq/port.h"

#define FAKE_MAX_LOWS 64
#define FAKE_QUEUE 16 /* as libgpiod 1's, which drops the newest edge unnoticed */

struct fake_low {
    int64_t fall_us, rise_us;
};

/* One time in `one_in`, a delay of up to `max_us`. */
struct fake_delay {
    int one_in;
    int64_t max_us;
};

struct fake_wire {
    struct dq_port port;
    int64_t now_us;
    struct fake_delay wake;  /* after a sleep */
    struct fake_delay stall; /* just before and after touching the line */
    int64_t turn_us;         /* how long one line takes to start listening */
    bool deaf;               /* the sense line is not connected */
    bool gone;               /* every call on the lines fails */
    /* Optional. Each edge on the wire, and each low that the code under test has made. */
    void (*on_edge)(void *context, int64_t time_us, bool rising);
    void (*on_own_low)(void *context, struct fake_low low);
    void *context;

    bool pulling, high, listening;
    int64_t pulled_us;
    struct fake_low lows[FAKE_MAX_LOWS];
    unsigned low_count, queued;
    struct fake_edge {
        int64_t time_us;
        bool rising;
    } queue[FAKE_QUEUE];
};

void fake_wire_init(struct fake_wire *wire, bool one_line);
/* Someone else pulls the wire low, now or later. */
void fake_wire_add_low(struct fake_wire *wire, int64_t fall_us, int64_t low_us);
/* Time passes, and the code under test does not run. */
void fake_wire_advance(struct fake_wire *wire, int64_t until_us);

#endif
