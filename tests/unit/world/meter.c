#include "hal/sim/meter.h"

#include <math.h>

#include "hal/clock.h"
#include "lib/text/text.h"
#include "tests/unit/unit.h"

#define MAH 1000.0

static const struct pack_wiring wiring = {10, 1}; /* so 1 C is 10 mV */

/* Of SR in mV, positive in charge. */
struct seen {
    double mean, min, max, deviation, longest_dead_s, min_sb_v, max_sb_v;
    double dead_s;
    int views;
};

static void note(struct seen *seen, const struct bq_inputs *pins, double seconds, double total_s)
{
    const double mv = -pins->sr_uv / 1e3, sb_v = pins->sb_uv / 1e6;

    seen->min = seen->views ? fmin(seen->min, mv) : mv;
    seen->max = seen->views ? fmax(seen->max, mv) : mv;
    seen->min_sb_v = seen->views ? fmin(seen->min_sb_v, sb_v) : sb_v;
    seen->max_sb_v = fmax(seen->max_sb_v, sb_v);
    seen->mean += mv * seconds / total_s;
    seen->deviation += mv * mv * seconds / total_s;
    seen->dead_s = fabs(mv) < 0.4 ? seen->dead_s + seconds : 0;
    seen->longest_dead_s = fmax(seen->longest_dead_s, seen->dead_s);
    seen->views++;
}

static void watch(const struct sim_pack_spec *spec, enum sim_drive drive,
                  const struct sim_meter *meter, int total_s, struct seen *bench, struct seen *chip)
{
    struct sim_pack pack;

    *bench = *chip = (struct seen){0};
    sim_pack_build(&pack, spec, 0.5);
    sim_pack_drive(&pack, drive, 0);
    for (int64_t left_us = total_s * US_PER_S; left_us > 0;) {
        const struct sim_pack_sample sample = sim_pack_sample(&pack);
        const struct sim_view view = sim_meter_view(meter, &sample, bq_chip_at(0), &wiring);
        const int64_t step_us = view.hold_us < left_us ? view.hold_us : left_us;

        if (view.hold_us <= 0 || view.hold_us > sample.hold_us)
            ck_abort_msg("a view holds for %lld us", (long long)view.hold_us);
        note(bench, &view.bench, (double)step_us / US_PER_S, total_s);
        note(chip, &view.chip, (double)step_us / US_PER_S, total_s);
        sim_pack_advance(&pack, step_us);
        left_us -= step_us;
    }
    bench->deviation = sqrt(fmax(bench->deviation - bench->mean * bench->mean, 0));
}

static struct sim_pack_spec with_charger(enum sim_charger_kind kind)
{
    struct sim_pack_spec spec = sim_pack_usual(CHEMISTRY_NICD, MAH);

    spec.charger = kind;
    return spec;
}

TEST(gain_offset_and_noise_are_the_benchs_and_not_the_chips)
{
    const struct sim_pack_spec spec = with_charger(SIM_CHARGER_STANDARD);
    const struct sim_meter meter = {SIM_ADC_INTEGRATING, .gain_pct = 1, .offset_uv = 50,
                                    .noise_uv = 20,      .seed = 7,     .every_conversion = true};
    struct seen bench, chip;

    watch(&spec, SIM_LOAD, &meter, 60, &bench, &chip);
    ck_assert_double_eq_tol(bench.mean, -10.15, 0.002);
    ck_assert_double_eq_tol(bench.deviation, 0.020, 0.002);
    ck_assert_double_eq_tol(bench.max_sb_v / chip.max_sb_v, 1.01, 1e-5);
    ck_assert(chip.min == -10 && chip.max == -10);
}

TEST(a_perfect_bench_takes_one_view_a_second_and_a_noisy_one_three)
{
    const struct sim_pack_spec spec = with_charger(SIM_CHARGER_STANDARD);
    struct seen bench, chip;

    watch(&spec, SIM_LOAD, &(struct sim_meter){0}, 100, &bench, &chip);
    ck_assert_int_eq(bench.views, 100);
    watch(&spec, SIM_LOAD, &(struct sim_meter){.noise_uv = 5}, 100, &bench, &chip);
    ck_assert_int_le(bench.views, 310);
}

TEST(each_adc_makes_something_else_of_a_reflex_pulse)
{
    const struct sim_pack_spec spec = with_charger(SIM_CHARGER_REFLEX);
    struct seen ideal, integrating, sampling, chip;

    watch(&spec, SIM_CHARGER, &(struct sim_meter){0}, 300, &ideal, &chip);
    watch(&spec, SIM_CHARGER, &(struct sim_meter){.adc = SIM_ADC_INTEGRATING}, 300, &integrating,
          &chip);
    watch(&spec, SIM_CHARGER, &(struct sim_meter){.adc = SIM_ADC_SAMPLING}, 300, &sampling, &chip);
    /* 985 ms at 10 mV, and 5 ms at -20 mV. */
    ck_assert_double_eq_tol(chip.mean, 9.75, 1e-6);
    ck_assert(chip.min == -20 && chip.max == 10 && ideal.min == -20 && sampling.min == -20);
    ck_assert_double_eq_tol(integrating.mean, 9.75, 0.002);
    ck_assert(integrating.min < 0 && integrating.min >= -20.0 * 5 / 16);
    ck_assert_double_eq_tol(sampling.mean, 9.75, 0.05);
}

TEST_EACH(a_sampling_adc_turns_half_waves_into_a_slow_beat, 2)
{
    const struct sim_pack_spec spec = with_charger(SIM_CHARGER_HALF_WAVE);
    struct sim_meter meter = {SIM_ADC_SAMPLING, .every_conversion = _i};
    struct seen bench, chip;

    /* 80 us later in the wave each time: round it in 5.02 s, of which half are dark. */
    watch(&spec, SIM_CHARGER, &meter, 251, &bench, &chip);
    ck_assert_double_eq_tol(bench.longest_dead_s, 2.5, 0.3);
    ck_assert_double_eq_tol(bench.max, 5 * M_PI, 0.1);
    ck_assert_double_eq_tol(bench.mean, 5, 0.05);
    ck_assert(chip.min == 5 && chip.max == 5);

    meter.adc = SIM_ADC_INTEGRATING;
    watch(&spec, SIM_CHARGER, &meter, 60, &bench, &chip);
    ck_assert_double_eq(bench.longest_dead_s, 0);
    ck_assert_double_eq_tol(bench.mean, 5, 0.005);
}

TEST(a_chip_follows_a_slow_chopper_but_only_samples_the_voltage_under_a_fast_one)
{
    struct sim_pack_spec spec = with_charger(SIM_CHARGER_STANDARD);
    struct seen bench, chip;

    spec.pwm_hz = 2;
    spec.pwm_duty_pct = 25;
    watch(&spec, SIM_LOAD, &(struct sim_meter){0}, 30, &bench, &chip);
    ck_assert(chip.min == -40 && chip.max == 0 && bench.min == -40);
    ck_assert_double_eq_tol(bench.mean, -10, 1e-6);

    spec.pwm_hz = 1000;
    watch(&spec, SIM_LOAD, &(struct sim_meter){.adc = SIM_ADC_INTEGRATING}, 30, &bench, &chip);
    ck_assert(chip.min == -10 && chip.max == -10);
    /* 4 A through 25 mOhm, beside the 20 mV or so that the cell sags meanwhile. */
    ck_assert_double_eq_tol(chip.max_sb_v - chip.min_sb_v, 0.11, 0.015);
    ck_assert_double_lt(bench.max_sb_v - bench.min_sb_v, 0.025);
}

TEST(ripple_shows_in_full_only_to_a_sampling_adc)
{
    struct sim_pack_spec spec = with_charger(SIM_CHARGER_STANDARD);
    struct seen bench, chip;

    spec.ripple_pct = 20;
    watch(&spec, SIM_CHARGER, &(struct sim_meter){.adc = SIM_ADC_SAMPLING}, 60, &bench, &chip);
    ck_assert_double_eq_tol(bench.max, 12, 0.05);
    watch(&spec, SIM_CHARGER, &(struct sim_meter){.adc = SIM_ADC_INTEGRATING}, 60, &bench, &chip);
    /* A mean over 1.6 periods leaves sin(1.6 pi) / (1.6 pi) of it. */
    ck_assert(bench.max > 10.1 && bench.max <= 10 + 2 * 0.19);
    ck_assert_double_eq_tol(bench.mean, 10, 0.002);
}

TEST_EACH(a_view_stands_for_as_long_as_it_says, 12)
{
    struct sim_pack_spec spec = with_charger(_i % 2 ? SIM_CHARGER_REFLEX : SIM_CHARGER_HALF_WAVE);
    const struct sim_meter meter = {_i % 3, .noise_uv = _i < 6 ? 0 : 30};
    struct sim_pack pack;

    unit_seed(_i);
    sim_pack_build(&pack, &spec, 0.5);
    for (int round = 0; round < 300; round++) {
        struct sim_pack_sample sample = sim_pack_sample(&pack);
        const struct sim_view view = sim_meter_view(&meter, &sample, bq_chip_at(0), &wiring);
        const int64_t part_us = unit_between(0, view.hold_us - 1);
        struct sim_view later;

        sim_pack_advance(&pack, part_us);
        sample = sim_pack_sample(&pack);
        later = sim_meter_view(&meter, &sample, bq_chip_at(0), &wiring);
        ck_assert(later.bench.sr_uv == view.bench.sr_uv && later.chip.sr_uv == view.chip.sr_uv &&
                  later.hold_us == view.hold_us - part_us);
        sim_pack_advance(&pack, later.hold_us);
    }
}
