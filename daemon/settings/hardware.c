/* What follows from the ADC, the DAC and the Pi's lines that the settings name. */
#include <stdio.h>
#include <string.h>

#include "daemon/settings/internal.h"
#include "hal/dac/loop.h"
#include "lib/text/text.h"

#define LAST_PULLED_UP_LINE 8
#define CONSOLE_TX_LINE 14
#define CONSOLE_RX_LINE 15

void hardware_fill(struct settings *settings)
{
    struct dac_config *dac = &settings->dac;

    settings->has_stimulus = dac->type[0] && strcmp(dac->type, "none") != 0;
    text_copy(dac->gpio_chip, sizeof(dac->gpio_chip), settings->adc.gpio_chip);
    /* The manual's circuit lifts VSS, on pin 1, so SB against ground would read too high. */
    if (settings->has_stimulus && dac->paths[DAC_SB].zero_v != 0 &&
        strcmp(settings->adc.type, "ads1256") == 0 && !settings->adc.sb_channel[0])
        text_copy(settings->adc.sb_channel, sizeof(settings->adc.sb_channel), "2-1");
}

bool hardware_reads_pack(const struct settings *settings)
{
    struct adc_traits traits;

    adc_describe(&settings->adc, &traits);
    return traits.reads_pack && !settings->has_stimulus;
}

int hardware_check_stimulus(const struct settings *settings, struct error *error)
{
    if (!settings->has_stimulus)
        return 0;
    for (unsigned i = 0; i < settings->output_count; i++) {
        if (!output_switches_power(settings->outputs[i].name))
            continue;
        error_set(error,
                  "a stimulus and a real pack must never meet; remove " OUTPUTS_PREFIX
                  "%s, or this",
                  settings->outputs[i].name);
        return given_blame(settings, "stimulus.type", error);
    }
    if (settings->source != SOURCE_ADC) {
        error_set(error,
                  "a DAC is steered by what an ADC measures; set source.type, such as ads1256");
        return given_blame(settings, "stimulus.type", error);
    }
    if (given_value(settings, "source.pack_scale")) {
        error_set(error, "with a stimulus there is no pack, and the ADC measures the chip's SB "
                         "pin; remove this");
        return given_blame(settings, "source.pack_scale", error);
    }
    if (dac_check_config(&settings->dac, &settings->adc, error) < 0 ||
        loop_check_config(&settings->dac, error) < 0)
        return given_locate(settings, error);
    return 0;
}

bool settings_boot_hazard(const struct settings *settings, unsigned index, struct error *warning)
{
    const struct output_setting *output = &settings->outputs[index];
    const unsigned line = output->line.offset;
    const bool pulled_up = line <= LAST_PULLED_UP_LINE || line == CONSOLE_RX_LINE;
    char name[SETTING_TEXT_SIZE];

    /* The console's data takes both levels. */
    if (line != CONSOLE_TX_LINE && (!pulled_up || output->line.inverted))
        return false;
    error_set(warning,
              "a Raspberry Pi %s GPIO %u high at boot, which can switch this on with no limits; "
              "use one of GPIO 12, 13 and 16 to 27",
              pulled_up ? "pulls" : "with a serial console drives", line);
    snprintf(name, sizeof(name), OUTPUTS_PREFIX "%s", output->name);
    given_blame(settings, name, warning);
    return true;
}
