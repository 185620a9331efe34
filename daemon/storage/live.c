/* The queue's side of the store: what the bench and the live run hand over. */
#include <string.h>

#include "daemon/json/fields.h"
#include "daemon/storage/internal.h"
#include "hal/clock.h"
#include "hal/condition.h"
#include "lib/text/text.h"

#define FLUSH_TIMEOUT_S 30

static int report_full(const struct store *store, struct error *error)
{
    return error_set_kind(error, ERROR_STORAGE,
                          "The store has reached its cap of %g MB, and keeps no more samples. "
                          "Export and delete old runs, or raise store.max_mb.",
                          store->max_mb);
}

void store_get_status(struct store *store, struct store_status *status)
{
    struct error problem;

    pthread_mutex_lock(&store->lock);
    if (store->damaged)
        error_set(&problem, "%s", DAMAGE_TEXT);
    else if (store->failing)
        error_set(&problem, "Nothing can be stored: %s. The bench keeps measuring.",
                  store->failure.text);
    else if (store->full)
        report_full(store, &problem);
    else
        problem = store->notice;
    status->used_mb = store->used_mb;
    pthread_mutex_unlock(&store->lock);
    status->persistent = !store->temporary && !store->in_memory;
    status->max_mb = store->max_mb;
    text_copy(status->problem, sizeof(status->problem), problem.text);
}

int store_flush(struct store *store, struct error *error)
{
    const int64_t deadline_ns = clock_now_ns() + FLUSH_TIMEOUT_S * NS_PER_S;
    uint64_t ticket;
    int result = 0;

    pthread_mutex_lock(&store->lock);
    ticket = ++store->flushes_asked;
    pthread_cond_signal(&store->wake);
    while (store->flushes_done < ticket &&
           condition_wait_until(&store->committed, &store->lock, deadline_ns))
        continue;
    if (store->flushes_done < ticket) {
        result = error_set_kind(error, ERROR_STORAGE, "the disk has not answered for %d s",
                                FLUSH_TIMEOUT_S);
    } else if (store->failing) {
        *error = store->failure;
        result = -1;
    }
    pthread_mutex_unlock(&store->lock);
    return result;
}

void store_put_state(struct store *store, const char *key, json_t *value)
{
    pthread_mutex_lock(&store->lock);
    json_object_set_new(store->queued_states, key, value);
    pthread_mutex_unlock(&store->lock);
}

static int insert_label(struct store *store, int64_t id, const json_t *summary, struct error *error)
{
    sqlite3_stmt *insert = sql_prepare(
        store->db,
        "INSERT INTO labels VALUES (?, (SELECT id FROM packs WHERE id = ?), ?, ?, ?, '')",
        SQL_VALUES(id, json_integer_value(json_object_get(summary, "pack_id"))), error);
    const char *name = json_string_value(json_object_get(summary, "name"));
    int result = insert ? dates_bind_now(store, insert, 3, error) : -1;

    if (result == 0) {
        sqlite3_bind_text(insert, 5, name ? name : "", -1, SQLITE_STATIC);
        result = sql_step(insert, error);
    }
    sqlite3_finalize(insert);
    return result;
}

static int insert_run(struct store *store, json_t *summary, const json_t *detail, int64_t *id,
                      struct error *error)
{
    sqlite3 *db = store->db;

    if (store->full)
        return report_full(store, error);
    if (sql_run(db, "INSERT INTO runs (summary) VALUES ('{}')", error) < 0)
        return -1;
    *id = sqlite3_last_insert_rowid(db);
    json_object_update_new(summary,
                           json_pack("{s:I, s:i, s:i, s:i, s:f}", "id", (json_int_t)*id, "samples",
                                     0, "samples_lost", 0, "events_lost", 0, "duration_s", 0.0));
    if (rows_write_json(db, WRITE_SUMMARY, *id, summary, error) < 0 ||
        rows_write_json(db, WRITE_DETAIL, *id, detail, error) < 0)
        return -1;
    return insert_label(store, *id, summary, error);
}

static void make_live(struct store *store, int64_t id, json_t *summary, json_t *detail)
{
    pthread_mutex_lock(&store->db_lock);
    store->progress = (struct progress){0};
    pthread_mutex_lock(&store->lock);
    json_decref(store->summary);
    json_decref(store->detail);
    store->summary = summary;
    store->detail = detail;
    store->run_id = id;
    store->run_began_boot_s = clock_boot_s();
    store->samples_offered = store->samples_lost = store->events_lost = store->last_sample_us = 0;
    pthread_mutex_unlock(&store->lock);
    pthread_mutex_unlock(&store->db_lock);
}

int64_t store_begin_run(struct store *store, json_t *summary, json_t *detail, struct error *error)
{
    int64_t id = -1;
    int result = store_flush(store, error); /* nothing of the last run may be left in the queue */

    if (result == 0) {
        result = disk_begin(store, error) < 0 ? -1 : insert_run(store, summary, detail, &id, error);
        result = disk_end(store, result, error);
    }
    if (result == 0) {
        make_live(store, id, summary, detail);
        return id;
    }
    json_decref(summary);
    json_decref(detail);
    return error_prefix(error, "the run cannot be recorded");
}

void store_update_run(struct store *store, json_t *changes)
{
    const char *state = json_string_value(json_object_get(changes, "state"));

    pthread_mutex_lock(&store->lock);
    if (state && strcmp(state, "running") != 0)
        json_object_set_new(changes, "elapsed_s",
                            json_rounded(clock_boot_s() - store->run_began_boot_s, 3));
    json_object_update_new(store->summary, changes);
    store->summary_changed = true;
    pthread_mutex_unlock(&store->lock);
}

void store_update_step(struct store *store, size_t index, json_t *changes)
{
    pthread_mutex_lock(&store->lock);
    json_object_update_new(json_array_get(json_object_get(store->detail, "steps"), index), changes);
    store->detail_changed = true;
    pthread_mutex_unlock(&store->lock);
}

static void count_loss(struct store *store, const char *key, int64_t *count)
{
    json_object_set_new(store->summary, key, json_integer(++*count));
    store->summary_changed = true;
}

static bool is_half_full(const struct batch *batch)
{
    return batch->sample_count >= BATCH_SAMPLES / 2 || batch->event_count >= BATCH_EVENTS / 2;
}

void store_add_sample(struct store *store, const struct sample *sample)
{
    pthread_mutex_lock(&store->lock);
    if (store->full || store->queued->sample_count == BATCH_SAMPLES) {
        count_loss(store, "samples_lost", &store->samples_lost);
    } else {
        struct sample *queued = &store->queued->samples[store->queued->sample_count++];

        *queued = *sample;
        queued->seq = store->samples_offered;
    }
    store->samples_offered++;
    store->last_sample_us = sample->time_us;
    pthread_mutex_unlock(&store->lock);
}

void store_add_event(struct store *store, const struct event *event)
{
    pthread_mutex_lock(&store->lock);
    if (store->full || store->queued->event_count == BATCH_EVENTS)
        count_loss(store, "events_lost", &store->events_lost);
    else
        store->queued->events[store->queued->event_count++] = *event;
    pthread_mutex_unlock(&store->lock);
}

bool store_is_behind(struct store *store)
{
    bool behind;

    pthread_mutex_lock(&store->lock);
    behind = !store->failing && is_half_full(store->queued);
    if (behind) {
        store->hurry = true;
        pthread_cond_signal(&store->wake);
    }
    pthread_mutex_unlock(&store->lock);
    return behind;
}
