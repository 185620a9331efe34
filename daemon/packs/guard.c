/*
 * Nothing tells the bench that another pack was plugged in. So a write is a first one unless the
 * chip still holds what was backed up, with the writes since. That is not looked at again within a
 * scenario, or within a series of writes to a chip that kept answering.
 *
 * A scenario's first write is also a first one after writes by hand, which would be lost if it were
 * stopped halfway. It is not after another scenario's, whose leavings must not hide a good backup.
 */
#include "daemon/packs/guard.h"

#include <math.h>

#include "daemon/packs/backup.h"
#include "daemon/storage/packs.h"
#include "hal/clock.h"

#define JUST_NOW_S 600
#define SERIES_GAP_US (30 * US_PER_S)

static bool holds_the_same(const struct reading *one, const struct reading *other)
{
    if (one->chip != other->chip || one->simulated != other->simulated)
        return false;
    for (enum bq_register_id id = 0; id < BQ_REGISTER_COUNT; id++)
        if (KEPT_REGISTERS & 1U << id && reading_value(one, id) != reading_value(other, id))
            return false;
    return true;
}

/* What the poll has read saves reading it again. */
static bool poll_shows_known(const struct write_guard *guard, const struct snapshot *now)
{
    const struct bq_chip *chip = now->gauge.chip;
    struct reading polled = {chip, snapshot_dut_is_imitated(now), 0, {{0}}};

    for (size_t i = 0; i < chip->register_count; i++)
        polled.reads[polled.count++] = (struct bq_read){
            chip->registers[i].address, now->dut.device.registers.value[chip->registers[i].id]};
    return now->dut.device.valid && holds_the_same(&polled, &guard->known);
}

static bool was_just_kept(struct store *store, int64_t pack_id, const struct reading *present)
{
    const struct store_search newest = {INT64_MAX, 1, pack_id, NULL, NAN, NAN};
    struct error ignored; /* then it is kept again */
    json_t *backups = store_list_backups(store, &newest, &ignored);
    const json_t *backup = json_array_get(backups, 0), *age_s = json_object_get(backup, "age_s");
    struct reading kept;
    const bool same = json_is_number(age_s) && fabs(json_number_value(age_s)) < JUST_NOW_S &&
                      reading_from_record(backup, &kept, &ignored) == 0 &&
                      holds_the_same(&kept, present);

    json_decref(backups);
    return same;
}

static bool continues(const struct write_guard *guard, const struct command *command,
                      const struct snapshot *now)
{
    if (!guard->known.chip || guard->last.setup_number != now->setup_number)
        return false;
    if (command->from_run)
        return guard->last.run_id == now->run.id;
    return command->type == COMMAND_WRITE && now->time_us - guard->last.time_us < SERIES_GAP_US &&
           guard->last.silences == now->dut.stats.frames[DQ_LINK_NO_REPLY];
}

static int ensure_backup(struct write_guard *guard, const struct command *command,
                         const struct snapshot *now, struct error *error)
{
    const struct chip_access access = {guard->bench, guard->store, command->lease_id,
                                       command->from_run};
    const bool covered =
        guard->pack_id == now->pack.id && !(command->from_run && guard->written_by_hand);
    struct reading present;

    if (continues(guard, command, now) || (covered && poll_shows_known(guard, now)))
        return 0;
    if (reading_take(&access, &present, error) < 0)
        return -1;
    /* A chip that no write can harm is no reason to stop for a full disk. */
    if (!(covered && holds_the_same(&present, &guard->known)) &&
        !was_just_kept(guard->store, now->pack.id, &present) &&
        backup_keep(&access, &present, BACKUP_BEFORE_WRITE, error) < 0 && !now->can.set_faults)
        return error_prefix(error, "nothing was written, as the chip cannot be backed up first");
    *error = (struct error){0};
    guard->known = present;
    guard->pack_id = now->pack.id;
    return 0;
}

/* If the write then fails, the chip differs from what is known, which only costs another backup. */
static void note_write(struct write_guard *guard, const struct command *command,
                       const struct snapshot *now)
{
    guard->last.setup_number = now->setup_number;
    guard->last.silences = now->dut.stats.frames[DQ_LINK_NO_REPLY];
    guard->last.time_us = now->time_us;
    guard->written_by_hand =
        !command->from_run && (guard->written_by_hand || command->type == COMMAND_WRITE);
    guard->last.run_id = command->from_run ? now->run.id : 0;
    for (size_t i = 0; command->type == COMMAND_WRITE && i < guard->known.count; i++)
        if (guard->known.reads[i].address == command->access.address)
            guard->known.reads[i].value = (uint8_t)command->access.value;
}

static int before_write(void *context, const struct command *command, struct error *error)
{
    struct write_guard *guard = context;
    struct snapshot now;
    int result;

    pthread_mutex_lock(&guard->lock);
    bench_snapshot(guard->bench, &now);
    result = ensure_backup(guard, command, &now, error);
    if (result == 0) {
        bench_snapshot(guard->bench, &now);
        note_write(guard, command, &now);
    }
    pthread_mutex_unlock(&guard->lock);
    return result;
}

void write_guard_install(struct write_guard *guard, struct bench *bench, struct store *store)
{
    *guard = (struct write_guard){.bench = bench, .store = store};
    pthread_mutex_init(&guard->lock, NULL);
    bench_guard_writes(bench, before_write, guard);
}
