/* One GPIO line, through whichever libgpiod the build found. */
#ifndef HAL_GPIO_H
#define HAL_GPIO_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/text/error.h"

#define GPIO_CHIP_NAME_SIZE 128

/* A line as settings name it: "20", or "!20" if it is inverted. All zeros is no line. */
struct gpio_spec {
    bool used;
    bool inverted;
    unsigned offset;
};

/* Levels and edges below are logical: an inverted line's are the opposite of its pin's. */
enum gpio_mode {
    GPIO_INPUT,
    GPIO_INPUT_FALLING, /* an input that queues its falling edges */
    GPIO_INPUT_EDGES,   /* an input that queues both kinds */
    GPIO_OPEN_DRAIN,
    GPIO_OUTPUT,
};

struct gpio_edge {
    int64_t time_ns; /* the kernel's stamp, on clock_now_ns()'s scale */
    bool rising;
};

struct gpio_line;

/*
 * `chip` is a label, a path, or "" for the Raspberry Pi header's. An output starts at `level`.
 * Returns NULL, with the cause and the remedy, if the chip or line is missing, busy or forbidden.
 */
struct gpio_line *gpio_line_open(const char *chip, struct gpio_spec spec, enum gpio_mode mode,
                                 bool level, struct error *error);
/* Takes NULL. A Pi's output keeps its last level afterwards, so set a safe one first. */
void gpio_line_close(struct gpio_line *line);
int gpio_line_set(struct gpio_line *line, bool level); /* 0, or -1 with errno */
int gpio_line_get(struct gpio_line *line);             /* 0 or 1, or -1 with errno */
/*
 * Turns the line round, as if it had been opened anew. Turning edges on may take milliseconds on a
 * busy machine, and edges in that time are lost. 0, or -1 with errno.
 */
int gpio_line_set_mode(struct gpio_line *line, enum gpio_mode mode, bool level);
/* The oldest queued edge: 1, or 0 if there is none by `deadline_ns`, or -1 with errno. */
int gpio_line_next_edge(struct gpio_line *line, int64_t deadline_ns, struct gpio_edge *edge);
/* The version of libgpiod in use. */
const char *gpio_library_version(void);

#endif
