/* The thread that commits what was queued. */
#include <unistd.h>

#include "daemon/json/fields.h"
#include "daemon/storage/internal.h"
#include "hal/clock.h"
#include "hal/condition.h"

/* With a sample a second, a crash then costs under 2 s of them. */
#define COMMIT_PERIOD_NS (700 * NS_PER_MS)

/* One transaction's share of the live run's report: private copies, or NULL if unchanged. */
struct report_copy {
    int64_t run;
    json_t *summary, *detail;
};

static bool is_empty(const struct batch *batch)
{
    return batch->sample_count == 0 && batch->event_count == 0;
}

/* Takes what is queued, unless a failed batch is still waiting. True if all of it was taken. */
static bool take_queue(struct store *store, struct report_copy *report)
{
    bool whole;

    pthread_mutex_lock(&store->lock);
    if (is_empty(store->writing)) {
        struct batch *spare = store->writing;

        store->writing = store->queued;
        store->queued = spare;
    }
    whole = is_empty(store->queued);
    json_object_update(store->writing_states, store->queued_states);
    json_object_clear(store->queued_states);
    report->run = store->run_id;
    if (store->summary)
        json_object_set_new(store->summary, "duration_s", json_seconds(store->last_sample_us));
    if (store->summary_changed || !is_empty(store->writing))
        report->summary = json_deep_copy(store->summary);
    if (store->detail_changed)
        report->detail = json_deep_copy(store->detail);
    store->summary_changed = store->detail_changed = store->hurry = false;
    pthread_mutex_unlock(&store->lock);
    return whole;
}

static int write_states(sqlite3 *db, json_t *states, struct error *error)
{
    sqlite3_stmt *insert =
        sql_prepare(db, "INSERT OR REPLACE INTO state VALUES (?, ?)", NULL, 0, error);
    int result = insert ? 0 : -1;
    const char *key;
    json_t *value;

    json_object_foreach (states, key, value) {
        if (result < 0)
            break;
        sqlite3_bind_text(insert, 1, key, -1, SQLITE_STATIC);
        sql_bind_json(insert, 2, value);
        result = sql_step(insert, error);
    }
    sqlite3_finalize(insert);
    return result;
}

static json_t *progress_view(const struct progress *progress)
{
    return json_pack("{s:I}", "samples", (json_int_t)progress->samples);
}

/* Only a commit that someone waits for is synced; the rest survive a crash, if not a power cut. */
static int transact(struct store *store, const struct report_copy *report, bool awaited,
                    struct progress *progress, struct error *error)
{
    sqlite3 *db = store->db;

    if (disk_prepare(store, error) < 0 ||
        sql_run(db, awaited ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL", error) <
            0 ||
        sql_run(db, "BEGIN", error) < 0 || write_states(db, store->writing_states, error) < 0 ||
        rows_write_batch(db, report->run, store->writing, progress, error) < 0)
        return -1;
    json_object_update_new(report->summary, progress_view(progress));
    if (report->summary &&
        rows_write_json(db, WRITE_SUMMARY, report->run, report->summary, error) < 0)
        return -1;
    if (report->detail && rows_write_json(db, WRITE_DETAIL, report->run, report->detail, error) < 0)
        return -1;
    return sql_run(db, "COMMIT", error);
}

static int commit(struct store *store, const struct report_copy *report, bool awaited)
{
    struct progress progress = store->progress;
    struct error error;
    const int result = transact(store, report, awaited, &progress, &error);

    if (result == 0) {
        store->progress = progress;
        store->unsynced = !awaited;
        store->writing->sample_count = store->writing->event_count = 0;
        json_object_clear(store->writing_states);
        disk_measure(store);
    } else {
        sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
        /* If the log's pages fit into the database, the next try can write the log over again. */
        sqlite3_wal_checkpoint(store->db, NULL);
    }
    pthread_mutex_lock(&store->lock);
    store->failing = result < 0;
    if (store->failing) {
        store->failure = error;
        store->summary_changed |= report->summary != NULL;
        store->detail_changed |= report->detail != NULL;
    }
    json_object_update_new(store->summary, progress_view(&store->progress));
    pthread_mutex_unlock(&store->lock);
    return result;
}

static void commit_all(struct store *store, bool awaited)
{
    bool done = false;

    pthread_mutex_lock(&store->db_lock);
    while (!done) {
        struct report_copy report = {0};

        done = take_queue(store, &report);
        if ((report.summary || report.detail || json_object_size(store->writing_states) > 0 ||
             store->format < SCHEMA_FORMAT) &&
            commit(store, &report, awaited) < 0)
            done = true;
        json_decref(report.summary);
        json_decref(report.detail);
    }
    /* What is awaited may have gone out just before, in a commit that was not synced. */
    if (awaited && store->unsynced)
        store->unsynced = sqlite3_wal_checkpoint(store->db, NULL) != SQLITE_OK;
    pthread_mutex_unlock(&store->db_lock);
}

void *writer_run(void *context)
{
    struct store *store = context;

    pthread_mutex_lock(&store->lock);
    while (!store->closing) {
        const int64_t due_ns = clock_now_ns() + COMMIT_PERIOD_NS;
        uint64_t ticket;
        bool awaited, damaged;

        while (!store->closing && !store->hurry && store->flushes_asked == store->flushes_done &&
               condition_wait_until(&store->wake, &store->lock, due_ns))
            continue;
        ticket = store->flushes_asked;
        awaited = ticket != store->flushes_done;
        pthread_mutex_unlock(&store->lock);
        commit_all(store, awaited);
        dates_follow(store);
        damaged = access(sql_side_file(store->path, DAMAGE_MARK).path, F_OK) == 0;
        pthread_mutex_lock(&store->lock);
        store->damaged |= damaged;
        store->flushes_done = ticket;
        pthread_cond_broadcast(&store->committed);
    }
    pthread_mutex_unlock(&store->lock);
    return NULL;
}
