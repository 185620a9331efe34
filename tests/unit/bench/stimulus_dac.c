/* The DAC's row. The test stands for the sampler, with an ADC that reads just what was asked for.
 */
#include <fcntl.h>

#include "daemon/bench/stimulus.h"
#include "tests/unit/adc/files.h"
#include "tests/unit/bench/fixture.h"

static const struct servo_front_end unscaled = {1, 0, 1};
static struct stimulus stimulus;
static struct model model;
static int64_t time_us;

static void pass_samples(int count, int64_t period_us)
{
    for (int i = 0; i < count; i++) {
        const double *asked_uv = stimulus.state.servo.asked_uv;

        time_us += period_us;
        stimulus.observer.sampled(
            stimulus.observer.context,
            &(struct adc_sample){time_us * NS_PER_US, ADC_OK, asked_uv[DAC_SR], asked_uv[DAC_SB]});
        stimulus.kind->service(&stimulus, time_us, unscaled);
    }
}

static void start(void)
{
    const struct bq_gauge gauge = fixture_gauge("bq2011");
    struct pack pack;

    files_enter();
    files_put("dac/out_voltage0_raw", "0\n");
    files_put("dac/out_voltage1_raw", "0\n");
    files_put("dac/out_voltage_scale", "0.05\n");
    fixture_start("source.type = ads1256\nstimulus.type = iio\nstimulus.device = ./dac\n");
    pack = fixture_pack();
    time_us = 0;
    model_init(&model, &journal);
    model_fit(&model, &pack, &gauge);
    stimulus_init(&stimulus, &settings, &mailbox, &model);
    ck_assert_int_eq(stimulus.kind->open(&stimulus, unscaled, &error), 0);
    pass_samples(4, 62000);
    ck_assert_int_eq(stimulus.state.servo.state, LOOP_SETTLED);
}

static void finish(void)
{
    stimulus.kind->close(&stimulus);
    model_free(&model);
    files_leave();
}

static struct command set_sr(int32_t uv)
{
    return (struct command){COMMAND_SET_INPUTS,
                            .inputs = {.action[INPUT_SR] = INPUT_HOLD,
                                       .value[INPUT_SR] = uv,
                                       .mode = NOT_CHOSEN,
                                       .lost = NOT_CHOSEN},
                            .error = &error};
}

TEST(a_set_waits_for_the_pins_and_a_later_one_takes_its_place)
{
    struct command first = set_sr(5000), second = set_sr(-7000);

    start();
    ck_assert_str_eq(settings.adc.sb_channel, "2-1");
    ck_assert_int_eq(stimulus.kind->set(&stimulus, &first), COMMAND_PENDING);
    ck_assert_int_eq(stimulus.kind->set(&stimulus, &second), COMMAND_PENDING);
    ck_assert_int_eq(first.result, -1);
    ASSERT_HAS(error.text, "set again");
    pass_samples(2, 62000);
    ck_assert_uint_eq(mailbox.finished.count, 1);
    pass_samples(1, 62000);
    ck_assert_uint_eq(mailbox.finished.count, 2);
    ck_assert_int_eq(second.result, 0);
    ck_assert_double_eq(stimulus.state.servo.asked_uv[DAC_SR], -7000);
    stimulus_rest(&stimulus);
    pass_samples(1, 62000);
    ck_assert_double_eq(stimulus.state.servo.asked_uv[DAC_SR], 0);
    finish();
}

/* 10 A for 10 ms in 5 mOhm is 50 mV, and 5 mV over a sample of 100 ms. */
TEST(a_pulse_within_one_sample_keeps_its_charge)
{
    const struct logfile_options options = {0};
    struct replay_request request = {.length_us = US_PER_S};
    struct replay replay;

    start();
    files_put("log.csv", "time_s,current_ma\n0,0\n0.04,-10000\n0.05,0\n0.5,1000\n1,0\n");
    ck_assert_int_eq(replay_init(&replay, &(struct replay_wishes){.temp_c = 25}, &error), 0);
    request.feed = feed_open(open("log.csv", O_RDONLY), &options, &replay, &error);
    ck_assert_msg(request.feed, "%s", error.text);
    stimulus.kind->play(&stimulus, &request);
    pass_samples(1, 100000);
    ck_assert_double_eq_tol(stimulus.state.servo.asked_uv[DAC_SR], 5000, 1);
    finish();
}
