/* Times the gauge alone. Prints samples a second, and the milliseconds that a year at rest takes.
 */
#include <stdio.h>

#include "gauge/bqgauge.h"
#include "hal/clock.h"

#define SAMPLES 60000000
#define SAMPLE_US 12000 /* the reference ADC's period */
#define SAMPLES_PER_PHASE 400000
#define YEAR_US (US_PER_S * 365 * 86400)

/* Charges and discharges at 1 C in turn, with SR and SB different in every sample. */
static double samples_per_s(struct bq_gauge *gauge)
{
    const int64_t began_ns = clock_now_ns();
    uint32_t noise = 1;

    for (int phase = 0; phase < SAMPLES / SAMPLES_PER_PHASE; phase++) {
        const int32_t sr_uv = phase % 2 ? 6500 : -6500;

        for (int i = 0; i < SAMPLES_PER_PHASE; i++) {
            noise = noise * 1664525 + 1013904223;
            bq_gauge_advance(gauge,
                             &(struct bq_inputs){sr_uv + (int32_t)(noise >> 26),
                                                 1200000 + (int32_t)(noise >> 22), 25000},
                             SAMPLE_US);
        }
    }
    return (double)SAMPLES * NS_PER_S / (double)(clock_now_ns() - began_ns);
}

static double year_ms(struct bq_gauge *gauge)
{
    const int64_t began_ns = clock_now_ns();

    bq_gauge_advance(gauge, &(struct bq_inputs){0, 1200000, 25000}, YEAR_US);
    return (double)(clock_now_ns() - began_ns) / NS_PER_MS;
}

int main(void)
{
    const struct bq_chip *chip = bq_chip_at(0);
    struct bq_gauge gauge;
    double rate;

    bq_gauge_init(&gauge, chip, &(struct bq_straps){0});
    rate = samples_per_s(&gauge);
    bq_gauge_init(&gauge, chip, &(struct bq_straps){0});
    bq_gauge_write(&gauge, bq_chip_register(chip, BQ_NACH)->address,
                   (uint8_t)(gauge.config.pfc >> 8));
    printf("%.0f %.3f\n", rate, year_ms(&gauge));
    return 0;
}
