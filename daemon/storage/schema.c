/* The tables, and the way to them from each earlier version. docs/storage.md describes them. */
#include <stdio.h>

#include "daemon/storage/internal.h"
#include "lib/text/text.h"

#define APPLICATION_ID 0x62714231 /* "bqB1" */

/* Entry n takes a store from version n to n + 1. Never edit one that has been released. */
static const char *const migrations[] = {
    "CREATE TABLE state (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;"
    "CREATE TABLE runs (id INTEGER PRIMARY KEY AUTOINCREMENT, summary TEXT NOT NULL);"
    "CREATE TABLE details (run INTEGER PRIMARY KEY, detail TEXT NOT NULL);"
    "CREATE TABLE samples (run INTEGER, time_us INTEGER, seq INTEGER, sr_uv INTEGER,"
    " sb_uv INTEGER, temp_mc INTEGER, sr_mean_uv REAL, sr_min_uv INTEGER, sr_max_uv INTEGER,"
    " sb_min_uv INTEGER, sb_max_uv INTEGER, emu BLOB NOT NULL, dut BLOB, nac_low INTEGER,"
    " nac_high INTEGER, verdict INTEGER NOT NULL, state BLOB,"
    " PRIMARY KEY (run, time_us, seq)) WITHOUT ROWID;"
    "CREATE TABLE overview (run INTEGER, time_us INTEGER, seq INTEGER,"
    " emu_min INTEGER, emu_max INTEGER, dut_min INTEGER, dut_max INTEGER, low_min INTEGER,"
    " low_max INTEGER, high_min INTEGER, high_max INTEGER, sr_min INTEGER, sr_max INTEGER,"
    " sb_min INTEGER, sb_max INTEGER, temp_min INTEGER, temp_max INTEGER,"
    " PRIMARY KEY (run, time_us, seq)) WITHOUT ROWID;"
    "CREATE TABLE events (run INTEGER, id INTEGER, time_us INTEGER NOT NULL, type TEXT NOT NULL,"
    " text TEXT NOT NULL, lmd INTEGER, mah REAL, PRIMARY KEY (run, id)) WITHOUT ROWID;",
};

static int read_number(sqlite3 *db, const char *sql, int64_t *value, struct error *error)
{
    return sql_integer(sql_prepare(db, sql, NULL, 0, error), value, error);
}

static int migrate(sqlite3 *db, size_t from, struct error *error)
{
    char finish[96];

    snprintf(finish, sizeof(finish),
             "PRAGMA application_id = %d; PRAGMA user_version = %zu; COMMIT", APPLICATION_ID,
             from + 1);
    if (sql_run(db, "BEGIN", error) < 0 || sql_run(db, migrations[from], error) < 0)
        return -1;
    return sql_run(db, finish, error);
}

int schema_prepare(sqlite3 *db, struct error *error)
{
    int64_t version, application, tables;

    if (read_number(db, "PRAGMA user_version", &version, error) < 0 ||
        read_number(db, "PRAGMA application_id", &application, error) < 0 ||
        read_number(db, "SELECT count(*) FROM sqlite_schema", &tables, error) < 0)
        return -1;
    if (version < 0 || (application != APPLICATION_ID && tables > 0))
        return error_set(error, "it is another program's database");
    if (version > (int64_t)COUNT_OF(migrations))
        return error_set(error,
                         "it has format %d, from a later release, and this one reads up to %zu",
                         (int)version, COUNT_OF(migrations));
    if (tables == 0 && sql_run(db, "PRAGMA auto_vacuum = INCREMENTAL", error) < 0)
        return -1;
    if (sql_run(db,
                "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 4194304;"
                "PRAGMA cache_size = 128",
                error) < 0)
        return -1;
    for (size_t from = (size_t)version; from < COUNT_OF(migrations); from++)
        if (migrate(db, from, error) < 0)
            return -1;
    return 0;
}
