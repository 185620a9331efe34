/* TI DAC8552 and DAC8532: two 16-bit outputs. Nothing can be read back, not even that it is there.
 */
#include "hal/dac/driver.h"

enum { LOAD_BOTH = 0x30, BUFFER_B = 0x04 };

#define CODE_COUNT 65536
#define SPI_HZ 1500000

static int open_dac(struct dac *dac, struct error *error)
{
    const struct dac_config *config = &dac->config;
    const struct spi_config bus = {config->device,    DAC8552_SPI_MODE, SPI_HZ,
                                   config->gpio_chip, config->cs,       "stimulus"};

    for (int pin = 0; pin < DAC_PIN_COUNT; pin++) {
        dac->outputs[pin].step_uv = config->vref_v * 1e6 / CODE_COUNT;
        dac->outputs[pin].high_code = CODE_COUNT - 1;
    }
    dac->spi = spi_open(&bus, error);
    return dac->spi ? 0 : -1;
}

/* The first frame only fills a buffer, so that both outputs move at once. */
static int write_codes(struct dac *dac, const long codes[DAC_PIN_COUNT], struct error *error)
{
    for (int pin = 0; pin < DAC_PIN_COUNT; pin++) {
        const uint8_t frame[] = {(uint8_t)((dac->outputs[pin].channel ? BUFFER_B : 0) |
                                           (pin == DAC_PIN_COUNT - 1 ? LOAD_BOTH : 0)),
                                 (uint8_t)(codes[pin] >> 8), (uint8_t)codes[pin]};
        const struct spi_piece piece = {frame, NULL, sizeof(frame), 0};

        if (spi_transfer(dac->spi, &piece, 1, error) < 0)
            return -1;
    }
    return 0;
}

const struct dac_driver dac8552_driver = {open_dac, write_codes};
