#include "daemon/bench/lamps.h"

#include "hal/clock.h"

#define LAMP_COUNT (BQ_MAX_LEDS + 1)
#define EMPTY_LAMP BQ_MAX_LEDS
#define BLINK_HALF_PERIOD_NS (125 * NS_PER_MS) /* 4 Hz */

void lamps_open(struct lamps *lamps, const struct settings *settings, struct journal *journal)
{
    struct error problem = {0};

    for (int i = 0; i < LAMP_COUNT; i++) {
        const struct gpio_spec spec =
            i == EMPTY_LAMP ? settings->empty_line : settings->led_lines[i];

        if (spec.used && !lamps->lines[i])
            lamps->lines[i] =
                gpio_line_open(settings->adc.gpio_chip, spec, GPIO_OUTPUT, false, &problem);
    }
    journal_problem(journal, PROBLEM_LEDS, problem.text);
}

static enum bq_led wanted(const struct bq_chip *chip, const struct device_state *device, int lamp)
{
    if (lamp == EMPTY_LAMP)
        return device->empty ? BQ_LED_ON : BQ_LED_OFF;
    return lamp < chip->led_count ? device->leds[lamp] : BQ_LED_OFF;
}

int64_t lamps_show(struct lamps *lamps, const struct bq_chip *chip,
                   const struct device_state *device, int64_t now_ns)
{
    const int64_t half_periods = now_ns / BLINK_HALF_PERIOD_NS;
    int64_t next_ns = NEVER;

    for (int i = 0; i < LAMP_COUNT; i++) {
        const enum bq_led led = wanted(chip, device, i);

        if (!lamps->lines[i])
            continue;
        if (led == BQ_LED_BLINK)
            next_ns = (half_periods + 1) * BLINK_HALF_PERIOD_NS;
        gpio_line_set(lamps->lines[i],
                      led == BQ_LED_BLINK ? half_periods % 2 == 0 : led == BQ_LED_ON);
    }
    return next_ns;
}

void lamps_close(struct lamps *lamps)
{
    for (int i = 0; i < LAMP_COUNT; i++) {
        if (lamps->lines[i])
            gpio_line_set(lamps->lines[i], false);
        gpio_line_close(lamps->lines[i]);
        lamps->lines[i] = NULL;
    }
}
