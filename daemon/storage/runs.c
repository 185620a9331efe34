/* Reading stored states and runs, and deleting runs. */
#include <inttypes.h>
#include <string.h>

#include "daemon/storage/internal.h"
#include "lib/text/text.h"

json_t *store_get_state(struct store *store, const char *key)
{
    struct error error;
    sqlite3_stmt *select;
    json_t *value = NULL;

    pthread_mutex_lock(&store->db_lock);
    select = sql_prepare(store->db, "SELECT value FROM state WHERE key = ?", NULL, 0, &error);
    if (select && sqlite3_bind_text(select, 1, key, -1, SQLITE_STATIC) == SQLITE_OK &&
        sqlite3_step(select) == SQLITE_ROW)
        value = sql_column_json(select, 0);
    sqlite3_finalize(select);
    pthread_mutex_unlock(&store->db_lock);
    return value;
}

/* The live run is answered from memory, which is ahead of the disk, and right when that is full. */
static json_t *copy_if_live(struct store *store, int64_t id, bool with_detail)
{
    json_t *report = NULL;

    pthread_mutex_lock(&store->lock);
    if (id == store->run_id && store->summary) {
        report = json_deep_copy(store->summary);
        if (with_detail)
            json_object_update_new(report, json_deep_copy(store->detail));
    }
    pthread_mutex_unlock(&store->lock);
    return report;
}

json_t *store_list_runs(struct store *store, int64_t before_id, unsigned limit, struct error *error)
{
    sqlite3 *db = sql_open_reader(store, error);
    sqlite3_stmt *select =
        db ? sql_prepare(db, "SELECT id, summary FROM runs WHERE id < ? ORDER BY id DESC LIMIT ?",
                         SQL_VALUES(before_id, limit), error)
           : NULL;
    json_t *runs = json_array();

    while (select && sqlite3_step(select) == SQLITE_ROW) {
        json_t *live = copy_if_live(store, sqlite3_column_int64(select, 0), false);

        json_array_append_new(runs, live ? live : sql_column_json(select, 1));
    }
    if (sql_finish(select, error) < 0) {
        json_decref(runs);
        runs = NULL;
    }
    sqlite3_close(db);
    return runs;
}

/* A run that was cut off never said how its steps ended. */
static void close_open_steps(json_t *report)
{
    size_t index;
    json_t *step;

    json_array_foreach (json_object_get(report, "steps"), index, step) {
        const char *state = json_string_value(json_object_get(step, "state"));

        if (state && strcmp(state, "running") == 0)
            json_object_set_new(step, "state", json_string("interrupted"));
        else if (state && strcmp(state, "pending") == 0)
            json_object_set_new(step, "state", json_string("skipped"));
    }
}

json_t *store_get_run(struct store *store, int64_t id, struct error *error)
{
    json_t *report = copy_if_live(store, id, true);
    sqlite3 *db = report ? NULL : sql_open_reader(store, error);
    sqlite3_stmt *select;

    if (!db)
        return report;
    select =
        sql_prepare(db, "SELECT summary, detail FROM runs JOIN details ON run = id WHERE id = ?",
                    SQL_VALUES(id), error);
    if (select && sqlite3_step(select) == SQLITE_ROW) {
        report = sql_column_json(select, 0);
        json_object_update_new(report, sql_column_json(select, 1));
        close_open_steps(report);
    }
    if (sql_finish(select, error) == 0 && !report)
        error_set_kind(error, ERROR_NOT_FOUND,
                       "there is no run %" PRId64 "; GET /api/v1/runs lists them", id);
    sqlite3_close(db);
    return report;
}

int runs_read_setup(const json_t *report, struct run_setup *setup, struct error *error)
{
    static const char *const parts[2][2] = {{"none", "dut"}, {"inputs", "inputs+dut"}};
    int inputs_simulated, dut_simulated;
    const char *chip;

    if (json_unpack((json_t *)report, "{s:b, s:b, s:s, s:F, s:i, s:F}", "inputs_simulated",
                    &inputs_simulated, "dut_simulated", &dut_simulated, "chip", &chip, "sense_mohm",
                    &setup->pack.sense_mohm, "cells", &setup->pack.cells, "mah_per_count",
                    &setup->units.mah_per_count) != 0 ||
        !(setup->chip = setup_find_chip(chip, error)))
        return error_set_kind(error, ERROR_STORAGE, "the run's report is damaged");
    setup->simulated_parts = parts[inputs_simulated][dut_simulated];
    setup->units.ma_per_sr_uv = setup_current_ma(setup->chip, &setup->pack, 1);
    setup->units.cell_v_per_sb_uv = setup_cell_v(setup->chip, 1);
    return 0;
}

int runs_collect_events(sqlite3_stmt *select, json_t *events, struct error *error)
{
    struct event event;

    while (select && sqlite3_step(select) == SQLITE_ROW) {
        rows_read_event(select, &event);
        json_array_append_new(events, event_view(&event));
    }
    return sql_finish(select, error);
}

json_t *store_get_events(struct store *store, int64_t id, int64_t after_id, struct error *error)
{
    json_t *report = store_get_run(store, id, error);
    sqlite3 *db = report ? sql_open_reader(store, error) : NULL;
    json_t *events = db ? json_array() : NULL;

    if (db &&
        runs_collect_events(sql_prepare(db, SELECT_EVENTS_AFTER,
                                        SQL_VALUES(id, after_id, STORE_MAX_EVENTS_LISTED), error),
                            events, error) < 0) {
        json_decref(events);
        events = NULL;
    }
    sqlite3_close(db);
    json_decref(report);
    return events;
}

/* Returns the number of rows changed, or -1. The lock is let go between calls, for the writer. */
static int change(struct store *store, const char *sql, int64_t id, struct error *error)
{
    sqlite3_stmt *statement;
    int result;

    pthread_mutex_lock(&store->db_lock);
    statement = sql_prepare(store->db, sql, SQL_VALUES(id), error);
    while (statement && sqlite3_step(statement) == SQLITE_ROW)
        continue;
    result = sql_finish(statement, error) < 0 ? -1 : sqlite3_changes(store->db);
    sqlite3_exec(store->db, "PRAGMA incremental_vacuum", NULL, NULL, NULL);
    sqlite3_wal_checkpoint(store->db, NULL);
    writer_measure(store);
    pthread_mutex_unlock(&store->db_lock);
    return result;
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
        "DELETE FROM runs WHERE id = ?",
        "DELETE FROM details WHERE run = ?",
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
        while ((result = change(store, deletions[i], id, error)) > 0)
            continue;
    return result;
}
