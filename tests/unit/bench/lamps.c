#include "daemon/bench/lamps.h"

#include "tests/unit/bench/fake_hardware.h"
#include "tests/unit/bench/fixture.h"

TEST(a_blinking_segment_lights_four_times_a_second)
{
    const struct device_state device = {.leds = {BQ_LED_BLINK, BQ_LED_ON}};
    struct lamps lamps = {0};

    fixture_start("[leds]\nseg1 = 1\nseg2 = 2\nseg3 = 3");
    lamps_open(&lamps, &settings, &journal);
    for (int64_t now_ns = 0; now_ns < NS_PER_S;)
        now_ns = lamps_show(&lamps, settings.chip, &device, now_ns);
    ck_assert(fake_lines[1].rises == 4 && fake_lines[2].level && !fake_lines[3].level);
    lamps_close(&lamps);
    ck_assert(!fake_lines[2].level);
}
