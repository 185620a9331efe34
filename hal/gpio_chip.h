/* Finds a GPIO chip's device. Its number differs between boards and kernels; its label does not. */
#ifndef HAL_GPIO_CHIP_H
#define HAL_GPIO_CHIP_H

#include <limits.h>

#include "hal/gpio.h"

struct gpio_chip {
    char path[PATH_MAX];
    char label[GPIO_CHIP_NAME_SIZE];
    unsigned line_count;
};

/* `name` is a label, a path, a name in /dev, or "" for the Raspberry Pi header's chip. */
int gpio_chip_find(const char *name, struct gpio_chip *chip, struct error *error);
/* The name of whatever holds a line, or "" if the kernel gives none. */
void gpio_chip_line_user(const struct gpio_chip *chip, unsigned offset,
                         char user[GPIO_CHIP_NAME_SIZE]);

#endif
