/*
 * The DQ slave: the emulation as a chip on a real wire, answering from a real-time thread of its
 * own. All functions here belong to one calling thread, for which that thread never waits.
 */
#ifndef HAL_DQ_SLAVE_H
#define HAL_DQ_SLAVE_H

#include "gauge/bqgauge.h"
#include "gauge/dq_frame.h"
#include "hal/dq/wiring.h"

/* From a command's last falling edge to the reply. One shipped host starts to listen at 4730. */
#define DQ_REPLY_DELAY_US 4800
#define DQ_MIN_REPLY_DELAY_US 3000
#define DQ_MAX_REPLY_DELAY_US 10000

struct dq_slave_stats {
    bool realtime;
    uint64_t reads, writes;
    uint64_t abandoned; /* commands not answered, or replies cut short, because it ran late */
};

struct dq_slave_manner {
    int32_t reply_delay_us;
    bool beside_sampling_host; /* one of this process, which it must not keep from the processor */
};

struct dq_slave;

/* It answers from a copy of `gauge`. The eventfd `wake_fd` is signalled after each frame. */
struct dq_slave *dq_slave_open(const char *gpio_chip, const struct dq_wiring *wiring,
                               struct dq_slave_manner manner, const struct bq_gauge *gauge,
                               int wake_fd, struct error *error);
/* Lets go of the wire. Takes NULL. */
void dq_slave_close(struct dq_slave *slave);

/* The oldest write not yet taken. Apply each to the gauge before publishing it again. */
bool dq_slave_take_write(struct dq_slave *slave, struct bq_write *write);
/* Replaces the copy. A write that has not been taken yet still shows in the slave's answers. */
void dq_slave_publish(struct dq_slave *slave, const struct bq_gauge *gauge);
/* The oldest frame not yet taken; the slave keeps 64. On one line they have no edges. */
bool dq_slave_take_frame(struct dq_slave *slave, struct dq_frame *frame);
void dq_slave_get_stats(const struct dq_slave *slave, struct dq_slave_stats *stats);

#endif
