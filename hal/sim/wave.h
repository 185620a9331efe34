/* The shape of a current that is not steady, as a multiple of its mean. All zeros is steady. */
#ifndef HAL_SIM_WAVE_H
#define HAL_SIM_WAVE_H

#include <stdbool.h>
#include <stdint.h>

#define SIM_WAVE_PARTS 3

enum sim_shape { SIM_STEADY, SIM_PULSES, SIM_RIPPLE, SIM_HALF_WAVE };

struct sim_wave {
    enum sim_shape shape;
    int32_t period_us;
    double depth; /* SIM_RIPPLE: the sine's amplitude */
    /* SIM_PULSES: they fill the period, and only their levels' proportions matter. */
    struct sim_wave_part {
        int32_t us;
        double level;
    } parts[SIM_WAVE_PARTS];
};

/* Times are not negative, and a period begins at 0. */
double sim_wave_at(const struct sim_wave *wave, int64_t time_us);
double sim_wave_mean(const struct sim_wave *wave, int64_t from_us, int64_t to_us);
/* The mean of the levels of pulses, as they are written; 1 for any other shape. */
double sim_wave_duty(const struct sim_wave *wave);
/* True of pulses so slow that a gauge's input filter lets them through. */
bool sim_wave_is_slow(const struct sim_wave *wave);
/* Of pulses: the first edge after `time_us`. */
int64_t sim_wave_next_edge_us(const struct sim_wave *wave, int64_t time_us);

#endif
