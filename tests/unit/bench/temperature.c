#include "daemon/bench/temperature.h"

#include "tests/unit/bench/fixture.h"

TEST(the_interlock_takes_the_top_of_the_chips_step_whatever_the_user_says)
{
    struct device_state chip = {.valid = true, .registers.value[BQ_TMPGG] = 0x8f};
    struct temperature temperature;

    fixture_start("dq.host = 20\ntemperature.source = chip");
    ck_assert_int_eq(temperature_open(&temperature, &settings, &journal, 0, &error), 0);
    temperature_refresh(&temperature, 0, NULL, &chip, 0);
    ck_assert(temperature.known && temperature.temp_mc == 45000);
    temperature_refresh(&temperature, 0, &(int32_t){20000}, &chip, 0);
    ck_assert(temperature.temp_mc == 20000 && temperature.sensor_mc == 50000);
    chip.valid = false;
    temperature_refresh(&temperature, 0, NULL, &chip, 4 * NS_PER_S);
    ck_assert(!temperature.known && temperature.has_sensor && !temperature.sensor_ok);
    ASSERT_HAS(journal.problems[PROBLEM_TEMPERATURE], "chip");
}
