#include "daemon/packs/reading.h"

#include "daemon/json/fields.h"
#include "lib/setup/registers.h"
#include "lib/text/text.h"

#define RECORD_FORMAT 1

int chip_access_execute(const struct chip_access *access, struct command *command,
                        struct error *error)
{
    text_copy(command->lease_id, sizeof(command->lease_id),
              access->lease_id ? access->lease_id : "");
    command->from_run = access->from_run;
    return bench_execute(access->bench, command, error);
}

const struct bq_chip *reading_chip_on(const struct snapshot *bench)
{
    return bench->pack.id ? bench->pack.chip : bench->gauge.chip;
}

/* An address that the chip need not have may stay silent, or answer badly. */
static int read_address(const struct chip_access *access, const struct bq_chip *addressed,
                        uint8_t address, struct reading *reading, struct error *error)
{
    const struct bq_register *reg = bq_chip_register_at(reading->chip, address);
    struct command read = {COMMAND_READ,
                           .access = {.target = TARGET_DUT, .chip = addressed, .address = address}};

    if (chip_access_execute(access, &read, error) == 0) {
        reading->reads[reading->count++] = (struct bq_read){address, (uint8_t)read.access.value};
        return 0;
    }
    if (error->kind != ERROR_NO_REPLY && error->kind != ERROR_LINK)
        return -1;
    /* A chip that is not there at all fails at the first. */
    if (reading->count == 0)
        return -1;
    if (reg && KEPT_REGISTERS & 1U << reg->id)
        return error_prefix(error, "%s cannot be read for a backup, as a %s's can", reg->name,
                            reading->chip->name);
    return 0;
}

int reading_take(const struct chip_access *access, struct reading *reading, struct error *error)
{
    uint8_t addresses[BQ_MAX_FIT_READS];
    const size_t count = bq_fit_addresses(addresses);
    struct snapshot now;

    bench_snapshot(access->bench, &now);
    *reading = (struct reading){reading_chip_on(&now), snapshot_dut_is_imitated(&now), 0, {{0}}};
    if (snapshot_require_chip(&now, error) < 0)
        return -1;
    for (size_t i = 0; i < count; i++)
        if (read_address(access, now.gauge.chip, addresses[i], reading, error) < 0)
            return -1;
    *error = (struct error){0};
    return 0;
}

int reading_value(const struct reading *reading, enum bq_register_id id)
{
    const struct bq_register *reg = bq_chip_register(reading->chip, id);

    for (size_t i = 0; reg && reg->readable && i < reading->count; i++)
        if (reading->reads[i].address == reg->address)
            return reading->reads[i].value;
    return -1;
}

const char *reading_doubt(const struct reading *reading)
{
    const char *reason;

    bq_chip_fit(reading->chip, NULL, reading->reads, reading->count, &reason);
    return reason;
}

json_t *reading_warning(const struct reading *reading, const char *advice)
{
    const char *doubt = reading_doubt(reading);
    char others[ERROR_TEXT_SIZE] = "";
    struct reading other = *reading;

    if (!doubt)
        return NULL;
    for (size_t i = 0; (other.chip = bq_chip_at(i)); i++)
        if (!reading_doubt(&other))
            text_list_add(others, sizeof(others), other.chip->name);
    return json_sprintf("The chip does not read like a %s. %s%s%s%s Check its marking. If it is "
                        "another chip, correct the pack's record or the settings, and %s.",
                        reading->chip->name, doubt, others[0] ? " It would fit: " : "", others,
                        others[0] ? "." : "", advice);
}

/* No data sheet says what BATID holds at power-on, so it is left out here. */
static bool has_reset_values(const struct reading *reading, const struct bq_gauge *fresh)
{
    struct bq_registers values;

    bq_gauge_registers(fresh, &values);
    for (enum bq_register_id id = 0; id < BQ_REGISTER_COUNT; id++)
        if (id != BQ_BATID && KEPT_REGISTERS & 1U << id && reading_value(reading, id) >= 0 &&
            reading_value(reading, id) != values.value[id])
            return false;
    return true;
}

json_t *reading_to_record(const struct reading *reading, const struct snapshot *bench,
                          const char *reason)
{
    const struct bq_chip *chip = reading->chip;
    json_t *registers = json_object(), *addresses = json_object();
    struct bq_gauge fresh = bench->gauge;
    const int batid = reading_value(reading, BQ_BATID);
    double lmd_mah;

    bq_gauge_init(&fresh, chip, bench->pack.id ? &bench->pack.straps : &bench->gauge.straps);
    lmd_mah = reading_value(reading, BQ_LMD) * COUNTS_PER_HIGH_BYTE *
              setup_mah_per_count(&fresh.config, &bench->pack.wiring);
    for (size_t i = 0; i < reading->count; i++) {
        const struct bq_read *read = &reading->reads[i];
        const struct bq_register *reg = bq_chip_register_at(chip, read->address);
        char key[8];

        snprintf(key, sizeof(key), "0x%02X", read->address);
        json_object_set_new(addresses, key, json_integer(read->value));
        if (reg && reg->readable)
            json_object_set_new(registers, reg->name, json_integer(read->value));
    }
    return json_members(MEMBERS({"format", json_integer(RECORD_FORMAT)},
                                {"reason", json_string(reason)}, {"chip", json_string(chip->name)},
                                {"simulated", json_boolean(reading->simulated)},
                                {"lmd_mah", json_rounded(lmd_mah, 1)},
                                {"reset_values", json_boolean(has_reset_values(reading, &fresh))},
                                {"blank", json_boolean(has_reset_values(reading, &fresh) &&
                                                       (batid == 0 || batid == UINT8_MAX))},
                                {"registers", registers}, {"addresses", addresses}));
}

int reading_from_record(const json_t *record, struct reading *reading, struct error *error)
{
    json_t *addresses, *value;
    const char *chip, *key;
    int format, simulated;
    long address;

    if (json_unpack((json_t *)record, "{s:i, s:s, s:b, s:o}", "format", &format, "chip", &chip,
                    "simulated", &simulated, "addresses", &addresses) != 0 ||
        format != RECORD_FORMAT)
        return error_set_kind(error, ERROR_STORAGE,
                              "the backup is damaged, or from a later release");
    *reading = (struct reading){setup_find_chip(chip, error), simulated, 0, {{0}}};
    json_object_foreach (addresses, key, value)
        if (reading->count < BQ_MAX_FIT_READS && text_to_long(key, &address))
            reading->reads[reading->count++] =
                (struct bq_read){(uint8_t)address, (uint8_t)json_integer_value(value)};
    return reading->chip ? 0 : -1;
}
