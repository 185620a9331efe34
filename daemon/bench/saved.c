#include "daemon/bench/saved.h"

#include <math.h>
#include <string.h>

#include "lib/text/text.h"

#define FORMAT_VERSION 1

static json_t *encode_gauge(const struct bq_gauge *gauge)
{
    uint8_t bytes[BQ_STATE_SIZE];
    char hex[2 * BQ_STATE_SIZE + 1];

    text_from_bytes(hex, bytes, bq_gauge_save(gauge, bytes));
    return json_string(hex);
}

static bool decode_gauge(struct bq_gauge *gauge, const char *hex)
{
    uint8_t bytes[BQ_STATE_SIZE];
    const long size = text_to_bytes(hex, bytes, sizeof(bytes));

    return size > 0 && bq_gauge_load(gauge, bytes, (size_t)size);
}

static json_t *encode_pack(const struct pack *pack)
{
    char straps[SETUP_STRAPS_TEXT_SIZE];

    setup_format_straps(pack->chip, &pack->straps, straps);
    return json_pack("{s:I, s:s, s:s, s:s, s:i, s:f, s:s, s:o*}", "id", (json_int_t)pack->id,
                     "name", pack->name, "chip", pack->chip->name, "straps", straps, "cells",
                     pack->wiring.cells, "sense_mohm", pack->wiring.sense_mohm, "chemistry",
                     chemistry_names[pack->chemistry], "capacity_mah",
                     json_real(pack->capacity_mah));
}

static bool decode_pack(struct pack *pack, json_t *value)
{
    const char *name, *chip, *straps, *chemistry;
    struct error ignored;
    json_int_t id;
    int index;

    pack->capacity_mah = NAN;
    if (json_unpack(value, "{s:I, s:s, s:s, s:s, s:i, s:F, s:s, s?F}", "id", &id, "name", &name,
                    "chip", &chip, "straps", &straps, "cells", &pack->wiring.cells, "sense_mohm",
                    &pack->wiring.sense_mohm, "chemistry", &chemistry, "capacity_mah",
                    &pack->capacity_mah) < 0)
        return false;
    pack->id = id;
    pack->chip = setup_find_chip(chip, &ignored);
    index = text_find(chemistry_names, chemistry);
    pack->chemistry = index < 0 ? CHEMISTRY_NICD : (enum chemistry)index;
    text_copy(pack->name, sizeof(pack->name), name);
    return id > 0 && index >= 0 && pack->chip && pack->wiring.cells > 0 &&
           pack->wiring.sense_mohm > 0 && !(pack->capacity_mah <= 0) &&
           setup_parse_straps(pack->chip, straps, &pack->straps, &ignored) == 0;
}

static json_t *encode_written(const struct written *written)
{
    char hex[2 * sizeof(*written) + 1];

    text_from_bytes(hex, (const uint8_t *)written, sizeof(*written));
    return json_string(hex);
}

/* An earlier release's state has none. */
static bool decode_written(struct written *written, const char *hex)
{
    return !hex ||
           text_to_bytes(hex, (uint8_t *)written, sizeof(*written)) == (long)sizeof(*written);
}

json_t *saved_gauges_encode(const struct saved_gauges *saved)
{
    json_t *value = json_pack("{s:i, s:o, s:o, s:o*, s:o}", "format", FORMAT_VERSION, "emu",
                              encode_gauge(&saved->emu), "sim_chip", encode_gauge(&saved->sim_chip),
                              "pack", saved->pack.id ? encode_pack(&saved->pack) : NULL, "written",
                              encode_written(&saved->written));

    date_save(&saved->date, value);
    return value;
}

enum saved_result saved_gauges_decode(struct saved_gauges *saved, json_t *value)
{
    const json_int_t format = json_integer_value(json_object_get(value, "format"));
    const char *emu_hex, *chip_hex, *written_hex = NULL;
    json_t *pack = NULL;

    *saved = (struct saved_gauges){0};
    if (format > FORMAT_VERSION)
        return SAVED_BY_LATER_RELEASE;
    if (format != FORMAT_VERSION || !date_load(&saved->date, value) ||
        json_unpack(value, "{s:s, s:s, s?o, s?s}", "emu", &emu_hex, "sim_chip", &chip_hex, "pack",
                    &pack, "written", &written_hex) < 0 ||
        !decode_written(&saved->written, written_hex) || !decode_gauge(&saved->emu, emu_hex) ||
        !decode_gauge(&saved->sim_chip, chip_hex) || (pack && !decode_pack(&saved->pack, pack)))
        return SAVED_DAMAGED;
    saved->together = strcmp(emu_hex, chip_hex) == 0;
    return SAVED_OK;
}

json_t *saved_lease_encode(const struct lease *lease, const struct date *now, int64_t now_ns)
{
    json_t *value = json_pack("{s:i}", "format", FORMAT_VERSION);

    if (!lease_is_held(lease, now_ns))
        return value;
    json_object_update_new(value,
                           json_pack("{s:s, s:s, s:f}", "id", lease->id, "holder", lease->holder,
                                     "remaining_s", (double)(lease->until_ns - now_ns) / NS_PER_S));
    date_save(now, value);
    return value;
}

void saved_lease_decode(struct lease *lease, json_t *value, const struct date *now, int64_t now_ns)
{
    const char *id, *holder;
    double left_s, away_s;
    struct date then;
    int format;

    *lease = (struct lease){0};
    if (json_unpack(value, "{s:i, s:s, s:s, s:F}", "format", &format, "id", &id, "holder", &holder,
                    "remaining_s", &left_s) < 0 ||
        format != FORMAT_VERSION || !date_load(&then, value))
        return;
    away_s = date_seconds_between(&then, now);
    left_s = fmin(left_s - (isnan(away_s) ? 0 : away_s), LEASE_MAX_S);
    if (left_s <= 0)
        return;
    text_copy(lease->id, sizeof(lease->id), id);
    text_copy(lease->holder, sizeof(lease->holder), holder);
    lease->until_ns = now_ns + (int64_t)(left_s * NS_PER_S);
    lease->until_unix_s = now->unix_s + left_s;
}
