/* The ways to the database, each of which must do what it can on a full disk. */
#include <fcntl.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "daemon/storage/internal.h"

#define READER_BUSY_MS 2000
#define RESERVE "-reserve"
/* A deletion needs room in the WAL, and so room in the database for the 4 MB that the WAL holds. */
#define RESERVE_BYTES 6000000
#define RESERVE_SHARE 4 /* it takes at most a quarter of what is free */

int disk_prepare(struct store *store, struct error *error)
{
    const int format = store->format;

    if (format == SCHEMA_FORMAT)
        return 0;
    if ((format == 0 && sql_run(store->db, "PRAGMA auto_vacuum = INCREMENTAL", error) < 0) ||
        sql_run(store->db, "PRAGMA journal_mode = WAL", error) < 0 ||
        schema_migrate(store->db, format, SCHEMA_FORMAT, error) < 0)
        return -1;
    store->format = SCHEMA_FORMAT;
    return 0;
}

void disk_measure(struct store *store)
{
    struct error error;
    int64_t bytes;

    if (sql_integer(sql_prepare(store->db,
                                "SELECT (page_count - freelist_count) * page_size FROM "
                                "pragma_page_count, pragma_freelist_count, pragma_page_size",
                                NULL, 0, &error),
                    &bytes, &error) < 0)
        return;
    pthread_mutex_lock(&store->lock);
    store->used_mb = (double)bytes / BYTES_PER_MB;
    store->full = store->used_mb >= store->max_mb;
    pthread_mutex_unlock(&store->lock);
}

int disk_begin(struct store *store, struct error *error)
{
    pthread_mutex_lock(&store->db_lock);
    if (disk_prepare(store, error) < 0)
        return -1;
    return sql_run(store->db, "PRAGMA synchronous = FULL; BEGIN", error);
}

int disk_end(struct store *store, int result, struct error *error)
{
    if (result >= 0 && sql_run(store->db, "COMMIT", error) < 0)
        result = -1;
    if (result < 0)
        sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
    disk_measure(store);
    pthread_mutex_unlock(&store->db_lock);
    return result;
}

void disk_take_reserve(const struct store *store)
{
    const struct side_file file = sql_side_file(store->path, RESERVE);
    struct statvfs disk;
    int64_t bytes;
    int fd;

    if (store->temporary || store->in_memory || statvfs(store->folder, &disk) != 0 ||
        (fd = open(file.path, O_WRONLY | O_CREAT | O_CLOEXEC, 0644)) < 0)
        return;
    bytes = (int64_t)disk.f_bavail * (int64_t)disk.f_frsize / RESERVE_SHARE;
    /* With less, or none, the store works all the same. */
    posix_fallocate(fd, 0, bytes < RESERVE_BYTES ? (off_t)bytes : RESERVE_BYTES);
    close(fd);
}

void disk_drop_reserve(const struct store *store)
{
    if (!store->in_memory)
        unlink(sql_side_file(store->path, RESERVE).path);
}

static int delete_rows(struct store *store, const char *sql, int64_t id, struct error *error)
{
    sqlite3_stmt *statement =
        disk_prepare(store, error) < 0 ? NULL : sql_prepare(store->db, sql, SQL_VALUES(id), error);

    if (statement)
        sqlite3_step(statement);
    return sql_finish(statement, error) < 0 ? -1 : sqlite3_changes(store->db);
}

int disk_delete(struct store *store, const char *sql, int64_t id, struct error *error)
{
    int result;

    pthread_mutex_lock(&store->db_lock);
    result = delete_rows(store, sql, id, error);
    if (result < 0) {
        sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
        disk_drop_reserve(store);
        sqlite3_wal_checkpoint(store->db, NULL);
        result = delete_rows(store, sql, id, error);
    }
    if (result < 0)
        sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
    sqlite3_exec(store->db, "PRAGMA incremental_vacuum", NULL, NULL, NULL);
    sqlite3_wal_checkpoint(store->db, NULL);
    disk_measure(store);
    pthread_mutex_unlock(&store->db_lock);
    return result;
}

sqlite3 *disk_open_reader(const struct store *store, struct error *error)
{
    /* Under unix-excl, a read-only connection would give up the process's lock as it closed. */
    const int mode = store->vfs ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY;
    sqlite3 *db;

    if (sqlite3_open_v2(store->path, &db, mode, store->vfs) != SQLITE_OK) {
        sql_fail(db, error);
    } else {
        sqlite3_busy_timeout(db, READER_BUSY_MS);
        functions_add(db);
        /* A reader passes over its rows once, so a cache would only take memory. */
        if (sql_run(db, "PRAGMA cache_size = 32; PRAGMA temp_store = MEMORY", error) == 0 &&
            schema_stand_in(db, store->format, error) == 0)
            return db;
    }
    sqlite3_close(db);
    return NULL;
}
