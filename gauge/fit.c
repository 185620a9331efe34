/*
 * Whether a chip's registers fit a profile. No data sheet says what unused bits and unknown
 * addresses read, so those can raise a doubt but never rule a chip out.
 */
#include "gauge/rules.h"

#define LAST_ADDRESS 0x7F
#define NOT_READ (-1)

struct evidence {
    const struct bq_chip *chip;
    const struct bq_straps *straps;
    const struct bq_read *reads;
    size_t count;
};

static bool readable_at(const struct bq_chip *chip, uint8_t address)
{
    const struct bq_register *reg = bq_chip_register_at(chip, address);

    return reg && reg->readable;
}

size_t bq_fit_addresses(uint8_t addresses[BQ_MAX_FIT_READS])
{
    size_t count = 0;

    for (uint8_t address = 0; address <= LAST_ADDRESS && count < BQ_MAX_FIT_READS; address++) {
        size_t index = 0;

        while (bq_chip_at(index) && !readable_at(bq_chip_at(index), address))
            index++;
        if (bq_chip_at(index))
            addresses[count++] = address;
    }
    return count;
}

/* The used bits of what was read where `chip` has this register, or NOT_READ. */
static int value_as(const struct evidence *seen, const struct bq_chip *chip, enum bq_register_id id)
{
    const struct bq_register *reg = bq_chip_register(chip, id);

    for (size_t i = 0; reg && i < seen->count; i++)
        if (seen->reads[i].address == reg->address)
            return seen->reads[i].value & reg->used_mask;
    return NOT_READ;
}

static int value(const struct evidence *seen, enum bq_register_id id)
{
    return value_as(seen, seen->chip, id);
}

static const char *impossible_flags(const struct evidence *seen)
{
    const struct bq_rules *rules = seen->chip->rules;
    const int flags1 = value(seen, BQ_FLGS1), flags2 = value(seen, BQ_FLGS2);

    if (value(seen, BQ_TMPGG) >= STEP_COUNT << TMPGG_TMP_SHIFT)
        return "TMPGG shows a temperature step above the highest, which is 12.";
    if (flags1 != NOT_READ && flags1 & FLGS1_EDVF && !(flags1 & FLGS1_EDV))
        return "FLGS1 shows EDVF without EDV1, whose threshold is the higher one.";
    if (flags1 != NOT_READ && !(flags1 & FLGS1_CI) && value(seen, BQ_CPI) > CPI_INACCURATE)
        return "CPI is past 64, yet CI is not set.";
    if (flags2 != NOT_READ) {
        const int dr = (flags2 & FLGS2_DR) >> FLGS2_DR_SHIFT;

        if (dr > rules->top_dr)
            return "FLGS2 shows a discharge band that this chip does not have.";
        if (dr >= rules->overload_level && !(flags2 & FLGS2_OVLD))
            return "FLGS2 shows a discharge band that is an overload on this chip, without OVLD.";
    }
    return NULL;
}

static const char *impossible_straps(const struct evidence *seen)
{
    const int ppd = value(seen, BQ_PPD), ppu = value(seen, BQ_PPU);
    struct bq_straps shown = {0};
    struct bq_config config;

    if (ppd == NOT_READ || ppu == NOT_READ)
        return NULL;
    if (!bq_chip_decode_straps(seen->chip, (uint8_t)ppd, (uint8_t)ppu, &shown))
        return "PPD and PPU show a pin pulled both low and high.";
    if (!bq_chip_configure(seen->chip, &shown, &config))
        return "PPD and PPU show straps that this chip's tables do not have.";
    for (size_t pin = 0; seen->straps && pin < PROG_PINS; pin++)
        if (shown.level[pin] != seen->straps->level[pin])
            return "PPD and PPU show other straps than the configured ones.";
    return NULL;
}

static const char *impossible_cac(const struct evidence *seen)
{
    const int nach = value(seen, BQ_NACH), cach = value(seen, BQ_CACH);
    const struct bq_anode *worst = seen->chip->rules->coke;

    /* Each side has a step to spare, as the two were not read at one moment. */
    if (nach == NOT_READ || cach == NOT_READ)
        return NULL;
    if (cach > nach + 1)
        return "CAC is above NAC, though compensation can only lower it.";
    if ((cach + 2) * worst->rate_factor * worst->temp_factor[0] < nach * FACTOR_ONE * FACTOR_ONE)
        return "CAC is further below NAC than any rate and temperature can take it.";
    return NULL;
}

/* Whether `other`'s register, at an address where the profile has none, reads `expected`. */
static bool answers_as(const struct evidence *seen, const struct bq_chip *other,
                       enum bq_register_id id, uint8_t expected)
{
    const struct bq_register *reg = bq_chip_register(other, id);

    return reg && !readable_at(seen->chip, reg->address) && value_as(seen, other, id) == expected;
}

static const char *doubt(const struct evidence *seen)
{
    const int flags1 = value(seen, BQ_FLGS1), lmd = value(seen, BQ_LMD);
    struct bq_config config;

    if (value(seen, BQ_DMF) == 0)
        return "DMF reads 0, which sets no dead band: the chip may not have that register.";
    if (value(seen, BQ_VTS) == 0)
        return "VTS reads 0, which sets no empty threshold: the chip may not have that register.";
    for (size_t index = 0; bq_chip_at(index); index++) {
        const struct bq_chip *other = bq_chip_at(index);

        if (answers_as(seen, other, BQ_DMF, other->rules->reset_dmf))
            return "An address that this chip cannot be read at holds the usual value of DMF.";
        if (answers_as(seen, other, BQ_VTS, other->rules->reset_vts))
            return "An address that this chip cannot be read at holds the usual value of VTS.";
    }
    if (seen->straps && flags1 != NOT_READ && flags1 & FLGS1_BRP && lmd != NOT_READ &&
        bq_chip_configure(seen->chip, seen->straps, &config) && lmd != config.pfc >> 8)
        return "Nothing has been learned since a reset, yet LMD is not the full count of the "
               "configured straps: unless LMD was written, the chip or its straps differ.";
    return NULL;
}

enum bq_fit bq_chip_fit(const struct bq_chip *chip, const struct bq_straps *straps,
                        const struct bq_read *reads, size_t count, const char **reason)
{
    const struct evidence seen = {chip, straps, reads, count};

    *reason = impossible_flags(&seen);
    if (!*reason)
        *reason = impossible_straps(&seen);
    if (!*reason)
        *reason = impossible_cac(&seen);
    if (*reason)
        return BQ_FIT_NO;
    *reason = doubt(&seen);
    return *reason ? BQ_FIT_DOUBTFUL : BQ_FIT_YES;
}
