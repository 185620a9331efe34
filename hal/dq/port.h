/*
 * One end of a DQ wire, with its clock: the lowest layer, under which GPIO lines, the simulated
 * wire and the tests differ. Times are in microseconds, rounded down.
 */
#ifndef HAL_DQ_PORT_H
#define HAL_DQ_PORT_H

#include "hal/dq/wiring.h"

struct dq_port;

struct dq_port_operations {
    int64_t (*now)(struct dq_port *port);
    void (*sleep_until)(struct dq_port *port, int64_t time_us);
    void (*spin_until)(struct dq_port *port, int64_t time_us); /* the same, without sleeping */
    void (*pull)(struct dq_port *port, bool low);
    bool (*is_high)(struct dq_port *port);
    /* The oldest stamped edge, the port's own included; false if there is none by the deadline. */
    bool (*next_edge)(struct dq_port *port, int64_t deadline_us, int64_t *time_us, bool *rising);
    /* One line only. It either stamps falling edges, or can pull; it starts able to pull. */
    void (*listen)(struct dq_port *port, bool listening);
};

struct dq_port {
    const struct dq_port_operations *operations;
    bool one_line;
    bool never_spins; /* another thread needs the processor while it sends */
    bool failed;      /* an operation has failed since the port's user last cleared this */
    uint32_t worst_latency_us;
};

struct dq_port *dq_port_open_gpio(const char *gpio_chip, const struct dq_wiring *wiring,
                                  struct error *error);
/* Lets go of the wire. Takes NULL. */
void dq_port_close_gpio(struct dq_port *port);
/* For the thread that will use a GPIO port: asks for exact wake-ups even at normal priority. */
void dq_port_prepare_thread(void);

static inline int64_t dq_port_now(struct dq_port *port)
{
    return port->operations->now(port);
}

static inline bool dq_port_is_high(struct dq_port *port)
{
    return port->operations->is_high(port);
}

#endif
