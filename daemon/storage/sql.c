/* Thin helpers over SQLite. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/json/fields.h"
#include "daemon/storage/internal.h"
#include "lib/text/text.h"

#define LAST_DATE_S 253402300800.0 /* RFC 3339 ends with the year 9999 */

struct side_file sql_side_file(const char *path, const char *ending)
{
    struct side_file file;

    if (snprintf(file.path, sizeof(file.path), "%s%s", path, ending) >= (int)sizeof(file.path))
        file.path[0] = '\0';
    return file;
}

void sql_mark_damage(const char *path)
{
    const int fd = path && path[0] ? open(sql_side_file(path, DAMAGE_MARK).path,
                                          O_WRONLY | O_CREAT | O_CLOEXEC, 0644)
                                   : -1;

    if (fd >= 0)
        close(fd);
}

bool sql_met_damage(sqlite3 *db)
{
    const int code = sqlite3_extended_errcode(db);

    return (code & 0xff) == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_IOERR_READ;
}

bool sql_met_full_disk(sqlite3 *db)
{
    const int code = sqlite3_errcode(db) & 0xff, cause = sqlite3_system_errno(db);

    /* SQLite tries again read-only where it cannot make a file, which hides the first cause. */
    return code == SQLITE_FULL || (code == SQLITE_IOERR && !sql_met_damage(db)) ||
           (code == SQLITE_CANTOPEN && (cause == ENOSPC || cause == EDQUOT || cause == ENOENT));
}

int sql_fail(sqlite3 *db, struct error *error)
{
    const int code = sqlite3_errcode(db) & 0xff;

    if (sql_met_damage(db)) {
        sql_mark_damage(sqlite3_db_filename(db, "main"));
        return error_set_kind(error, ERROR_STORAGE,
                              "the store is damaged; restart the daemon, which keeps the damaged "
                              "files and saves what can be read");
    }
    if (code == SQLITE_FULL)
        return error_set_kind(error, ERROR_STORAGE,
                              "the disk is full; free some space, or delete old runs");
    if (sql_met_full_disk(db))
        return error_set_kind(error, ERROR_STORAGE,
                              "the disk is full or failing (%s); check its free space",
                              sqlite3_errmsg(db));
    return error_set_kind(error, ERROR_STORAGE, "%s", sqlite3_errmsg(db));
}

int sql_run(sqlite3 *db, const char *sql, struct error *error)
{
    return sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK ? 0 : sql_fail(db, error);
}

sqlite3_stmt *sql_prepare(sqlite3 *db, const char *sql, const int64_t *values, size_t count,
                          struct error *error)
{
    sqlite3_stmt *statement;

    if (sqlite3_prepare_v2(db, sql, -1, &statement, NULL) != SQLITE_OK) {
        sql_fail(db, error);
        return NULL;
    }
    for (size_t i = 0; i < count; i++)
        sqlite3_bind_int64(statement, (int)i + 1, values[i]);
    return statement;
}

int sql_step(sqlite3_stmt *statement, struct error *error)
{
    const int result =
        sqlite3_step(statement) == SQLITE_DONE ? 0 : sql_fail(sqlite3_db_handle(statement), error);

    sqlite3_reset(statement);
    return result;
}

int sql_finish(sqlite3_stmt *statement, struct error *error)
{
    sqlite3 *db = sqlite3_db_handle(statement);

    if (!statement)
        return -1;
    return sqlite3_finalize(statement) == SQLITE_OK ? 0 : sql_fail(db, error);
}

int sql_integer(sqlite3_stmt *statement, int64_t *value, struct error *error)
{
    *value = 0;
    if (statement && sqlite3_step(statement) == SQLITE_ROW)
        *value = sqlite3_column_int64(statement, 0);
    return sql_finish(statement, error);
}

json_t *sql_column_json(sqlite3_stmt *statement, int column)
{
    const char *text = (const char *)sqlite3_column_text(statement, column);

    return text ? json_loads(text, 0, NULL) : NULL;
}

void sql_bind_json(sqlite3_stmt *statement, int index, const json_t *value)
{
    sqlite3_bind_text(statement, index, json_dumps(value, JSON_OUTPUT), -1, free);
}

json_t *sql_column_text(sqlite3_stmt *statement, int column)
{
    const char *text = (const char *)sqlite3_column_text(statement, column);
    json_t *value = text ? json_string(text) : json_null();
    char *mended = text && !value ? strdup(text) : NULL;

    if (mended) {
        text_sanitize(mended);
        value = json_string(mended);
        free(mended);
    }
    return value;
}

json_t *sql_column_id(sqlite3_stmt *statement, int column)
{
    const int64_t id = sqlite3_column_int64(statement, column);

    return id > 0 ? json_integer(id) : json_null();
}

json_t *sql_column_date(sqlite3_stmt *statement, int column, double later_s)
{
    const double unix_s = sqlite3_column_double(statement, column);

    return unix_s > 0 && unix_s + later_s < LAST_DATE_S ? json_timestamp(unix_s + later_s)
                                                        : json_null();
}
