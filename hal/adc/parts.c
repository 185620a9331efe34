/* The table of ADCs, and the check of the settings against it. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "hal/adc/driver.h"
#include "lib/text/text.h"

#define FIRST_I2C_ADDRESS 0x40
#define LAST_I2C_ADDRESS 0x4f

static const char *const default_devices[] = {
    [ADC_ON_SPI] = "/dev/spidev0.0", [ADC_ON_I2C] = "/dev/i2c-1", [ADC_IN_KERNEL] = ""};

static const struct adc_part parts[] = {
    {.name = "ads131m02",
     .driver = &ads131m02_driver,
     .sr_channel = "1",
     .sb_channel = "0",
     .channels = 2,
     .has_drdy = true,
     .lag_samples = 2,
     .spi_hz = 2000000,
     .spi_mode = 1,
     .bits = 24,
     .vref_v = 1.2},
    {.name = "ads1256",
     .driver = &ads1256_driver,
     .sr_channel = "0-1",
     .sb_channel = "2",
     .channels = 8,
     .has_pairs = true,
     .has_drdy = true,
     .spi_hz = 1500000,
     .spi_mode = 1,
     .bits = 24,
     .vref_v = 2.5,
     .min_vref_v = 0.5,
     .max_vref_v = 2.6},
    {.name = "mcp3208",
     .driver = &mcp3x08_driver,
     .sr_channel = "0",
     .sb_channel = "1",
     .channels = 8,
     .takes_instants = true,
     .spi_hz = 1000000,
     .bits = 12,
     .vref_v = 3.3,
     .min_vref_v = 0.25,
     .max_vref_v = 5.5},
    {.name = "mcp3008",
     .driver = &mcp3x08_driver,
     .sr_channel = "0",
     .sb_channel = "1",
     .channels = 8,
     .takes_instants = true,
     .spi_hz = 1000000,
     .bits = 10,
     .vref_v = 3.3,
     .min_vref_v = 0.25,
     .max_vref_v = 5.5},
    {.name = "ina228",
     .driver = &ina228_driver,
     .bus = ADC_ON_I2C,
     .reads_pack = true,
     .lag_samples = 1,
     .bits = 20},
    {.name = "ina226",
     .driver = &ina226_driver,
     .bus = ADC_ON_I2C,
     .reads_pack = true,
     .lag_samples = 1,
     .bits = 16},
    {.name = "iio",
     .driver = &iio_driver,
     .bus = ADC_IN_KERNEL,
     .sr_channel = "0",
     .sb_channel = "1",
     .channels = 256,
     .has_pairs = true,
     .takes_instants = true,
     .lag_samples = 1,
     .min_vref_v = 0.01,
     .max_vref_v = 100},
};

const char *adc_type_at(size_t index)
{
    return index < COUNT_OF(parts) ? parts[index].name : NULL;
}

static const struct adc_part *find_part(const char *name, struct error *error)
{
    char choices[128] = "";

    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (strcasecmp(parts[i].name, name) == 0)
            return &parts[i];
        text_list_add(choices, sizeof(choices), parts[i].name);
    }
    error_set_about(error, "source.type", "source.type: \"%s\" is not an ADC; choose from %s", name,
                    choices);
    return NULL;
}

/* Moves `text` past the pin's number. */
static bool take_pin(const struct adc_part *part, const char **text, int *pin)
{
    char *end;
    long number;

    if (!isdigit((unsigned char)**text))
        return false;
    number = strtol(*text, &end, 10);
    *text = end;
    *pin = (int)number;
    return number < part->channels;
}

static int parse_channel(const struct adc_part *part, const char *setting, const char *text,
                         struct adc_channel *channel, struct error *error)
{
    const char *rest = text;
    bool valid = take_pin(part, &rest, &channel->plus);

    channel->minus = ADC_NO_PIN;
    if (valid && part->has_pairs && *rest == '-') {
        rest++;
        /* A kernel driver may number a pair's two ends apart, so that its first pair is 0-0. */
        valid = take_pin(part, &rest, &channel->minus) &&
                (channel->minus != channel->plus || part->bus == ADC_IN_KERNEL);
    }
    if (!valid || *rest)
        return error_set_about(
            error, setting, "%s: \"%s\" is not a channel of the %s ADC; give 0 to %d%s", setting,
            text, part->name, part->channels - 1, part->has_pairs ? ", or a pair such as 0-1" : "");
    return 0;
}

static int check_lines(const struct adc_part *part, const struct adc_config *config,
                       struct error *error)
{
    if (config->drdy.used && !part->has_drdy)
        return error_set_about(error, "source.drdy",
                               "source.drdy: the %s ADC uses no DRDY line; set it to none",
                               part->name);
    if (config->cs.used && part->bus != ADC_ON_SPI)
        return error_set_about(error, "source.cs",
                               "source.cs: the %s ADC uses no chip select line; set it to none",
                               part->name);
    if (config->drdy.used && config->cs.used && config->drdy.offset == config->cs.offset)
        return error_set_about(error, "source.drdy",
                               "source.drdy and source.cs are both line %u; give each its own",
                               config->cs.offset);
    return 0;
}

static int check_vref(const struct adc_part *part, double vref_v, struct error *error)
{
    if (vref_v == part->vref_v || (vref_v >= part->min_vref_v && vref_v <= part->max_vref_v))
        return 0;
    if (part->max_vref_v == 0 && part->vref_v == 0)
        return error_set_about(error, "source.vref_v",
                               "source.vref_v: the %s has its own reference; leave it out",
                               part->name);
    if (part->max_vref_v == 0)
        return error_set_about(error, "source.vref_v",
                               "source.vref_v: the %s has its own %g V reference; leave it out",
                               part->name, part->vref_v);
    return error_set_about(error, "source.vref_v",
                           "source.vref_v: %g does not suit the %s ADC; give %g to %g", vref_v,
                           part->name, part->min_vref_v, part->max_vref_v);
}

static int check_device(const struct adc_part *part, const struct adc_config *config,
                        struct error *error)
{
    const bool is_spi = strcmp(config->device, default_devices[ADC_ON_SPI]) == 0;

    if (part->bus == ADC_IN_KERNEL && (!config->device[0] || is_spi))
        return error_set_about(error, "source.device",
                               "source.device: give the IIO device's name, such as ads1015, or "
                               "its folder, such as /sys/bus/iio/devices/iio:device0");
    if (part->bus != ADC_ON_I2C && config->address)
        return error_set_about(error, "source.address",
                               "source.address: the %s ADC has no I2C address; leave it out",
                               part->name);
    if (part->bus != ADC_ON_I2C)
        return 0;
    if (is_spi)
        return error_set_about(error, "source.device",
                               "source.device: the %s is on an I2C bus, such as %s", part->name,
                               default_devices[ADC_ON_I2C]);
    if (config->address < FIRST_I2C_ADDRESS || config->address > LAST_I2C_ADDRESS)
        return error_set_about(error, "source.address",
                               "source.address: 0x%02X is not an %s's; give 0x%02X to 0x%02X",
                               config->address, part->name, FIRST_I2C_ADDRESS, LAST_I2C_ADDRESS);
    return 0;
}

static int resolve_channels(struct adc *adc, struct error *error)
{
    const struct adc_part *part = adc->part;
    struct adc_config *config = &adc->config;

    if (!part->channels && !config->sr_channel[0] && !config->sb_channel[0])
        return 0;
    if (!part->channels) {
        const char *setting = config->sr_channel[0] ? "source.sr_channel" : "source.sb_channel";

        return error_set_about(error, setting,
                               "%s: the %s has no channels to choose from; leave it out", setting,
                               part->name);
    }
    if (!config->sr_channel[0])
        text_copy(config->sr_channel, sizeof(config->sr_channel), part->sr_channel);
    if (!config->sb_channel[0])
        text_copy(config->sb_channel, sizeof(config->sb_channel), part->sb_channel);
    if (parse_channel(part, "source.sr_channel", config->sr_channel, &adc->sr, error) < 0 ||
        parse_channel(part, "source.sb_channel", config->sb_channel, &adc->sb, error) < 0)
        return -1;
    if (adc->sb.plus == adc->sr.plus)
        return error_set_about(error, "source.sr_channel",
                               "source.sr_channel (%s) and source.sb_channel (%s) measure the same "
                               "input; give each its own",
                               config->sr_channel, config->sb_channel);
    return 0;
}

static void fill_defaults(const struct adc_part *part, struct adc_config *config)
{
    if (!config->device[0])
        text_copy(config->device, sizeof(config->device), default_devices[part->bus]);
    if (!config->address && part->bus == ADC_ON_I2C)
        config->address = FIRST_I2C_ADDRESS;
    if (config->vref_v == 0)
        config->vref_v = part->vref_v;
}

int adc_resolve(struct adc *adc, const struct adc_config *config, struct error *error)
{
    const struct adc_part *part = find_part(config->type, error);

    if (!part)
        return -1;
    *adc = (struct adc){.config = *config, .part = part};
    fill_defaults(part, &adc->config);
    if (resolve_channels(adc, error) < 0 || check_device(part, &adc->config, error) < 0 ||
        check_lines(part, config, error) < 0)
        return -1;
    return check_vref(part, adc->config.vref_v, error);
}

int adc_check_config(const struct adc_config *config, struct error *error)
{
    struct adc adc;

    return adc_resolve(&adc, config, error);
}

void adc_describe(const struct adc_config *config, struct adc_traits *traits)
{
    struct error ignored;
    const struct adc_part *part = find_part(config->type, &ignored);
    struct adc_config filled = *config;

    *traits = (struct adc_traits){.spi_mode = -1};
    if (!part)
        return;
    fill_defaults(part, &filled);
    text_copy(traits->device, sizeof(traits->device), filled.device);
    traits->spi_mode = part->bus == ADC_ON_SPI ? part->spi_mode : -1;
    traits->takes_instants = part->takes_instants;
    traits->reads_pack = part->reads_pack;
    traits->lag_samples = part->lag_samples;
}
