#include "lib/identify/clues.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "lib/identify/model.h"
#include "lib/setup/registers.h"

#define SENTENCE_SIZE 256
#define TOO_MANY_ALIKE 8
#define CPI_SETS_CI 64
#define STEP_OF_10_C 5 /* from here up, no chip lowers GG for the cold */
#define MAX_GG 15
/* Scales differ twofold. This leaves room for the gain, and for a factor's edge. */
#define RATE_SLACK 1.3

/* What speaks against a candidate is said before what speaks for it. */
__attribute__((format(printf, 3, 4))) static void note(struct clues *clues, enum doubt doubt,
                                                       const char *format, ...)
{
    const struct clues old = *clues;
    const size_t place = doubt ? old.against_length : strlen(old.text);
    const char *rest = old.text + place;
    char sentence[SENTENCE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(sentence, sizeof(sentence), format, arguments);
    va_end(arguments);
    if (strlen(old.text) + 1 + strlen(sentence) < sizeof(old.text)) {
        snprintf(clues->text + place, sizeof(clues->text) - place, "%s%s%s%s", place ? " " : "",
                 sentence, !place && rest[0] ? " " : "", rest);
        clues->against_length += doubt ? (place > 0) + strlen(sentence) : 0;
    }
    clues->doubt += (int)doubt;
}

static bool is_all_one_value(const struct evidence *seen)
{
    for (size_t i = 1; i < seen->read_count; i++)
        if (seen->reads[i].value != seen->reads[0].value)
            return false;
    return seen->read_count >= TOO_MANY_ALIKE;
}

static const struct bq_register *silent_register(const struct evidence *seen,
                                                 const struct bq_chip *chip)
{
    for (size_t i = 0; i < chip->register_count; i++)
        if (evidence_register(seen, chip, chip->registers[i].id) == EVIDENCE_SILENT)
            return &chip->registers[i];
    return NULL;
}

/* Where a chip has no register, it most likely answers with one filler, or not at all. */
static void weigh_spare_addresses(struct clues *clues, const struct evidence *seen,
                                  const struct bq_chip *chip)
{
    uint8_t addresses[BQ_MAX_FIT_READS];
    const size_t count = bq_fit_addresses(addresses);
    int filler = EVIDENCE_NOT_READ, spare = 0;
    bool mixed = false;

    for (size_t i = 0; i < count; i++) {
        const struct bq_register *reg = bq_chip_register_at(chip, addresses[i]);
        const int value = evidence_at(seen, addresses[i]);

        if ((reg && reg->readable) || value == EVIDENCE_NOT_READ)
            continue;
        mixed |= spare++ > 0 && value != filler;
        filler = value;
    }
    if (mixed)
        note(clues, DOUBT_FAIR, "Addresses at which a %s has no register give differing answers.",
             chip->name);
    else if (spare > 1)
        note(clues, DOUBT_NONE,
             "Nothing shows at the %d addresses where only other chips have registers.", spare);
}

/* DMF and VTS are seldom written, and each is on one chip only. */
static void weigh_settings(struct clues *clues, const struct evidence *seen,
                           const struct bq_chip *chip)
{
    static const enum bq_register_id ids[] = {BQ_DMF, BQ_VTS};
    struct bq_gauge fresh;

    bq_gauge_init(&fresh, chip, &(struct bq_straps){0});
    for (const enum bq_register_id *id = ids; id < ids + sizeof(ids) / sizeof(ids[0]); id++) {
        const struct bq_register *reg = bq_chip_register(chip, *id);
        const int value = evidence_register(seen, chip, *id);

        if (value >= 0 && value == bq_gauge_read(&fresh, reg->address))
            note(clues, DOUBT_NONE, "%s holds %02Xh, as a %s's does after a reset.", reg->name,
                 value, chip->name);
        else if (value > 0)
            note(clues, DOUBT_SLIGHT, "%s would have been changed from its usual value, to %02Xh.",
                 reg->name, value);
    }
}

static void weigh_unused_bits(struct clues *clues, const struct evidence *seen,
                              const struct bq_chip *chip)
{
    unsigned ones = 0, zeros = 0;

    for (const struct bq_register *reg = chip->registers;
         reg < chip->registers + chip->register_count; reg++) {
        const int value = reg->readable ? evidence_at(seen, reg->address) : EVIDENCE_NOT_READ;

        if (value >= 0) {
            ones |= (unsigned)value & ~(unsigned)reg->used_mask;
            zeros |= (unsigned)(UINT8_MAX - value) & ~(unsigned)reg->used_mask;
        }
    }
    if (ones && zeros)
        note(clues, DOUBT_SLIGHT, "A bit is set that a %s does not use.", chip->name);
}

struct clues clues_for_chip(const struct evidence *seen, const struct bq_chip *chip)
{
    const struct bq_register *silent = silent_register(seen, chip);
    struct clues clues = {0};
    const char *reason;
    const enum bq_fit fit = bq_chip_fit(chip, NULL, seen->reads, seen->read_count, &reason);

    if (is_all_one_value(seen))
        note(&clues, DOUBT_RULED_OUT, "Every address reads the same, as no working gauge's do.");
    else if (silent)
        note(&clues, DOUBT_RULED_OUT, "The chip does not answer at %02Xh, where a %s has %s.",
             silent->address, chip->name, silent->name);
    else if (fit != BQ_FIT_YES)
        note(&clues, fit == BQ_FIT_NO ? DOUBT_RULED_OUT : DOUBT_REGISTERS, "%s", reason);
    if (clues.doubt >= DOUBT_RULED_OUT)
        return clues;
    if (bq_chip_register(chip, BQ_PPD) &&
        (evidence_register(seen, chip, BQ_PPD) < 0 || evidence_register(seen, chip, BQ_PPU) < 0))
        note(&clues, DOUBT_NONE, "PPD and PPU, which would show its straps, were not read.");
    weigh_settings(&clues, seen, chip);
    weigh_spare_addresses(&clues, seen, chip);
    weigh_unused_bits(&clues, seen, chip);
    return clues;
}

static void weigh_lmd(struct clues *clues, const struct evidence *seen,
                      const struct bq_gauge *gauge)
{
    const int lmd = evidence_register(seen, gauge->chip, BQ_LMD);
    const int cpi = evidence_register(seen, gauge->chip, BQ_CPI);
    const int pfc = gauge->config.pfc / COUNTS_PER_HIGH_BYTE;

    /* Learning clears CI, and only 64 charges set it again. */
    if (evidence_field(seen, gauge->chip, "CI") != 1 || lmd < 0 || cpi < 0)
        return;
    if (lmd == pfc)
        note(clues, DOUBT_NONE,
             "LMD is %02Xh, the full count that these straps give after a reset.", lmd);
    else if (cpi < CPI_SETS_CI)
        note(clues, DOUBT_FAIR,
             "It has learned nothing since a reset, so unless LMD was written, it would be %02Xh "
             "and not %02Xh.",
             pfc, lmd);
    else
        note(clues, DOUBT_SLIGHT,
             "LMD would have been learned, as it is not these straps' full count.");
}

/* GG is NAC in sixteenths of LMD, or in absolute mode of the straps' full count. */
static void weigh_display(struct clues *clues, const struct evidence *seen,
                          const struct bq_gauge *gauge)
{
    const struct bq_chip *chip = gauge->chip;
    const int nach = evidence_register(seen, chip, BQ_NACH), gg = evidence_field(seen, chip, "GG");
    const int full = gauge->config.absolute ? gauge->config.pfc / COUNTS_PER_HIGH_BYTE
                                            : evidence_register(seen, chip, BQ_LMD);

    if (bq_chip_register(chip, BQ_CACH) || nach < 0 || full <= 0 ||
        evidence_field(seen, chip, "TMP") < STEP_OF_10_C)
        return;
    /* NAC may have moved a step between the two reads. */
    if (gg > (MAX_GG + 1) * (nach + 2) / full ||
        (gg < MAX_GG && gg < (MAX_GG + 1) * (nach - 1) / full))
        note(clues, DOUBT_STRONG, "It shows %d sixteenths of full, which is not NAC's share of %s.",
             gg, gauge->config.absolute ? "these straps' full count" : "LMD");
}

/* False if the chip takes the current the other way round. */
static bool weigh_polarity(struct clues *clues, const struct evidence *seen,
                           const struct bq_gauge *gauge)
{
    const bool by_nac = fabs(seen->counts_per_s) > seen->rate_doubt &&
                        fabs(seen->mean_sr_uv) >= EVIDENCE_LEAST_SR_UV;
    const double sr_uv = by_nac ? seen->mean_sr_uv : seen->flags_sr_uv;
    const int charging =
        by_nac ? seen->counts_per_s > 0 : evidence_field(seen, gauge->chip, "CHGS");
    const bool should_charge = sr_uv * gauge->chip->discharge_sign < 0;

    if (!(fabs(sr_uv) >= EVIDENCE_LEAST_SR_UV) || charging < 0)
        return true;
    if (charging == should_charge) {
        note(clues, DOUBT_NONE, "It takes %+.1f mV at SR for a %s, as a %s does.", sr_uv / 1e3,
             charging ? "charge" : "discharge", gauge->chip->name);
        return true;
    }
    /* A small DMF widens the dead band, and the chip then sees no charge. */
    if (should_charge && !by_nac && model_counts_per_s(gauge, sr_uv / RATE_SLACK) <= 0)
        return true;
    note(clues, DOUBT_STRONG,
         "Unless the sense leads are swapped, a %s would take %+.1f mV at SR for a %s, and this "
         "chip does not.",
         gauge->chip->name, sr_uv / 1e3, should_charge ? "charge" : "discharge");
    return false;
}

static void weigh_rate(struct clues *clues, const struct evidence *seen,
                       const struct bq_gauge *gauge)
{
    const double rate = fabs(seen->counts_per_s);
    double sr_uv = seen->mean_sr_uv, outwards, low, high;

    if (isnan(sr_uv))
        sr_uv = seen->meter_ma * seen->sense_mohm * gauge->chip->discharge_sign *
                (seen->counts_per_s > 0 ? -1 : 1);
    if (!(fabs(sr_uv) >= EVIDENCE_LEAST_SR_UV) || isnan(rate))
        return;
    outwards = copysign(MODEL_OFFSET_UV, sr_uv);
    low = fabs(model_counts_per_s(gauge, sr_uv - outwards)) / RATE_SLACK - seen->rate_doubt;
    high = fabs(model_counts_per_s(gauge, sr_uv + outwards)) * RATE_SLACK + seen->rate_doubt;
    if (rate < low || rate > high)
        note(clues, DOUBT_STRONG, "It counts %.3g a second, where this scale gives about %.3g.",
             rate, fabs(model_counts_per_s(gauge, sr_uv)));
    else if (low > 0)
        note(clues, DOUBT_NONE, "It counts %.3g a second, which suits %d counts a mVh.", rate,
             gauge->config.counts_per_mvh);
}

void clues_add_straps(struct clues *clues, const struct evidence *seen, const struct bq_chip *chip,
                      const struct bq_straps *straps)
{
    const struct bq_gauge gauge = model_new(seen, chip, straps);

    if (bq_chip_register(chip, BQ_PPD) && clues->doubt < DOUBT_REGISTERS)
        note(clues, DOUBT_NONE, "PPD and PPU show these straps.");
    weigh_lmd(clues, seen, &gauge);
    weigh_display(clues, seen, &gauge);
    if (weigh_polarity(clues, seen, &gauge))
        weigh_rate(clues, seen, &gauge);
    if (!clues->text[0])
        note(clues, DOUBT_NONE, "Nothing that was read speaks against it.");
}
