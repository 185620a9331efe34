#include "lib/compare/identity.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "gauge/rules.h"
#include "lib/setup/setup.h"

#define ABSENT (-1)
#define RATE_MATCH 0.12
#define OTHER_CHIP_ADVICE "It need not be broken: identify it, and correct the record."
#define OTHER_STRAPS_ADVICE "It need not be broken: correct the record, or the straps."

bool identity_other_strap(const struct terms *terms, int lmd, size_t *pin, enum bq_level *level)
{
    struct bq_config config;

    for (*pin = 0; *pin < terms->chip->pin_count; ++*pin) {
        for (*level = BQ_LEVEL_Z; *level <= BQ_LEVEL_LED; ++*level) {
            struct bq_straps straps = terms->straps;

            straps.level[*pin] = (uint8_t)*level;
            if (bq_chip_configure(terms->chip, &straps, &config) &&
                config.pfc != terms->config.pfc && config.pfc >> 8 == lmd)
                return true;
        }
    }
    return false;
}

static void add_name(struct phrase *names, const struct bq_chip *chip)
{
    const size_t length = strlen(names->text);

    snprintf(names->text + length, sizeof(names->text) - length, "%s%s", length ? " or " : "",
             chip->name);
}

/* Every chip's first table is of its capacities. */
static bool has_pfc(const struct bq_chip *chip, int lmd)
{
    const struct bq_strap_table *table = &chip->rules->straps[0];

    for (size_t i = 0; i < table->count; i++)
        if (table->rows[i].sets.pfc >> 8 == lmd)
            return true;
    return false;
}

struct phrase identity_by_rate(const struct terms *terms, double ratio)
{
    const double rate = ratio * terms->config.counts_per_mvh * terms->chip->discharge_sign;
    struct phrase names = {""};
    struct bq_config config;

    for (size_t i = 0; bq_chip_at(i); i++)
        if (bq_chip_at(i) != terms->chip &&
            bq_chip_configure(bq_chip_at(i), &(struct bq_straps){0}, &config) &&
            fabs(rate / (config.counts_per_mvh * bq_chip_at(i)->discharge_sign) - 1) < RATE_MATCH)
            add_name(&names, bq_chip_at(i));
    return names;
}

void identity_note_lacking(struct casebook *casebook, const struct terms *terms,
                           enum bq_register_id id)
{
    struct phrase names = {""};

    /* Those that take the same wiring are the likelier. */
    for (int alike = 1; alike >= 0; alike--)
        for (size_t i = 0; bq_chip_at(i); i++)
            if (!bq_chip_register(bq_chip_at(i), id) &&
                (bq_chip_at(i)->discharge_sign == terms->chip->discharge_sign) == alike)
                add_name(&names, bq_chip_at(i));
    casebook_note(casebook, SYMPTOM_OTHER_CHIP, HEALTH_STRAPS,
                  "The chip is not the %s on record: it has no %s, so it is probably a "
                  "%s. " OTHER_CHIP_ADVICE,
                  terms->chip->name, bq_chip_register(terms->chip, id)->name, names.text);
}

static int value_of(const struct terms *terms, const struct compare_reading *reading,
                    enum bq_register_id id)
{
    const struct bq_register *reg = bq_chip_register(terms->chip, id);

    return reg && !(reading->absent >> id & 1) ? reading->registers.value[id] & reg->used_mask
                                               : ABSENT;
}

static void check_pins(struct casebook *casebook, const struct terms *terms, int ppd, int ppu)
{
    struct bq_straps shown = terms->straps;

    if (!bq_chip_decode_straps(terms->chip, (uint8_t)ppd, (uint8_t)ppu, &shown)) {
        identity_note_lacking(casebook, terms, BQ_PPD);
        return;
    }
    for (size_t pin = 0; pin < PROG_PINS; pin++)
        if (shown.level[pin] != terms->straps.level[pin])
            casebook_note(casebook, SYMPTOM_STRAPS, HEALTH_STRAPS,
                          "The chip's %s strap is %s, not the %s on record. " OTHER_STRAPS_ADVICE,
                          terms->chip->pins[pin].name, setup_level_name(shown.level[pin]),
                          setup_level_name(terms->straps.level[pin]));
    if (!casebook_passed(casebook, HEALTH_STRAPS))
        casebook_set(casebook, HEALTH_STRAPS, HEALTH_GOOD,
                     "PPD and PPU show the straps on record.");
}

static void note_written_lmd(struct casebook *casebook, const struct terms *terms, int lmd)
{
    if (!casebook_passed(casebook, HEALTH_STRAPS))
        casebook_set(casebook, HEALTH_STRAPS, HEALTH_UNTESTED,
                     "The chip's capacity of %s was written to it, so it does not show its straps. "
                     "A reset would test them, and lose that capacity.",
                     terms_charge(terms, lmd * 256).text);
}

/* The chip has not been full or empty since its reset, so LMD is its PFC unless it was written. */
static void check_fresh_lmd(struct casebook *casebook, const struct terms *terms, int lmd,
                            bool just_reset)
{
    const struct phrase has = terms_charge(terms, lmd * 256),
                        due = terms_charge(terms, terms->config.pfc);
    const char *unless = just_reset ? "" : ", unless its capacity was written";
    struct phrase names = {""};
    enum bq_level level;
    size_t pin;

    for (size_t i = 0; bq_chip_at(i); i++)
        if (has_pfc(bq_chip_at(i), lmd))
            add_name(&names, bq_chip_at(i));
    if (identity_other_strap(terms, lmd, &pin, &level))
        casebook_note(casebook, SYMPTOM_STRAPS, HEALTH_STRAPS,
                      "The chip's straps are not those on record%s: it starts from %s, as with "
                      "%s=%s, where they give %s. " OTHER_STRAPS_ADVICE,
                      unless, has.text, terms->chip->pins[pin].name, setup_level_name(level),
                      due.text);
    else if (has_pfc(terms->chip, lmd))
        casebook_note(casebook, SYMPTOM_STRAPS, HEALTH_STRAPS,
                      "The chip's straps are not those on record%s: it starts from %s, where they "
                      "give %s. " OTHER_STRAPS_ADVICE,
                      unless, has.text, due.text);
    else if (names.text[0])
        casebook_note(casebook, SYMPTOM_OTHER_CHIP, HEALTH_STRAPS,
                      "The chip is not the %s on record%s: it starts from LMD %02Xh, as a %s "
                      "does. " OTHER_CHIP_ADVICE,
                      terms->chip->name, unless, lmd, names.text);
    else if (just_reset)
        casebook_note(casebook, SYMPTOM_STRAPS, HEALTH_STRAPS,
                      "The chip has just been reset, yet holds %s, which no straps give. Those on "
                      "record give %s.",
                      has.text, due.text);
    else
        note_written_lmd(casebook, terms, lmd);
}

void identity_check(struct casebook *casebook, const struct terms *terms,
                    const struct compare_reading *reading, const struct written *written,
                    bool just_reset)
{
    const int flags1 = value_of(terms, reading, BQ_FLGS1), lmd = value_of(terms, reading, BQ_LMD);
    const int ppd = value_of(terms, reading, BQ_PPD), ppu = value_of(terms, reading, BQ_PPU);
    const int dmf = value_of(terms, reading, BQ_DMF), vts = value_of(terms, reading, BQ_VTS);
    const bool fresh = flags1 != ABSENT && flags1 & FLGS1_BRP && flags1 & FLGS1_CI;
    const bool shows_pins = ppd != ABSENT && ppu != ABSENT;

    /* An address that a chip lacks reads all zeros or all ones. */
    if (dmf == 0 || (dmf == UINT8_MAX && fresh && !written_has(written, BQ_DMF, UINT8_MAX)))
        identity_note_lacking(casebook, terms, BQ_DMF);
    if ((vts == 0 || vts == UINT8_MAX) && value_of(terms, reading, BQ_VSB) == vts &&
        !written_has(written, BQ_VTS, (uint8_t)vts))
        identity_note_lacking(casebook, terms, BQ_VTS);
    if (shows_pins)
        check_pins(casebook, terms, ppd, ppu);
    if (!fresh || lmd <= 0 || (shows_pins && !just_reset))
        return;
    if (written_has(written, BQ_LMD, (uint8_t)lmd))
        note_written_lmd(casebook, terms, lmd);
    else if (lmd != terms->config.pfc >> 8)
        check_fresh_lmd(casebook, terms, lmd, just_reset);
    else if (!casebook_passed(casebook, HEALTH_STRAPS))
        casebook_set(casebook, HEALTH_STRAPS, HEALTH_GOOD,
                     "The chip starts from %s, as the straps on record give.",
                     terms_charge(terms, terms->config.pfc).text);
}
