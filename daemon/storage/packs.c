#include "daemon/storage/packs.h"

#include <inttypes.h>

#include "daemon/json/fields.h"
#include "daemon/storage/internal.h"

#define SELECT_PACKS                                                                               \
    "SELECT record, id, (SELECT count(*) FROM labels WHERE pack = packs.id), "                     \
    "(SELECT " RUN_BEGAN_DATE                                                                      \
    " FROM labels WHERE pack = packs.id ORDER BY run DESC LIMIT 1) FROM packs"

static int no_such_pack(int64_t id, struct error *error)
{
    return error_set_kind(error, ERROR_NOT_FOUND, "there is no pack %" PRId64, id);
}

static int write_pack(sqlite3 *db, int64_t *id, const json_t *record, struct error *error)
{
    sqlite3_stmt *write =
        sql_prepare(db,
                    *id ? "UPDATE packs SET name = ?2, notes = ?3, record = ?4 WHERE id = ?1"
                        : "INSERT INTO packs (name, notes, record) VALUES (?2, ?3, ?4)",
                    SQL_VALUES(*id), error);

    if (write) {
        sqlite3_bind_text(write, 2, json_string_value(json_object_get(record, "name")), -1,
                          SQLITE_STATIC);
        sqlite3_bind_text(write, 3, json_string_value(json_object_get(record, "notes")), -1,
                          SQLITE_STATIC);
        sql_bind_json(write, 4, record);
        sqlite3_step(write);
    }
    if (sql_finish(write, error) < 0)
        return -1;
    if (sqlite3_changes(db) == 0)
        return no_such_pack(*id, error);
    if (*id == 0)
        *id = sqlite3_last_insert_rowid(db);
    return 0;
}

int64_t store_put_pack(struct store *store, int64_t id, const json_t *record, struct error *error)
{
    const int result =
        disk_begin(store, error) < 0 ? -1 : write_pack(store->db, &id, record, error);

    return disk_end(store, result, error) < 0 ? -1 : id;
}

int store_delete_pack(struct store *store, int64_t id, struct error *error)
{
    static const char *const changes[] = {"UPDATE labels SET pack = NULL WHERE pack = ?",
                                          "DELETE FROM backups WHERE pack = ?",
                                          "DELETE FROM packs WHERE id = ?", NULL};
    int result = disk_begin(store, error);
    int64_t unused;

    for (const char *const *sql = changes; result == 0 && *sql; sql++)
        result = sql_integer(sql_prepare(store->db, *sql, SQL_VALUES(id), error), &unused, error);
    if (result == 0 && sqlite3_changes(store->db) == 0)
        result = no_such_pack(id, error);
    return disk_end(store, result, error);
}

static json_t *pack_view(sqlite3_stmt *row, struct store *store)
{
    json_t *pack = sql_column_json(row, 0);

    (void)store;
    json_object_update_new(
        pack, json_members(MEMBERS({"id", sql_column_id(row, 1)},
                                   {"run_count", json_integer(sqlite3_column_int64(row, 2))},
                                   {"last_run_at", sql_column_date(row, 3, 0)})));
    return pack;
}

json_t *store_list_packs(struct store *store, const struct store_search *search,
                         struct error *error)
{
    return search_rows(store,
                       SELECT_PACKS " WHERE id < ?1 AND (?4 IS NULL OR has_words(?4, name, notes))"
                                    " ORDER BY id DESC LIMIT ?2",
                       search, pack_view, error);
}

json_t *store_get_pack(struct store *store, int64_t id, struct error *error)
{
    return search_one(store, SELECT_PACKS " WHERE id = ?", id, pack_view, "pack", error);
}

static json_t *capacity_view(sqlite3_stmt *row, struct store *store)
{
    static const char *const figures[] = {"capacity_mah",    "rated_pct",     "energy_wh",
                                          "resistance_mohm", "lmd_after_mah", NULL};
    json_t *summary = sql_column_json(row, 0);
    json_t *point = json_pack("{s:o, s:o, s:b}", "run_id", sql_column_id(row, 1), "started_at",
                              sql_column_date(row, 2, 0), "simulated",
                              json_is_true(json_object_get(summary, "inputs_simulated")));

    (void)store;
    for (const char *const *key = figures; *key; key++) {
        json_t *figure = json_object_get(json_object_get(summary, "results"), *key);

        json_object_set(point, *key, figure ? figure : json_null());
    }
    json_decref(summary);
    return point;
}

json_t *store_get_capacities(struct store *store, int64_t id, struct error *error)
{
    return search_rows(
        store,
        "SELECT summary, run, " DATE_OF(
            "began_s") " FROM labels JOIN runs ON id = run WHERE pack = ?3"
                       " AND json_extract(summary, '$.results.capacity_mah') IS NOT NULL"
                       " ORDER BY run",
        &(struct store_search){.pack_id = id}, capacity_view, error);
}
