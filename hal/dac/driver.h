/* What a DAC's driver gives dac.c, and what it gets from it. Private to hal/dac. */
#ifndef HAL_DAC_DRIVER_H
#define HAL_DAC_DRIVER_H

#include "hal/dac/dac.h"
#include "hal/iio.h"
#include "hal/spi.h"

#define DAC8552_SPI_MODE 1

/* Its voltage is (code + offset) x step_uv. */
struct dac_output {
    int channel;
    double step_uv, offset, low_code, high_code;
    char path[IIO_PATH_SIZE];
};

struct dac_driver {
    /* Fills in the rest of each output, given its channel. */
    int (*open)(struct dac *dac, struct error *error);
    int (*write)(struct dac *dac, const long codes[DAC_PIN_COUNT], struct error *error);
};

struct dac {
    struct dac_config config; /* with the part's defaults filled in */
    const struct dac_driver *driver;
    struct dac_output outputs[DAC_PIN_COUNT];
    struct spi *spi;
};

extern const struct dac_driver dac8552_driver, iio_dac_driver;

#endif
