#include <math.h>
#include <string.h>

#include "hal/adc/driver.h"
#include "lib/text/text.h"
#include "tests/unit/unit.h"

static const struct {
    struct adc_config config;
    const char *complaint;
} refused[] = {
    {{.type = "ads1115"}, "ads131m02, ads1256, mcp3208, mcp3008, ina228, ina226, iio"},
    {{.type = "ads131m02", .sr_channel = "2"}, "source.sr_channel: \"2\""},
    {{.type = "ads131m02", .sr_channel = "1-0"}, "give 0 to 1"},
    {{.type = "ads131m02", .sr_channel = "0"}, "the same input"},
    {{.type = "ads131m02", .vref_v = 2.5}, "its own 1.2 V reference"},
    {{.type = "ads1256", .sb_channel = "8"}, "source.sb_channel"},
    {{.type = "ads1256", .sr_channel = "1-1"}, "a pair such as 0-1"},
    {{.type = "ads1256", .sr_channel = "0-"}, "source.sr_channel"},
    {{.type = "ads1256", .sr_channel = "-1"}, "source.sr_channel"},
    {{.type = "ads1256", .sr_channel = "0-1-2"}, "source.sr_channel"},
    {{.type = "ads1256", .sr_channel = "4294967296"}, "source.sr_channel"},
    {{.type = "ads1256", .vref_v = 5}, "give 0.5 to 2.6"},
    {{.type = "ads1256", .drdy = {true, false, 17}, .cs = {true, true, 17}}, "both line 17"},
    {{.type = "mcp3208", .sr_channel = "2-3"}, "give 0 to 7"},
    {{.type = "mcp3008", .drdy = {true, false, 17}}, "source.drdy"},
    {{.type = "mcp3008", .vref_v = -3.3}, "source.vref_v"},
    {{.type = "ads1256", .address = 0x40}, "source.address"},
    {{.type = "ina228", .address = 40}, "0x28 is not an ina228's; give 0x40 to 0x4F"},
    {{.type = "ina226", .address = 0x50}, "source.address"},
    {{.type = "ina228", .sb_channel = "1"}, "source.sb_channel"},
    {{.type = "ina228", .device = "/dev/spidev0.0"}, "such as /dev/i2c-1"},
    {{.type = "ina226", .vref_v = 3.3}, "its own reference"},
    {{.type = "ina226", .cs = {true, false, 22}}, "source.cs"},
    {{.type = "iio"}, "source.device"},
    {{.type = "iio", .device = "ads1015", .cs = {true, false, 22}}, "source.cs"},
};

TEST_EACH(a_setting_that_does_not_suit_the_part_is_refused_by_name, COUNT_OF(refused))
{
    struct error error;

    ck_assert_int_eq(adc_check_config(&refused[_i].config, &error), -1);
    ck_assert_msg(strstr(error.text, refused[_i].complaint), "%s", error.text);
    ck_assert_ptr_null(sampler_start(&refused[_i].config, &error));
}

static const struct {
    struct adc_config config;
    int sr_plus, sr_minus, sb_plus;
    double vref_v;
} defaults[] = {
    {{.type = "ADS131M02"}, 1, ADC_NO_PIN, 0, 1.2},
    {{.type = "ads1256"}, 0, 1, 2, 2.5},
    {{.type = "mcp3208"}, 0, ADC_NO_PIN, 1, 3.3},
    {{.type = "mcp3008"}, 0, ADC_NO_PIN, 1, 3.3},
};

TEST_EACH(each_part_has_its_documented_defaults, COUNT_OF(defaults))
{
    struct error error;
    struct adc adc;

    ck_assert_int_eq(adc_resolve(&adc, &defaults[_i].config, &error), 0);
    ck_assert_str_eq(adc.config.device, "/dev/spidev0.0");
    ck_assert_int_eq(adc.sr.plus, defaults[_i].sr_plus);
    ck_assert_int_eq(adc.sr.minus, defaults[_i].sr_minus);
    ck_assert_int_eq(adc.sb.plus, defaults[_i].sb_plus);
    ck_assert_double_eq(adc.config.vref_v, defaults[_i].vref_v);
}

static const struct {
    const char *bytes;
    size_t size;
    uint16_t crc;
} crcs[] = {
    {"123456789", 9, 0x29b1},
    {"\x00\x00\x00", 3, 0xcc9c},
    {"\x00\x11\x00", 3, 0xfcde},
    {"\x61\x80\x00\x03\x16\x00", 6, 0xc6fd},
    {"\x01\x03\x00\x00\x00\x01\xff\xff\xff", 9, 0x9ffc},
};

TEST_EACH(the_ads131m02_crc_is_ccitt, COUNT_OF(crcs))
{
    ck_assert_uint_eq(ads131m02_crc((const uint8_t *)crcs[_i].bytes, crcs[_i].size), crcs[_i].crc);
}

/* Each sample stands for the time before it. A half-wave's mean is its peak over pi. */
TEST_EACH(instants_of_a_half_wave_charger_come_to_its_mean, 2)
{
    const double mains_hz = _i ? 60 : 50;
    struct adc adc = {0};
    double time_s = 0, sum = 0;

    while (time_s < 60) {
        const double period_s = (double)adc_dithered_period_ns(&adc) / 1e9;

        time_s += period_s;
        sum += period_s * fmax(sin(2 * M_PI * mains_hz * time_s + 1), 0);
    }
    ck_assert_double_eq_tol(sum / time_s, 1 / M_PI, 0.03);
}

TEST(codes_are_twos_complement)
{
    ck_assert_int_eq(adc_int24((const uint8_t[]){0x7f, 0xff, 0xff}), 8388607);
    ck_assert_int_eq(adc_int24((const uint8_t[]){0x01, 0x02, 0x03}), 66051);
    ck_assert_int_eq(adc_int24((const uint8_t[]){0xff, 0xff, 0xff}), -1);
    ck_assert_int_eq(adc_int24((const uint8_t[]){0x80, 0x00, 0x00}), -8388608);
}
