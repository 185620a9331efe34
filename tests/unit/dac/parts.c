/* The settings' checks, and the IIO driver over plain files. */
#include <stdio.h>
#include <string.h>

#include "hal/dac/loop.h"
#include "hal/sysfs.h"
#include "lib/text/text.h"
#include "tests/unit/adc/files.h"
#include "tests/unit/dac/circuit.h"
#include "tests/unit/unit.h"

static const struct {
    struct dac_config dac;
    struct adc_config adc;
    const char *subject, *complaint;
} refused[] = {
    {{.type = "mcp4725"}, {.type = "ads1256"}, "stimulus.type", "dac8552, iio"},
    {{.type = "dac8552"}, {.type = "ads1256"}, "stimulus.type", "source.cs and stimulus.cs"},
    {{.type = "dac8552", .cs = {true, false, 23}},
     {.type = "ads1256"},
     "stimulus.type",
     "source.cs"},
    {{.type = "dac8552", .cs = {true, false, 23}},
     {.type = "mcp3208", .cs = {true, false, 22}},
     "stimulus.type",
     "SPI modes"},
    {{.type = "dac8552", .paths = {{"2", 0, 0}}},
     {.type = "ina228"},
     "stimulus.sr_channel",
     "1 for B"},
    {{.type = "dac8552", .paths = {{"1", 0, 0}}},
     {.type = "ina228"},
     "stimulus.sr_channel",
     "both output 1"},
    {{.type = "iio"}, {.type = "ads1256"}, "stimulus.device", "name"},
    {{.type = "iio", .device = "x", .cs = {true, false, 23}},
     {.type = "ads1256"},
     "stimulus.cs",
     "none"},
};

TEST_EACH(a_setting_that_does_not_suit_the_dac_is_refused_by_name, COUNT_OF(refused))
{
    struct error error;

    ck_assert_int_eq(dac_check_config(&refused[_i].dac, &refused[_i].adc, &error), -1);
    ck_assert_str_eq(error.subject, refused[_i].subject);
    ck_assert_msg(strstr(error.text, refused[_i].complaint), "%s", error.text);
}

TEST(the_manuals_circuit_has_the_manuals_ranges)
{
    struct dac_config config = {MANUAL_CIRCUIT};
    struct error error;

    ck_assert_double_eq(loop_range(&config, DAC_SR).low_uv, -230000);
    ck_assert_double_eq(loop_range(&config, DAC_SR).high_uv, 330000);
    ck_assert_double_eq(loop_range(&config, DAC_SB).low_uv, 0);
    ck_assert_double_eq(loop_range(&config, DAC_SB).high_uv, 2400000);
    ck_assert_int_eq(loop_check_config(&config, &error), 0);
    config.paths[DAC_SR].zero_v = 0;
    ck_assert_int_eq(loop_check_config(&config, &error), -1);
    ck_assert_str_eq(error.subject, "stimulus.sr_zero_v");
}

static void assert_file(const char *path, const char *wanted)
{
    char text[16];

    ck_assert_int_eq(sysfs_read(path, text, sizeof(text)), 0);
    ck_assert_str_eq(text, wanted);
}

TEST(an_iio_dac_is_woken_and_given_the_nearest_codes_in_its_range)
{
    const struct dac_config config = {.type = "iio", .device = "./dac", .vref_v = 2.048};
    struct error error;
    struct dac *dac;

    files_enter();
    files_put("dac/out_voltage0_raw", "0\n");
    files_put("dac/out_voltage0_powerdown", "1\n");
    files_put("dac/out_voltage_scale", "0.500000\n");
    ck_assert_ptr_null(dac_open(&config, &error));
    ck_assert_ptr_nonnull(strstr(error.text, "out_voltage1_raw"));
    files_put("dac/out_voltage1_raw", "0\n");
    files_put("dac/out_voltage1_scale", "2\n");
    files_put("dac/out_voltage1_offset", "-100\n");
    files_put("dac/out_voltage1_raw_available", "[0 1 1023]\n");
    dac = dac_open(&config, &error);
    ck_assert_msg(dac, "%s", error.text);
    assert_file("dac/out_voltage0_powerdown", "0");

    ck_assert_int_eq(dac_write(dac, (double[]){1000300, 1000000}, &error), 0);
    assert_file("dac/out_voltage0_raw", "2001");
    assert_file("dac/out_voltage1_raw", "600");
    ck_assert_int_eq(dac_write(dac, (double[]){3000000, 3000000}, &error), 0);
    assert_file("dac/out_voltage0_raw", "4095");
    assert_file("dac/out_voltage1_raw", "1023");
    ck_assert_int_eq(remove("dac/out_voltage1_raw"), 0);
    ck_assert_int_eq(dac_write(dac, (double[]){0, 0}, &error), -1);
    dac_close(dac);
    files_leave();
}
