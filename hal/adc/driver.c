#include "hal/adc/driver.h"

#include "hal/clock.h"

#define POLL_NS NS_PER_MS
#define DRDY_PATIENCE_NS (20 * NS_PER_MS)
#define CONVERSION_TIMEOUT_NS (100 * NS_PER_MS)
#define DRDY_DEAD_AFTER 5
#define GOLDEN_STEP 40503 /* of 65536, so that no two periods in a row are alike */
#define MAX_QUEUED_EDGES 64

static bool drdy_works(const struct adc *adc)
{
    return adc->drdy && adc->drdy_silences < DRDY_DEAD_AFTER;
}

/* Empties the line's queue, and notes whether it is alive. A dead line may come back. */
static void judge_drdy(struct adc *adc, bool heard)
{
    struct gpio_edge edge;

    for (int i = 0; i < MAX_QUEUED_EDGES && gpio_line_next_edge(adc->drdy, 0, &edge) > 0; i++)
        heard = true;
    if (heard) {
        adc->drdy_silences = 0;
        adc->warning.text[0] = '\0';
    } else if (drdy_works(adc) && ++adc->drdy_silences == DRDY_DEAD_AFTER) {
        error_set(&adc->warning,
                  "DRDY on line %u is silent, so the %s is polled instead; check source.drdy and "
                  "that wire",
                  adc->config.drdy.offset, adc->part->name);
    }
}

enum adc_result adc_await(struct adc *adc, int64_t earliest_ns,
                          enum adc_result (*probe)(struct adc *adc, struct error *error),
                          struct error *error)
{
    struct gpio_edge edge;
    const bool heard = drdy_works(adc) &&
                       gpio_line_next_edge(adc->drdy, earliest_ns + DRDY_PATIENCE_NS, &edge) > 0;
    enum adc_result result;
    int64_t give_up_ns;

    clock_sleep_until(earliest_ns);
    give_up_ns = clock_now_ns() + CONVERSION_TIMEOUT_NS;
    for (int64_t asked_ns = 0; (result = probe(adc, error)) == ADC_READ_NOT_READY;) {
        if (asked_ns > give_up_ns) {
            error_set(error, "the %s answers but does not convert; check its clock",
                      adc->part->name);
            return ADC_READ_FAILED;
        }
        asked_ns = clock_now_ns() + POLL_NS;
        clock_sleep_until(asked_ns);
    }
    if (adc->drdy)
        judge_drdy(adc, heard);
    return result;
}

int64_t adc_dithered_period_ns(struct adc *adc)
{
    adc->dither += GOLDEN_STEP;
    return 10 * NS_PER_MS + 20 * NS_PER_MS * adc->dither / (UINT16_MAX + 1);
}

enum adc_result adc_no_answer(const struct adc *adc, struct error *error)
{
    error_set(error, "no %s answers on %s; check source.type, its supply and the SPI wires",
              adc->part->name, adc->config.device);
    return ADC_READ_FAILED;
}

enum adc_result adc_corrupt(const struct adc *adc, struct error *error)
{
    error_set(error,
              "every frame from the %s is corrupt; check source.type, and shorten the %s wires",
              adc->part->name, adc->part->bus == ADC_ON_I2C ? "I2C" : "SPI");
    return ADC_READ_FAILED;
}

enum adc_result adc_was_reset(const struct adc *adc, struct error *error)
{
    error_set(error,
              "the %s lost its settings, as in a brown-out; check its supply and its reset pin",
              adc->part->name);
    return ADC_READ_RESET;
}

enum adc_result adc_clipped(const struct adc *adc, const char *input, double low_uv, double high_uv,
                            struct error *error)
{
    error_set(error,
              "%s is clipped: the %s ADC measures only between %.4g and %.4g V there; check the "
              "front end",
              input, adc->part->name, low_uv / UV_PER_V, high_uv / UV_PER_V);
    return ADC_READ_CLIPPED;
}

int32_t adc_int24(const uint8_t *bytes)
{
    const int32_t code = bytes[0] << 16 | bytes[1] << 8 | bytes[2];

    return bytes[0] & 0x80 ? code - (1 << 24) : code;
}
