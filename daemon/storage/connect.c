/* Connecting to the database as a Pi may leave it: sound, on a full disk, or damaged. */
#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/log/log.h"
#include "daemon/settings/paths.h"
#include "daemon/storage/internal.h"
#include "lib/text/text.h"

#define WRITER_BUSY_MS 2000
#define CHECK_FIRST_BELOW_MB 50 /* a few seconds of an SD card's time */
#define MEMORY_STORE_MB 16

enum found { FOUND_SOUND, FOUND_NO_ROOM, FOUND_DAMAGED, FOUND_UNUSABLE };

void connect_fall_back(struct store *store, const struct error *cause)
{
    store->in_memory = true;
    store->vfs = "memdb";
    store->max_mb = fmin(store->max_mb, MEMORY_STORE_MB);
    text_copy(store->path, sizeof(store->path), "/" DATABASE_NAME);
    error_set(&store->notice,
              "Runs, packs and the emulation's state will be lost at exit, because %s. Free some "
              "space, and restart the daemon.",
              cause->text);
}

static void disconnect(struct store *store)
{
    sqlite3_close(store->db);
    store->db = NULL;
}

static enum found diagnose(sqlite3 *db)
{
    if (sql_met_damage(db))
        return FOUND_DAMAGED;
    return sql_met_full_disk(db) ? FOUND_NO_ROOM : FOUND_UNUSABLE;
}

static bool should_check_first(const struct store *store)
{
    struct stat file;

    return access(sql_side_file(store->path, DAMAGE_MARK).path, F_OK) == 0 ||
           stat(store->path, &file) != 0 ||
           (double)file.st_size < CHECK_FIRST_BELOW_MB * BYTES_PER_MB;
}

/* Nothing is written, not even on closing, until the store is known to be ours and sound. */
static enum found inspect(struct store *store, bool check, struct error *error)
{
    int format, damaged = 0;

    if (salvage_is_bare_log(store->path))
        return FOUND_DAMAGED;
    if (sqlite3_open_v2(store->path, &store->db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE,
                        store->vfs) != SQLITE_OK) {
        sql_fail(store->db, error);
        return diagnose(store->db);
    }
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_busy_timeout(store->db, WRITER_BUSY_MS);
    if ((format = schema_read_format(store->db, error)) < 0 ||
        (check && (damaged = check_database(store->db, error)) < 0))
        return diagnose(store->db);
    store->format = format;
    return damaged ? FOUND_DAMAGED : FOUND_SOUND;
}

/* With no room, `db` stays open if it can be read; the writer then migrates it once it can. */
static enum found attempt(struct store *store, bool check, struct error *error)
{
    enum found found;

    disconnect(store);
    found = inspect(store, check, error);
    if (found == FOUND_SOUND) {
        sqlite3_exec(store->db, "PRAGMA journal_size_limit = 4194304; PRAGMA cache_size = 128",
                     NULL, NULL, NULL);
        if (disk_prepare(store, error) < 0 ||
            sql_run(store->db, "PRAGMA journal_mode = WAL", error) < 0)
            found = diagnose(store->db);
        sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
        if (found == FOUND_SOUND || found == FOUND_NO_ROOM)
            return found;
    }
    disconnect(store);
    return found;
}

static enum found attempt_on_disk(struct store *store, bool check, struct error *error)
{
    enum found found;

    store->vfs = NULL;
    found = attempt(store, check, error);
    if (found != FOUND_NO_ROOM)
        return found;
    /* This keeps the WAL's index in memory, where it needs no room; other programs are kept out. */
    store->vfs = "unix-excl";
    /* A write that the writer keeps trying has the status say so for as long as it lasts. */
    store_put_state(store, "full disk", json_object());
    store->failing = true;
    store->failure = *error;
    return attempt(store, check, error);
}

static void tell_of_salvage(struct store *store)
{
    json_t *note = store_get_state(store, SALVAGE_KEY);
    const char *text = json_string_value(json_object_get(note, "text"));

    if (text)
        error_set(&store->notice, "%s", text);
    json_decref(note);
}

/* Leaves `db` NULL, with the cause in `error`, if the bench should go on without the disk. */
static int connect_on_disk(struct store *store, bool *checked, struct error *error)
{
    int salvaged = salvage_finish(store->folder, error);
    enum found found = FOUND_DAMAGED;

    *checked = should_check_first(store);
    if (salvaged >= 0)
        found = attempt_on_disk(store, *checked, error);
    if (found == FOUND_DAMAGED && salvaged >= 0) {
        log_line(LEVEL_WARNING, "%s is damaged; saving what can be read", store->path);
        disk_drop_reserve(store);
        if ((salvaged = salvage_store(store->folder, error)) > 0)
            found = attempt_on_disk(store, false, error);
    }
    if (found == FOUND_UNUSABLE) {
        const struct error cause = *error;

        return error_set(error, "cannot open %s: %s. Move it aside, or set store.dir elsewhere",
                         store->path, cause.text);
    }
    if (found == FOUND_DAMAGED)
        error_prefix(error, "the store is damaged, and what can be read of it cannot be saved");
    if (!store->db)
        return 0;
    unlink(sql_side_file(store->path, DAMAGE_MARK).path);
    if (salvaged > 0)
        tell_of_salvage(store);
    return 0;
}

int connect_store(struct store *store, bool *checked, struct error *error)
{
    if (!store->in_memory) {
        if (!paths_join(store->path, store->folder, DATABASE_NAME))
            return error_set(error, "store.dir is too long");
        if (connect_on_disk(store, checked, error) < 0)
            return -1;
        if (!store->db)
            connect_fall_back(store, error);
    }
    if (store->in_memory) {
        *checked = true;
        store->failing = false;
        if (attempt(store, false, error) != FOUND_SOUND)
            return error_prefix(error, "cannot make a store in memory");
    }
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    return 0;
}
