/* Where a DQ wire meets the GPIO header. */
#ifndef HAL_DQ_WIRING_H
#define HAL_DQ_WIRING_H

#include "hal/gpio.h"

/* With no `sense` line, `drive` does both. An inverted drive line goes high to pull DQ low. */
struct dq_wiring {
    struct gpio_spec drive, sense;
};

#endif
