/* Real LEDs on GPIO lines, which show the emulation's display and its EMPTY pin. */
#include "daemon/bench/internal.h"

#define LAMP_COUNT (BQ_MAX_LEDS + 1)
#define EMPTY_LAMP BQ_MAX_LEDS
#define BLINK_HALF_PERIOD_NS (125 * NS_PER_MS) /* 4 Hz */

void lamps_open(struct bench *bench)
{
    const struct settings *settings = bench->settings;
    struct error problem = {0};

    for (int i = 0; i < LAMP_COUNT; i++) {
        const struct gpio_spec spec =
            i == EMPTY_LAMP ? settings->empty_line : settings->led_lines[i];

        if (spec.used && !bench->outputs.lamps[i])
            bench->outputs.lamps[i] =
                gpio_line_open(settings->adc.gpio_chip, spec, GPIO_OUTPUT, false, &problem);
    }
    problem_set(bench, PROBLEM_LEDS, problem.text);
}

static enum bq_led wanted(const struct snapshot *now, int lamp)
{
    if (lamp == EMPTY_LAMP)
        return now->emu.empty ? BQ_LED_ON : BQ_LED_OFF;
    return lamp < now->gauge.chip->led_count ? now->emu.leds[lamp] : BQ_LED_OFF;
}

int64_t lamps_update(struct bench *bench, int64_t now_ns)
{
    const int64_t half_periods = now_ns / BLINK_HALF_PERIOD_NS;
    int64_t next_ns = NEVER;

    for (int i = 0; i < LAMP_COUNT; i++) {
        const enum bq_led led = wanted(&bench->now, i);

        if (!bench->outputs.lamps[i])
            continue;
        if (led == BQ_LED_BLINK)
            next_ns = (half_periods + 1) * BLINK_HALF_PERIOD_NS;
        gpio_line_set(bench->outputs.lamps[i],
                      led == BQ_LED_BLINK ? half_periods % 2 == 0 : led == BQ_LED_ON);
    }
    return next_ns;
}

void lamps_close(struct bench *bench)
{
    for (int i = 0; i < LAMP_COUNT; i++) {
        if (bench->outputs.lamps[i])
            gpio_line_set(bench->outputs.lamps[i], false);
        gpio_line_close(bench->outputs.lamps[i]);
        bench->outputs.lamps[i] = NULL;
    }
}
