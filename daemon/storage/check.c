/* Looking for damage. A large store takes a Pi minutes to read, so that has a thread of its own. */
#include <string.h>

#include "daemon/json/fields.h"
#include "daemon/storage/internal.h"
#include "hal/clock.h"
#include "hal/condition.h"
#include "lib/text/text.h"

#define CHECK_WAIT_S 10
#define STEPS_BETWEEN_LOOKS 10000

/* Each counts faults. A table that this format lacks is passed over. */
static const char *const checks[] = {
    "SELECT count(*) FROM pragma_integrity_check(1) WHERE integrity_check != 'ok'",
    "SELECT count(*) FROM state WHERE NOT json_valid(value)",
    "SELECT count(*) FROM runs WHERE NOT json_valid(summary)",
    "SELECT count(*) FROM details WHERE NOT json_valid(detail)",
    "SELECT count(*) FROM packs WHERE NOT json_valid(record)",
    "SELECT count(*) FROM backups WHERE NOT json_valid(record)",
};

int check_database(sqlite3 *db, struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        int64_t faults;

        if (sql_integer(sql_prepare(db, checks[i], NULL, 0, error), &faults, error) < 0 &&
            sqlite3_errcode(db) != SQLITE_ERROR)
            return sql_met_damage(db) ? 1 : -1;
        if (faults > 0)
            return 1;
    }
    return 0;
}

static int is_closing(void *context)
{
    struct store *store = context;
    bool closing;

    pthread_mutex_lock(&store->lock);
    closing = store->closing;
    pthread_mutex_unlock(&store->lock);
    return closing;
}

static void *run_check(void *context)
{
    struct store *store = context;
    struct error error;
    sqlite3 *db = disk_open_reader(store, &error);
    int result = -1;

    if (db) {
        sqlite3_progress_handler(db, STEPS_BETWEEN_LOOKS, is_closing, store);
        result = check_database(db, &error);
    }
    sqlite3_close(db);
    if (result > 0)
        sql_mark_damage(store->path);
    pthread_mutex_lock(&store->lock);
    store->damaged |= result > 0;
    store->check.failure = result < 0 ? error : (struct error){0};
    store->check.running = false;
    pthread_cond_broadcast(&store->committed);
    pthread_mutex_unlock(&store->lock);
    return NULL;
}

void check_start(struct store *store)
{
    pthread_mutex_lock(&store->lock);
    if (!store->check.running) {
        if (store->check.started)
            thread_join(&store->check.thread);
        store->check.running = store->check.started =
            thread_start(&store->check.thread, "check", THREAD_NORMAL, run_check, store,
                         &store->check.failure) == 0;
    }
    pthread_mutex_unlock(&store->lock);
}

void check_stop(struct store *store)
{
    if (store->check.started)
        thread_join(&store->check.thread);
}

static json_t *check_view(const char *state, const char *text)
{
    return json_pack("{s:s, s:s}", "state", state, "text", text);
}

json_t *store_check(struct store *store)
{
    const int64_t deadline_ns = clock_now_ns() + CHECK_WAIT_S * NS_PER_S;
    json_t *salvage = store_get_state(store, SALVAGE_KEY), *view;

    check_start(store);
    pthread_mutex_lock(&store->lock);
    while (store->check.running &&
           condition_wait_until(&store->committed, &store->lock, deadline_ns))
        continue;
    if (store->damaged)
        view = check_view("damaged", DAMAGE_TEXT);
    else if (store->check.running)
        view = check_view("unknown", "The store is still being read; any damage will show as a "
                                     "problem of the bench.");
    else if (store->check.failure.text[0])
        view = check_view("unknown", store->check.failure.text);
    else
        view = check_view("sound", "The whole store was read, and no damage was found.");
    pthread_mutex_unlock(&store->lock);
    json_object_set(view, "last_salvage", salvage ? json_object_get(salvage, "text") : json_null());
    json_decref(salvage);
    return view;
}
