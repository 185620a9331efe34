/* Looking things up in a chip's table. */
#include "gauge/rules.h"

const struct bq_register *bq_chip_register(const struct bq_chip *chip, enum bq_register_id id)
{
    for (size_t i = 0; i < chip->register_count; i++)
        if (chip->registers[i].id == id)
            return &chip->registers[i];
    return NULL;
}

const struct bq_register *bq_chip_register_at(const struct bq_chip *chip, uint8_t address)
{
    for (size_t i = 0; i < chip->register_count; i++)
        if (chip->registers[i].address == address)
            return &chip->registers[i];
    return NULL;
}

uint8_t bq_field_value(const struct bq_field *field, uint8_t register_value)
{
    const unsigned lowest_bit = field->mask & (0U - field->mask);

    return lowest_bit ? (uint8_t)((register_value & field->mask) / lowest_bit) : 0;
}

static bool levels_allowed(const struct bq_chip *chip, const struct bq_straps *straps)
{
    for (size_t pin = 0; pin < BQ_MAX_PINS; pin++) {
        const unsigned allowed = pin < chip->pin_count ? chip->pins[pin].levels : 1 << BQ_LEVEL_Z;

        if (straps->level[pin] > BQ_LEVEL_LED || !(allowed >> straps->level[pin] & 1))
            return false;
    }
    return true;
}

static const struct bq_config *find_row(const struct bq_strap_table *table,
                                        const struct bq_straps *straps)
{
    for (size_t i = 0; i < table->count; i++) {
        const uint8_t *levels = table->rows[i].levels;
        size_t pin = 0;

        while (pin < BQ_MAX_PINS && (!levels[pin] || levels[pin] >> straps->level[pin] & 1))
            pin++;
        if (pin == BQ_MAX_PINS)
            return &table->rows[i].sets;
    }
    return NULL;
}

bool bq_chip_configure(const struct bq_chip *chip, const struct bq_straps *straps,
                       struct bq_config *config)
{
    struct bq_config chosen = {0};

    if (!levels_allowed(chip, straps))
        return false;
    for (size_t i = 0; i < BQ_MAX_STRAP_TABLES && chip->rules->straps[i].rows; i++) {
        const struct bq_config *row = find_row(&chip->rules->straps[i], straps);

        if (!row)
            return false;
        chosen.pfc |= row->pfc;
        chosen.counts_per_mvh |= row->counts_per_mvh;
        chosen.self_discharge_days |= row->self_discharge_days;
        chosen.absolute |= row->absolute;
        chosen.full_on_reset |= row->full_on_reset;
        chosen.graphite |= row->graphite;
    }
    *config = chosen;
    return true;
}

bool bq_chip_decode_straps(const struct bq_chip *chip, uint8_t ppd, uint8_t ppu,
                           struct bq_straps *straps)
{
    const struct bq_register *pulled_down = bq_chip_register(chip, BQ_PPD);

    if (!pulled_down || ppd & ppu & pulled_down->used_mask)
        return false;
    for (unsigned pin = 0; pin < PROG_PINS; pin++)
        straps->level[pin] = ppd >> pin & 1 ? BQ_LEVEL_L : ppu >> pin & 1 ? BQ_LEVEL_H : BQ_LEVEL_Z;
    return true;
}
