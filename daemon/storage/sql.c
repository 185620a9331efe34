/* Thin helpers over SQLite. */
#include <stdlib.h>
#include <string.h>

#include "daemon/json/fields.h"
#include "daemon/storage/internal.h"

#define READER_BUSY_MS 2000

int sql_fail(sqlite3 *db, struct error *error)
{
    const int code = sqlite3_errcode(db) & 0xff;

    if (code == SQLITE_FULL)
        return error_set_kind(error, ERROR_STORAGE,
                              "the disk is full; free some space, or delete old runs");
    if (code == SQLITE_IOERR)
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

sqlite3 *sql_open_reader(const struct store *store, struct error *error)
{
    sqlite3 *db;

    if (sqlite3_open_v2(store->path, &db, SQLITE_OPEN_READONLY, NULL) != SQLITE_OK) {
        sql_fail(db, error);
        sqlite3_close(db);
        return NULL;
    }
    sqlite3_busy_timeout(db, READER_BUSY_MS);
    /* A reader passes over its rows once, so a cache would only take memory. */
    sqlite3_exec(db, "PRAGMA cache_size = 32", NULL, NULL, NULL);
    return db;
}
