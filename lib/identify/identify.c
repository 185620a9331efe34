#include "lib/identify/identify.h"

#define LEVEL_COUNT (BQ_LEVEL_LED + 1)

/* Counts through every way to strap the pins that are not `fixed`, from Z. False after the last. */
static bool next_straps(const struct bq_chip *chip, unsigned fixed, struct bq_straps *straps)
{
    for (size_t pin = 0; pin < chip->pin_count; pin++) {
        if (fixed & 1U << pin)
            continue;
        while (++straps->level[pin] < LEVEL_COUNT)
            if (chip->pins[pin].levels & 1 << straps->level[pin])
                return true;
        straps->level[pin] = BQ_LEVEL_Z;
    }
    return false;
}

static bool counts_alike(const struct bq_config *one, const struct bq_config *other)
{
    return one->pfc == other->pfc && one->counts_per_mvh == other->counts_per_mvh &&
           one->absolute == other->absolute;
}

/* Straps that count alike are one candidate, whose differing pins are not known. */
static void add(struct identity *identity, const struct bq_chip *chip,
                const struct bq_straps *straps, const struct bq_config *config)
{
    for (struct candidate *old = identity->candidates; old < identity->candidates + identity->count;
         old++)
        if (old->chip == chip && counts_alike(&old->config, config)) {
            for (size_t pin = 0; pin < chip->pin_count; pin++)
                if (old->straps.level[pin] != straps->level[pin])
                    old->known_pins &= ~(1U << pin);
            return;
        }
    if (identity->count < IDENTIFY_MAX_CANDIDATES)
        identity->candidates[identity->count++] =
            (struct candidate){.chip = chip,
                               .straps = *straps,
                               .known_pins = (1U << chip->pin_count) - 1,
                               .config = *config};
}

static void add_strappings(const struct evidence *seen, const struct bq_chip *chip,
                           struct identity *identity)
{
    const struct bq_register *pins = bq_chip_register(chip, BQ_PPD);
    const int ppd = evidence_register(seen, chip, BQ_PPD),
              ppu = evidence_register(seen, chip, BQ_PPU);
    struct bq_straps straps = {0};
    struct bq_config config;

    /* Without PPD and PPU, a chip that has them could be strapped in too many ways to list. */
    if (pins &&
        (ppd < 0 || ppu < 0 || !bq_chip_decode_straps(chip, (uint8_t)ppd, (uint8_t)ppu, &straps)))
        return;
    do {
        if (bq_chip_configure(chip, &straps, &config))
            add(identity, chip, &straps, &config);
    } while (next_straps(chip, pins ? pins->used_mask : 0, &straps));
}

static void consider(const struct evidence *seen, const struct bq_chip *chip,
                     struct identity *identity)
{
    const size_t first = identity->count;
    struct clues clues = clues_for_chip(seen, chip);

    if (clues.doubt >= DOUBT_RULED_OUT) {
        identity->ruled_out[identity->ruled_out_count++] = (struct ruled_out){chip, clues};
        return;
    }
    add_strappings(seen, chip, identity);
    for (struct candidate *new = identity->candidates + first;
         new < identity->candidates + identity->count; new ++) {
        new->clues = clues;
        clues_add_straps(&new->clues, seen, chip, &new->straps);
    }
    /* It stays a candidate, with no straps. */
    if (identity->count == first && first < IDENTIFY_MAX_CANDIDATES)
        identity->candidates[identity->count++] = (struct candidate){.chip = chip, .clues = clues};
}

/* Equals keep the order of the chips' tables. */
static void sort(struct identity *identity)
{
    struct candidate *list = identity->candidates;

    for (size_t i = 1; i < identity->count; i++) {
        const struct candidate moving = list[i];
        size_t place = i;

        for (; place > 0 && list[place - 1].clues.doubt > moving.clues.doubt; place--)
            list[place] = list[place - 1];
        list[place] = moving;
    }
}

void identify_rank(const struct evidence *seen, struct identity *identity)
{
    identity->count = identity->ruled_out_count = 0;
    for (size_t i = 0; i < IDENTIFY_MAX_CHIPS && bq_chip_at(i); i++)
        consider(seen, bq_chip_at(i), identity);
    sort(identity);
    for (size_t i = 0; i < identity->count; i++) {
        const int best = identity->candidates[0].clues.doubt,
                  own = identity->candidates[i].clues.doubt;

        identity->candidates[i].likelihood = own == best && own < DOUBT_STRONG ? LIKELY
                                             : own - best < DOUBT_STRONG       ? POSSIBLE
                                                                               : UNLIKELY;
    }
}

size_t identify_best_count(const struct identity *identity)
{
    size_t count = 0;

    while (count < identity->count &&
           identity->candidates[count].clues.doubt == identity->candidates[0].clues.doubt)
        count++;
    return count;
}
