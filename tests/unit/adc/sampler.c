/* The sampler, mostly over the IIO driver, since that one needs only files. */
#include <stdio.h>
#include <string.h>

#include "hal/adc/driver.h"
#include "hal/clock.h"
#include "hal/iio.h"
#include "lib/text/text.h"
#include "tests/unit/adc/files.h"
#include "tests/unit/unit.h"

static struct sampler *sampler;
static struct sampler_status status;

static void start(struct adc_config config)
{
    struct error error;

    if (!config.type[0]) {
        text_copy(config.type, sizeof(config.type), "iio");
        text_copy(config.device, sizeof(config.device), "./adc");
    }
    sampler = sampler_start(&config, &error);
    ck_assert_msg(sampler, "%s", error.text);
}

static void finish(void)
{
    sampler_stop(sampler);
    files_leave();
}

/* The test's own time limit ends a wait that would never finish. */
static struct adc_sample next_sample(void)
{
    struct adc_sample sample;

    while (!sampler_take(sampler, &sample))
        clock_sleep_until(clock_now_ns() + 2 * NS_PER_MS);
    sampler_get_status(sampler, &status);
    return sample;
}

static struct adc_sample await(enum adc_state state, const char *problem)
{
    for (;;) {
        const struct adc_sample sample = next_sample();

        if (sample.state == state && strstr(status.problem, problem))
            return sample;
    }
}

/* 12 bits on 2.048 V: SR is 50 mV and SB is 1.2 V. */
static void put_plain_adc(void)
{
    files_put("adc/in_voltage0_raw", "100\n");
    files_put("adc/in_voltage1_raw", "2400\n");
    files_put("adc/in_voltage_scale", "0.500000000\n");
}

TEST(a_channels_own_scale_and_offset_come_before_the_shared_ones)
{
    struct adc_sample sample;

    files_enter();
    put_plain_adc();
    files_put("adc/in_voltage0_scale", "0.0078125\n");
    files_put("adc/in_voltage0_offset", "-932\n");
    files_put("adc/in_voltage_offset", "0.5\n");
    start((struct adc_config){0});
    sample = await(ADC_OK, "");
    ck_assert_double_eq_tol(sample.sr_uv, -6500, 1e-6);
    ck_assert_double_eq_tol(sample.sb_uv, 1200250, 1e-6);
    ck_assert_double_eq_tol(status.sr_step_uv, 7.8125, 1e-9);
    finish();
}

TEST(pairs_and_scaled_inputs_are_read)
{
    struct adc_sample sample;

    files_enter();
    put_plain_adc();
    files_put("adc/in_voltage2-voltage3_raw", "-52\n");
    files_put("adc/in_voltage-voltage_scale", "0.125\n");
    files_put("adc/in_voltage4_input", "1234.5\n");
    start((struct adc_config){.sr_channel = "2-3", .sb_channel = "4"});
    sample = await(ADC_OK, "");
    ck_assert_double_eq_tol(sample.sr_uv, -6500, 1e-6);
    ck_assert_double_eq_tol(sample.sb_uv, 1234500, 1e-6);
    ck_assert_ptr_nonnull(strstr(status.warning, "source.vref_v"));
    finish();
}

/* Linux's ti-ads131m02 leaves each channel's second number at 0. A step is 1.2 V / 2^23. */
TEST(a_pair_may_have_one_number_twice)
{
    struct adc_sample sample;

    files_enter();
    files_put("adc/in_voltage0-voltage0_raw", "4194304\n");
    files_put("adc/in_voltage1-voltage0_raw", "-45438\n");
    files_put("adc/in_voltage-voltage_scale", "0.000143051\n");
    start((struct adc_config){.sr_channel = "1-0", .sb_channel = "0-0"});
    sample = await(ADC_OK, "");
    ck_assert_double_eq_tol(sample.sr_uv, -6500, 0.1);
    ck_assert_double_eq_tol(sample.sb_uv, 600000, 1);
    finish();
}

static const struct {
    const char *file, *text;
    double vref_v;
    int clipped_code, last_good_code;
} ranges[] = {
    {"adc/scan_elements/in_voltage0_type", "le:u12/16>>0\n", 0, 4095, 4094},
    {"adc/scan_elements/in_voltage0_type", "le:u12/16>>0\n", 0, 0, 1},
    {"adc/scan_elements/in_voltage0_type", "be:s12/16>>4\n", 0, 2047, 2046},
    {"adc/scan_elements/in_voltage0_type", "be:s12/16>>4\n", 0, -2048, -2047},
    {"adc/in_voltage0_raw_available", "[-10 1 1023]\n", 0, 1023, 1022},
    {"adc/in_voltage0_raw_available", "[-10 1 1023]\n", 0, -10, -9},
    {"adc/name", "mcp3208\n", 2.048, 4095, 4094},
    {"adc/name", "mcp3208\n", 2.048, 0, 1},
};

static void put_sr_code(int code)
{
    char text[16];

    snprintf(text, sizeof(text), "%d\n", code);
    files_put("adc/in_voltage0_raw", text);
}

TEST_EACH(the_end_of_the_range_is_clipped_and_the_code_before_is_not, COUNT_OF(ranges))
{
    files_enter();
    put_plain_adc();
    files_put(ranges[_i].file, ranges[_i].text);
    put_sr_code(ranges[_i].clipped_code);
    start((struct adc_config){.vref_v = ranges[_i].vref_v});
    await(ADC_CLIPPED, "SR is clipped");
    ck_assert_uint_eq(status.samples, 0);
    put_sr_code(ranges[_i].last_good_code);
    ck_assert_double_eq_tol(await(ADC_OK, "").sr_uv, ranges[_i].last_good_code * 500, 1e-6);
    finish();
}

TEST(an_adc_that_comes_late_and_goes_away_is_waited_for)
{
    files_enter();
    start((struct adc_config){0});
    await(ADC_LOST, "cannot open ./adc");
    put_plain_adc();
    ck_assert_double_eq(await(ADC_OK, "").sr_uv, 50000);
    ck_assert_uint_eq(status.losses, 0);

    ck_assert_int_eq(rename("adc", "gone"), 0);
    await(ADC_LOST, "No such file");
    files_put("gone/in_voltage_scale", "0.25\n");
    ck_assert_int_eq(rename("gone", "adc"), 0);
    ck_assert_double_eq(await(ADC_OK, "").sr_uv, 25000);
    ck_assert_uint_eq(status.losses, 1);
    finish();
}

static const struct {
    const char *file, *text, *problem;
} nonsense[] = {
    {"adc/in_voltage0_raw", "", "not a number"},
    {"adc/in_voltage1_raw", "12 bits\n", "not a number"},
    {"adc/in_voltage_scale", "nan\n", "not a number"},
    {"adc/in_voltage_scale", "0.000\n", "scale for SR is 0"},
    {"adc/in_voltage_scale", "1e308\n", "scale for SR"},
};

TEST_EACH(nonsense_in_a_file_gives_no_sample, COUNT_OF(nonsense))
{
    files_enter();
    put_plain_adc();
    files_put(nonsense[_i].file, nonsense[_i].text);
    start((struct adc_config){0});
    await(ADC_LOST, nonsense[_i].problem);
    ck_assert_uint_eq(status.samples, 0);
    finish();
}

TEST(codes_without_a_scale_are_not_taken_for_millivolts)
{
    files_enter();
    put_plain_adc();
    ck_assert_int_eq(remove("adc/in_voltage_scale"), 0);
    start((struct adc_config){0});
    await(ADC_LOST, "no in_voltage0_raw with a scale");
    ck_assert_uint_eq(status.samples, 0);
    finish();
}

TEST(a_wrong_spi_device_is_explained)
{
    files_enter();
    start((struct adc_config){.type = "ads131m02", .device = "./spidev"});
    await(ADC_LOST, "dtparam=spi=on");
    files_put("spidev", "");
    await(ADC_LOST, "not an SPI device");
    ck_assert_uint_eq(status.samples, 0);
    finish();
}

TEST(an_iio_device_is_found_by_a_name_that_only_it_has)
{
    struct error error;
    char folder[IIO_FOLDER_SIZE];

    files_enter();
    files_put("bus/iio:device0/name", "mcp3208\n");
    files_put("bus/iio:device1/name", "ads1015\n");
    files_put("bus/iio:device2/name", "mcp3208\n");
    files_put("bus/iio:device2/label", "pack\n");
    files_put("bus/trigger0/name", "ads1015\n");
    ck_assert_int_eq(iio_find_device("bus", "ADS1015", "source.device", folder, &error), 0);
    ck_assert_str_eq(folder, "bus/iio:device1");
    ck_assert_int_eq(iio_find_device("bus", "pack", "source.device", folder, &error), 0);
    ck_assert_str_eq(folder, "bus/iio:device2");
    ck_assert_int_eq(iio_find_device("bus", "iio:device0", "source.device", folder, &error), 0);
    ck_assert_str_eq(folder, "bus/iio:device0");
    ck_assert_int_eq(iio_find_device("bus", "mcp3208", "source.device", folder, &error), -1);
    ck_assert_ptr_nonnull(strstr(error.text, "2 IIO devices"));
    ck_assert_int_eq(iio_find_device("bus", "ads1115", "source.device", folder, &error), -1);
    ck_assert_ptr_nonnull(strstr(error.text, "ads1015"));
    files_leave();
}
