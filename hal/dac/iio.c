/* Any DAC that has a Linux IIO driver, through its files in sysfs. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "hal/dac/driver.h"
#include "hal/sysfs.h"
#include "lib/text/text.h"

#define UV_PER_MV 1000.0

static bool read_number(const char *folder, const char *const *prefixes, const char *suffix,
                        double *value)
{
    char path[IIO_PATH_SIZE], text[IIO_VALUE_SIZE];

    return iio_find_file(folder, prefixes, suffix, path) &&
           sysfs_read(path, text, sizeof(text)) == 0 && text_to_double(text, value);
}

static int cannot_write(const char *path, struct error *error)
{
    const bool forbidden = errno == EACCES || errno == EPERM || errno == EROFS;

    return error_set(error, "cannot write %s: %s; %s", path, strerror(errno),
                     forbidden
                         ? "let the daemon's user write it, as the manual's stimulus page shows"
                         : "check the DAC, and that stimulus.vref_v is its full scale");
}

static int open_output(const char *folder, double vref_v, struct dac_output *output,
                       struct error *error)
{
    char own[32], powerdown[IIO_PATH_SIZE];
    const char *const only_own[] = {own, NULL};
    const char *const prefixes[] = {own, "out_voltage", "out", NULL};
    double scale_mv = 0, powered_down = 0;

    snprintf(own, sizeof(own), "out_voltage%d", output->channel);
    if (!iio_find_file(folder, only_own, "raw", output->path) ||
        !read_number(folder, prefixes, "scale", &scale_mv) || scale_mv <= 0)
        return error_set(error,
                         "%s has no %s_raw with a scale; check stimulus.device and its channels",
                         folder, own);
    if (access(output->path, W_OK) < 0)
        return cannot_write(output->path, error);
    output->step_uv = scale_mv * UV_PER_MV;
    read_number(folder, prefixes, "offset", &output->offset);
    /* Many drivers do not publish their top code. */
    if (!iio_read_range(folder, prefixes, &output->low_code, &output->high_code))
        output->high_code = round(vref_v * 1e6 / output->step_uv - output->offset) - 1;
    /* Some start with their outputs off. */
    if (read_number(folder, prefixes, "powerdown", &powered_down) && powered_down != 0 &&
        iio_find_file(folder, prefixes, "powerdown", powerdown) &&
        sysfs_write(powerdown, "0\n") < 0)
        return cannot_write(powerdown, error);
    return 0;
}

static int open_dac(struct dac *dac, struct error *error)
{
    char folder[IIO_FOLDER_SIZE];

    if (iio_locate(dac->config.device, "stimulus.device", folder, error) < 0)
        return -1;
    for (int pin = 0; pin < DAC_PIN_COUNT; pin++)
        if (open_output(folder, dac->config.vref_v, &dac->outputs[pin], error) < 0)
            return -1;
    return 0;
}

static int write_codes(struct dac *dac, const long codes[DAC_PIN_COUNT], struct error *error)
{
    for (int pin = 0; pin < DAC_PIN_COUNT; pin++) {
        char text[IIO_VALUE_SIZE];

        snprintf(text, sizeof(text), "%ld\n", codes[pin]);
        if (sysfs_write(dac->outputs[pin].path, text) < 0)
            return cannot_write(dac->outputs[pin].path, error);
    }
    return 0;
}

const struct dac_driver iio_dac_driver = {open_dac, write_codes};
