#include "hal/sim/meter.h"

#include <math.h>

#define CONVERSIONS_STEADY 60
#define CONVERSIONS_RIPPLING 12

const char *const sim_adc_names[] = {"ideal", "integrating", "sampling", NULL};

/* The sampling part sleeps for 20 ms, and wakes a little late. */
static const int64_t conversion_us[SIM_ADC_COUNT] = {16000, 16000, 20080};

/* The conversions from `first` up to `end`, which read as one. */
struct batch {
    int64_t first, end;
};

static int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static uint64_t scramble(uint64_t seed, int64_t conversion, unsigned use)
{
    uint64_t bits = seed * 0xd1342543de82ef95U + (uint64_t)conversion * 4 + use;

    for (int round = 0; round < 3; round++) {
        bits *= 0x9e3779b97f4a7c15U;
        bits ^= bits >> 29;
    }
    return bits;
}

/* Nearly normal, with a deviation of 1 for each conversion: the sum of four uniform numbers. */
static double noise(const struct sim_meter *meter, struct batch batch, unsigned use)
{
    uint64_t bits = scramble(meter->seed, batch.first, use);
    double sum = 0;

    for (int i = 0; i < 4; i++, bits >>= 16)
        sum += (double)(bits & 0xffff) / 0xffff - 0.5;
    return sum * sqrt(3 / (double)(batch.end - batch.first));
}

static struct batch batch_now(const struct sim_meter *meter, const struct sim_pack_sample *sample)
{
    const struct sim_wave *wave = &sample->wave;
    const int64_t each_us = conversion_us[meter->adc], now = sample->time_us / each_us;
    const bool slow = sim_wave_is_slow(wave);
    const int64_t size =
        slow || wave->shape == SIM_STEADY ? CONVERSIONS_STEADY : CONVERSIONS_RIPPLING;
    struct batch batch = {now - now % size + 1, now - now % size + size};

    if (meter->every_conversion || now < batch.first)
        return (struct batch){now, now + 1};
    while (slow) {
        const int64_t edge_us = sim_wave_next_edge_us(wave, batch.first * each_us);
        const int64_t cut = edge_us / each_us;

        if (cut == now && edge_us % each_us != 0)
            return (struct batch){now, now + 1};
        if (cut > now)
            return (struct batch){batch.first, least(cut, batch.end)};
        batch.first = cut + (edge_us % each_us != 0);
    }
    return batch;
}

/*
 * Of a ripple's conversions only the first of each group reads alone. It changes places with any
 * one of its group, or it could keep step with the ripple and hide troughs that the others meet.
 */
static int64_t shuffled(const struct sim_meter *meter, int64_t conversion)
{
    const int64_t first = conversion - conversion % CONVERSIONS_RIPPLING;
    const int64_t other = first + (int64_t)(scramble(meter->seed, first, 3) % CONVERSIONS_RIPPLING);

    if (meter->every_conversion)
        return conversion;
    return conversion == first ? other : conversion == other ? first : conversion;
}

/* The current that the ADC finds, as a multiple of the mean. */
static double found(const struct sim_meter *meter, const struct sim_pack_sample *sample,
                    struct batch batch)
{
    const struct sim_wave *wave = &sample->wave;
    const int64_t each_us = conversion_us[meter->adc];
    double sum = 0;

    if (meter->adc == SIM_ADC_IDEAL || wave->shape == SIM_STEADY)
        return sim_wave_is_slow(wave) ? sim_wave_at(wave, sample->time_us) : 1;
    if (meter->adc == SIM_ADC_INTEGRATING)
        return sim_wave_mean(wave, batch.first * each_us, batch.end * each_us);
    if (sim_wave_is_slow(wave))
        return sim_wave_at(wave, batch.first * each_us);
    for (int64_t i = batch.first; i < batch.end; i++)
        sum += sim_wave_at(wave, shuffled(meter, i) * each_us);
    return sum / (double)(batch.end - batch.first);
}

static double cell_v(const struct sim_pack_sample *sample, double multiple)
{
    return fmax(sample->cell_v + (multiple - 1) * sample->current_ma / 1000 * sample->cell_ohm, 0);
}

static int32_t misread(const struct sim_meter *meter, int32_t uv, double error_uv)
{
    return (int32_t)lround(
        fmax(fmin(uv * (1 + meter->gain_pct / 100) + error_uv, INT32_MAX), -INT32_MAX));
}

struct sim_view sim_meter_view(const struct sim_meter *meter, const struct sim_pack_sample *sample,
                               const struct bq_chip *chip, const struct pack_wiring *wiring)
{
    const struct sim_wave *wave = &sample->wave;
    const bool noisy = meter->noise_uv > 0 || meter->sb_noise_uv > 0;
    const bool slow = sim_wave_is_slow(wave);
    const int32_t temp_mc = (int32_t)lround(sample->temp_c * 1000);
    const struct batch batch = batch_now(meter, sample);
    const double measured = found(meter, sample, batch);
    /* The chip's own clock has nothing to do with the ripple's, so it looks at any phase. */
    const int64_t glance_us = (int64_t)(scramble(meter->seed, sample->time_us / 1000000, 2) >> 40);
    const double instant = sim_wave_at(wave, slow ? sample->time_us : glance_us);
    struct sim_view view = {
        .bench = {misread(meter, setup_sr_uv(chip, wiring, sample->current_ma * measured),
                          meter->offset_uv +
                              (noisy ? meter->noise_uv * noise(meter, batch, 0) : 0)),
                  misread(meter, setup_sb_uv(chip, cell_v(sample, measured)),
                          noisy ? meter->sb_noise_uv * noise(meter, batch, 1) : 0),
                  temp_mc},
        .chip = {setup_sr_uv(chip, wiring, sample->current_ma * (slow ? instant : 1)),
                 setup_sb_uv(chip, cell_v(sample, instant)), temp_mc},
        .hold_us = sample->hold_us,
    };

    if (slow)
        view.hold_us =
            least(view.hold_us, sim_wave_next_edge_us(wave, sample->time_us) - sample->time_us);
    if (noisy || (meter->adc != SIM_ADC_IDEAL && wave->shape != SIM_STEADY))
        view.hold_us = least(view.hold_us, batch.end * conversion_us[meter->adc] - sample->time_us);
    return view;
}
