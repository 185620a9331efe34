#include "daemon/packs/record.h"

#include <math.h>
#include <string.h>

#include "daemon/json/fields.h"
#include "daemon/json/straps.h"
#include "daemon/settings/settings.h"
#include "lib/text/text.h"

int record_read_name(const json_t *body, char *name, size_t size, struct error *error)
{
    const int found = field_text(body, "name", name, size, error);

    if (found <= 0)
        return found;
    if (!name[strspn(name, " ")] || strpbrk(name, "\t\r\n"))
        return error_set(error, "\"name\" must be one line, and not blank");
    return 1;
}

/* Straps and the usual chemistry belong to a chip, so another chip starts them afresh. */
static int change_chip(struct pack *pack, const json_t *body, struct error *error)
{
    const struct bq_chip *before = pack->chip;
    json_t *straps = field_get(body, "straps");
    int chemistry = NOT_CHOSEN;
    char name[32];

    if (before)
        text_copy(name, sizeof(name), before->name);
    if (field_text(body, "chip", name, sizeof(name), error) < 0 ||
        !(pack->chip = setup_find_chip(name, error)) ||
        field_choice(body, "chemistry", chemistry_names, &chemistry, error) < 0)
        return -1;
    if (chemistry != NOT_CHOSEN)
        pack->chemistry = chemistry;
    else if (!before)
        pack->chemistry = pack_usual_chemistry(pack->chip);
    else if (before->lithium != pack->chip->lithium)
        return error_set(error, "the %s is for other cells than the %s; give \"chemistry\" too",
                         pack->chip->name, before->name);
    if (!straps && pack->chip == before)
        return 0;
    return straps_from_json(pack->chip, straps, &pack->straps, error);
}

static int change_numbers(struct pack *pack, const json_t *body, struct error *error)
{
    double cells = pack->wiring.cells;

    if (field_number(body, "cells", 1, MAX_CELLS, &cells, error) < 0 ||
        field_number(body, "sense_mohm", 0.01, 1e4, &pack->wiring.sense_mohm, error) < 0)
        return -1;
    if (cells != floor(cells))
        return error_set(error, "\"cells\" must be a whole number: those in series");
    pack->wiring.cells = (int)cells;
    if (!json_is_null(field_get(body, "capacity_mah")))
        return field_number(body, "capacity_mah", 1, 1e7, &pack->capacity_mah, error) < 0 ? -1 : 0;
    pack->capacity_mah = NAN;
    return 0;
}

static int change(struct pack_record *record, const json_t *body, struct error *error)
{
    struct pack *pack = &record->pack;

    if (!pack->chip) {
        for (const char *const *key = NAMES("name", "chip", "cells", "sense_mohm"); *key; key++)
            if (field_required(field_get(body, *key) != NULL, *key, error) < 0)
                return error_prefix(error, "a pack needs a name, chip, cells and sense_mohm");
        pack->capacity_mah = NAN;
    }
    if (record_read_name(body, pack->name, sizeof(pack->name), error) < 0 ||
        field_text(body, "notes", record->notes, sizeof(record->notes), error) < 0 ||
        change_chip(pack, body, error) < 0)
        return -1;
    return change_numbers(pack, body, error);
}

int record_change(struct pack_record *record, const json_t *body, struct error *error)
{
    if (fields_check(body,
                     NAMES("name", "chip", "straps", "cells", "chemistry", "capacity_mah",
                           "sense_mohm", "notes", "id", "run_count", "last_run_at", "on_bench"),
                     error) < 0)
        return -1;
    return change(record, body, error);
}

int record_load(struct pack_record *record, const json_t *stored, struct error *error)
{
    *record = (struct pack_record){.pack.id = json_integer_value(json_object_get(stored, "id"))};
    if (change(record, stored, error) == 0)
        return 0;
    error->kind = ERROR_STORAGE;
    return error_prefix(error, "the pack's record is damaged");
}

json_t *record_view(const struct pack_record *record)
{
    const struct pack *pack = &record->pack;

    return json_members(MEMBERS(
        {"name", json_text_or_null(pack->name)}, {"chip", json_string(pack->chip->name)},
        {"straps", straps_to_json(pack->chip, &pack->straps)},
        {"cells", json_integer(pack->wiring.cells)},
        {"chemistry", json_string(chemistry_names[pack->chemistry])},
        {"capacity_mah", json_rounded(pack->capacity_mah, 3)},
        {"sense_mohm", json_real(pack->wiring.sense_mohm)}, {"notes", json_string(record->notes)}));
}
