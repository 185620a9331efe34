#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "hal/clock.h"
#include "hal/thermometer.h"
#include "lib/text/text.h"
#include "tests/unit/adc/files.h"
#include "tests/unit/unit.h"

#define W1_SLAVE(bytes, verdict, value) bytes " : crc=57 " verdict "\n" bytes " t=" value
#define SCRATCHPAD "72 01 4b 46 7f ff 0e 10 57"

static const struct {
    const char *text;
    int32_t temp_mc;
    const char *complaint;
} texts[] = {
    {"23125", 23125, NULL},
    {"-10062", -10062, NULL},
    {"0", 0, NULL},
    {"85062", 85062, NULL},
    {W1_SLAVE(SCRATCHPAD, "YES", "23125"), 23125, NULL},
    {W1_SLAVE(SCRATCHPAD, "YES", "-1250"), -1250, NULL},
    {W1_SLAVE(SCRATCHPAD, "NO", "23125"), 0, "corrupt"},
    {W1_SLAVE("00 00 00 00 00 00 00 00 00", "YES", "0"), 0, "corrupt"},
    {SCRATCHPAD " : crc=57 YES", 0, "corrupt"},
    {W1_SLAVE(SCRATCHPAD, "YES", ""), 0, "gave nothing"},
    {W1_SLAVE(SCRATCHPAD, "YES", "85000"), 0, "power-on"},
    {"85000", 0, "power-on"},
    {"127937", 0, "127.9 C is outside"},
    {"-99999999999999999999", 0, "outside"},
    {"", 0, "gave nothing"},
    {"23.5", 0, "thousandths"},
    {"-", 0, "thousandths"},
};

TEST_EACH(both_forms_are_read_and_known_false_values_refused, COUNT_OF(texts))
{
    struct error error = {0};
    int32_t temp_mc = 0;

    ck_assert_int_eq(thermometer_parse(texts[_i].text, NULL, &temp_mc, &error),
                     texts[_i].complaint ? -1 : 0);
    ck_assert_int_eq(temp_mc, texts[_i].temp_mc);
    if (texts[_i].complaint)
        ck_assert_msg(strstr(error.text, texts[_i].complaint), "%s", error.text);
}

TEST(a_true_85_c_is_told_by_the_reading_before)
{
    struct error error;
    int32_t temp_mc = 0;

    ck_assert_int_eq(thermometer_parse("85000", &(int32_t){25000}, &temp_mc, &error), -1);
    ck_assert_int_eq(thermometer_parse("85000", &(int32_t){84500}, &temp_mc, &error), 0);
    ck_assert_int_eq(temp_mc, 85000);
}

static void nap(void)
{
    clock_sleep_until(clock_now_ns() + 5 * NS_PER_MS);
}

/* The test's own time limit ends a wait that would never finish. */
static int32_t await_reading(struct thermometer *thermometer)
{
    struct error error;
    int32_t temp_mc;

    while (thermometer_get(thermometer, &temp_mc, &error) < 0)
        nap();
    return temp_mc;
}

static void await_problem(struct thermometer *thermometer, const char *problem)
{
    struct error error;
    int32_t temp_mc;

    while (thermometer_get(thermometer, &temp_mc, &error) == 0 || !strstr(error.text, problem))
        nap();
}

TEST(a_sensor_is_waited_for_and_found_by_folder_and_wildcard)
{
    struct thermometer *thermometer;
    struct error error;

    files_enter();
    thermometer = thermometer_start("w1/28-*", &error);
    await_problem(thermometer, "No such file");
    files_put("w1/28-01/w1_slave", W1_SLAVE(SCRATCHPAD, "YES", "85000\n"));
    await_problem(thermometer, "power-on");
    files_put("w1/28-02/temperature", "30000\n");
    await_problem(thermometer, "2 sensors match");
    ck_assert_int_eq(rename("w1/28-01", "gone"), 0);
    ck_assert_int_eq(await_reading(thermometer), 30000);
    thermometer_stop(thermometer);
    files_leave();
}

TEST(a_read_that_hangs_blocks_nobody_and_lets_the_reading_expire)
{
    struct thermometer *thermometer;
    struct error error;
    int writer;

    files_enter();
    files_put("temp1_input", "21500\n");
    thermometer = thermometer_start("temp1_input", &error);
    ck_assert_int_eq(await_reading(thermometer), 21500);
    ck_assert_int_eq(mkfifo("slow", 0600), 0);
    ck_assert_int_eq(rename("slow", "temp1_input"), 0);
    writer = open("temp1_input", O_WRONLY);
    ck_assert_int_ge(writer, 0);
    await_problem(thermometer, "does not return");
    thermometer_stop(thermometer);
    close(writer);
    files_leave();
}
