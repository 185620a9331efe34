/*
 * Samples SR and SB from an ADC, on a thread of its own. It waits for an ADC that is missing and
 * sets it up again after any fault. All functions here belong to one calling thread.
 */
#ifndef HAL_ADC_SAMPLER_H
#define HAL_ADC_SAMPLER_H

#include <stddef.h>

#include "hal/gpio.h"

/* Good samples come at least this often from a working ADC. */
#define SAMPLER_MAX_PERIOD_MS 200
/* No sample stands for longer than this: after a longer gap comes one that says ADC_LOST. */
#define SAMPLER_MAX_GAP_MS 500

struct adc_config {
    char type[16];
    char device[256];                    /* "" for the part's default */
    char sr_channel[16], sb_channel[16]; /* "1", or "0-1" for a pair; "" for the part's default */
    char gpio_chip[GPIO_CHIP_NAME_SIZE];
    struct gpio_spec drdy, cs;
    double vref_v;    /* 0 for the part's default */
    unsigned address; /* on an I2C bus; 0 for the part's default */
};

/* What others need to know of a configured ADC. */
struct adc_traits {
    char device[256];
    int spi_mode;        /* -1 if it is not on spidev */
    bool takes_instants; /* a sample is a moment, not a mean over its time */
    bool reads_pack;     /* its SB input takes the whole pack's voltage, with no divider */
    int lag_samples; /* how many samples after an input's step may still hold some of the old value
                      */
};

enum adc_state {
    ADC_OK,
    ADC_CLIPPED, /* a pin is at or past the end of the part's range */
    ADC_LOST,    /* missing, unplugged, browned out or being set up */
};

/* A good sample stands for the time since the sample before it. */
struct adc_sample {
    int64_t time_ns; /* on clock_now_ns()'s scale */
    enum adc_state state;
    double sr_uv, sb_uv; /* at the ADC's pins; only with ADC_OK */
};

struct sampler_status {
    char problem[ERROR_TEXT_SIZE]; /* the cause and remedy of the last state that was not ADC_OK */
    char warning[ERROR_TEXT_SIZE]; /* a present fault that sampling goes on despite, or "" */
    bool realtime;
    double sr_step_uv; /* the smallest step that the part resolves at its SR pin; 0 until known */
    /* Good samples; damaged reads; times the part lost its settings; times it went away. */
    uint64_t samples, corrupt_frames, brownouts, losses;
};

/*
 * Called on the sampler's thread with each sample, good or bad. The ADC's bus is idle meanwhile,
 * and a part that converts on request has not begun the next sample.
 */
struct sampler_observer {
    void (*sampled)(void *context, const struct adc_sample *sample);
    void *context;
};

struct sampler;

/* The names that `type` takes, from index 0; NULL past the last. */
const char *adc_type_at(size_t index);
/* Checks the settings against the part, without touching hardware. Errors name the setting. */
int adc_check_config(const struct adc_config *config, struct error *error);
/* A type that is no ADC has no traits: all are zero, and spi_mode is -1. */
void adc_describe(const struct adc_config *config, struct adc_traits *traits);

struct sampler *sampler_start(const struct adc_config *config, struct error *error);
struct sampler *sampler_start_observed(const struct adc_config *config,
                                       struct sampler_observer observer, struct error *error);
void sampler_stop(struct sampler *sampler); /* takes NULL */
/*
 * The oldest sample not yet taken; several seconds' worth are kept. While the ADC is lost, samples
 * that say so keep coming, at least one a second, so silence means that the thread has hung.
 */
bool sampler_take(struct sampler *sampler, struct adc_sample *sample);
void sampler_get_status(struct sampler *sampler, struct sampler_status *status);

#endif
