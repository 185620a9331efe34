/* Packs' records and backups, with no bench. */
#include <math.h>

#include "daemon/json/fields.h"
#include "daemon/packs/reading.h"
#include "daemon/packs/record.h"
#include "tests/unit/unit.h"

#define CHIPS 4

static struct bq_straps any_straps(const struct bq_chip *chip)
{
    struct bq_straps straps = {0};
    struct bq_config config;

    do
        for (size_t pin = 0; pin < chip->pin_count; pin++)
            do
                straps.level[pin] = (uint8_t)unit_between(BQ_LEVEL_Z, BQ_LEVEL_LED);
            while (!(chip->pins[pin].levels & 1U << straps.level[pin]));
    while (!bq_chip_configure(chip, &straps, &config));
    return straps;
}

/* As the store keeps it. */
static json_t *through_text(json_t *value)
{
    char text[2 * NOTES_SIZE];
    const size_t size = json_dumpb(value, text, sizeof(text), JSON_OUTPUT);

    json_decref(value);
    return json_loadb(text, size, 0, NULL);
}

TEST_EACH(any_pack_comes_back_from_its_record, CHIPS)
{
    unit_seed(_i);
    for (int round = 0; round < 100; round++) {
        struct pack_record record = {{.name = "\"17\" \xC3\xBC", .chip = bq_chip_at(_i)}, "a\nb"},
                           back;
        struct pack *pack = &record.pack;
        struct error error;
        json_t *stored;

        pack->straps = any_straps(pack->chip);
        pack->wiring = (struct pack_wiring){(double)unit_between(1, 1000000) / 100,
                                            (int)unit_between(1, MAX_CELLS)};
        pack->chemistry = (enum chemistry)unit_between(CHEMISTRY_NICD, CHEMISTRY_LI_ION);
        pack->capacity_mah = round % 2 ? (double)unit_between(1, 10000000) : NAN;
        stored = through_text(record_view(&record));
        ck_assert_msg(record_load(&back, stored, &error) == 0, "%s", error.text);
        json_decref(stored);
        ck_assert(pack_has_gauge(&back.pack, pack->chip, &pack->straps));
        ck_assert_str_eq(back.pack.name, pack->name);
        ck_assert_str_eq(back.notes, record.notes);
        ck_assert_int_eq(back.pack.wiring.cells, pack->wiring.cells);
        ck_assert_int_eq(back.pack.chemistry, pack->chemistry);
        ck_assert_double_eq(back.pack.wiring.sense_mohm, pack->wiring.sense_mohm);
        ck_assert_double_eq(pack_nominal_mah(&back.pack), pack_nominal_mah(pack));
    }
}

static struct reading read_gauge(const struct bq_gauge *gauge, const struct bq_chip *taken_for)
{
    struct reading reading = {.chip = taken_for};
    uint8_t addresses[BQ_MAX_FIT_READS];

    reading.count = bq_fit_addresses(addresses);
    for (size_t i = 0; i < reading.count; i++)
        reading.reads[i] = (struct bq_read){addresses[i], bq_gauge_read(gauge, addresses[i])};
    return reading;
}

/* The first two are the bq2011 and the bq2011J, which have the same registers. */
TEST_EACH(a_chip_taken_for_another_kind_raises_a_doubt, CHIPS *CHIPS)
{
    const int real = _i / CHIPS, taken_for = _i % CHIPS;
    struct bq_gauge gauge;
    struct reading reading;

    bq_gauge_init(&gauge, bq_chip_at(real), &(struct bq_straps){0});
    reading = read_gauge(&gauge, bq_chip_at(taken_for));
    ck_assert_int_eq(reading_doubt(&reading) == NULL,
                     real == taken_for || (real < 2 && taken_for < 2));
}

TEST_EACH(a_backup_is_blank_until_any_kept_register_was_written, CHIPS)
{
    static struct snapshot bench = {.pack.wiring = {5, 6}};
    const struct bq_chip *chip = bq_chip_at(_i);

    for (size_t i = 0; i < chip->register_count; i++) {
        const struct bq_register *reg = &chip->registers[i];
        const bool kept = KEPT_REGISTERS & 1U << reg->id;
        struct reading reading, back;
        struct error error;
        json_t *stored;

        bq_gauge_init(&bench.gauge, chip, &(struct bq_straps){0});
        bq_gauge_write(&bench.gauge, reg->address, 0x42);
        reading = read_gauge(&bench.gauge, chip);
        stored = through_text(reading_to_record(&reading, &bench, "request"));
        ck_assert_int_eq(json_is_true(json_object_get(stored, "blank")), !kept);
        ck_assert_int_eq(reading_from_record(stored, &back, &error), 0);
        ck_assert(!kept || reading_value(&back, reg->id) == 0x42);
        json_decref(stored);
    }
}
