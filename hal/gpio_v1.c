/* The adapter for libgpiod 1.6. */
#include "hal/gpio_pin.h"

#include <errno.h>
#include <gpiod.h>
#include <stdlib.h>

#include "hal/clock.h"

struct gpio_pin {
    struct gpiod_chip *chip;
    struct gpiod_line *line;
};

static int request(struct gpio_pin *pin, enum pin_mode mode, bool level)
{
    static const int types[PIN_MODE_COUNT] = {
        [PIN_INPUT] = GPIOD_LINE_REQUEST_DIRECTION_INPUT,
        [PIN_FALLING] = GPIOD_LINE_REQUEST_EVENT_FALLING_EDGE,
        [PIN_RISING] = GPIOD_LINE_REQUEST_EVENT_RISING_EDGE,
        [PIN_BOTH_EDGES] = GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES,
        [PIN_OPEN_DRAIN] = GPIOD_LINE_REQUEST_DIRECTION_OUTPUT,
        [PIN_PUSH_PULL] = GPIOD_LINE_REQUEST_DIRECTION_OUTPUT,
    };
    const struct gpiod_line_request_config config = {
        .consumer = GPIO_CONSUMER,
        .request_type = types[mode],
        .flags = mode == PIN_OPEN_DRAIN ? GPIOD_LINE_REQUEST_FLAG_OPEN_DRAIN : 0,
    };

    return gpiod_line_request(pin->line, &config, level);
}

struct gpio_pin *gpio_pin_open(const char *path, unsigned offset, enum pin_mode mode, bool level)
{
    struct gpio_pin *pin = calloc(1, sizeof(*pin));
    int failure;

    if (!pin)
        return NULL;
    pin->chip = gpiod_chip_open(path);
    if (pin->chip)
        pin->line = gpiod_chip_get_line(pin->chip, offset);
    if (pin->line && request(pin, mode, level) == 0)
        return pin;
    failure = errno;
    gpio_pin_close(pin);
    errno = failure;
    return NULL;
}

void gpio_pin_close(struct gpio_pin *pin)
{
    if (pin->chip)
        gpiod_chip_close(pin->chip);
    free(pin);
}

/*
 * This API cannot add edges to a line that it holds. The library frees a small block and takes one
 * of the same size again, which glibc serves from the thread's own cache without a lock.
 */
int gpio_pin_set_mode(struct gpio_pin *pin, enum pin_mode mode, bool level)
{
    gpiod_line_release(pin->line);
    return request(pin, mode, level);
}

int gpio_pin_set(struct gpio_pin *pin, bool level)
{
    return gpiod_line_set_value(pin->line, level);
}

int gpio_pin_get(struct gpio_pin *pin)
{
    return gpiod_line_get_value(pin->line);
}

int gpio_pin_edge_fd(struct gpio_pin *pin)
{
    return gpiod_line_event_get_fd(pin->line);
}

int gpio_pin_read_edge(struct gpio_pin *pin, struct gpio_edge *edge)
{
    struct gpiod_line_event event;

    if (gpiod_line_event_read(pin->line, &event) < 0)
        return -1;
    edge->time_ns = event.ts.tv_sec * NS_PER_S + event.ts.tv_nsec;
    edge->rising = event.event_type == GPIOD_LINE_EVENT_RISING_EDGE;
    return 0;
}

const char *gpio_library_version(void)
{
    return gpiod_version_string();
}
