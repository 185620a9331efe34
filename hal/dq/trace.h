/* Recorded DQ frames as a Value Change Dump. */
#ifndef HAL_DQ_TRACE_H
#define HAL_DQ_TRACE_H

#include <stddef.h>
#include <stdio.h>

#include "gauge/dq_frame.h"

/* A VCD file shows a longer pause between two frames as this long. */
#define DQ_VCD_MAX_IDLE_US 50000

/*
 * Writes frames, oldest first, as a Value Change Dump in microseconds. The signals are `dq`
 * (`dq_simulated` on a simulated wire), and `reply`, which is high while the chip has the wire.
 * Returns 0, or -1 if the file has an error.
 */
int dq_trace_write_vcd(FILE *file, const struct dq_frame *frames, size_t count, bool simulated);

#endif
