/* Requests that name a device, or one of its registers. */
#include <math.h>
#include <strings.h>

#include "daemon/bench/requests.h"
#include "daemon/json/fields.h"
#include "lib/setup/registers.h"
#include "lib/text/text.h"

#define MAX_ADDRESS 0x7f
#define TOP_BIT 0x80

int request_target(const struct snapshot *bench, const char *name, enum target *target,
                   struct error *error)
{
    const int index = choice_find(NAMES("emu", "dut", "both"), name, error);

    if (index < 0)
        return error_prefix(error, "no such device");
    *target = index + TARGET_EMU;
    return *target & TARGET_DUT ? snapshot_require_chip(bench, error) : 0;
}

const struct bq_word *find_word(const struct bq_chip *chip, const char *name)
{
    for (size_t i = 0; i < chip->word_count; i++)
        if (strcasecmp(chip->words[i].name, name) == 0)
            return &chip->words[i];
    return NULL;
}

void request_device(const struct snapshot *bench, enum command_type type, enum target target,
                    struct command *command)
{
    command->type = type;
    command->access = (struct access_request){.target = target, .chip = bench->gauge.chip};
}

/* An error that lists the registers that would do. */
static int refuse(const struct bq_chip *chip, const char *name, const struct bq_register *found,
                  bool writing, struct error *error)
{
    char list[ERROR_TEXT_SIZE] = "";

    for (size_t i = 0; i < chip->register_count; i++)
        if (writing ? chip->registers[i].writable : chip->registers[i].readable)
            text_list_add(list, sizeof(list), chip->registers[i].name);
    if (found)
        return error_set_kind(error, ERROR_NOT_ALLOWED, "%s is %s-only; the %s can %s %s",
                              found->name, writing ? "read" : "write", chip->name,
                              writing ? "be written at" : "be read at", list);
    return error_set_kind(error, ERROR_NOT_FOUND, "the %s has no register \"%.40s\"; it can %s %s",
                          chip->name, name, writing ? "be written at" : "be read at", list);
}

/* Any address may be read by its number: that is how one finds out which chip is there. */
int request_read(const struct snapshot *bench, enum target target, const char *name,
                 struct command *command, struct error *error)
{
    const struct bq_chip *chip = bench->gauge.chip;
    const struct bq_register *reg = setup_find_register(chip, name);
    struct access_request *access = &command->access;
    long address;

    request_device(bench, COMMAND_READ, target, command);
    access->word = find_word(chip, name);
    if (access->word)
        access->address = bq_chip_register(chip, access->word->high)->address;
    else if (reg && reg->readable)
        access->address = reg->address;
    else if (text_to_long(name, &address) && address >= 0 && address <= MAX_ADDRESS)
        access->address = (uint8_t)address;
    else
        return refuse(chip, name, reg, false, error);
    return 0;
}

static int byte_from_mah(const struct snapshot *bench, const struct bq_register *reg,
                         const json_t *body, double *byte, struct error *error)
{
    const double mah_per_step = COUNTS_PER_HIGH_BYTE * snapshot_mah_per_count(bench);
    const double most_mah = floor((UINT8_MAX + 0.49) * mah_per_step);
    double mah;

    if (reg->id != BQ_NACH && reg->id != BQ_LMD)
        return error_set(error, "only NAC and LMD are set in mAh; give %s a \"value\"", reg->name);
    if (json_number_value(field_get(body, "mah")) > most_mah)
        return error_set(
            error, "with these straps and this sense resistor, the gauge counts only to %.0f mAh",
            most_mah);
    if (field_number(body, "mah", 0, most_mah, &mah, error) < 0)
        return -1;
    *byte = round(mah / mah_per_step);
    return 0;
}

static int read_byte(const struct snapshot *bench, const struct bq_register *reg, bool as_word,
                     const json_t *value, double *byte, struct error *error)
{
    if (json_is_object(value)) {
        if (fields_check(value, NAMES("value", "mah"), error) < 0)
            return -1;
        if (json_object_size(value) != 1)
            return error_set(error, "give either \"value\" or \"mah\"");
        if (field_get(value, "mah"))
            return byte_from_mah(bench, reg, value, byte, error);
        value = field_get(value, "value");
    }
    if (as_word)
        return error_set(error, "only the high byte can be written: write %s, or give \"mah\"",
                         reg->name);
    if (json_is_boolean(value) || !value_to_number(value, byte) || *byte != floor(*byte) ||
        *byte < 0 || *byte > UINT8_MAX)
        return error_set(error,
                         "the value for %s must be a whole number from 0 to 255, or a string such "
                         "as \"0xA0\"",
                         reg->name);
    return 0;
}

/* The data sheets warn that these values upset a real chip. */
static int check_safe(const struct bq_register *reg, uint8_t byte, struct error *error)
{
    if (reg->id == BQ_RST && (byte & ~TOP_BIT) != 0)
        return error_set(error, "a real chip's %s takes only 00h or 80h", reg->name);
    if (reg->id == BQ_OCTL && !(byte & TOP_BIT))
        return error_set(error, "a real chip's %s needs bit 7 set; 80h gives the display back",
                         reg->name);
    return 0;
}

int request_write(const struct snapshot *bench, enum target target, const char *name,
                  const json_t *value, struct command *command, struct error *error)
{
    const struct bq_chip *chip = bench->gauge.chip;
    const struct bq_word *word = find_word(chip, name);
    const struct bq_register *reg =
        word ? bq_chip_register(chip, word->high) : setup_find_register(chip, name);
    double byte = 0;

    if (!reg || !reg->writable)
        return refuse(chip, name, reg, true, error);
    if (read_byte(bench, reg, word != NULL, value, &byte, error) < 0)
        return -1;
    if (target & TARGET_DUT && !bench->can.set_faults && check_safe(reg, (uint8_t)byte, error) < 0)
        return -1;
    request_device(bench, COMMAND_WRITE, target, command);
    command->access.address = reg->address;
    command->access.value = (uint16_t)byte;
    return 0;
}
