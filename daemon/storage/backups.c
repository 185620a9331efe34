/* The stored backups of chips' registers. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "daemon/json/fields.h"
#include "daemon/storage/internal.h"
#include "daemon/storage/packs.h"
#include "hal/clock.h"

#define SELECT_BACKUPS "SELECT record, id, pack, boot, taken_s, " DATE_OF("taken_s") " FROM backups"
enum { RECORD, ID, PACK, BOOT, TAKEN_S, TAKEN_UNIX_S };

static int insert_backup(struct store *store, int64_t pack_id, const json_t *record, int64_t *id,
                         struct error *error)
{
    sqlite3_stmt *insert =
        sql_prepare(store->db, "INSERT INTO backups VALUES (NULL, nullif(?, 0), ?, ?, ?)",
                    SQL_VALUES(pack_id), error);
    int result = insert ? dates_bind_now(store, insert, 2, error) : -1;

    if (result == 0) {
        sql_bind_json(insert, 4, record);
        result = sql_step(insert, error);
        *id = sqlite3_last_insert_rowid(store->db);
    }
    sqlite3_finalize(insert);
    return result;
}

int64_t store_add_backup(struct store *store, int64_t pack_id, const json_t *record,
                         struct error *error)
{
    int64_t id = -1;
    const int result =
        disk_begin(store, error) < 0 ? -1 : insert_backup(store, pack_id, record, &id, error);

    return disk_end(store, result, error) < 0 ? -1 : id;
}

int store_delete_backup(struct store *store, int64_t id, struct error *error)
{
    const int deleted = disk_delete(store, "DELETE FROM backups WHERE id = ?", id, error);

    if (deleted == 0)
        return error_set_kind(error, ERROR_NOT_FOUND, "there is no backup %" PRId64, id);
    return deleted < 0 ? -1 : 0;
}

static double age_s(sqlite3_stmt *row, const struct store *store)
{
    const char *boot = (const char *)sqlite3_column_text(row, BOOT);

    if (boot && strcmp(boot, store->boot) == 0)
        return clock_boot_s() - sqlite3_column_double(row, TAKEN_S);
    if (sqlite3_column_type(row, TAKEN_UNIX_S) == SQLITE_NULL)
        return NAN;
    return store->booted_unix_s + clock_boot_s() - sqlite3_column_double(row, TAKEN_UNIX_S);
}

static json_t *backup_view(sqlite3_stmt *row, struct store *store)
{
    json_t *backup = sql_column_json(row, RECORD);

    json_object_update_new(
        backup,
        json_members(MEMBERS({"id", sql_column_id(row, ID)}, {"pack_id", sql_column_id(row, PACK)},
                             {"taken_at", sql_column_date(row, TAKEN_UNIX_S, 0)},
                             {"age_s", json_rounded(age_s(row, store), 0)})));
    return backup;
}

json_t *store_get_backup(struct store *store, int64_t id, struct error *error)
{
    return search_one(store, SELECT_BACKUPS " WHERE id = ?", id, backup_view, "backup", error);
}

json_t *store_list_backups(struct store *store, const struct store_search *search,
                           struct error *error)
{
    return search_rows(store,
                       SELECT_BACKUPS " WHERE id < ?1 AND ?3 IN (-1, coalesce(pack, 0))"
                                      " ORDER BY id DESC LIMIT ?2",
                       search, backup_view, error);
}
