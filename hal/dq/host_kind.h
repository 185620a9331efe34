/* What each kind of host fills in. Its own struct begins with a struct dq_host. */
#ifndef HAL_DQ_HOST_KIND_H
#define HAL_DQ_HOST_KIND_H

#include "hal/dq/host.h"

/* Any of these may be left out. */
struct dq_host_kind {
    /* Runs host->job, and calls dq_host_finish(), now or from another thread. */
    void (*start)(struct dq_host *host);
    void (*set_fault)(struct dq_host *host, enum dq_sim_fault fault);
    /* Brings a copy of host->stats up to date. */
    void (*add_stats)(const struct dq_host *host, struct dq_host_stats *stats);
    /* Advice that suits this kind better than dq_link_advice(), or NULL. */
    const char *(*advise)(const struct dq_host *host, enum dq_link link);
    void (*close)(struct dq_host *host);
};

struct dq_host {
    const struct dq_host_kind *kind;
    struct ring frames;
    struct dq_frame frame_store[DQ_KEPT_FRAMES];
    /* From dq_host_start() until `done` is set, these belong to whoever runs the job. */
    struct dq_job job;
    struct dq_result result;
    struct dq_host_stats result_stats;
    atomic_bool done;
    struct dq_host_stats stats; /* the caller's copy, as of the last result */
};

/* `size` is that of the kind's own struct, which is zeroed, and freed with free(). */
void *dq_host_new(const struct dq_host_kind *kind, size_t size, struct error *error);
void dq_host_finish(struct dq_host *host, const struct dq_host_stats *stats);

#endif
