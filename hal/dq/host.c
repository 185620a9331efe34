/* Runs the master for its caller: on a thread of its own, or at once on the simulated wire. */
#include "hal/dq/host.h"

#include <semaphore.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "hal/clock.h"
#include "hal/dq/master.h"
#include "hal/sim/wire.h"
#include "hal/thread.h"

#define KEPT_FRAMES 64

struct dq_host {
    struct dq_master master;
    struct ring frames;
    struct dq_frame frame_store[KEPT_FRAMES];
    /* From dq_host_start() until `done` is set, these and the master belong to the thread. */
    struct dq_job job;
    struct dq_result result;
    atomic_bool done;
    struct dq_host_stats stats; /* the caller's copy, as of the last result */

    struct sim_wire wire;
    struct dq_port *gpio; /* NULL on the simulated wire */
    struct thread thread;
    sem_t work;
    int wake_fd;
};

static struct dq_host *create(struct error *error)
{
    struct dq_host *host = calloc(1, sizeof(*host));

    if (host)
        ring_init(&host->frames, host->frame_store, sizeof(*host->frame_store), KEPT_FRAMES);
    else
        error_no_memory(error);
    return host;
}

static void *serve(void *argument)
{
    struct dq_host *host = argument;

    dq_port_prepare_thread();
    /* Now rather than in the first job: an earlier process may have left a reply running. */
    dq_master_settle(&host->master);
    while (!host->master.stopping) {
        if (sem_wait(&host->work) < 0 || host->master.stopping)
            continue;
        dq_master_job(&host->master, &host->job, &host->result);
        host->done = true;
        eventfd_write(host->wake_fd, 1);
    }
    return NULL;
}

struct dq_host *dq_host_open_gpio(const char *gpio_chip, const struct dq_wiring *wiring,
                                  int wake_fd, struct error *error)
{
    struct dq_port *port = dq_port_open_gpio(gpio_chip, wiring, error);
    struct dq_host *host = port ? create(error) : NULL;

    if (host) {
        host->gpio = port;
        host->wake_fd = wake_fd;
        dq_master_init(&host->master, port, &host->frames);
        sem_init(&host->work, 0, 0);
        if (thread_start(&host->thread, "dq-host", THREAD_DQ_HOST, serve, host, error) == 0)
            return host;
        sem_destroy(&host->work);
    }
    free(host);
    dq_port_close_gpio(port);
    return NULL;
}

struct dq_host *dq_host_open_sim(const struct dq_sim_chip *chip, struct error *error)
{
    struct dq_host *host = create(error);

    if (host)
        dq_master_init(&host->master, sim_wire_init(&host->wire, chip), &host->frames);
    return host;
}

void dq_host_set_sim_fault(struct dq_host *host, enum dq_sim_fault fault)
{
    if (!host->gpio)
        sim_wire_set_fault(&host->wire, fault);
}

void dq_host_close(struct dq_host *host)
{
    if (host && host->gpio) {
        /* The frame in progress is finished: half of one is no legal thing to leave on the wire. */
        host->master.stopping = true;
        sem_post(&host->work);
        thread_join(&host->thread);
        sem_destroy(&host->work);
        dq_port_close_gpio(host->gpio);
    }
    free(host);
}

static void run_simulated(struct dq_host *host)
{
    const int64_t now_ns = clock_now_ns();

    sim_wire_catch_up(&host->wire, now_ns / NS_PER_US);
    dq_master_job(&host->master, &host->job, &host->result);
    host->result.time_ns = now_ns;
    host->done = true;
}

void dq_host_start(struct dq_host *host, const struct dq_job *job)
{
    host->job = *job;
    if (host->gpio)
        sem_post(&host->work);
    else
        run_simulated(host);
}

bool dq_host_take_result(struct dq_host *host, struct dq_result *result)
{
    if (!atomic_exchange(&host->done, false))
        return false;
    *result = host->result;
    host->stats = host->master.stats;
    return true;
}

bool dq_host_take_frame(struct dq_host *host, struct dq_frame *frame)
{
    return ring_pop(&host->frames, frame);
}

void dq_host_get_stats(const struct dq_host *host, struct dq_host_stats *stats)
{
    *stats = host->stats;
    stats->realtime = host->thread.realtime;
}

const char *dq_link_name(enum dq_link link)
{
    static const char *const names[DQ_LINK_COUNT] = {"ok", "no_reply", "stuck_low", "bad_timing"};

    return names[link];
}

const char *dq_link_advice(enum dq_link link)
{
    static const char *const advice[DQ_LINK_COUNT] = {
        [DQ_LINK_OK] = "The chip answers on DQ.",
        [DQ_LINK_NO_REPLY] = "The chip does not answer on DQ: check that the pack is connected and "
                             "powers it, the ground, and that dq.host names the right lines.",
        [DQ_LINK_STUCK_LOW] = "DQ stays low: check the pull-up and its supply, look for a short, "
                              "and check which lines dq.host inverts.",
        [DQ_LINK_BAD_TIMING] = "DQ's pulses are cut short or outside the data sheet's timing: "
                               "check the contacts, the pull-up, that no other host is on the "
                               "wire, and that the daemon has real-time priority.",
    };

    return advice[link];
}
