/* Recorded DQ frames for people: pulses against the data sheet's windows, and VCD. */
#ifndef HAL_DQ_TRACE_H
#define HAL_DQ_TRACE_H

#include <stddef.h>
#include <stdio.h>

#include "gauge/dq_timing.h" /* dq_windows[] */
#include "hal/dq/host.h"

#define DQ_MAX_PULSES (DQ_MAX_EDGES / 2)
/* A VCD file shows a longer pause between two frames as this long. */
#define DQ_VCD_MAX_IDLE_US 50000

struct dq_pulse {
    enum dq_sender sender;
    enum dq_pulse_kind kind;
    int32_t start_us; /* its falling edge, from the frame's start */
    int32_t low_us;
    int32_t cell_us;                /* to the next falling edge; 0 for the frame's last pulse */
    const struct dq_window *window; /* of low_us */
    int32_t margin_us;              /* of low_us: negative outside the window */
    /* Of cell_us (after a break: of the high, cell_us - low_us). NULL and 0 for the last pulse. */
    const struct dq_window *cell_window;
    int32_t cell_margin_us;
};

struct dq_pulses {
    unsigned count;
    /*
     * The least of all margins, or 0 with no pulses. On one line the chip's edges are sampled, so
     * a good frame from a chip at the very edge of a window can show down to about -100 us.
     */
    int32_t margin_us;
    struct dq_pulse pulse[DQ_MAX_PULSES];
};

/* A last low that never ended is left out. */
void dq_trace_pulses(const struct dq_frame *frame, struct dq_pulses *pulses);
const char *dq_pulse_kind_name(enum dq_pulse_kind kind); /* "0", "1" or "break" */
const char *dq_sender_name(enum dq_sender sender);       /* "host" or "chip" */

/*
 * Writes frames, oldest first, as a Value Change Dump in microseconds. The signals are `dq`
 * (`dq_simulated` on a simulated wire), and `reply`, which is high while the chip has the wire.
 * Returns 0, or -1 if the file has an error.
 */
int dq_trace_write_vcd(FILE *file, const struct dq_frame *frames, size_t count, bool simulated);

#endif
