/* The table of DACs, the check of the settings against it, and the way from volts to codes. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "hal/dac/driver.h"
#include "lib/text/text.h"

static const struct dac_part {
    const char *name;
    const struct dac_driver *driver;
    const char *device; /* the default */
    int spi_mode;       /* -1 if a kernel driver owns the part */
    long channels;
    const char *channel_help;
} parts[] = {
    {"dac8552", &dac8552_driver, "/dev/spidev0.0", DAC8552_SPI_MODE, 2, "0 for A or 1 for B"},
    {"iio", &iio_dac_driver, "", -1, 256, "the N of its out_voltageN_raw"},
};

static const char *const channel_settings[DAC_PIN_COUNT] = {"stimulus.sr_channel",
                                                            "stimulus.sb_channel"};

const char *dac_type_at(size_t index)
{
    return index < COUNT_OF(parts) ? parts[index].name : NULL;
}

static const struct dac_part *find_part(const char *name, struct error *error)
{
    char choices[64] = "";

    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (strcasecmp(parts[i].name, name) == 0)
            return &parts[i];
        text_list_add(choices, sizeof(choices), parts[i].name);
    }
    error_set_about(error, "stimulus.type", "stimulus.type: \"%s\" is not a DAC; choose from %s",
                    name, choices);
    return NULL;
}

static int resolve(struct dac *dac, const struct dac_part *part, const struct dac_config *config,
                   struct error *error)
{
    *dac = (struct dac){.config = *config, .driver = part->driver};
    if (!config->device[0])
        text_copy(dac->config.device, sizeof(dac->config.device), part->device);
    if (!dac->config.device[0])
        return error_set_about(
            error, "stimulus.device",
            "stimulus.device: give the IIO device's name, such as mcp4728, or its folder");
    if (config->cs.used && part->spi_mode < 0)
        return error_set_about(error, "stimulus.cs",
                               "stimulus.cs: the %s DAC uses no chip select line; set it to none",
                               part->name);
    for (int pin = 0; pin < DAC_PIN_COUNT; pin++) {
        const char *text = config->paths[pin].channel;
        long channel = pin;

        if (text[0] && (!text_to_long(text, &channel) || channel < 0 || channel >= part->channels))
            return error_set_about(error, channel_settings[pin],
                                   "%s: \"%s\" is not an output of the %s DAC; give %s",
                                   channel_settings[pin], text, part->name, part->channel_help);
        dac->outputs[pin].channel = (int)channel;
    }
    if (dac->outputs[DAC_SR].channel == dac->outputs[DAC_SB].channel)
        return error_set_about(
            error, channel_settings[config->paths[DAC_SR].channel[0] ? DAC_SR : DAC_SB],
            "stimulus.sr_channel and stimulus.sb_channel are both output %d; give each its own",
            dac->outputs[DAC_SR].channel);
    return 0;
}

int dac_check_config(const struct dac_config *config, const struct adc_config *adc,
                     struct error *error)
{
    const struct dac_part *part = find_part(config->type, error);
    struct adc_traits beside;
    struct dac dac;

    if (!part || resolve(&dac, part, config, error) < 0)
        return -1;
    adc_describe(adc, &beside);
    if (part->spi_mode < 0 || strcmp(dac.config.device, beside.device) != 0)
        return 0;
    if (!config->cs.used || !adc->cs.used)
        return error_set_about(
            error, "stimulus.type",
            "the DAC and the ADC are both on %s, so each would take the other's frames; "
            "set source.cs and stimulus.cs (22 and 23 on Waveshare's board), or give the DAC its "
            "own stimulus.device",
            beside.device);
    if (part->spi_mode != beside.spi_mode)
        return error_set_about(
            error, "stimulus.type",
            "the %s and the %s need different SPI modes; give the DAC its own stimulus.device",
            part->name, adc->type);
    return 0;
}

struct dac *dac_open(const struct dac_config *config, struct error *error)
{
    const struct dac_part *part = find_part(config->type, error);
    struct dac *dac;

    if (!part)
        return NULL;
    dac = calloc(1, sizeof(*dac));
    if (!dac) {
        error_no_memory(error);
        return NULL;
    }
    if (resolve(dac, part, config, error) < 0 || dac->driver->open(dac, error) < 0) {
        dac_close(dac);
        return NULL;
    }
    return dac;
}

void dac_close(struct dac *dac)
{
    if (!dac)
        return;
    spi_close(dac->spi);
    free(dac);
}

double dac_step_uv(const struct dac *dac, enum dac_pin pin)
{
    return dac->outputs[pin].step_uv;
}

int dac_write(struct dac *dac, const double output_uv[DAC_PIN_COUNT], struct error *error)
{
    long codes[DAC_PIN_COUNT];

    for (int pin = 0; pin < DAC_PIN_COUNT; pin++) {
        const struct dac_output *output = &dac->outputs[pin];
        const double code = output_uv[pin] / output->step_uv - output->offset;

        codes[pin] = lround(fmax(fmin(code, output->high_code), output->low_code));
    }
    return dac->driver->write(dac, codes, error);
}
