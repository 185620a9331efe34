/*
 * A DAC under the closed loop. It works on the sampler's thread, between two samples, so that the
 * two never meet on a bus and no sample holds half of a step. It waits for a DAC that is missing.
 * All functions here but servo_rest_now() belong to one calling thread.
 */
#ifndef HAL_DAC_SERVO_H
#define HAL_DAC_SERVO_H

#include "hal/dac/loop.h"

/* The chip's pin = (the ADC's pin - offset) x scale. */
struct servo_front_end {
    double sr_scale, sr_offset_uv, sb_scale;
};

struct servo_status {
    enum loop_state state;         /* of what was last asked for */
    char problem[ERROR_TEXT_SIZE]; /* with LOOP_STOPPED, else "" */
    double asked_uv[DAC_PIN_COUNT], tolerance_uv[DAC_PIN_COUNT];
};

enum servo_stopped { SERVO_STAY_STOPPED, SERVO_TRY_AGAIN };

struct servo;

/* Aims at rest. Start the sampler after this, with servo_observer(). */
struct servo *servo_start(const struct dac_config *dac, const struct adc_config *adc,
                          struct servo_front_end front_end, struct error *error);
struct sampler_observer servo_observer(struct servo *servo);
/* Stop the sampler first. Leaves the outputs at rest. Takes NULL. */
void servo_stop(struct servo *servo);
/* For a handler of a fatal signal: writes the levels of rest, and nothing after them. */
void servo_rest_now(struct servo *servo);

void servo_set_front_end(struct servo *servo, struct servo_front_end front_end);
/* Each value lies in loop_range(). */
void servo_ask(struct servo *servo, const double pin_uv[DAC_PIN_COUNT],
               enum servo_stopped if_stopped);
void servo_get_status(struct servo *servo, struct servo_status *status);

/* With no bench running: takes the outputs to rest, and fails unless the ADC saw them get there. */
int servo_make_safe(const struct dac_config *dac, const struct adc_config *adc,
                    struct servo_front_end front_end, struct error *error);

#endif
