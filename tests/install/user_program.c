/* A user's program, which knows libbqgauge only by its installed header: half an hour's charge. */
#include <bqgauge.h>
#include <stdio.h>

int main(void)
{
    const struct bq_inputs charging = {.sr_uv = -6500, .sb_uv = 1400000, .temp_mc = 25000};
    const struct bq_straps open_pins = {0};
    struct bq_gauge gauge;

    if (!bq_gauge_init(&gauge, bq_chip_at(0), &open_pins))
        return 1;
    bq_gauge_advance(&gauge, &charging, UINT64_C(1800000000));
    printf("%u\n", bq_gauge_nac(&gauge));
    return 0;
}
