/*
 * The host's frames through a serial adapter whose RX is on DQ, and whose TX pulls it low through a
 * diode. Each pulse is one character: its start bit and low bits are the low.
 */
#ifndef HAL_DQ_UART_H
#define HAL_DQ_UART_H

#include "hal/dq/job.h"
#include "lib/text/error.h"

#define DQ_UART_PATH_SIZE 256

/* What a test stands between, to run on a virtual clock and to round rates as a driver does. */
struct dq_uart_calls {
    int64_t (*now_ns)(void);
    int (*set_rate)(int fd, unsigned baud);
    int (*receive)(int fd, int64_t deadline_ns, uint8_t *character);
};

struct dq_uart {
    struct dq_framer framer; /* first, so that one converts to the other */
    struct dq_uart_calls calls;

    /* Private. */
    char path[DQ_UART_PATH_SIZE];
    int fd;
    struct error absence; /* why there is no `fd` */
    const struct dq_uart_rate *rate;
    bool unsettled; /* a reply may be in progress */
    bool went_low;  /* the last thing heard was a long low, and no frame's */
    unsigned wary;  /* frames to go until characters are trusted again not to go astray */
    int16_t last_read[DQ_WRITE_FLAG]; /* by address, or -1 */
};

/* The adapter is opened by the first frame, and again by the first after it has gone. */
void dq_uart_init(struct dq_uart *uart, const char *path, struct ring *frames);
void dq_uart_close(struct dq_uart *uart);
/* NULL where dq_link_advice() serves. It holds until the next frame. */
const char *dq_uart_advice(const struct dq_uart *uart, enum dq_link link);

#endif
