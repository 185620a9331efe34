#include "lib/identify/model.h"

#include <math.h>

#define HALF_FULL 0x80
#define STEP_OF_0_C 4
#define STEP_OF_20_C 6
#define HEALTHY_SB_UV 1700000 /* above each chip's usual empty threshold, and below its MCV */
#define MAX_SR_UV 2e6
#define SECOND_US 1000000
/* A rate is taken over this many counts, after a quarter as many to get past the valid charge. */
#define RATE_COUNTS 2000

static uint8_t read_register(const struct bq_gauge *gauge, enum bq_register_id id)
{
    struct bq_registers registers;

    bq_gauge_registers(gauge, &registers);
    return registers.value[id];
}

struct bq_gauge model_new(const struct evidence *seen, const struct bq_chip *chip,
                          const struct bq_straps *straps)
{
    const int step = evidence_field(seen, chip, "TMP"), dmf = evidence_register(seen, chip, BQ_DMF);
    const struct bq_registers registers = {{
        [BQ_NACH] = HALF_FULL,
        [BQ_LMD] = UINT8_MAX,
        [BQ_TMPGG] = (uint8_t)((step < 0 ? STEP_OF_20_C : step) << 4),
        [BQ_DMF] = (uint8_t)(dmf < 0 ? 0 : dmf),
    }};
    struct bq_gauge gauge;

    bq_gauge_init(&gauge, chip, straps);
    bq_gauge_adopt(&gauge, &registers);
    /* Beside a current that the chip counts, it is too little to matter. */
    gauge.config.self_discharge_days = 0;
    return gauge;
}

static void hold(struct bq_gauge *gauge, double sr_uv, double duration_us)
{
    const int step = read_register(gauge, BQ_TMPGG) >> 4;
    const struct bq_inputs inputs = {(int32_t)lround(fmax(-MAX_SR_UV, fmin(sr_uv, MAX_SR_UV))),
                                     HEALTHY_SB_UV, (step - STEP_OF_0_C) * 10000 + 5000};

    bq_gauge_advance(gauge, &inputs, (uint64_t)duration_us);
}

double model_counts_per_s(const struct bq_gauge *model, double sr_uv)
{
    const double raw_per_s =
        fmin(fmax(fabs(sr_uv), 1), MAX_SR_UV) / 1000 * model->config.counts_per_mvh / 3600;
    const double seconds = RATE_COUNTS / raw_per_s;
    struct bq_gauge moving = *model;
    int before;

    hold(&moving, sr_uv, seconds / 4 * SECOND_US + SECOND_US);
    before = bq_gauge_nac(&moving);
    hold(&moving, sr_uv, seconds * SECOND_US);
    return (bq_gauge_nac(&moving) - before) / seconds;
}
