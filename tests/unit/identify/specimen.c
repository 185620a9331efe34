#include "tests/unit/identify/specimen.h"

#include <math.h>

#include "lib/setup/setup.h"
#include "tests/unit/unit.h"

struct specimen specimen_new(const char *chip, const char *straps)
{
    struct error error;
    const struct bq_chip *found = setup_find_chip(chip, &error);
    struct specimen specimen = {.inputs = {0, found->lithium ? 1900000 : 1250000, 25000}};
    struct bq_straps levels;

    ck_assert_int_eq(setup_parse_straps(found, straps, &levels, &error), 0);
    bq_gauge_init(&specimen.gauge, found, &levels);
    specimen_hold(&specimen, 0, 1);
    return specimen;
}

void specimen_hold(struct specimen *specimen, double sr_mv, double seconds)
{
    specimen->inputs.sr_uv = (int32_t)lround(sr_mv * 1000) * specimen->gauge.chip->discharge_sign;
    bq_gauge_advance(&specimen->gauge, &specimen->inputs, (uint64_t)(seconds * 1e6));
}

void specimen_write(struct specimen *specimen, enum bq_register_id id, int value)
{
    bq_gauge_write(&specimen->gauge, bq_chip_register(specimen->gauge.chip, id)->address,
                   (uint8_t)value);
}

void specimen_teach(struct specimen *specimen, int lmd)
{
    const double step_s =
        256 * 3600.0 / (10 * specimen->gauge.config.counts_per_mvh); /* at 10 mV */
    const int32_t sb_uv = specimen->inputs.sb_uv;

    specimen_hold(specimen, -20, 256 * step_s);
    specimen_hold(specimen, 10, (lmd + 0.5) * step_s);
    specimen->inputs.sb_uv = 800000;
    specimen_hold(specimen, 0, 2);
    specimen->inputs.sb_uv = sb_uv;
    specimen_hold(specimen, -20, 2 * step_s);
    specimen_hold(specimen, 0, 5);
}

struct evidence specimen_read(const struct specimen *specimen)
{
    const uint8_t filler = specimen->filler == FILLER_ONES ? UINT8_MAX : 0;
    struct evidence seen = evidence_empty();
    uint8_t addresses[BQ_MAX_FIT_READS];
    const size_t count = bq_fit_addresses(addresses);

    for (size_t i = 0; i < count; i++) {
        const struct bq_register *reg = bq_chip_register_at(specimen->gauge.chip, addresses[i]);
        const uint8_t used = reg && reg->readable ? reg->used_mask : 0;

        if (!used && specimen->filler == FILLER_SILENCE)
            seen.silent[seen.silent_count++] = addresses[i];
        else
            seen.reads[seen.read_count++] = (struct bq_read){
                addresses[i],
                (uint8_t)(bq_gauge_read(&specimen->gauge, addresses[i]) | (filler & ~used))};
    }
    return seen;
}

struct evidence specimen_watch(struct specimen *specimen, double sr_mv, double seconds)
{
    struct evidence seen;
    int before;

    /* Past the valid charge, at which NAC jumps. */
    specimen_hold(specimen, sr_mv,
                  500 * 3600 / (fabs(sr_mv) * specimen->gauge.config.counts_per_mvh) + 2);
    seen = specimen_read(specimen);
    before = bq_gauge_nac(&specimen->gauge);
    specimen_hold(specimen, sr_mv, seconds);
    seen.flags_sr_uv = seen.mean_sr_uv = specimen->inputs.sr_uv;
    seen.counts_per_s = (bq_gauge_nac(&specimen->gauge) - before) / seconds;
    seen.rate_doubt = 2 / seconds;
    return seen;
}

const struct identity *rank(const struct evidence *seen)
{
    static struct identity identity;

    identify_rank(seen, &identity);
    return &identity;
}
