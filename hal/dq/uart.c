#include "hal/dq/uart.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "hal/clock.h"
#include "hal/serial.h"
#include "lib/text/text.h"

#define BREAK_BAUD 2400 /* at which 00h is low for 3750 us */
#define LONG_LOW 0x00
#define SHORT_LOW 0xfe
#define RATE_TOLERANCE_PCT 2

/* After an echo. With the character's own length it makes a cell, whatever USB delays. */
#define REST_NS (1100 * NS_PER_US)
#define CELL_NS (3300 * NS_PER_US)
#define ECHO_PATIENCE_NS (250 * NS_PER_MS)
#define REPLY_PATIENCE_NS (60 * NS_PER_MS)
#define LONGEST_CELL_NS (6 * NS_PER_MS)
/* Longer than any pause in a reply, with an adapter's latency. */
#define STILL_NS (40 * NS_PER_MS)
#define MAX_STRAYS 64
#define WARY_FRAMES 64

/* The stop bit must come after the longest 0, and before the next cell. The best is first. */
static const struct dq_uart_rate {
    unsigned baud;
    uint8_t zero;
    int most_in_one, least_in_zero; /* low data bits, in a character from the chip */
} rates[] = {
    {3600, 0xc0, 2, 4},
    {4000, 0xc0, 2, 5},
    {4800, 0x00, 3, 6}, /* a long 0 has no stop bit here, which some adapters take badly */
};

enum outcome { FINE, SILENT, GARBLED, DEAF, GONE };

static const struct dq_uart_rate *find_rate(int baud)
{
    for (const struct dq_uart_rate *rate = rates; rate < rates + COUNT_OF(rates); rate++)
        if ((unsigned)abs(baud - (int)rate->baud) <= rate->baud * RATE_TOLERANCE_PCT / 100)
            return rate;
    return NULL;
}

static void forget_reads(struct dq_uart *uart)
{
    memset(uart->last_read, -1, sizeof(uart->last_read));
}

void dq_uart_close(struct dq_uart *uart)
{
    serial_close(uart->fd);
    uart->fd = -1;
    uart->framer.stats.baud = uart->framer.stats.echo_us = 0;
}

static bool plug_in(struct dq_uart *uart)
{
    uart->fd = serial_open(uart->path, &uart->absence);
    if (uart->fd < 0)
        return false;
    uart->unsettled = true;
    uart->went_low = false;
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        const int baud = uart->calls.set_rate(uart->fd, rates[i].baud);

        uart->rate = find_rate(baud);
        uart->framer.stats.baud = (uint32_t)baud;
        if (uart->rate)
            return true;
    }
    error_set(&uart->absence, "%s takes none of 3600, 4000 and 4800 baud: use another adapter.",
              uart->path);
    dq_uart_close(uart);
    return false;
}

static enum outcome hear(struct dq_uart *uart, int64_t wait_ns, uint8_t *character)
{
    const int found = uart->calls.receive(uart->fd, uart->calls.now_ns() + wait_ns, character);

    if (found <= 0)
        return found < 0 ? GONE : SILENT;
    uart->went_low = *character == LONG_LOW;
    return FINE;
}

static enum outcome expect_silence(struct dq_uart *uart, int64_t wait_ns)
{
    uint8_t character;
    const enum outcome outcome = hear(uart, wait_ns, &character);

    return outcome == SILENT ? FINE : outcome == FINE ? GARBLED : outcome;
}

static enum outcome settle(struct dq_uart *uart)
{
    enum outcome outcome = expect_silence(uart, uart->unsettled ? STILL_NS : 0);

    if (outcome == GARBLED)
        uart->wary = WARY_FRAMES;
    for (int strays = 0; outcome == GARBLED && strays < MAX_STRAYS; strays++)
        outcome = expect_silence(uart, STILL_NS);
    return outcome;
}

/* The echo is the only sure sign that a character has left the adapter. */
static enum outcome send_pulse(struct dq_uart *uart, uint8_t character, bool rest)
{
    const int64_t sent_ns = uart->calls.now_ns();
    struct dq_host_stats *stats = &uart->framer.stats;
    enum outcome outcome;
    int64_t took_ns;
    uint8_t echo;

    if (serial_send(uart->fd, character) < 0)
        return GONE;
    outcome = hear(uart, ECHO_PATIENCE_NS, &echo);
    if (outcome != FINE || echo != character)
        return outcome == FINE ? GARBLED : outcome;
    took_ns = uart->calls.now_ns() - sent_ns;
    if (took_ns / NS_PER_US > stats->echo_us)
        stats->echo_us = (uint32_t)(took_ns / NS_PER_US);
    if (!rest)
        return FINE;
    return expect_silence(uart, took_ns + REST_NS > CELL_NS ? REST_NS : CELL_NS - took_ns);
}

static enum outcome send_break(struct dq_uart *uart)
{
    enum outcome outcome = GONE;

    uart->framer.stats.echo_us = 0;
    if (uart->calls.set_rate(uart->fd, BREAK_BAUD) >= 0)
        outcome = send_pulse(uart, LONG_LOW, true);
    if (outcome == FINE && uart->calls.set_rate(uart->fd, uart->rate->baud) < 0)
        return GONE;
    return outcome == SILENT ? DEAF : outcome;
}

/* 0 or 1, or -1 for a character that is not one low of a plain length. */
static int bit_of(const struct dq_uart_rate *rate, uint8_t character)
{
    const int lows = __builtin_ctz(character | 1U << DQ_BYTE_BITS);

    if (character != (uint8_t)(0xff << lows))
        return -1;
    return lows <= rate->most_in_one ? 1 : lows >= rate->least_in_zero ? 0 : -1;
}

static enum outcome receive(struct dq_uart *uart, struct dq_frame *frame)
{
    const int64_t lag_ns = uart->framer.stats.echo_us * NS_PER_US;

    for (; frame->bits < DQ_BYTE_BITS; frame->bits++) {
        uint8_t character;
        const enum outcome outcome = hear(uart, REPLY_PATIENCE_NS + lag_ns, &character);
        const int bit = outcome == FINE ? bit_of(uart->rate, character) : -1;

        if (bit < 0)
            return outcome == FINE ? GARBLED : outcome;
        frame->value |= (uint8_t)(bit << frame->bits);
    }
    /* If one of the eight was doubled, a ninth is on its way. */
    return expect_silence(uart, LONGEST_CELL_NS + lag_ns);
}

static enum outcome exchange(struct dq_uart *uart, struct dq_frame *frame)
{
    const bool read = frame->operation == DQ_READ;
    enum outcome outcome = settle(uart);
    unsigned bits, count = dq_frame_command(frame, &bits);

    frame->start_ns = uart->calls.now_ns();
    if (outcome == FINE)
        outcome = send_break(uart);
    for (; count > 0 && outcome == FINE; count--, bits >>= 1) {
        /* The echo comes late, so the chip takes its value no sooner than this. */
        frame->command_ns = uart->calls.now_ns();
        outcome = send_pulse(uart, bits & 1 ? SHORT_LOW : uart->rate->zero, !read || count > 1);
    }
    if (outcome != FINE)
        return outcome == SILENT ? GARBLED : outcome;
    return read ? receive(uart, frame) : FINE;
}

static void note_failure(struct dq_uart *uart, struct dq_frame *frame, enum outcome outcome)
{
    if (outcome == GONE) {
        error_set(&uart->absence, "The serial adapter %s has gone (%s): plug it in again.",
                  uart->path, strerror(errno));
        dq_uart_close(uart);
        frame->link = DQ_LINK_NO_DEVICE;
    } else if (outcome == DEAF) {
        /* A receiver shows a wire that goes low as one 00h, and then hears nothing. */
        frame->link = uart->went_low ? DQ_LINK_STUCK_LOW : DQ_LINK_NO_ECHO;
    } else if (outcome == SILENT && frame->bits == 0) {
        frame->link = DQ_LINK_NO_REPLY;
        uart->went_low = false;
    } else {
        frame->link = DQ_LINK_BAD_TIMING;
        frame->flaw = outcome == SILENT ? DQ_FLAW_CUT : DQ_FLAW_GARBLED;
        uart->wary = WARY_FRAMES;
    }
}

/*
 * One character dropped and another doubled make a reply that looks whole, so none is believed
 * alone. The register's last read is a witness too, unless characters have gone astray lately.
 */
static unsigned count_witnesses(struct dq_uart *uart, const struct dq_frame *frame)
{
    int16_t *last = &uart->last_read[frame->address & (DQ_WRITE_FLAG - 1)];
    const bool as_before = *last == frame->value;

    *last = frame->value;
    return uart->wary ? DQ_MAX_WITNESSES : as_before ? 1 : 2;
}

static unsigned send_frame(struct dq_framer *framer, struct dq_frame *frame)
{
    struct dq_uart *uart = (struct dq_uart *)framer;
    enum outcome outcome;

    if (uart->fd < 0 && !plug_in(uart)) {
        frame->start_ns = uart->calls.now_ns();
        frame->link = DQ_LINK_NO_DEVICE;
        return 1;
    }
    outcome = exchange(uart, frame);
    uart->unsettled = outcome != FINE;
    if (outcome != FINE) {
        note_failure(uart, frame, outcome);
    } else {
        uart->went_low = false;
        uart->wary -= uart->wary > 0;
    }
    if (outcome == FINE && frame->operation == DQ_READ)
        return count_witnesses(uart, frame);
    forget_reads(uart);
    return 1;
}

void dq_uart_init(struct dq_uart *uart, const char *path, struct ring *frames)
{
    *uart = (struct dq_uart){.framer = {.attempt = send_frame, .frames = frames},
                             .calls = {clock_now_ns, serial_set_rate, serial_receive},
                             .fd = -1};
    text_copy(uart->path, sizeof(uart->path), path);
    forget_reads(uart);
}

const char *dq_uart_advice(const struct dq_uart *uart, enum dq_link link)
{
    static const char *const advice[DQ_LINK_COUNT] = {
        [DQ_LINK_NO_REPLY] = "The adapter hears itself, but the chip does not answer on DQ: check "
                             "that the pack is connected and powers it, the ground, the pull-up, "
                             "and the wire from the adapter to DQ.",
        [DQ_LINK_STUCK_LOW] = "DQ has gone low and stays so: check the pull-up and its supply, and "
                              "look for a short.",
        [DQ_LINK_BAD_TIMING] = "Characters from the adapter are missing or garbled: check the "
                               "contacts, the pull-up, and that no other host is on the wire and "
                               "no other program on the adapter.",
    };

    return link == DQ_LINK_NO_DEVICE ? uart->absence.text : advice[link];
}
