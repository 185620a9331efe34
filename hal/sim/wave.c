#include "hal/sim/wave.h"

#include <math.h>

#define SLOW_PERIOD_US 200000

static double angle(const struct sim_wave *wave, int64_t time_us)
{
    return 2 * M_PI * (double)(time_us % wave->period_us) / wave->period_us;
}

/* The integral of the levels as written, from the period's start. */
static double pulses_area_us(const struct sim_wave *wave, int64_t phase_us)
{
    double area = 0;

    for (int i = 0; i < SIM_WAVE_PARTS && phase_us > 0; phase_us -= wave->parts[i++].us)
        area += wave->parts[i].level * fmin((double)phase_us, wave->parts[i].us);
    return area;
}

static const struct sim_wave_part *part_at(const struct sim_wave *wave, int64_t time_us,
                                           int64_t *left_us)
{
    const struct sim_wave_part *part = wave->parts;

    *left_us = part->us - time_us % wave->period_us;
    while (*left_us <= 0 && part < wave->parts + SIM_WAVE_PARTS - 1)
        *left_us += (++part)->us;
    return part;
}

/* How far the integral is ahead of a steady current's. It is 0 at the start of each period. */
static double lead_us(const struct sim_wave *wave, int64_t time_us)
{
    const int64_t phase_us = time_us % wave->period_us;
    const double turned = angle(wave, time_us);

    if (wave->shape == SIM_PULSES)
        return pulses_area_us(wave, phase_us) / sim_wave_duty(wave) - (double)phase_us;
    if (wave->shape == SIM_RIPPLE)
        return wave->depth * (1 - cos(turned)) * wave->period_us / (2 * M_PI);
    return (1 - cos(fmin(turned, M_PI))) * wave->period_us / 2 - (double)phase_us;
}

double sim_wave_at(const struct sim_wave *wave, int64_t time_us)
{
    int64_t left_us;

    if (wave->shape == SIM_STEADY)
        return 1;
    if (wave->shape == SIM_PULSES)
        return part_at(wave, time_us, &left_us)->level / sim_wave_duty(wave);
    if (wave->shape == SIM_RIPPLE)
        return 1 + wave->depth * sin(angle(wave, time_us));
    return M_PI * fmax(sin(angle(wave, time_us)), 0);
}

double sim_wave_mean(const struct sim_wave *wave, int64_t from_us, int64_t to_us)
{
    if (wave->shape == SIM_STEADY || to_us <= from_us)
        return sim_wave_at(wave, from_us);
    return 1 + (lead_us(wave, to_us) - lead_us(wave, from_us)) / (double)(to_us - from_us);
}

double sim_wave_duty(const struct sim_wave *wave)
{
    return wave->shape == SIM_PULSES ? pulses_area_us(wave, wave->period_us) / wave->period_us : 1;
}

bool sim_wave_is_slow(const struct sim_wave *wave)
{
    return wave->shape == SIM_PULSES && wave->period_us >= SLOW_PERIOD_US;
}

int64_t sim_wave_next_edge_us(const struct sim_wave *wave, int64_t time_us)
{
    int64_t left_us;

    part_at(wave, time_us, &left_us);
    return time_us + left_us;
}
