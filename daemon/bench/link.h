/* The way to the chip under test: a table of operations for each kind. */
#ifndef DAEMON_BENCH_LINK_H
#define DAEMON_BENCH_LINK_H

#include "daemon/bench/snapshot.h"

struct link {
    const struct link_kind *kind;
    struct dq_host *host; /* NULL while it is not open */

    const struct settings *settings;
    int wake_fd;
    struct sim_chip chip; /* the far end, where that is simulated */
};

struct link_kind {
    const char *name;
    bool overhears;      /* it takes no jobs, and gives another host's frames */
    bool simulated;      /* for labels only */
    bool instant;        /* its jobs take no time, and its chip lives in the bench's */
    bool needs_priority; /* its thread must be a real-time one */
    /* NULL where there is no chip. */
    struct dq_host *(*open)(struct link *link, struct error *error);

    /* The back door of a chip that is not real. All are NULL, or none. */
    const struct bq_gauge *(*gauge)(const struct link *link);
    struct bq_gauge (*gauge_without_faults)(const struct link *link);
    void (*install)(struct link *link, const struct bq_gauge *gauge);
    void (*advance)(struct link *link, const struct bq_inputs *pins, int64_t duration_us);
    void (*press)(struct link *link);
    void (*set_faults)(struct link *link, const struct sim_chip_errors *errors,
                       enum dq_sim_fault wire);
};

/* The eventfd `wake_fd` is signalled when a job has ended. */
void link_init(struct link *link, const struct settings *settings, int wake_fd);

#endif
