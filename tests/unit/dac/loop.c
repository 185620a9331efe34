/* The closed loop, on a model of the manual's circuit whose parts are all off their values. */
#include <math.h>
#include <string.h>

#include "hal/clock.h"
#include "hal/dac/loop.h"
#include "tests/unit/dac/circuit.h"
#include "tests/unit/unit.h"

#define PERIOD_NS (62 * NS_PER_MS)
#define MAX_LAG 2
#define SEEDS 30

enum fault {
    NO_FAULT,
    DAC_STUCK,
    DAC_UNPLUGGED,
    PACK_ATTACHED,
    SR_LEAD_OFF,
    NOISY,
    ADC_GONE,
    FAULT_COUNT
};

static struct loop loop;
static struct {
    double rail_uv, vss_uv, divider[DAC_PIN_COUNT], zero_uv[DAC_PIN_COUNT], bow_uv, codes;
    int lag;
    enum fault fault;
    double pins_uv[MAX_LAG + 1][DAC_PIN_COUNT]; /* now, and before */
    int64_t time_ns;
} bench;

static double off_by(double most)
{
    return most * (double)unit_between(-1000, 1000) / 1000;
}

static void build(int seed, int bits, int lag)
{
    const struct dac_config config = {MANUAL_CIRCUIT};

    unit_seed(seed);
    memset(&bench, 0, sizeof(bench));
    bench.rail_uv = 3.3e6 * (1 + off_by(0.05));
    bench.vss_uv = bench.rail_uv / 12 * (1 + off_by(0.018)) + off_by(4500);
    bench.divider[DAC_SR] = 0.2 * (1 + off_by(0.026));
    bench.divider[DAC_SB] = 1 + off_by(0.01);
    bench.zero_uv[DAC_SR] = off_by(25000);
    bench.zero_uv[DAC_SB] = off_by(25000);
    bench.bow_uv = off_by(3000);
    bench.codes = ldexp(1, bits);
    bench.lag = lag;
    loop_init(&loop, &config, lag);
    for (int pin = 0; pin < DAC_PIN_COUNT; pin++)
        loop_set_step(&loop, pin, 3.3e6 / bench.codes);
}

static double pin_uv(enum dac_pin pin)
{
    const double share = round(loop.pins[pin].drive_uv / 3.3e6 * bench.codes) / bench.codes;
    const double output_uv =
        share * bench.rail_uv + bench.zero_uv[pin] + 4 * bench.bow_uv * share * (1 - share);

    if (bench.fault == DAC_STUCK)
        return bench.pins_uv[0][pin];
    if (bench.fault == PACK_ATTACHED)
        return pin == DAC_SR ? 0 : 1250000;
    if (bench.fault == SR_LEAD_OFF && pin == DAC_SR)
        return -bench.vss_uv;
    return output_uv * bench.divider[pin] - bench.vss_uv;
}

/* One sample, and the write that follows it. */
static void step(void)
{
    const double noise_uv = bench.fault == NOISY ? 3000 : 3;
    struct adc_sample sample = {.time_ns = bench.time_ns += PERIOD_NS,
                                .sr_uv = bench.pins_uv[bench.lag][DAC_SR] + off_by(noise_uv),
                                .sb_uv = bench.pins_uv[bench.lag][DAC_SB] + off_by(noise_uv)};

    sample.state = bench.fault == DAC_UNPLUGGED ? ADC_CLIPPED
                   : bench.fault == ADC_GONE    ? ADC_LOST
                                                : ADC_OK;
    loop_take(&loop, &sample);
    memmove(bench.pins_uv[1], bench.pins_uv[0], MAX_LAG * sizeof(bench.pins_uv[0]));
    for (int pin = 0; pin < DAC_PIN_COUNT; pin++)
        bench.pins_uv[0][pin] = pin_uv(pin);
}

/* Returns the seconds until the loop has settled or stopped. */
static double finish(void)
{
    const int64_t start_ns = bench.time_ns;

    while (loop.state == LOOP_SETTLING) {
        step();
        ck_assert_int_lt(bench.time_ns - start_ns, 3300 * NS_PER_MS);
    }
    return (double)(bench.time_ns - start_ns) / NS_PER_S;
}

static double reach(double sr_uv, double sb_uv)
{
    double took_s;

    loop_ask(&loop, (double[]){sr_uv, sb_uv});
    took_s = finish();
    ck_assert_msg(loop.state == LOOP_SETTLED, "%s", loop.problem.text);
    return took_s;
}

TEST_EACH(any_value_in_range_is_reached_within_50_uv_and_half_a_second, SEEDS)
{
    build(_i, 16, 0);
    finish();
    ck_assert_double_eq_tol(bench.pins_uv[0][DAC_SR], 0, 50);
    for (int i = 0; i < 40; i++) {
        const double sr_uv = i < 2 ? (i ? 330000 : -230000)
                                   : (double)unit_between(-230000, 330000) / (i % 3 ? 1 : 500);
        const double sb_uv = i < 2 ? i * 2400000 : (double)unit_between(0, 2400000);

        ck_assert_double_le(reach(sr_uv, sb_uv), 0.5);
        for (int later = 0; later < 5; later++, step()) {
            ck_assert_double_eq_tol(bench.pins_uv[0][DAC_SR], sr_uv, 50);
            ck_assert_double_eq_tol(bench.pins_uv[0][DAC_SB], sb_uv, 500);
        }
    }
}

/* The narrowest dead band is 200 uV either way. */
TEST_EACH(a_small_sr_is_not_overshot_on_the_way_from_a_large_one, SEEDS)
{
    build(_i, 16, 0);
    finish();
    reach(_i % 2 ? 300000 : -200000, 1200000);
    loop_ask(&loop, (double[]){150, 1200000});
    do {
        step();
        ck_assert_double_eq_tol(bench.pins_uv[0][DAC_SR], 150, 50);
    } while (loop.state == LOOP_SETTLING);
}

TEST_EACH(a_coarse_dac_behind_a_late_adc_settles_as_near_as_it_says, SEEDS)
{
    build(_i, 12, 1 + _i % MAX_LAG);
    finish();
    for (int i = 0; i < 20; i++) {
        const double sr_uv = (double)unit_between(-230000, 330000) / (i % 2 ? 1 : 500);

        reach(sr_uv, (double)unit_between(0, 2400000));
        ck_assert_double_le(fabs(bench.pins_uv[0][DAC_SR] - sr_uv),
                            loop_tolerance_uv(&loop, DAC_SR) + 3);
    }
    reach(0, 1200000);
    ck_assert_double_eq_tol(loop_tolerance_uv(&loop, DAC_SR), 121, 1);
}

TEST_EACH(inputs_that_do_not_follow_stop_it_at_rest_until_it_is_asked_again, FAULT_COUNT - 1)
{
    build(_i, 16, 0);
    finish();
    reach(6500, 1200000);
    bench.fault = _i + 1;
    loop_ask(&loop, (double[]){6700, 1200000});
    finish();
    ck_assert_int_eq(loop.state, LOOP_STOPPED);
    ck_assert_ptr_nonnull(strstr(loop.problem.text, "do not follow"));

    bench.fault = NO_FAULT;
    for (int i = 0; i < 50; i++)
        step();
    ck_assert_int_eq(loop.state, LOOP_STOPPED);
    ck_assert_double_eq_tol(bench.pins_uv[0][DAC_SR], 0, 50);
    ck_assert_double_eq_tol(bench.pins_uv[0][DAC_SB], 1750000, 3000);
    reach(6700, 1200000);
}

TEST(a_pack_that_is_there_from_the_start_is_found_with_nothing_asked)
{
    build(0, 16, 0);
    bench.fault = PACK_ATTACHED;
    finish();
    ck_assert_int_eq(loop.state, LOOP_STOPPED);
    ck_assert_ptr_nonnull(strstr(loop.problem.text, "SB was asked for 1.750 V and reads 1.250 V"));
}

TEST(at_rest_it_waits_for_an_adc_but_a_level_is_not_held_blind)
{
    build(0, 16, 0);
    bench.fault = ADC_GONE;
    for (int i = 0; i < 1000; i++)
        step();
    bench.fault = NO_FAULT;
    finish();
    ck_assert_int_eq(loop.state, LOOP_SETTLED);
    reach(100000, 1200000);
    bench.fault = ADC_GONE;
    step();
    ck_assert_double_le(finish(), 2.1);
    ck_assert_int_eq(loop.state, LOOP_STOPPED);
}

/* Pulses from rest, with a voltage that changes at every sample, as a log's does. */
static void play(int samples)
{
    for (int i = 0; i < samples && loop.state != LOOP_STOPPED; i++) {
        loop_ask(&loop, (double[]){i / 8 % 2 * 50000, 1200000 + i * 10});
        step();
    }
}

TEST_EACH(a_target_that_keeps_moving_is_followed_and_hides_no_fault, SEEDS)
{
    build(_i, 16, _i % (MAX_LAG + 1));
    play(3000);
    ck_assert_msg(loop.state != LOOP_STOPPED, "%s", loop.problem.text);
    bench.fault = DAC_STUCK;
    play(160);
    ck_assert_int_eq(loop.state, LOOP_STOPPED);
}

TEST(a_supply_that_drifts_is_followed_without_unsettling)
{
    build(0, 16, 0);
    finish();
    reach(300000, 1200000);
    for (int i = 0; i < 2000; i++) {
        bench.rail_uv -= 20;
        step();
        ck_assert_int_eq(loop.state, LOOP_SETTLED);
        ck_assert_double_eq_tol(bench.pins_uv[0][DAC_SR], 300000, 50);
    }
}
