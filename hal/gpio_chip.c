/* The kernel is asked directly here: two ioctls do for both of libgpiod's APIs. */
#include "hal/gpio_chip.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/text/text.h"

#define DEVICE_PREFIX "gpiochip"

static const char *const header_labels[] = {"pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835",
                                            NULL};

/* Returns 0 or an errno value. */
static int ask(const char *path, unsigned long request, void *answer)
{
    const int fd = open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    int failure;

    if (fd < 0)
        return errno;
    failure = ioctl(fd, request, answer) < 0 ? errno : 0;
    close(fd);
    return failure;
}

static int describe(const char *path, struct gpio_chip *chip, struct error *error)
{
    struct gpiochip_info info = {0};
    /* libgpiod 1 refuses a link, such as the gpiochip4 that Raspberry Pi OS adds. */
    const int failure =
        realpath(path, chip->path) ? ask(chip->path, GPIO_GET_CHIPINFO_IOCTL, &info) : errno;

    if (failure == EACCES || failure == EPERM)
        return error_set_kind(error, ERROR_NOT_ALLOWED,
                              "no permission to open %s: add this user to the group that owns it "
                              "(gpio on a Raspberry Pi), and log in again",
                              path);
    if (failure == ENOENT)
        return error_set_kind(error, ERROR_NOT_FOUND,
                              "there is no GPIO chip %s: check gpio.chip against gpiodetect", path);
    if (failure)
        return error_set(error, "%s is not a usable GPIO chip (%s): check gpio.chip", path,
                         strerror(failure));
    text_copy(chip->label, sizeof(chip->label), info.label);
    chip->line_count = info.lines;
    return 0;
}

static int find_by_label(const char *label, struct gpio_chip *chip, struct error *error)
{
    char others[ERROR_TEXT_SIZE / 2] = "";
    bool found = false, forbidden = false;
    struct error skipped;
    glob_t paths = {0};

    glob("/dev/" DEVICE_PREFIX "*", 0, NULL, &paths);
    for (size_t i = 0; i < paths.gl_pathc && !found; i++) {
        if (describe(paths.gl_pathv[i], chip, &skipped) == 0) {
            found = *label ? strcmp(chip->label, label) == 0
                           : text_find(header_labels, chip->label) >= 0;
            text_list_add(others, sizeof(others), chip->label);
        } else if (skipped.kind == ERROR_NOT_ALLOWED && !forbidden) {
            forbidden = true;
            *error = skipped;
        }
    }
    globfree(&paths);
    if (found)
        return 0;
    if (forbidden)
        return -1;
    if (!*others)
        return error_set_kind(error, ERROR_NOT_FOUND,
                              "this machine has no GPIO chip (/dev/" DEVICE_PREFIX "*)");
    if (!*label)
        return error_set_kind(error, ERROR_NOT_FOUND,
                              "no GPIO chip is a Raspberry Pi header's: set gpio.chip to one of %s",
                              others);
    return error_set_kind(error, ERROR_NOT_FOUND,
                          "no GPIO chip is labelled \"%s\": set gpio.chip to one of %s", label,
                          others);
}

int gpio_chip_find(const char *name, struct gpio_chip *chip, struct error *error)
{
    char path[PATH_MAX];

    if (strchr(name, '/'))
        return describe(name, chip, error);
    if (strncmp(name, DEVICE_PREFIX, strlen(DEVICE_PREFIX)) != 0)
        return find_by_label(name, chip, error);
    snprintf(path, sizeof(path), "/dev/%s", name);
    return describe(path, chip, error);
}

void gpio_chip_line_user(const struct gpio_chip *chip, unsigned offset,
                         char user[GPIO_CHIP_NAME_SIZE])
{
    struct gpio_v2_line_info info = {.offset = offset};
    const int failure = ask(chip->path, GPIO_V2_GET_LINEINFO_IOCTL, &info);

    text_copy(user, GPIO_CHIP_NAME_SIZE, failure ? "" : info.consumer);
}
