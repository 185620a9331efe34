/* Runs a responder on GPIO lines, from a thread of its own. */
#include "hal/dq/slave.h"

#include <stdlib.h>
#include <sys/eventfd.h>

#include "hal/dq/mirror.h"
#include "hal/dq/responder.h"
#include "hal/thread.h"

#define STOP_CHECK_US 100000

struct dq_slave {
    struct dq_responder responder;
    struct dq_mirror mirror;
    struct ring frames;
    struct dq_frame frame_store[DQ_KEPT_FRAMES];
    struct thread thread;
    atomic_bool stopping;
    int wake_fd;
};

static uint8_t read_register(void *context, uint8_t address)
{
    struct dq_slave *slave = context;

    return dq_mirror_read(&slave->mirror, address);
}

static void write_register(void *context, uint8_t address, uint8_t value)
{
    struct dq_slave *slave = context;

    if (!dq_mirror_write(&slave->mirror, (struct bq_write){address, value}))
        slave->responder.abandoned++;
}

static void keep_frame(void *context, const struct dq_frame *frame)
{
    struct dq_slave *slave = context;

    ring_push(&slave->frames, frame);
    eventfd_write(slave->wake_fd, 1);
}

static void *serve(void *argument)
{
    struct dq_slave *slave = argument;

    dq_port_prepare_thread();
    while (!slave->stopping)
        dq_responder_step(&slave->responder, dq_port_now(slave->responder.port) + STOP_CHECK_US);
    return NULL;
}

struct dq_slave *dq_slave_open(const char *gpio_chip, const struct dq_wiring *wiring,
                               struct dq_slave_manner manner, const struct bq_gauge *gauge,
                               int wake_fd, struct error *error)
{
    struct dq_slave *slave = calloc(1, sizeof(*slave));
    struct dq_port *port;

    if (!slave) {
        error_no_memory(error);
        return NULL;
    }
    port = dq_port_open_gpio(gpio_chip, wiring, error);
    if (port) {
        slave->wake_fd = wake_fd;
        dq_mirror_init(&slave->mirror, gauge);
        dq_responder_init(&slave->responder, port,
                          &(struct dq_sim_chip){read_register, write_register, slave});
        slave->responder.reply_delay_us = manner.reply_delay_us;
        port->never_spins = manner.beside_sampling_host;
        slave->responder.take_frame = keep_frame;
        ring_init(&slave->frames, slave->frame_store, sizeof(struct dq_frame), DQ_KEPT_FRAMES);
        if (port->failed)
            error_set_kind(error, ERROR_INTERNAL,
                           "the DQ slave's line cannot report edges: choose another");
        else if (thread_start(&slave->thread, "dq-slave", THREAD_DQ_SLAVE, serve, slave, error) ==
                 0)
            return slave;
    }
    dq_port_close_gpio(port);
    free(slave);
    return NULL;
}

void dq_slave_close(struct dq_slave *slave)
{
    if (!slave)
        return;
    slave->stopping = true;
    thread_join(&slave->thread);
    dq_port_close_gpio(slave->responder.port);
    free(slave);
}

bool dq_slave_take_write(struct dq_slave *slave, struct bq_write *write)
{
    return dq_mirror_take_write(&slave->mirror, write);
}

void dq_slave_publish(struct dq_slave *slave, const struct bq_gauge *gauge)
{
    dq_mirror_publish(&slave->mirror, gauge);
}

bool dq_slave_take_frame(struct dq_slave *slave, struct dq_frame *frame)
{
    return ring_pop(&slave->frames, frame);
}

void dq_slave_get_stats(const struct dq_slave *slave, struct dq_slave_stats *stats)
{
    *stats = (struct dq_slave_stats){.realtime = slave->thread.realtime,
                                     .reads = slave->responder.reads,
                                     .writes = slave->responder.writes,
                                     .abandoned = slave->responder.abandoned};
}
