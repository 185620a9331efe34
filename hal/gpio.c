/* What the two libgpiod adapters share: inversion, waiting, and the words of each error. */
#include "hal/gpio.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "hal/clock.h"
#include "hal/gpio_chip.h"
#include "hal/gpio_pin.h"

/* Inversion is done here, not by the kernel, whose two APIs differ over an inverted line's edges.
 */
struct gpio_line {
    struct gpio_pin *pin;
    bool inverted;
};

static enum pin_mode pin_mode_of(enum gpio_mode mode, bool inverted)
{
    static const enum pin_mode modes[] = {
        [GPIO_INPUT] = PIN_INPUT,
        [GPIO_INPUT_FALLING] = PIN_FALLING,
        [GPIO_INPUT_EDGES] = PIN_BOTH_EDGES,
        [GPIO_OPEN_DRAIN] = PIN_OPEN_DRAIN,
        [GPIO_OUTPUT] = PIN_PUSH_PULL,
    };

    return mode == GPIO_INPUT_FALLING && inverted ? PIN_RISING : modes[mode];
}

static void explain(const struct gpio_chip *chip, unsigned offset, int failure, struct error *error)
{
    char user[GPIO_CHIP_NAME_SIZE];

    if (failure != EBUSY) {
        error_set_kind(error, ERROR_INTERNAL, "cannot use line %u of %s (%s): %s", offset,
                       chip->label, chip->path, strerror(failure));
        return;
    }
    gpio_chip_line_user(chip, offset, user);
    error_set_kind(error, ERROR_CONFLICT,
                   "line %u of %s is in use by %s: stop that, or choose another line", offset,
                   chip->label, *user ? user : "the kernel or another program");
}

struct gpio_line *gpio_line_open(const char *chip, struct gpio_spec spec, enum gpio_mode mode,
                                 bool level, struct error *error)
{
    struct gpio_chip found;
    struct gpio_line *line;

    if (gpio_chip_find(chip, &found, error) < 0)
        return NULL;
    if (spec.offset >= found.line_count) {
        error_set(error, "%s has no line %u: its lines are 0 to %u, by GPIO number, not pin number",
                  found.label, spec.offset, found.line_count - 1);
        return NULL;
    }
    line = malloc(sizeof(*line));
    if (line) {
        line->inverted = spec.inverted;
        line->pin = gpio_pin_open(found.path, spec.offset, pin_mode_of(mode, spec.inverted),
                                  level != spec.inverted);
        if (line->pin)
            return line;
    }
    explain(&found, spec.offset, errno, error);
    free(line);
    return NULL;
}

void gpio_line_close(struct gpio_line *line)
{
    if (line)
        gpio_pin_close(line->pin);
    free(line);
}

int gpio_line_set(struct gpio_line *line, bool level)
{
    return gpio_pin_set(line->pin, level != line->inverted);
}

int gpio_line_get(struct gpio_line *line)
{
    const int level = gpio_pin_get(line->pin);

    return level < 0 ? -1 : level != line->inverted;
}

int gpio_line_set_mode(struct gpio_line *line, enum gpio_mode mode, bool level)
{
    return gpio_pin_set_mode(line->pin, pin_mode_of(mode, line->inverted), level != line->inverted);
}

int gpio_line_next_edge(struct gpio_line *line, int64_t deadline_ns, struct gpio_edge *edge)
{
    struct pollfd queue = {.fd = gpio_pin_edge_fd(line->pin), .events = POLLIN};
    int ready;

    if (queue.fd < 0)
        return -1;
    do {
        const int64_t now_ns = clock_now_ns();
        const int64_t wait_ns = deadline_ns > now_ns ? deadline_ns - now_ns : 0;
        const struct timespec wait = clock_timespec(wait_ns);

        ready = ppoll(&queue, 1, &wait, NULL);
    } while (ready < 0 && errno == EINTR);
    if (ready <= 0)
        return ready;
    if (gpio_pin_read_edge(line->pin, edge) < 0)
        return -1;
    edge->rising = edge->rising != line->inverted;
    return 1;
}
