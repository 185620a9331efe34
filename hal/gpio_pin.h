/*
 * What an adapter for one libgpiod API provides to gpio.c. Levels and edges are the pin's own.
 * A failure is NULL or -1, with errno.
 */
#ifndef HAL_GPIO_PIN_H
#define HAL_GPIO_PIN_H

#include "hal/gpio.h"

#define GPIO_CONSUMER "bqbench"

enum pin_mode {
    PIN_INPUT,
    PIN_FALLING,
    PIN_RISING,
    PIN_BOTH_EDGES,
    PIN_OPEN_DRAIN,
    PIN_PUSH_PULL,
    PIN_MODE_COUNT
};

struct gpio_pin;

struct gpio_pin *gpio_pin_open(const char *path, unsigned offset, enum pin_mode mode, bool level);
void gpio_pin_close(struct gpio_pin *pin);
int gpio_pin_set_mode(struct gpio_pin *pin, enum pin_mode mode, bool level);
/* One ioctl and nothing else, so that a signal handler may call it. */
int gpio_pin_set(struct gpio_pin *pin, bool level);
int gpio_pin_get(struct gpio_pin *pin);
/* Readable while an edge is queued. It may change with the mode. */
int gpio_pin_edge_fd(struct gpio_pin *pin);
/* Blocks unless an edge is queued. */
int gpio_pin_read_edge(struct gpio_pin *pin, struct gpio_edge *edge);

#endif
