/* A DAC with two outputs, which reach the chip's SR and SB through a circuit. */
#ifndef HAL_DAC_DAC_H
#define HAL_DAC_DAC_H

#include "hal/adc/sampler.h"

enum dac_pin { DAC_SR, DAC_SB, DAC_PIN_COUNT };

/* Nominally, the chip's pin = (the DAC's output - zero_v) x scale. */
struct dac_path {
    char channel[16]; /* "" for the part's first output on SR, and its second on SB */
    double zero_v, scale;
};

struct dac_config {
    char type[16];
    char device[256]; /* "" for the part's default */
    char gpio_chip[GPIO_CHIP_NAME_SIZE];
    struct gpio_spec cs;
    double vref_v; /* its full scale */
    struct dac_path paths[DAC_PIN_COUNT];
};

struct dac;

/* The names that `type` takes, from index 0; NULL past the last. */
const char *dac_type_at(size_t index);
/* Checks the settings against the part, and against the ADC whose bus it may share. */
int dac_check_config(const struct dac_config *config, const struct adc_config *adc,
                     struct error *error);

/* Leaves the outputs as they are. NULL, with the cause and the remedy, if it cannot be used. */
struct dac *dac_open(const struct dac_config *config, struct error *error);
void dac_close(struct dac *dac); /* takes NULL; the outputs keep their levels */
double dac_step_uv(const struct dac *dac, enum dac_pin pin);
/* Sets each output to its nearest code. A handler of a fatal signal may call this. */
int dac_write(struct dac *dac, const double output_uv[DAC_PIN_COUNT], struct error *error);

#endif
