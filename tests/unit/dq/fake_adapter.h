/*
 * A serial adapter behind a pty, wired to a fake chip, in virtual time. It turns characters into a
 * waveform, and the waveform back into characters, at the rate that is set on the pty.
 */
#ifndef TESTS_UNIT_DQ_FAKE_ADAPTER_H
#define TESTS_UNIT_DQ_FAKE_ADAPTER_H

#include "hal/dq/uart.h"
#include "tests/unit/dq/fake_chip.h"

struct fake_adapter {
    struct fake_chip chip;
    char path[64];       /* a link to the pty, while it is plugged in */
    unsigned takes_baud; /* what its driver makes of 3600 and 4000, and says so; 0 is as asked */
    unsigned runs_baud;  /* what it makes of 3600 without a word; 0 likewise */
    double rate_error;   /* 0.02 runs 2 % fast */
    int64_t latency_us;  /* it hands characters over at multiples of this */
    int astray_one_in;   /* of characters, one in so many is dropped, and one doubled; 0 is none */
    bool no_diode;       /* TX does not reach the wire */
    unsigned dropped, doubled;
};

/* There is one, since the calls that it stands between have no context. */
extern struct fake_adapter adapter;

/* Sets up the adapter, unplugged, and `uart` to use it. */
void fake_adapter_init(struct dq_uart *uart, struct ring *frames);
void fake_adapter_plug(void);
void fake_adapter_unplug(void);
void fake_adapter_free(void);

#endif
