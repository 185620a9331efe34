#include "tests/unit/dq/fake_chip.h"

static void reply(struct fake_chip *chip, uint8_t address)
{
    const uint16_t nac = (uint16_t)(chip->registers[NACH] << 8 | chip->registers[NACL]);
    const struct fake_timing *timing = &chip->timing;
    int bit_count;

    chip->reads++;
    bit_count = chip->cut_every && chip->reads % chip->cut_every == 0 ? 5 : 8;
    for (int bit = 0; bit < bit_count; bit++) {
        const int64_t fall_us = chip->fall_us + timing->reply_us + bit * timing->cell_us;
        const int64_t low_us =
            chip->registers[address] >> bit & 1 ? timing->one_us : timing->zero_us;

        if (fall_us <= chip->wire.now_us)
            break;
        fake_wire_add_low(&chip->wire, fall_us, low_us);
        chip->reply_end_us = fall_us + low_us;
    }
    if (address == NACL)
        chip->nac_at_nacl = nac;
    chip->registers[NACH] = (uint8_t)((uint16_t)(nac + chip->nac_step) >> 8);
    chip->registers[NACL] = (uint8_t)(nac + chip->nac_step);
    chip->absent = chip->reads == chip->unplug_after_reads;
}

static void store(struct fake_chip *chip, uint8_t address, uint8_t value)
{
    chip->writes++;
    if (chip->meant_address && (address != chip->meant_address || value != chip->meant_value))
        chip->wrong_writes++;
    chip->registers[address] = (uint8_t)(value + chip->write_gap);
}

static void hear(void *context, int64_t time_us, bool rising)
{
    struct fake_chip *chip = context;
    const int64_t low_us = time_us - chip->fall_us;

    if (!rising)
        chip->fall_us = time_us;
    if (!rising || chip->absent || time_us <= chip->reply_end_us)
        return;
    if (low_us < 3000) {
        chip->bits |= (unsigned)(low_us < 1125) << chip->bit_count++;
        if (chip->bit_count == 8 && !(chip->bits & 0x80))
            reply(chip, (uint8_t)chip->bits);
        else if (chip->bit_count == 16)
            store(chip, chip->bits & 0x7f, (uint8_t)(chip->bits >> 8));
        else
            return;
    }
    chip->bits = chip->bit_count = 0;
}

static void judge(void *context, struct fake_low low)
{
    struct fake_chip *chip = context;
    const struct fake_low last = chip->last_own;
    const int64_t low_us = low.rise_us - low.fall_us;

    chip->violations += (low_us > 750 && low_us < 1500) || (low_us > 2250 && low_us < 3000);
    chip->violations += low.fall_us - last.fall_us < 3000;
    chip->violations += last.rise_us - last.fall_us >= 3000 && low.fall_us - last.rise_us < 1000;
    chip->violations += low.fall_us < chip->reply_end_us + 700;
    chip->last_own = low;
}

void fake_chip_init(struct fake_chip *chip, bool one_line)
{
    *chip = (struct fake_chip){.timing = {3500, 4000, 600, 1800}};
    fake_wire_init(&chip->wire, one_line);
    chip->wire.on_edge = hear;
    chip->wire.on_own_low = judge;
    chip->wire.context = chip;
}
