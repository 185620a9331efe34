#include "lib/bare/characterize.h"

#include <stdio.h>

/* For what an experiment does besides counting and waiting, and for putting the chip back. */
#define SPARE_S 60

/* The slowest are last. `counts` and `seconds` are about the most that each needs. */
static const struct row {
    enum bq_point_id id;
    experiment *run;
    double counts, seconds, self_counts;
} rows[] = {
    {BQ_POINT_UNUSED_BITS, try_unused_bits, 0, 20, 0},
    {BQ_POINT_UNKNOWN_ADDRESSES, try_unknown_addresses, 0, 40, 0},
    {BQ_POINT_RST_NEEDS, try_rst_needs, 0, 10, 0},
    {BQ_POINT_SAE_VOLTAGE, try_sae_voltage, 0, 20, 0},
    {BQ_POINT_GG_FROM, try_gg_from, 100, 10, 0},
    {BQ_POINT_CAC_ROUNDS, try_cac_rounds, 0, 100, 0},
    {BQ_POINT_REMOVAL, try_removal, 0, 60, 0},
    {BQ_POINT_NAC_STOPS, try_nac_stops, 330, 10, 0},
    {BQ_POINT_BRP_CLEARS, try_brp_clears, 330, 20, 0},
    {BQ_POINT_FULL_NEEDS, try_full_needs, 370, 10, 0},
    {BQ_POINT_NACH_WRITE, try_nach_write, 350, 10, 0},
    {BQ_POINT_NACL_CLEARS, try_nacl_clears, 990, 20, 0},
    {BQ_POINT_AFTER_EDV, try_after_edv, 1550, 20, 0},
    {BQ_POINT_RST_EXTRAS, try_rst_extras, 0, 140, 0},
    {BQ_POINT_FLAG_REFRESH, try_flag_refresh, 0, 160, 0},
    {BQ_POINT_FAST_START, try_fast_start, 0, 240, 0},
    {BQ_POINT_CHARGE_PAUSE, try_charge_pause, 1850, 60, 0},
    {BQ_POINT_VDQ_SETS, try_vdq_sets, 350, 10, 1},
    {BQ_POINT_SELF_AT_FULL, try_self_at_full, 0, 10, 2},
};

uint32_t characterize_testable(const struct bq_chip *chip)
{
    uint32_t bits = 0;

    for (const struct row *row = rows; row < rows + BQ_LENGTH(rows); row++)
        bits |= (uint32_t)(bq_chip_choice_count(chip, row->id) > 0) << row->id;
    /* That one needs NAC above LMD. */
    if (chip->rules->nac_within_lmd)
        bits &= ~(UINT32_C(1) << BQ_POINT_SELF_AT_FULL);
    return bits;
}

/* An experiment that would wait too long for self-discharge says so itself. */
static double longest_s(const struct probe *probe, const struct row *row)
{
    const double self_s = row->self_counts ? 1.05 * probe_self_count_s(probe, 0xFF00) : 0;

    return row->seconds + row->counts / probe_brisk_counts_per_s(probe) +
           (self_s < CHARACTERIZE_LIMIT_S / 2.0 ? row->self_counts * self_s : 0);
}

/* These change LMD themselves, and judge by what it becomes. */
static bool changes_lmd(enum bq_point_id id)
{
    return id == BQ_POINT_RST_NEEDS || id == BQ_POINT_RST_EXTRAS || id == BQ_POINT_REMOVAL ||
           id == BQ_POINT_AFTER_EDV;
}

static struct observation run(struct probe *probe, const struct row *row)
{
    struct observation observation = {.choice = NO_CHOICE};
    struct probe_tries tries = {0};
    char doing[80];

    if (probe_time_s(probe) + longest_s(probe, row) > probe->deadline_s)
        return observed(NO_CHOICE,
                        "Not tried: it would not have ended within %d minutes. Run it alone, or "
                        "strap the chip for more counts per mVh.",
                        CHARACTERIZE_LIMIT_S / 60);
    snprintf(doing, sizeof(doing), "Trying %s", bq_point_at(row->id)->name);
    probe->ops->tell(probe->context, doing);
    /* The long waits for self-discharge time nothing finely, so a gap does them no harm. */
    while (probe_again(probe, &tries)) {
        observation = row->run(probe);
        if (row->self_counts > 0)
            break;
    }
    if (tries.spoiled)
        return observed(NO_CHOICE,
                        "The ADC's samples kept breaking off; try it again with the machine idle.");
    if (!changes_lmd(row->id) && probe_read(probe, BQ_LMD) != probe->written_lmd)
        return observed(NO_CHOICE, "The chip did not keep the LMD that was written, so it may have "
                                   "reset meanwhile; run bare-chip.");
    if (observation.choice >= (int)bq_chip_choice_count(probe->chip, row->id))
        observation.choice = NO_CHOICE;
    return observation;
}

void characterize(struct probe *probe, uint32_t wanted, struct characterization *result)
{
    probe->deadline_s = probe_time_s(probe) + CHARACTERIZE_LIMIT_S - SPARE_S;
    *result = (struct characterization){0};
    wanted &= characterize_testable(probe->chip);
    for (const struct row *row = rows; row < rows + BQ_LENGTH(rows); row++) {
        const uint32_t bit = UINT32_C(1) << row->id;

        if (!(wanted & bit))
            continue;
        result->of[row->id] = run(probe, row);
        if (probe->failed)
            break;
        result->tried |= bit;
        if (result->of[row->id].choice != NO_CHOICE) {
            result->settled.fixed |= bit;
            result->settled.choices.of[row->id] = (uint8_t)result->of[row->id].choice;
        }
    }
    result->restored = probe_end(probe);
}
