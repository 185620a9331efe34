/*
 * Opens a damaged store without changing it. Its first page, which lists the tables, is written
 * most often and so is the likeliest to be lost. But every store of one format has its tables'
 * roots on the same pages, so a copy can be read with the first page of an empty one.
 * The offsets are those of https://sqlite.org/fileformat2.html.
 */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/storage/internal.h"

#define PAGE_BYTES 4096
#define PAGE_COUNT_AT 28  /* four bytes; 0 takes the file's size */
#define MAP_ENTRY_BYTES 5 /* the second page says what each of the following is */
#define MAP_ROOT 1
#define PAGES_BEFORE_ROOTS 2

static off_t size_of(const char *path)
{
    struct stat file;

    return stat(path, &file) == 0 ? file.st_size : 0;
}

bool salvage_is_bare_log(const char *path)
{
    return size_of(path) == 0 && size_of(sql_side_file(path, "-wal").path) > 0;
}

/* What cannot be read is left as zeros. */
static int copy_file(const char *from_path, const char *to_path, struct error *error)
{
    const int from = open(from_path, O_RDONLY | O_CLOEXEC);
    const int to = open(to_path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
    const off_t size = size_of(from_path);
    bool written = to >= 0;
    uint8_t page[PAGE_BYTES];

    for (off_t at = 0; written && from >= 0 && at < size; at += PAGE_BYTES) {
        const ssize_t length = pread(from, page, sizeof(page), at);

        written = length <= 0 || pwrite(to, page, (size_t)length, at) == length;
    }
    if (!written)
        error_set(error, "cannot make a copy to read it from: %s", strerror(errno));
    if (from >= 0)
        close(from);
    if (to >= 0)
        close(to);
    return written ? 0 : -1;
}

/* Returns the number of its tables' roots, or -1. */
static int make_first_page(int format, uint8_t page[PAGE_BYTES], struct error *error)
{
    sqlite3_int64 size = 0;
    uint8_t *bytes = NULL;
    sqlite3 *db;

    if (sqlite3_open(":memory:", &db) == SQLITE_OK &&
        sql_run(db, "PRAGMA page_size = 4096; PRAGMA auto_vacuum = INCREMENTAL", error) == 0 &&
        schema_migrate(db, 0, format, error) == 0)
        bytes = sqlite3_serialize(db, "main", &size, 0);
    sqlite3_close(db);
    if (!bytes)
        return error_no_memory(error);
    memcpy(page, bytes, PAGE_BYTES);
    memset(page + PAGE_COUNT_AT, 0, sizeof(uint32_t));
    sqlite3_free(bytes);
    return (int)(size / PAGE_BYTES) - PAGES_BEFORE_ROOTS;
}

static int count_roots(int fd)
{
    uint8_t map[PAGE_BYTES];
    int roots = 0;

    if (pread(fd, map, sizeof(map), PAGE_BYTES) == PAGE_BYTES)
        for (size_t at = 0; at < sizeof(map) && map[at] == MAP_ROOT; at += MAP_ENTRY_BYTES)
            roots++;
    return roots;
}

/* Where the roots fit no format, the latest is taken, which has the tables of all. */
static int replace_first_page(const char *path, struct error *error)
{
    const int fd = open(path, O_RDWR | O_CLOEXEC);
    const int roots = fd < 0 ? 0 : count_roots(fd);
    uint8_t page[PAGE_BYTES];
    int result = 0;

    for (int format = 1; format <= SCHEMA_FORMAT; format++)
        if ((result = make_first_page(format, page, error)) < 0 || result == roots)
            break;
    if (result >= 0 && (fd < 0 || pwrite(fd, page, sizeof(page), 0) != PAGE_BYTES))
        result = error_set(error, "cannot write %s: %s", path, strerror(errno));
    if (fd >= 0)
        close(fd);
    return result < 0 ? -1 : 0;
}

/* An exclusive lock keeps the WAL's index in memory, and writable_schema forgives a cut file. */
static sqlite3 *open_unchanged(const char *path)
{
    sqlite3 *db;

    sqlite3_open_v2(path, &db, SQLITE_OPEN_READWRITE, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, NULL);
    sqlite3_exec(db, "PRAGMA locking_mode = EXCLUSIVE; PRAGMA cell_size_check = ON", NULL, NULL,
                 NULL);
    functions_add(db);
    return db;
}

static bool lists_its_tables(sqlite3 *db)
{
    return sqlite3_exec(db, "SELECT 1 FROM state, runs, details, samples, overview, events WHERE 0",
                        NULL, NULL, NULL) == SQLITE_OK;
}

sqlite3 *salvage_open_source(const char *path, const char *spare, struct error *error)
{
    /* SQLite would delete the WAL of an empty database. */
    sqlite3 *db = salvage_is_bare_log(path) ? NULL : open_unchanged(path);

    if (db && lists_its_tables(db))
        return db;
    sqlite3_close(db);
    if (copy_file(path, spare, error) < 0 || replace_first_page(spare, error) < 0 ||
        copy_file(sql_side_file(path, "-wal").path, sql_side_file(spare, "-wal").path, error) < 0)
        return NULL;
    if (!(db = open_unchanged(spare)))
        error_no_memory(error);
    return db;
}
