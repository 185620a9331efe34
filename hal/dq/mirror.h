/*
 * A copy of the gauge that the slave's thread reads and writes while the bench's thread keeps it
 * current. Neither waits for the other.
 */
#ifndef HAL_DQ_MIRROR_H
#define HAL_DQ_MIRROR_H

#include <stdatomic.h>

#include "gauge/bqgauge.h"

#define DQ_MIRROR_WRITES 64 /* a power of two */

/* Private. Of three copies, each thread owns one, and they swap theirs with the spare. */
struct dq_mirror {
    struct dq_mirror_copy {
        struct bq_gauge gauge;
        unsigned writes_applied;
    } copies[3];
    unsigned bench_copy, slave_copy;
    atomic_uint spare_copy;
    struct bq_write writes[DQ_MIRROR_WRITES];
    atomic_uint writes_made, writes_taken;
};

void dq_mirror_init(struct dq_mirror *mirror, const struct bq_gauge *gauge);

/* The bench's side. */
bool dq_mirror_take_write(struct dq_mirror *mirror, struct bq_write *write);
void dq_mirror_publish(struct dq_mirror *mirror, const struct bq_gauge *gauge);

/* The slave's side. A write is refused while DQ_MIRROR_WRITES have not come back in a copy. */
uint8_t dq_mirror_read(struct dq_mirror *mirror, uint8_t address);
bool dq_mirror_write(struct dq_mirror *mirror, struct bq_write write);

#endif
