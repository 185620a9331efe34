/* The hosts that take real time, on GPIO lines and on a serial adapter: each has a thread. */
#include <semaphore.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "hal/dq/host_kind.h"
#include "hal/dq/master.h"
#include "hal/dq/uart.h"
#include "hal/thread.h"

struct real_host {
    struct dq_host host;
    union { /* The thread's, while a job runs. Each begins with a framer. */
        struct dq_framer framer;
        struct dq_master master;
        struct dq_uart uart;
    };
    struct thread thread;
    sem_t work;
    int wake_fd;
};

static void *serve(void *argument)
{
    struct real_host *self = argument;

    while (!self->framer.stopping) {
        if (sem_wait(&self->work) < 0 || self->framer.stopping)
            continue;
        dq_job_run(&self->framer, &self->host.job, &self->host.result);
        dq_host_finish(&self->host, &self->framer.stats);
        eventfd_write(self->wake_fd, 1);
    }
    return NULL;
}

static int launch(struct real_host *self, enum thread_priority priority, void *(*run)(void *),
                  int wake_fd, struct error *error)
{
    self->wake_fd = wake_fd;
    sem_init(&self->work, 0, 0);
    if (thread_start(&self->thread, "dq-host", priority, run, self, error) == 0)
        return 0;
    sem_destroy(&self->work);
    return -1;
}

static void start(struct dq_host *host)
{
    sem_post(&((struct real_host *)host)->work);
}

/* The frame in progress is finished: half of one is no legal thing to leave on the wire. */
static void stop(struct real_host *self)
{
    self->framer.stopping = true;
    sem_post(&self->work);
    thread_join(&self->thread);
    sem_destroy(&self->work);
}

static void *serve_gpio(void *argument)
{
    dq_port_prepare_thread();
    /* Now rather than in the first job: an earlier process may have left a reply running. */
    dq_master_settle(&((struct real_host *)argument)->master);
    return serve(argument);
}

static void add_gpio_stats(const struct dq_host *host, struct dq_host_stats *stats)
{
    stats->realtime = ((const struct real_host *)host)->thread.realtime;
}

static void close_gpio(struct dq_host *host)
{
    struct real_host *self = (struct real_host *)host;

    stop(self);
    dq_port_close_gpio(self->master.line.port);
}

struct dq_host *dq_host_open_gpio(const char *gpio_chip, const struct dq_wiring *wiring,
                                  int wake_fd, struct error *error)
{
    static const struct dq_host_kind kind = {
        .start = start, .add_stats = add_gpio_stats, .close = close_gpio};
    struct dq_port *port = dq_port_open_gpio(gpio_chip, wiring, error);
    struct real_host *self = port ? dq_host_new(&kind, sizeof(*self), error) : NULL;

    if (self) {
        dq_master_init(&self->master, port, &self->host.frames);
        if (launch(self, THREAD_DQ_HOST, serve_gpio, wake_fd, error) == 0)
            return &self->host;
    }
    free(self);
    dq_port_close_gpio(port);
    return NULL;
}

static const char *advise_serial(const struct dq_host *host, enum dq_link link)
{
    return dq_uart_advice(&((const struct real_host *)host)->uart, link);
}

static void close_serial(struct dq_host *host)
{
    struct real_host *self = (struct real_host *)host;

    stop(self);
    dq_uart_close(&self->uart);
}

/* The adapter times each pulse itself, so lateness spoils none, and the thread is a normal one. */
struct dq_host *dq_host_open_serial(const char *path, int wake_fd, struct error *error)
{
    static const struct dq_host_kind kind = {
        .start = start, .advise = advise_serial, .close = close_serial};
    struct real_host *self = dq_host_new(&kind, sizeof(*self), error);

    if (self) {
        dq_uart_init(&self->uart, path, &self->host.frames);
        if (launch(self, THREAD_NORMAL, serve, wake_fd, error) == 0)
            return &self->host;
    }
    free(self);
    return NULL;
}
