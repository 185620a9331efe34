/* A serial port as raw 8N1 characters, at any rate. */
#ifndef HAL_SERIAL_H
#define HAL_SERIAL_H

#include <stdint.h>

#include "lib/text/error.h"

/* Takes the port for this process alone. Returns a descriptor, or -1 with the cause and remedy. */
int serial_open(const char *path, struct error *error);
void serial_close(int fd); /* takes -1 */

/* Each returns -1 with errno once the port has gone. */
int serial_set_rate(int fd, unsigned baud); /* the rate that the driver says it took */
int serial_send(int fd, uint8_t character);
/* 1, or 0 if none has come by `deadline_ns`. A break reads as 00h, and errors are not marked. */
int serial_receive(int fd, int64_t deadline_ns, uint8_t *character);

#endif
