#include "daemon/packs/backup.h"

#include <math.h>
#include <string.h>

#include "daemon/storage/packs.h"
#include "lib/text/text.h"

#define CANDIDATES 200
#define RECENT_S 86400

int64_t backup_keep(const struct chip_access *access, const struct reading *reading,
                    const char *reason, struct error *error)
{
    struct snapshot now;
    json_t *record;
    int64_t id;

    bench_snapshot(access->bench, &now);
    if (reading_chip_on(&now) != reading->chip)
        return error_set_kind(error, ERROR_CONFLICT, "the chip was changed meanwhile; try again");
    record = reading_to_record(reading, &now, reason);
    id = store_add_backup(access->store, now.pack.id, record, error);
    json_decref(record);
    return id;
}

static bool has(const json_t *backup, const char *key, const char *text)
{
    const char *value = json_string_value(json_object_get(backup, key));

    return value && strcmp(value, text) == 0;
}

/*
 * The newest is often the worst: it is of a chip that has just lost its supply. With no pack's
 * record to go by, an old one is likely another chip's, as one of another kind is. 0 is for one
 * that will not do.
 */
static int merit(const json_t *backup, const struct snapshot *now)
{
    const json_t *age_s = json_object_get(backup, "age_s");
    const bool recent = json_is_number(age_s) && fabs(json_number_value(age_s)) < RECENT_S;
    const bool may_be_its =
        now->pack.id || (recent && has(backup, "chip", reading_chip_on(now)->name));

    if (has(backup, "reason", BACKUP_BEFORE_RESTORE) || !may_be_its ||
        json_is_true(json_object_get(backup, "simulated")) != snapshot_dut_is_imitated(now))
        return 0;
    if (json_is_true(json_object_get(backup, "blank")))
        return has(backup, "reason", BACKUP_ON_REQUEST) ? 2 : 1;
    if (recent && has(backup, "reason", BACKUP_ON_REQUEST))
        return 5;
    return json_is_true(json_object_get(backup, "reset_values")) ? 3 : 4;
}

static json_t *choose(struct store *store, const struct snapshot *now, struct error *error)
{
    const struct store_search search = {INT64_MAX, CANDIDATES, now->pack.id, NULL, NAN, NAN};
    json_t *backups = store_list_backups(store, &search, error), *backup, *best = NULL;
    size_t index;

    json_array_foreach (backups, index, backup)
        if (merit(backup, now) > (best ? merit(best, now) : 0))
            best = backup;
    if (backups && !best)
        error_set_kind(
            error, ERROR_NOT_FOUND,
            now->pack.id
                ? "this pack has no backup of its chip"
                : "no pack's record is on the bench, and no backup of such a chip was taken "
                  "without one in the last day; choose a backup by its number");
    json_incref(best);
    json_decref(backups);
    return best;
}

/*
 * The backup may be the only trace of the pack's ID, so a refusal gives what it holds. If it was
 * taken under the wrong name, the registers are those of the `chip` that it reads like.
 */
static int refuse_with_values(const struct reading *kept, const struct bq_chip *chip,
                              struct error *error)
{
    const struct error why = *error;
    char values[ERROR_TEXT_SIZE] = "", value[32];
    struct reading shown = *kept;

    shown.chip = chip;
    if (!reading_doubt(kept) || reading_doubt(&shown))
        shown.chip = kept->chip;
    for (enum bq_register_id id = 0; id < BQ_REGISTER_COUNT; id++) {
        if (!(KEPT_REGISTERS & 1U << id) || reading_value(&shown, id) < 0)
            continue;
        snprintf(value, sizeof(value), "%s %02Xh", bq_chip_register(shown.chip, id)->name,
                 (unsigned)reading_value(&shown, id));
        text_list_add(values, sizeof(values), value);
    }
    return error_set_kind(error, ERROR_CONFLICT,
                          "%s Read as a %s, the backup holds %s; if it is of this very chip, write "
                          "those by hand",
                          why.text, shown.chip->name, values);
}

static int check_on_paper(const struct reading *kept, const struct snapshot *now,
                          struct error *error)
{
    const struct bq_chip *chip = reading_chip_on(now);

    if (kept->chip != chip) {
        error_set(error, "the backup is of a %s, and the chip on the bench is a %s.",
                  kept->chip->name, chip->name);
        return refuse_with_values(kept, chip, error);
    }
    if (now->gauge.chip != chip)
        return error_set_kind(error, ERROR_CONFLICT,
                              "the pack's chip is a %s, but a %s is emulated; put the pack on the "
                              "bench again",
                              chip->name, now->gauge.chip->name);
    if (kept->simulated && !snapshot_dut_is_imitated(now))
        return error_set_kind(error, ERROR_CONFLICT,
                              "the backup is of a simulated chip, and this one is real");
    return 0;
}

/* A doubt that both readings raise is a trait of this chip. */
static int check_on_wire(const struct reading *kept, const struct reading *present,
                         unsigned registers, struct error *error)
{
    const char *then = reading_doubt(kept), *now = reading_doubt(present);

    if (strcmp(then ? then : "", now ? now : "") != 0) {
        error_set(error, "%s does not read like a %s. %s",
                  now ? "the chip on the bench" : "the chip that was backed up", kept->chip->name,
                  now ? now : then);
        return refuse_with_values(kept, present->chip, error);
    }
    if (registers & 1U << BQ_LMD &&
        (reading_value(kept, BQ_PPD) != reading_value(present, BQ_PPD) ||
         reading_value(kept, BQ_PPU) != reading_value(present, BQ_PPU)))
        return error_set_kind(error, ERROR_CONFLICT,
                              "the chip has other straps than the one backed up, so its LMD may "
                              "have another scale; restore the other registers only");
    return 0;
}

static int write_back(const struct chip_access *access, const struct reading *kept,
                      unsigned registers, json_t *written, struct error *error)
{
    for (enum bq_register_id id = 0; id < BQ_REGISTER_COUNT; id++) {
        const struct bq_register *reg = bq_chip_register(kept->chip, id);
        const int value = reading_value(kept, id);
        struct command write = {COMMAND_WRITE,
                                .access = {.target = TARGET_BOTH, .chip = kept->chip}};

        if (!(registers & KEPT_REGISTERS & 1U << id) || value < 0)
            continue;
        write.access.address = reg->address;
        write.access.value = (uint16_t)value;
        if (chip_access_execute(access, &write, error) < 0)
            return json_object_size(written) == 0
                       ? -1
                       : error_prefix(error, "the restore broke off at %s; repeat it", reg->name);
        json_object_set_new(written, reg->name, json_integer(value));
    }
    return 0;
}

json_t *backup_restore(const struct chip_access *access, int64_t id, unsigned registers,
                       struct error *error)
{
    json_t *backup = NULL, *written = json_object();
    struct reading kept, present;
    struct snapshot now;

    bench_snapshot(access->bench, &now);
    if (snapshot_require_chip(&now, error) == 0)
        backup =
            id ? store_get_backup(access->store, id, error) : choose(access->store, &now, error);
    if (backup && reading_from_record(backup, &kept, error) == 0 &&
        check_on_paper(&kept, &now, error) == 0 && reading_take(access, &present, error) == 0 &&
        check_on_wire(&kept, &present, registers, error) == 0 &&
        backup_keep(access, &present, BACKUP_BEFORE_RESTORE, error) >= 0 &&
        write_back(access, &kept, registers, written, error) == 0)
        return json_pack("{s:o, s:o}", "backup", backup, "written", written);
    json_decref(backup);
    json_decref(written);
    return NULL;
}
