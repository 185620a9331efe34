/* Naming, annotating and deleting runs. */
#include <inttypes.h>
#include <string.h>

#include "daemon/storage/internal.h"
#include "lib/text/text.h"

static int write_label(sqlite3 *db, int64_t id, const char *name, const char *notes,
                       int64_t pack_id, struct error *error)
{
    sqlite3_stmt *update = sql_prepare(
        db,
        "UPDATE labels SET pack = iif(?2 < 0, pack, nullif(?2, 0)), name = coalesce(?3, name),"
        " notes = coalesce(?4, notes) WHERE run = ?1 AND (?2 <= 0 OR ?2 IN (SELECT id FROM packs))",
        SQL_VALUES(id, pack_id), error);

    if (update) {
        sqlite3_bind_text(update, 3, name, -1, SQLITE_STATIC);
        sqlite3_bind_text(update, 4, notes, -1, SQLITE_STATIC);
        sqlite3_step(update);
    }
    if (sql_finish(update, error) < 0)
        return -1;
    return sqlite3_changes(db) > 0 ? 0 : error_set(error, "there is no pack %" PRId64, pack_id);
}

int store_label_run(struct store *store, int64_t id, const char *name, const char *notes,
                    int64_t pack_id, struct error *error)
{
    json_t *run = store_get_run(store, id, error);
    int result;

    if (!run)
        return -1;
    json_decref(run);
    result = disk_begin(store, error);
    if (result == 0)
        result = write_label(store->db, id, name, notes, pack_id, error);
    return disk_end(store, result, error);
}

static void forget_if_live(struct store *store, int64_t id)
{
    pthread_mutex_lock(&store->db_lock);
    pthread_mutex_lock(&store->lock);
    if (id == store->run_id) {
        json_decref(store->summary);
        json_decref(store->detail);
        store->summary = store->detail = NULL;
        store->queued->sample_count = store->queued->event_count = 0;
        store->writing->sample_count = store->writing->event_count = 0;
    }
    pthread_mutex_unlock(&store->lock);
    pthread_mutex_unlock(&store->db_lock);
}

int store_delete_run(struct store *store, int64_t id, struct error *error)
{
    /* Samples go in small transactions, which need little room on a disk that is nearly full. */
    static const char *const deletions[] = {
        ("DELETE FROM samples WHERE run = ?1 AND (time_us, seq) IN (SELECT time_us, seq FROM "
         "samples"
         " WHERE run = ?1 ORDER BY time_us DESC, seq DESC LIMIT 5000)"),
        "DELETE FROM overview WHERE run = ?",
        "DELETE FROM events WHERE run = ?",
        "DELETE FROM labels WHERE run = ?",
        "DELETE FROM details WHERE run = ?",
        "DELETE FROM runs WHERE id = ?",
    };
    json_t *report = store_get_run(store, id, error);
    const char *state = json_string_value(json_object_get(report, "state"));
    int result = report ? 0 : -1;

    if (state && strcmp(state, "running") == 0)
        result =
            error_set_kind(error, ERROR_CONFLICT, "run %" PRId64 " is running; stop it first", id);
    json_decref(report);
    if (result == 0)
        forget_if_live(store, id);
    for (size_t i = 0; result == 0 && i < COUNT_OF(deletions); i++)
        while ((result = disk_delete(store, deletions[i], id, error)) > 0)
            continue;
    disk_take_reserve(store);
    return result;
}
