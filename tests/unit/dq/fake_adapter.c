#include "tests/unit/dq/fake_adapter.h"

#include <asm/termbits.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "hal/serial.h"
#include "tests/unit/unit.h"

#define NEVER INT64_MAX
#define CHARACTER_BITS 10 /* with its start and stop bits */
#define HELD 64
#define MAX_USB_DELAY_US 1000

struct fake_adapter adapter;

static struct state {
    char folder[32];
    int pty;
    double bit_us;
    void (*chip_hears)(void *context, int64_t time_us, bool rising);
    struct shifter {
        int64_t start_us;
        int bit; /* the next; CHARACTER_BITS when idle */
        unsigned bits;
    } tx, rx;
    uint8_t held[HELD];
    unsigned held_count, unread;
    int64_t hand_over_us;
} state;

static struct fake_wire *const wire = &adapter.chip.wire;

/* Quicker than ck_assert(), which tells the test runner of every call. */
static void must(bool holds, const char *what)
{
    if (!holds)
        ck_abort_msg("%s", what);
}

static bool goes_astray(unsigned *count)
{
    const bool astray = adapter.astray_one_in && unit_between(1, adapter.astray_one_in) == 1;

    *count += astray;
    return astray;
}

static void hear_edge(void *context, int64_t time_us, bool rising)
{
    if (!rising && state.rx.bit == CHARACTER_BITS)
        state.rx = (struct shifter){.start_us = time_us};
    state.chip_hears(context, time_us, rising);
}

static void hold(uint8_t character)
{
    const int64_t period_us = adapter.latency_us ? adapter.latency_us : 1;

    must(state.held_count < HELD, "the adapter overflows");
    state.held[state.held_count++] = character;
    state.hand_over_us = (wire->now_us / period_us + 1) * period_us;
}

/* A receiver looks once, in the middle of each bit. A missing stop bit is not marked. */
static void sample(void)
{
    state.rx.bits |= (unsigned)wire->high << state.rx.bit++;
    if (state.rx.bit == 1 && wire->high)
        state.rx.bit = CHARACTER_BITS;
    else if (state.rx.bit == CHARACTER_BITS && !goes_astray(&adapter.dropped))
        for (int copies = 1 + goes_astray(&adapter.doubled); copies > 0; copies--)
            hold((uint8_t)(state.rx.bits >> 1));
}

static void shift_out(void)
{
    const bool low = !(state.tx.bits >> state.tx.bit++ & 1);

    if (low != wire->pulling && !adapter.no_diode)
        wire->port.operations->pull(&wire->port, low);
}

static void take_character(void)
{
    struct termios2 mode;
    uint8_t character;
    unsigned baud;

    if (state.tx.bit < CHARACTER_BITS || read(state.pty, &character, 1) != 1)
        return;
    must(ioctl(state.pty, TCGETS2, &mode) == 0, "the pty has no mode");
    must((mode.c_cflag & (CSIZE | PARENB | CSTOPB | CRTSCTS)) == CS8 && !(mode.c_lflag & ECHO),
         "the port is not raw 8N1");
    baud = mode.c_ospeed == 3600 && adapter.runs_baud ? adapter.runs_baud : mode.c_ospeed;
    state.bit_us = 1e6 / baud / (1 + adapter.rate_error);
    if (!goes_astray(&adapter.dropped))
        state.tx = (struct shifter){.start_us = wire->now_us + unit_between(1, MAX_USB_DELAY_US),
                                    .bits = (0x100U | character) << 1};
}

static int64_t due_us(const struct shifter *shifter, double phase)
{
    return shifter->bit == CHARACTER_BITS
               ? NEVER
               : shifter->start_us + (int64_t)((shifter->bit + phase) * state.bit_us);
}

static int64_t sooner(int64_t a_us, int64_t b_us)
{
    return a_us < b_us ? a_us : b_us;
}

static void step(int64_t until_us)
{
    const int64_t tx_us = due_us(&state.tx, 0), rx_us = due_us(&state.rx, 0.5);

    until_us = sooner(sooner(until_us, state.hand_over_us), sooner(tx_us, rx_us));
    for (unsigned i = 0; i < wire->low_count; i++)
        if (wire->lows[i].fall_us > wire->now_us)
            until_us = sooner(until_us, wire->lows[i].fall_us);
    fake_wire_advance(wire, until_us);
    if (wire->now_us >= tx_us)
        shift_out();
    if (wire->now_us >= rx_us)
        sample();
    if (wire->now_us >= state.hand_over_us) {
        must(write(state.pty, state.held, state.held_count) == (ssize_t)state.held_count,
             "the pty is full");
        state.unread += state.held_count;
        state.held_count = 0;
        state.hand_over_us = NEVER;
    }
}

static int64_t now_ns(void)
{
    return wire->now_us * 1000;
}

static int set_rate(int fd, unsigned baud)
{
    const bool odd = baud == 3600 || baud == 4000;

    return serial_set_rate(fd, odd && adapter.takes_baud ? adapter.takes_baud : baud);
}

static int receive(int fd, int64_t deadline_ns, uint8_t *character)
{
    if (state.pty < 0)
        return serial_receive(fd, 0, character);
    take_character();
    while (!state.unread && now_ns() < deadline_ns)
        step((deadline_ns + 999) / 1000);
    if (!state.unread)
        return 0;
    state.unread--;
    return serial_receive(fd, INT64_MAX, character);
}

void fake_adapter_init(struct dq_uart *uart, struct ring *frames)
{
    adapter = (struct fake_adapter){0};
    state = (struct state){.folder = "/tmp/bqbench-pty-XXXXXX",
                           .pty = -1,
                           .bit_us = 1e6 / 9600,
                           .tx.bit = CHARACTER_BITS,
                           .rx.bit = CHARACTER_BITS,
                           .hand_over_us = NEVER};
    ck_assert_ptr_nonnull(mkdtemp(state.folder));
    snprintf(adapter.path, sizeof(adapter.path), "%s/tty", state.folder);
    fake_chip_init(&adapter.chip, false);
    state.chip_hears = wire->on_edge;
    wire->on_edge = hear_edge;
    dq_uart_init(uart, adapter.path, frames);
    uart->calls = (struct dq_uart_calls){now_ns, set_rate, receive};
}

void fake_adapter_plug(void)
{
    state.pty = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    ck_assert(state.pty >= 0 && unlockpt(state.pty) == 0);
    ck_assert_int_eq(symlink(ptsname(state.pty), adapter.path), 0);
}

void fake_adapter_unplug(void)
{
    unlink(adapter.path);
    if (state.pty >= 0)
        close(state.pty);
    state.pty = -1;
    state.unread = 0;
}

void fake_adapter_free(void)
{
    fake_adapter_unplug();
    rmdir(state.folder);
}
