/* Reading stored states and runs. */
#include <math.h>
#include <string.h>

#include "daemon/json/fields.h"
#include "daemon/storage/internal.h"
#include "lib/text/text.h"

/* What people may change of a run, and its date, are in `labels`, which is small to search. */
#define RUN_COLUMNS                                                                                \
    "labels.run, labels.name, labels.notes, pack, packs.name, boot IS NOT NULL, " RUN_BEGAN_DATE   \
    ", "                                                                                           \
    "summary"
#define RUN_TABLES                                                                                 \
    " FROM labels LEFT JOIN packs ON packs.id = pack LEFT JOIN runs ON runs.id = labels.run"
enum {
    RUN_ID,
    RUN_NAME,
    RUN_NOTES,
    RUN_PACK,
    RUN_PACK_NAME,
    RUN_HAS_BOOT,
    RUN_BEGAN,
    RUN_SUMMARY,
    RUN_DETAIL
};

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

/* A run that was cut off never said how it, or its steps, ended. */
static void close_if_open(json_t *report)
{
    const char *state = json_string_value(json_object_get(report, "state"));
    size_t index;
    json_t *step;

    if (state && strcmp(state, "running") == 0)
        json_object_update_new(report,
                               json_pack("{s:s, s:s}", "state", "interrupted", "reason",
                                         "The daemon ended without warning during the run."));
    json_array_foreach (json_object_get(report, "steps"), index, step) {
        state = json_string_value(json_object_get(step, "state"));
        if (state && strcmp(state, "running") == 0)
            json_object_set_new(step, "state", json_string("interrupted"));
        else if (state && strcmp(state, "pending") == 0)
            json_object_set_new(step, "state", json_string("skipped"));
    }
}

static json_t *loss_text(const json_t *report)
{
    const json_int_t lost = json_integer_value(json_object_get(report, "samples_lost"));
    const json_int_t all = lost + json_integer_value(json_object_get(report, "samples"));
    const json_int_t events = json_integer_value(json_object_get(report, "events_lost"));

    if (lost > 0)
        return json_sprintf("The record is incomplete: %.0f %% of its samples (%lld of %lld) are "
                            "missing, as the store was full or damaged.",
                            fmax(100.0 * (double)lost / (double)all, 1), lost, all);
    if (events > 0)
        return json_sprintf("The record is incomplete: %lld of its events are missing, as the "
                            "store was full.",
                            events);
    return json_null();
}

/* What a run of an earlier release never recorded is null. */
static json_t *complete(json_t *report)
{
    static const char *const keys[] = {"pack_id",   "pack_name",   "pack_chip", "chemistry",
                                       "rated_mah", "temp_source", "elapsed_s", "adc_instants"};

    if (!json_is_object(report)) {
        json_decref(report);
        return NULL;
    }
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (!json_object_get(report, keys[i]))
            json_object_set_new(report, keys[i], json_null());
    json_object_set_new(report, "notes", json_string(""));
    json_object_set_new(report, "loss_text", loss_text(report));
    return report;
}

static json_t *run_view(sqlite3_stmt *row, struct store *store)
{
    const int64_t id = sqlite3_column_int64(row, RUN_ID);
    const bool with_detail = sqlite3_column_count(row) > RUN_DETAIL;
    json_t *report = copy_if_live(store, id, with_detail);
    const json_t *elapsed;

    if (!report) {
        report = sql_column_json(row, RUN_SUMMARY);
        if (with_detail)
            json_object_update_new(report, sql_column_json(row, RUN_DETAIL));
    }
    if (!(report = complete(report)))
        return NULL;
    if (id <= store->last_old_id)
        close_if_open(report);
    json_object_update_new(
        report, json_members(MEMBERS({"name", sql_column_text(row, RUN_NAME)},
                                     {"notes", sql_column_text(row, RUN_NOTES)},
                                     {"pack_id", sql_column_id(row, RUN_PACK)},
                                     {"pack_name", sql_column_text(row, RUN_PACK_NAME)})));
    if (!sqlite3_column_int(row, RUN_HAS_BOOT))
        return report;
    elapsed = json_object_get(report, "elapsed_s");
    json_object_set_new(report, "started_at", sql_column_date(row, RUN_BEGAN, 0));
    json_object_set_new(report, "ended_at",
                        json_is_number(elapsed)
                            ? sql_column_date(row, RUN_BEGAN, json_number_value(elapsed))
                            : json_null());
    return report;
}

json_t *store_list_runs(struct store *store, const struct store_search *search, struct error *error)
{
    static const char sql[] =
        "SELECT " RUN_COLUMNS RUN_TABLES " WHERE labels.run < ?1 AND ?3 IN (-1, coalesce(pack, 0))"
        " AND (?5 IS NULL OR " RUN_BEGAN_DATE " >= ?5) AND (?6 IS NULL OR " RUN_BEGAN_DATE " < ?6)"
        " AND (?4 IS NULL OR has_words(?4, labels.name, labels.notes, packs.name))"
        " ORDER BY labels.run DESC LIMIT ?2";

    return search_rows(store, sql, search, run_view, error);
}

json_t *store_get_run(struct store *store, int64_t id, struct error *error)
{
    static const char sql[] = "SELECT " RUN_COLUMNS ", detail" RUN_TABLES
                              " LEFT JOIN details ON details.run = labels.run WHERE labels.run = ?";
    json_t *report = search_one(store, sql, id, run_view, "run", error);

    /* Whoever follows the live run must see it end, whatever has become of the disk. */
    return report ? report : complete(copy_if_live(store, id, true));
}

int runs_read_setup(const json_t *report, struct run_setup *setup, struct error *error)
{
    static const char *const parts[2][2] = {{"none", "dut"}, {"inputs", "inputs+dut"}};
    int inputs_simulated, dut_simulated;
    const char *chip, *in_pack = json_string_value(json_object_get(report, "pack_chip"));

    if (json_unpack((json_t *)report, "{s:b, s:b, s:s, s:F, s:i, s:F}", "inputs_simulated",
                    &inputs_simulated, "dut_simulated", &dut_simulated, "chip", &chip, "sense_mohm",
                    &setup->pack.sense_mohm, "cells", &setup->pack.cells, "mah_per_count",
                    &setup->units.mah_per_count) != 0 ||
        !(setup->chip = setup_find_chip(chip, error)) ||
        !(setup->pack_chip = setup_find_chip(in_pack ? in_pack : chip, error)))
        return error_set_kind(error, ERROR_STORAGE, "the run's report is damaged");
    setup->simulated_parts = parts[inputs_simulated][dut_simulated];
    setup->adc_instants = json_is_true(json_object_get(report, "adc_instants"));
    setup->samples_lost = json_integer_value(json_object_get(report, "samples_lost"));
    /* Samples are voltages at the pins of the pack's chip, whichever was emulated. */
    setup->units.ma_per_sr_uv = setup_current_ma(setup->pack_chip, &setup->pack, 1);
    setup->units.cell_v_per_sb_uv = setup_cell_v(setup->pack_chip, 1);
    return 0;
}

json_t *runs_draw(struct store *store, int64_t id, struct chart_range range, run_drawer *draw,
                  struct error *error)
{
    json_t *report = store_get_run(store, id, error), *view = NULL;
    struct run_setup setup;
    sqlite3 *db = NULL;

    if (report && runs_read_setup(report, &setup, error) == 0)
        db = disk_open_reader(store, error);
    if (db)
        view = draw(db, id, range, &setup, error);
    sqlite3_close(db);
    json_decref(report);
    return view;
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
    sqlite3 *db = report ? disk_open_reader(store, error) : NULL;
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
