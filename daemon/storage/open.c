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

/* The lock is on the folder itself, and ends with the process however that ends. */
static int claim_folder(struct store *store, struct error *error)
{
    const bool made = paths_make_folder(store->folder) == 0;

    if (!made && (errno == ENOSPC || errno == EDQUOT)) {
        error_set(error, "the disk is too full to make the folder %s", store->folder);
        connect_fall_back(store, error);
        return 0;
    }
    if (!made || access(store->folder, W_OK) != 0 ||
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

static void release(struct store *store)
{
    sqlite3_close(store->db);
    if (store->temporary) {
        if (!store->in_memory)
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

static int start(struct store *store, struct error *error)
{
    struct error ignored; /* a store with no tables yet has no runs */
    bool checked;

    if (connect_store(store, &checked, error) < 0)
        return -1;
    sql_integer(sql_prepare(store->db, "SELECT max(id) FROM runs", NULL, 0, &ignored),
                &store->last_old_id, &ignored);
    dates_start(store);
    disk_measure(store);
    disk_take_reserve(store);
    if (thread_start(&store->writer, "store", THREAD_NORMAL, writer_run, store, error) < 0)
        return -1;
    if (!checked)
        check_start(store);
    return 0;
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
    else if (choose_folder(store, folder, error) == 0 && start(store, error) == 0)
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
    check_stop(store);
    release(store);
}

const char *store_folder(const struct store *store)
{
    return store->folder;
}
