/* Any ADC that has a Linux IIO driver, through its files in sysfs. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hal/adc/driver.h"
#include "hal/clock.h"
#include "hal/iio.h"
#include "hal/sysfs.h"
#include "lib/text/text.h"

#define RETRY_NS (10 * NS_PER_MS)
#define UV_PER_MV 1000.0

/* Millivolts are (value + offset) x scale. A path is "" if there is no such file. */
struct input {
    const char *name;
    bool is_pair;
    char value_path[IIO_PATH_SIZE], scale_path[IIO_PATH_SIZE], offset_path[IIO_PATH_SIZE];
    bool has_range;
    double low_code, high_code;
    double step_uv;
};

struct iio {
    char folder[IIO_FOLDER_SIZE];
    struct input sr, sb;
};

/* "le:s12/16>>4": signed, 12 bits. */
static bool parse_type(const char *text, struct input *input)
{
    const char *sign = strchr(text, ':');
    const long bits = sign && sign[1] ? strtol(sign + 2, NULL, 10) : 0;

    if (bits < 2 || bits > 32)
        return false;
    input->low_code = sign[1] == 's' ? -ldexp(1, (int)bits - 1) : 0;
    input->high_code = input->low_code + ldexp(1, (int)bits) - 1;
    return true;
}

static bool find_range(const char *folder, const char *const *prefixes, struct input *input)
{
    char path[IIO_PATH_SIZE], text[IIO_VALUE_SIZE];

    if (iio_read_range(folder, prefixes, &input->low_code, &input->high_code))
        return true;
    snprintf(path, sizeof(path), "%s/scan_elements/%s_type", folder, prefixes[0]);
    return sysfs_read(path, text, sizeof(text)) == 0 && parse_type(text, input);
}

static int find_input(const char *folder, const char *name, struct adc_channel channel,
                      struct input *input, struct error *error)
{
    const bool is_pair = channel.minus != ADC_NO_PIN;
    char own[48];
    const char *const only_own[] = {own, NULL};
    const char *const prefixes[] = {own, is_pair ? "in_voltage-voltage" : "in_voltage",
                                    "in_voltage", "in", NULL};

    input->name = name;
    input->is_pair = is_pair;
    if (is_pair)
        snprintf(own, sizeof(own), "in_voltage%d-voltage%d", channel.plus, channel.minus);
    else
        snprintf(own, sizeof(own), "in_voltage%d", channel.plus);

    if (iio_find_file(folder, only_own, "raw", input->value_path) &&
        iio_find_file(folder, prefixes, "scale", input->scale_path)) {
        iio_find_file(folder, prefixes, "offset", input->offset_path);
        input->has_range = find_range(folder, prefixes, input);
        return 0;
    }
    if (iio_find_file(folder, only_own, "input", input->value_path))
        return 0;
    return error_set(error, "%s has no %s_raw with a scale, and no %s_input; check %s's channel",
                     folder, own, own, name);
}

static enum adc_result start(struct adc *adc, struct error *error)
{
    struct iio *state = adc->state;

    if (iio_locate(adc->config.device, "source.device", state->folder, error) < 0 ||
        find_input(state->folder, "SR", adc->sr, &state->sr, error) < 0 ||
        find_input(state->folder, "SB", adc->sb, &state->sb, error) < 0)
        return ADC_READ_FAILED;
    if (adc->config.vref_v == 0 && !(state->sr.has_range && state->sb.has_range))
        error_set(&adc->warning, "the IIO driver does not give its range, so a clipped input goes "
                                 "unnoticed; set source.vref_v to the ADC's full scale");
    return ADC_READ_OK;
}

/* Leaves `value` alone if `path` is "". A driver's read may fail once and work the next time. */
static int read_number(struct adc *adc, const char *path, double *value, struct error *error)
{
    char text[IIO_VALUE_SIZE];

    if (!path[0])
        return 0;
    for (int try = 0; try < ADC_READ_TRIES; try++) {
        if (try > 0)
            clock_sleep_until(clock_now_ns() + RETRY_NS);
        if (sysfs_read(path, text, sizeof(text)) < 0) {
            error_set(error, "cannot read %s: %s; check the ADC, and that nothing else is using it",
                      path, strerror(errno));
        } else if (!text_to_double(text, value)) {
            error_set(error, "%s holds \"%s\", which is not a number; check source.device", path,
                      text);
        } else {
            adc->corrupt_frames += (unsigned)try;
            return 0;
        }
    }
    return -1;
}

/* The scale is read every time, because anyone may change it while the bench runs. */
static enum adc_result measure(struct adc *adc, struct input *input, double *uv,
                               struct error *error)
{
    const double vref_uv = adc->config.vref_v * UV_PER_V, low_uv = input->is_pair ? -vref_uv : 0;
    double code = 0, offset = 0, scale = 1, code_uv;

    if (read_number(adc, input->value_path, &code, error) < 0 ||
        read_number(adc, input->scale_path, &scale, error) < 0 ||
        read_number(adc, input->offset_path, &offset, error) < 0)
        return ADC_READ_FAILED;
    code_uv = scale * UV_PER_MV;
    *uv = (code + offset) * code_uv;
    if (scale == 0 || !isfinite(*uv)) {
        error_set(error, "the IIO driver's scale for %s is %g; check the ADC's reference",
                  input->name, scale);
        return ADC_READ_FAILED;
    }
    input->step_uv = input->scale_path[0] ? fabs(code_uv) : 0;
    if (input->has_range && (code <= input->low_code || code >= input->high_code))
        return adc_clipped(adc, input->name, (input->low_code + offset) * code_uv,
                           (input->high_code + offset) * code_uv, error);
    /* The last code lies one step below the full scale; the half is for a rounded scale. */
    if (vref_uv > 0 && (*uv <= low_uv + input->step_uv / 2 ||
                        *uv >= vref_uv - 1.5 * (input->scale_path[0] ? input->step_uv : UV_PER_MV)))
        return adc_clipped(adc, input->name, low_uv, vref_uv, error);
    return ADC_READ_OK;
}

static enum adc_result read_sample(struct adc *adc, struct adc_sample *sample, struct error *error)
{
    struct iio *state = adc->state;
    enum adc_result result;

    clock_sleep_until(clock_now_ns() + adc_dithered_period_ns(adc));
    result = measure(adc, &state->sr, &sample->sr_uv, error);
    adc->sr_step_uv = state->sr.step_uv;
    if (result != ADC_READ_OK)
        return result;
    return measure(adc, &state->sb, &sample->sb_uv, error);
}

const struct adc_driver iio_driver = {sizeof(struct iio), start, read_sample};
