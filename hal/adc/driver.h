/* What an ADC driver gives the sampler, and what it gets from it. Private to hal/adc. */
#ifndef HAL_ADC_DRIVER_H
#define HAL_ADC_DRIVER_H

#include "hal/adc/sampler.h"
#include "hal/i2c.h"
#include "hal/spi.h"

#define ADC_NO_PIN (-1)
#define UV_PER_V 1e6
/* A read that arrives damaged is tried this many times before the ADC counts as lost. */
#define ADC_READ_TRIES 4

/* A pin against ground if `minus` is ADC_NO_PIN, else a pair. */
struct adc_channel {
    int plus, minus;
};

/* Each result but the first two comes with an error that gives the cause and the remedy. */
enum adc_result {
    ADC_READ_OK,
    ADC_READ_NOT_READY, /* only from the probe given to adc_await() */
    ADC_READ_CLIPPED,
    ADC_READ_RESET, /* the part answers, but has lost its settings */
    ADC_READ_FAILED,
};

struct adc;

struct adc_driver {
    size_t state_size;
    /* Sets the part up, and sets sr_step_uv. The next read is settled. */
    enum adc_result (*start)(struct adc *adc, struct error *error);
    /* Sleeps until there is a new sample, or for 100 ms or so. Sets sr_uv and sb_uv. */
    enum adc_result (*read)(struct adc *adc, struct adc_sample *sample, struct error *error);
};

extern const struct adc_driver ads131m02_driver, ads1256_driver, mcp3x08_driver, ina228_driver,
    ina226_driver, iio_driver;

enum adc_bus { ADC_ON_SPI, ADC_ON_I2C, ADC_IN_KERNEL };

/* One row of the table in parts.c. */
struct adc_part {
    const char *name;
    const struct adc_driver *driver;
    enum adc_bus bus;
    const char *sr_channel, *sb_channel; /* the defaults */
    int channels;                        /* 0 if its inputs have fixed uses */
    bool has_pairs, has_drdy;
    bool takes_instants;
    bool reads_pack; /* its SB input takes the whole pack's voltage */
    int lag_samples; /* how many samples after an input's step may still hold some of the old value
                      */
    uint32_t spi_hz;
    uint8_t spi_mode;
    int bits;
    double vref_v, min_vref_v, max_vref_v; /* max_vref_v is 0 if the reference is internal */
};

struct adc {
    struct adc_config config; /* with the part's defaults filled in */
    const struct adc_part *part;
    struct adc_channel sr, sb;

    struct spi *spi;
    struct i2c *i2c;
    struct gpio_line *drdy;
    int drdy_silences; /* conversions in a row that the line did not announce */
    uint16_t dither;   /* see adc_dithered_period_ns() */
    void *state;       /* the driver's own, zeroed before each start */

    double sr_step_uv;
    uint64_t corrupt_frames;
    struct error warning; /* its text is "" if there is none */
};

/* Fills in the first group of members and zeroes the rest. Errors name the setting. */
int adc_resolve(struct adc *adc, const struct adc_config *config, struct error *error);

/*
 * Waits for a conversion that cannot be ready before `earliest_ns`, by calling `probe` until it
 * returns anything but ADC_READ_NOT_READY. DRDY only says when to ask, so a line that is dead,
 * stuck or noisy costs time and never gives a wrong value.
 */
enum adc_result adc_await(struct adc *adc, int64_t earliest_ns,
                          enum adc_result (*probe)(struct adc *adc, struct error *error),
                          struct error *error);

/*
 * For a part that samples instants: 10 to 30 ms, spread evenly. A steady period would lock to the
 * mains, and turn a charger's ripple into a slow beat.
 */
int64_t adc_dithered_period_ns(struct adc *adc);

/* Each sets the error and returns the result that goes with it. */
enum adc_result adc_no_answer(const struct adc *adc, struct error *error);
enum adc_result adc_corrupt(const struct adc *adc, struct error *error);
enum adc_result adc_was_reset(const struct adc *adc, struct error *error);
/* `input` is "SR" or "SB". */
enum adc_result adc_clipped(const struct adc *adc, const char *input, double low_uv, double high_uv,
                            struct error *error);

/* Two's complement, high byte first. */
int32_t adc_int24(const uint8_t *bytes);

/* Parts of the drivers that can be tested without hardware. */
uint16_t ads131m02_crc(const uint8_t *bytes, size_t size);

#endif
