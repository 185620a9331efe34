#include "lib/replay/outside.h"

#include <stdlib.h>
#include <string.h>

#include "lib/setup/registers.h"

#define NAC_SLACK 128 /* half of what a write to NACH moves it by, at the least */

bool outside_synced(const struct bq_gauge *recorded)
{
    uint8_t was[BQ_STATE_SIZE], is[BQ_STATE_SIZE];
    struct bq_gauge again = *recorded;
    struct bq_registers registers;
    const size_t size = bq_gauge_save(recorded, was);

    bq_gauge_registers(recorded, &registers);
    bq_gauge_adopt(&again, &registers);
    return bq_gauge_save(&again, is) == size && memcmp(was, is, size) == 0;
}

bool outside_reset(const struct bq_gauge *gauge, const struct bq_registers *registers,
                   struct bq_gauge *fresh)
{
    const uint8_t *value = registers->value;
    struct bq_registers after;

    *fresh = *gauge;
    for (size_t i = 0; i < gauge->chip->reset_write_count; i++)
        bq_gauge_write(fresh, gauge->chip->reset_writes[i].address,
                       gauge->chip->reset_writes[i].value);
    bq_gauge_write(fresh, bq_chip_register(gauge->chip, BQ_BATID)->address, value[BQ_BATID]);
    bq_gauge_registers(fresh, &after);
    return value[BQ_LMD] == after.value[BQ_LMD] && value[BQ_CPI] == after.value[BQ_CPI] &&
           (value[BQ_FLGS1] & after.value[BQ_FLGS1]) == after.value[BQ_FLGS1] &&
           abs(registers_nac(registers) - registers_nac(&after)) < NAC_SLACK;
}

static bool may_be_reset(const struct bq_gauge *gauge, const struct logfile_registers *chip)
{
    struct bq_registers registers;
    struct bq_gauge fresh;

    outside_reset(gauge, &chip->registers, &fresh);
    bq_gauge_registers(&fresh, &registers);
    for (int id = 0; id < BQ_REGISTER_COUNT; id++)
        if (chip->present >> id & 1)
            registers.value[id] = chip->registers.value[id];
    return outside_reset(gauge, &registers, &fresh);
}

bool outside_reset_between(const struct bq_gauge *gauge, const struct logfile_registers *before,
                           const struct logfile_registers *after)
{
    const uint8_t *was = before->registers.value, *now = after->registers.value;
    const uint32_t both = before->present & after->present;

    /* NAC alone does not tell, since the end of a discharge may clear it too. */
    if (!(both >> BQ_FLGS1 & 1 && now[BQ_FLGS1] != was[BQ_FLGS1]) &&
        !(both >> BQ_LMD & 1 && now[BQ_LMD] != was[BQ_LMD]) &&
        !(both >> BQ_CPI & 1 && now[BQ_CPI] < was[BQ_CPI]))
        return false;
    return !may_be_reset(gauge, before) && may_be_reset(gauge, after);
}

size_t outside_writes(const struct bq_chip *chip, const struct bq_registers *expected,
                      const struct bq_registers *found, struct bq_write writes[BQ_REGISTER_COUNT])
{
    size_t count = 0;

    for (const struct bq_register *reg = chip->registers;
         reg < chip->registers + chip->register_count; reg++) {
        const bool leapt = reg->id == BQ_NACH
                               ? abs(registers_nac(found) - registers_nac(expected)) > NAC_SLACK
                               : found->value[reg->id] != expected->value[reg->id];

        if (reg->writable && reg->readable && leapt)
            writes[count++] = (struct bq_write){reg->address, found->value[reg->id]};
    }
    return count;
}
