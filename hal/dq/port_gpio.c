/* A DQ port on GPIO lines, and the ways to let go of one. */
#include "hal/dq/port.h"

#include <errno.h>
#include <poll.h>
#include <stdatomic.h>
#include <stddef.h>
#include <sys/prctl.h>

#include "hal/clock.h"

#define MAX_PORTS 4
#define HALT_PATIENCE_MS 50
#define HOLD_AS_BREAK_MS 4

/* Who may touch a port's drive line. */
enum claim { CLAIM_FREE, CLAIM_IDLE, CLAIM_BUSY, CLAIM_HALTED };

struct gpio_port {
    struct dq_port port; /* first, so that one converts to the other */
    struct gpio_line *drive, *sense;
    atomic_int claim;
    atomic_bool pulling;
};

/* Static, so that a signal handler never meets a port that has been freed. */
static struct gpio_port ports[MAX_PORTS];

static bool change_claim(struct gpio_port *self, enum claim from, enum claim to)
{
    int expected = (int)from;

    return atomic_compare_exchange_strong(&self->claim, &expected, (int)to);
}

static int64_t now(struct dq_port *port)
{
    (void)port;
    return clock_now_ns() / NS_PER_US;
}

static void note_wake(struct dq_port *port, int64_t due_us)
{
    const int64_t late_us = now(port) - due_us;

    if (late_us > port->worst_latency_us)
        port->worst_latency_us = late_us < UINT32_MAX ? (uint32_t)late_us : UINT32_MAX;
}

static void sleep_until(struct dq_port *port, int64_t time_us)
{
    if (time_us <= now(port))
        return;
    clock_sleep_until(time_us * NS_PER_US);
    note_wake(port, time_us);
}

static void spin_until(struct dq_port *port, int64_t time_us)
{
    while (now(port) < time_us)
        continue;
}

static void pull(struct dq_port *port, bool low)
{
    struct gpio_port *self = (struct gpio_port *)port;

    if (!change_claim(self, CLAIM_IDLE, CLAIM_BUSY)) {
        port->failed = true;
        return;
    }
    self->pulling = true;
    if (gpio_line_set(self->drive, !low) < 0)
        port->failed = true;
    else
        self->pulling = low;
    change_claim(self, CLAIM_BUSY, CLAIM_IDLE);
}

static bool is_high(struct dq_port *port)
{
    const int level = gpio_line_get(((struct gpio_port *)port)->sense);

    port->failed |= level < 0;
    return level != 0;
}

static bool next_edge(struct dq_port *port, int64_t deadline_us, int64_t *time_us, bool *rising)
{
    struct gpio_edge edge;
    const int found =
        gpio_line_next_edge(((struct gpio_port *)port)->sense, deadline_us * NS_PER_US, &edge);

    if (found < 0) {
        /* A chip that has gone away must not make a real-time thread spin. */
        port->failed = true;
        sleep_until(port, deadline_us);
    }
    if (found <= 0)
        return false;
    *time_us = edge.time_ns / NS_PER_US;
    *rising = edge.rising;
    return true;
}

static void listen(struct dq_port *port, bool listening)
{
    const enum gpio_mode mode = listening ? GPIO_INPUT_FALLING : GPIO_OPEN_DRAIN;

    port->failed |= gpio_line_set_mode(((struct gpio_port *)port)->drive, mode, true) < 0;
}

static const struct dq_port_operations operations = {now,     sleep_until, spin_until, pull,
                                                     is_high, next_edge,   listen};

int dq_wiring_check(const struct dq_wiring *wiring, struct error *error)
{
    const unsigned drive = wiring->drive.offset;

    if (!wiring->drive.used)
        return error_set(error, "DQ needs a line to drive it");
    if (wiring->drive.inverted && !wiring->sense.used)
        return error_set(error,
                         "a line that drives DQ through a transistor cannot also read it: add a "
                         "sense line, as in !%u,%u",
                         drive, drive + 1);
    if (wiring->sense.used && wiring->sense.offset == drive)
        return error_set(
            error, "DQ's drive and sense lines are both %u: for one line, name it once", drive);
    return 0;
}

static int open_lines(struct gpio_port *self, const char *chip, const struct dq_wiring *wiring,
                      struct error *error)
{
    const enum gpio_mode mode = wiring->drive.inverted ? GPIO_OUTPUT : GPIO_OPEN_DRAIN;

    self->drive = gpio_line_open(chip, wiring->drive, mode, true, error);
    self->sense = self->drive;
    if (self->drive && wiring->sense.used)
        self->sense = gpio_line_open(chip, wiring->sense, GPIO_INPUT_EDGES, true, error);
    if (self->sense)
        return 0;
    gpio_line_close(self->drive);
    return -1;
}

struct dq_port *dq_port_open_gpio(const char *gpio_chip, const struct dq_wiring *wiring,
                                  struct error *error)
{
    if (dq_wiring_check(wiring, error) < 0)
        return NULL;
    for (struct gpio_port *self = ports; self < ports + MAX_PORTS; self++) {
        if (!change_claim(self, CLAIM_FREE, CLAIM_BUSY))
            continue;
        self->port = (struct dq_port){.operations = &operations, .one_line = !wiring->sense.used};
        if (open_lines(self, gpio_chip, wiring, error) < 0) {
            change_claim(self, CLAIM_BUSY, CLAIM_FREE);
            return NULL;
        }
        change_claim(self, CLAIM_BUSY, CLAIM_IDLE);
        return &self->port;
    }
    error_set_kind(error, ERROR_INTERNAL, "more than %d DQ wires are open", MAX_PORTS);
    return NULL;
}

void dq_port_close_gpio(struct dq_port *port)
{
    struct gpio_port *self = (struct gpio_port *)port;

    if (!port || !change_claim(self, CLAIM_IDLE, CLAIM_BUSY))
        return;
    if (atomic_exchange(&self->pulling, false))
        gpio_line_set(self->drive, true);
    if (self->sense != self->drive)
        gpio_line_close(self->sense);
    gpio_line_close(self->drive);
    change_claim(self, CLAIM_BUSY, CLAIM_FREE);
}

void dq_port_prepare_thread(void)
{
    prctl(PR_SET_TIMERSLACK, 1UL, 0UL, 0UL, 0UL);
}

int dq_wiring_release(const char *gpio_chip, const struct dq_wiring *wiring, struct error *error)
{
    struct dq_port *port = dq_port_open_gpio(gpio_chip, wiring, error);

    dq_port_close_gpio(port);
    return port ? 0 : -1;
}

/* A thread that is inside a call is waited for, but not for ever: it may be the one that crashed.
 */
static void halt(struct gpio_port *self)
{
    for (int waited_ms = 0; waited_ms < HALT_PATIENCE_MS; waited_ms++) {
        const int claim = self->claim;

        if (claim != CLAIM_BUSY && change_claim(self, claim, CLAIM_HALTED))
            return;
        poll(NULL, 0, 1);
    }
    self->claim = CLAIM_HALTED;
}

void dq_wiring_release_all(void)
{
    const int saved_errno = errno;

    for (struct gpio_port *self = ports; self < ports + MAX_PORTS; self++)
        halt(self);
    for (struct gpio_port *self = ports; self < ports + MAX_PORTS; self++) {
        if (!self->pulling)
            continue;
        /* A bit cut short could complete a wrong write. A break cannot. */
        poll(NULL, 0, HOLD_AS_BREAK_MS);
        gpio_line_set(self->drive, true);
    }
    errno = saved_errno;
}
