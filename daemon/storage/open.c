/* Opening and closing the store. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "daemon/settings/paths.h"
#include "daemon/storage/internal.h"
#include "hal/condition.h"
#include "lib/text/text.h"

#define DATABASE_NAME "bqbench.db"
#define WRITER_BUSY_MS 2000

/* The lock is on the folder itself, and ends with the process however that ends. */
static int claim_folder(struct store *store, struct error *error)
{
    if (paths_make_folder(store->folder) != 0 || access(store->folder, W_OK) != 0 ||
        (store->lock_fd = open(store->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0)
        return error_set(error, "cannot use the folder %s: %s", store->folder, strerror(errno));
    if (flock(store->lock_fd, LOCK_EX | LOCK_NB) == 0)
        return 0;
    close(store->lock_fd);
    store->lock_fd = -1;
    return error_set(error, "another bqbenchd is using the folder %s", store->folder);
}

static int choose_folder(struct store *store, const char *folder, struct error *error)
{
    const char *scratch = getenv("TMPDIR");
    struct error cause;

    if (folder[0]) {
        text_copy(store->folder, sizeof(store->folder), folder);
        return claim_folder(store, error) < 0 ? error_prefix(error, "store.dir") : 0;
    }
    if (!paths_default_state(store->folder))
        error_set(&cause, "there is no home folder");
    else if (claim_folder(store, &cause) == 0)
        return 0;
    error_set(&store->notice,
              "Runs and the emulation's state will be lost at exit, because %s. Set store.dir to "
              "keep them.",
              cause.text);
    if (!paths_join(store->folder, scratch && scratch[0] ? scratch : "/tmp", "bqbench-XXXXXX") ||
        !mkdtemp(store->folder))
        return error_set(error, "%s; set store.dir", cause.text);
    store->temporary = true;
    return 0;
}

/* A full disk must not keep the bench from starting, so a failure here is only reported. */
static void mark_interrupted(struct store *store)
{
    struct error error;

    if (sql_run(store->db,
                "UPDATE runs SET summary = json_set(summary, '$.state', 'interrupted', '$.reason',"
                " 'The daemon ended without warning during the run.')"
                " WHERE json_extract(summary, '$.state') = 'running'",
                &error) < 0)
        error_set(&store->notice, "Runs that were cut off cannot be marked so: %s.", error.text);
}

static int open_database(struct store *store, struct error *error)
{
    int result;

    if (!paths_join(store->path, store->folder, DATABASE_NAME))
        return error_set(error, "store.dir is too long");
    if (sqlite3_open(store->path, &store->db) != SQLITE_OK) {
        result = sql_fail(store->db, error);
    } else {
        sqlite3_busy_timeout(store->db, WRITER_BUSY_MS);
        result = schema_prepare(store->db, error);
    }
    if (result < 0) {
        const struct error cause = *error;

        return error_set(error, "cannot open %s: %s. Move it aside, or set store.dir elsewhere",
                         store->path, cause.text);
    }
    mark_interrupted(store);
    writer_measure(store);
    return 0;
}

static void release(struct store *store)
{
    sqlite3_close(store->db);
    if (store->temporary) {
        unlink(store->path);
        rmdir(store->folder);
    }
    if (store->lock_fd >= 0)
        close(store->lock_fd);
    json_decref(store->queued_states);
    json_decref(store->writing_states);
    json_decref(store->summary);
    json_decref(store->detail);
    free(store->queued);
    free(store->writing);
    free(store);
}

struct store *store_open(const char *folder, double max_mb, struct error *error)
{
    struct store *store = calloc(1, sizeof(*store));

    if (!store) {
        error_no_memory(error);
        return NULL;
    }
    store->lock_fd = -1;
    store->max_mb = max_mb;
    store->queued = calloc(1, sizeof(*store->queued));
    store->writing = calloc(1, sizeof(*store->writing));
    store->queued_states = json_object();
    store->writing_states = json_object();
    pthread_mutex_init(&store->lock, NULL);
    pthread_mutex_init(&store->db_lock, NULL);
    condition_init(&store->wake);
    condition_init(&store->committed);
    if (!store->queued || !store->writing)
        error_no_memory(error);
    else if (choose_folder(store, folder, error) == 0 && open_database(store, error) == 0 &&
             thread_start(&store->writer, "store", THREAD_NORMAL, writer_run, store, error) == 0)
        return store;
    release(store);
    return NULL;
}

void store_close(struct store *store)
{
    struct error error;

    if (!store)
        return;
    store_flush(store, &error);
    pthread_mutex_lock(&store->lock);
    store->closing = true;
    pthread_cond_signal(&store->wake);
    pthread_mutex_unlock(&store->lock);
    thread_join(&store->writer);
    release(store);
}

const char *store_folder(const struct store *store)
{
    return store->folder;
}
