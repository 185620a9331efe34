/* GPIO lines and an ADC's samples, which the linker puts in place of the real ones. */
#ifndef TESTS_UNIT_BENCH_FAKE_HARDWARE_H
#define TESTS_UNIT_BENCH_FAKE_HARDWARE_H

#include <stdatomic.h>

#include "hal/adc/sampler.h"

#define FAKE_LINES 32

struct gpio_line {
    atomic_bool level;
    atomic_int rises;
    bool broken;
};

extern struct gpio_line fake_lines[FAKE_LINES];

/* Queues one sample. */
void fake_adc_push(struct adc_sample sample);
/* From now on, the ADC gives this whenever it is asked, with the present time. */
void fake_adc_hold(struct adc_sample sample);

#endif
