/* Where a DQ wire meets the GPIO header. */
#ifndef HAL_DQ_WIRING_H
#define HAL_DQ_WIRING_H

#include "hal/gpio.h"

/* With no `sense` line, `drive` does both. An inverted drive line goes high to pull DQ low. */
struct dq_wiring {
    struct gpio_spec drive, sense;
};

/* Refuses what no circuit can do: one inverted line, or the same line twice. */
int dq_wiring_check(const struct dq_wiring *wiring, struct error *error);
/* Lets go of a wire that a killed process may have left low. */
int dq_wiring_release(const char *gpio_chip, const struct dq_wiring *wiring, struct error *error);
/*
 * Lets go of every wire that this process has open, for good. It is async-signal-safe, for a
 * handler that then lets the process die, and takes a few milliseconds.
 */
void dq_wiring_release_all(void);

#endif
