/* The host on the simulated wire, where a job ends at once. */
#include "hal/clock.h"
#include "hal/dq/host_kind.h"
#include "hal/dq/master.h"
#include "hal/sim/wire.h"

struct sim_host {
    struct dq_host host;
    struct dq_master master;
    struct sim_wire wire;
};

static void start(struct dq_host *host)
{
    struct sim_host *self = (struct sim_host *)host;
    const int64_t now_ns = clock_now_ns();

    sim_wire_catch_up(&self->wire, now_ns / NS_PER_US);
    dq_job_run(&self->master.framer, &host->job, &host->result);
    host->result.time_ns = now_ns;
    dq_host_finish(host, &self->master.framer.stats);
}

static void set_fault(struct dq_host *host, enum dq_sim_fault fault)
{
    sim_wire_set_fault(&((struct sim_host *)host)->wire, fault);
}

struct dq_host *dq_host_open_sim(const struct dq_sim_chip *chip, struct error *error)
{
    static const struct dq_host_kind kind = {.start = start, .set_fault = set_fault};
    struct sim_host *self = dq_host_new(&kind, sizeof(*self), error);

    if (!self)
        return NULL;
    dq_master_init(&self->master, sim_wire_init(&self->wire, chip), &self->host.frames);
    return &self->host;
}
