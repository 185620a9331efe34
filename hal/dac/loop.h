/*
 * Steers the DAC's outputs until the ADC reads what was asked for, and gives up if it does not.
 * It touches no hardware and reads no clock.
 */
#ifndef HAL_DAC_LOOP_H
#define HAL_DAC_LOOP_H

#include "hal/dac/dac.h"

/* At rest nothing is counted, and SB sets no flag on any of the chips. */
#define LOOP_REST_SB_UV 1750000
/* What was asked for is reached within this time, or never. */
#define LOOP_SETTLE_LIMIT_MS 3000

enum loop_state {
    LOOP_SETTLING,
    LOOP_SETTLED,
    LOOP_STOPPED, /* the outputs are at rest, unchecked, until something is asked for again */
};

struct loop_range {
    double low_uv, high_uv;
};

/* "Drive" is a voltage at the DAC's output; the others are at the chip's pin. */
struct loop_pin {
    double zero_drive_uv, nominal_gain, step_uv;
    double gain, rest_drive_uv; /* as learnt */
    double asked_uv, target_uv; /* the drive aims at the second, which soon follows the first */
    double drive_uv;
    double seen_uv, seen_drive_uv; /* the last measurement, or NAN, and the drive that gave it */
};

struct loop {
    struct loop_pin pins[DAC_PIN_COUNT];
    struct loop_range drive;
    enum loop_state state;
    struct error problem; /* why it stopped */
    int lag_samples, skip;
    int streak;     /* samples in a row that speak for leaving the present state */
    bool fresh_ask; /* not aimed at yet */
    bool owed;      /* an ask has neither settled nor failed */
    int64_t sampled_ns, unsettled_ns, doubt_ns;
};

/* What a pin can be asked for, with room for the errors of the circuit's parts. */
struct loop_range loop_range(const struct dac_config *config, enum dac_pin pin);
/* Refuses a circuit that cannot rest. */
int loop_check_config(const struct dac_config *config, struct error *error);

/* Aims at rest. `lag_samples` is the ADC's. */
void loop_init(struct loop *loop, const struct dac_config *config, int lag_samples);
void loop_set_step(struct loop *loop, enum dac_pin pin, double drive_step_uv);
void loop_ask(struct loop *loop, const double pin_uv[DAC_PIN_COUNT]);
/* Takes a sample, in volts at the chip's pins. Write each pin's drive_uv after it. */
void loop_take(struct loop *loop, const struct adc_sample *sample);
/* Stops for a reason of the caller's, such as a DAC that cannot be written. */
void loop_stop(struct loop *loop, const struct error *problem);
/* How near the present target counts as reached. */
double loop_tolerance_uv(const struct loop *loop, enum dac_pin pin);

#endif
