/* The adapter for libgpiod 2. */
#include "hal/gpio_pin.h"

#include <errno.h>
#include <gpiod.h>
#include <stdlib.h>

#define EDGE_QUEUE_SIZE 256

struct gpio_pin {
    unsigned offset;
    struct gpiod_line_request *request;
    struct gpiod_edge_event_buffer *events;
    /* By mode and level. They are made beforehand, so that changing mode does not allocate. */
    struct gpiod_line_config *configs[PIN_MODE_COUNT][2];
};

static enum gpiod_line_value value_of(bool level)
{
    return level ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

static int describe(struct gpiod_line_settings *settings, enum pin_mode mode, bool level)
{
    if (mode == PIN_OPEN_DRAIN || mode == PIN_PUSH_PULL)
        return gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT) ||
               gpiod_line_settings_set_output_value(settings, value_of(level)) ||
               gpiod_line_settings_set_drive(settings, mode == PIN_OPEN_DRAIN
                                                           ? GPIOD_LINE_DRIVE_OPEN_DRAIN
                                                           : GPIOD_LINE_DRIVE_PUSH_PULL);
    static const enum gpiod_line_edge edges[] = {
        [PIN_INPUT] = GPIOD_LINE_EDGE_NONE,
        [PIN_FALLING] = GPIOD_LINE_EDGE_FALLING,
        [PIN_RISING] = GPIOD_LINE_EDGE_RISING,
        [PIN_BOTH_EDGES] = GPIOD_LINE_EDGE_BOTH,
    };

    return gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT) ||
           gpiod_line_settings_set_edge_detection(settings, edges[mode]);
}

static bool make_config(struct gpio_pin *pin, enum pin_mode mode, bool level)
{
    struct gpiod_line_settings *settings = gpiod_line_settings_new();
    struct gpiod_line_config *config = gpiod_line_config_new();
    const bool made = settings && config && describe(settings, mode, level) == 0 &&
                      gpiod_line_config_add_line_settings(config, &pin->offset, 1, settings) == 0;

    pin->configs[mode][level] = config;
    gpiod_line_settings_free(settings);
    return made;
}

/* Returns 0 or an errno value. */
static int request(struct gpio_pin *pin, const char *path, enum pin_mode mode, bool level)
{
    struct gpiod_request_config *config;
    struct gpiod_chip *chip;
    int failure;

    for (int each = 0; each < PIN_MODE_COUNT; each++)
        if (!make_config(pin, each, false) || !make_config(pin, each, true))
            return errno;
    pin->events = gpiod_edge_event_buffer_new(1);
    chip = pin->events ? gpiod_chip_open(path) : NULL;
    if (!chip)
        return errno;
    config = gpiod_request_config_new();
    if (config) {
        gpiod_request_config_set_consumer(config, GPIO_CONSUMER);
        gpiod_request_config_set_event_buffer_size(config, EDGE_QUEUE_SIZE);
        pin->request = gpiod_chip_request_lines(chip, config, pin->configs[mode][level]);
    }
    failure = pin->request ? 0 : errno;
    gpiod_request_config_free(config);
    gpiod_chip_close(chip);
    return failure;
}

struct gpio_pin *gpio_pin_open(const char *path, unsigned offset, enum pin_mode mode, bool level)
{
    struct gpio_pin *pin = calloc(1, sizeof(*pin));
    int failure;

    if (!pin)
        return NULL;
    pin->offset = offset;
    failure = request(pin, path, mode, level);
    if (pin->request)
        return pin;
    gpio_pin_close(pin);
    errno = failure;
    return NULL;
}

void gpio_pin_close(struct gpio_pin *pin)
{
    gpiod_line_request_release(pin->request);
    gpiod_edge_event_buffer_free(pin->events);
    for (int mode = 0; mode < PIN_MODE_COUNT; mode++) {
        gpiod_line_config_free(pin->configs[mode][false]);
        gpiod_line_config_free(pin->configs[mode][true]);
    }
    free(pin);
}

int gpio_pin_set_mode(struct gpio_pin *pin, enum pin_mode mode, bool level)
{
    return gpiod_line_request_reconfigure_lines(pin->request, pin->configs[mode][level]);
}

int gpio_pin_set(struct gpio_pin *pin, bool level)
{
    return gpiod_line_request_set_value(pin->request, pin->offset, value_of(level));
}

int gpio_pin_get(struct gpio_pin *pin)
{
    return gpiod_line_request_get_value(pin->request, pin->offset);
}

int gpio_pin_edge_fd(struct gpio_pin *pin)
{
    return gpiod_line_request_get_fd(pin->request);
}

int gpio_pin_read_edge(struct gpio_pin *pin, struct gpio_edge *edge)
{
    struct gpiod_edge_event *event;

    if (gpiod_line_request_read_edge_events(pin->request, pin->events, 1) < 1)
        return -1;
    event = gpiod_edge_event_buffer_get_event(pin->events, 0);
    edge->time_ns = (int64_t)gpiod_edge_event_get_timestamp_ns(event);
    edge->rising = gpiod_edge_event_get_event_type(event) == GPIOD_EDGE_EVENT_RISING_EDGE;
    return 0;
}

const char *gpio_library_version(void)
{
    return gpiod_api_version();
}
