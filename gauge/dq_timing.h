/* The DQ bus's timing, which is the same for every chip. Not part of the installed library. */
#ifndef GAUGE_DQ_TIMING_H
#define GAUGE_DQ_TIMING_H

#include <stdbool.h>
#include <stdint.h>

#define DQ_NO_LIMIT INT32_MAX
#define DQ_BYTE_BITS 8
#define DQ_WRITE_FLAG 0x80 /* in the command byte, above the address */

/* Where a receiver draws the lines between a 1, a 0 and a break: in the gaps between windows. */
#define DQ_LONGEST_ONE_US 1125
#define DQ_LONGEST_ZERO_US 2600
/* Two pulses that begin closer than this are not two bits. */
#define DQ_SHORTEST_CELL_US 2000
#define DQ_LONGEST_DELAY_US 12000

enum dq_pulse_kind { DQ_PULSE_ZERO, DQ_PULSE_ONE, DQ_PULSE_BREAK };
enum dq_sender { DQ_FROM_HOST, DQ_FROM_CHIP };

enum dq_window_id {
    DQ_WINDOW_BREAK,
    DQ_WINDOW_RECOVERY,
    DQ_WINDOW_HOST_ONE,
    DQ_WINDOW_HOST_ZERO,
    DQ_WINDOW_HOST_CELL,
    DQ_WINDOW_REPLY_DELAY,
    DQ_WINDOW_CHIP_ONE,
    DQ_WINDOW_CHIP_ZERO,
    DQ_WINDOW_CHIP_CELL,
    DQ_WINDOW_COUNT
};

struct dq_window {
    const char *name;   /* "host_one" */
    const char *symbol; /* the data sheet's, or "" where it gives no figure */
    const char *help;
    int32_t min_us, max_us; /* both allowed; max_us may be DQ_NO_LIMIT */
};

extern const struct dq_window dq_windows[DQ_WINDOW_COUNT];

/* What a low of this length is taken for. */
enum dq_pulse_kind dq_classify(int64_t low_us);
/* How long such a pulse may be low. */
const struct dq_window *dq_low_window(enum dq_sender sender, enum dq_pulse_kind kind);
/* The distance to the window's nearer limit: negative outside it. A minimum of 0 is no limit. */
int32_t dq_margin_us(const struct dq_window *window, int32_t span_us);

#endif
