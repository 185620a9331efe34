/* The tables, and the way to them from each earlier format. docs/storage.md describes them. */
#include <stdio.h>
#include <string.h>

#include "daemon/storage/internal.h"
#include "lib/text/text.h"

#define APPLICATION_ID 0x62714231 /* "bqB1" */
#define CREATE "CREATE TABLE "

/* Each statement with the format that brought it. Never edit one that has been released. */
static const struct {
    int format;
    const char *sql;
} migrations[] = {
    {1, CREATE "state (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID"},
    {1, CREATE "runs (id INTEGER PRIMARY KEY AUTOINCREMENT, summary TEXT NOT NULL)"},
    {1, CREATE "details (run INTEGER PRIMARY KEY, detail TEXT NOT NULL)"},
    {1, CREATE "samples (run INTEGER, time_us INTEGER, seq INTEGER, sr_uv INTEGER,"
               " sb_uv INTEGER, temp_mc INTEGER, sr_mean_uv REAL, sr_min_uv INTEGER,"
               " sr_max_uv INTEGER, sb_min_uv INTEGER, sb_max_uv INTEGER, emu BLOB NOT NULL,"
               " dut BLOB, nac_low INTEGER, nac_high INTEGER, verdict INTEGER NOT NULL,"
               " state BLOB, PRIMARY KEY (run, time_us, seq)) WITHOUT ROWID"},
    {1, CREATE "overview (run INTEGER, time_us INTEGER, seq INTEGER, emu_min INTEGER,"
               " emu_max INTEGER, dut_min INTEGER, dut_max INTEGER, low_min INTEGER,"
               " low_max INTEGER, high_min INTEGER, high_max INTEGER, sr_min INTEGER,"
               " sr_max INTEGER, sb_min INTEGER, sb_max INTEGER, temp_min INTEGER,"
               " temp_max INTEGER, PRIMARY KEY (run, time_us, seq)) WITHOUT ROWID"},
    {1, CREATE "events (run INTEGER, id INTEGER, time_us INTEGER NOT NULL, type TEXT NOT NULL,"
               " text TEXT NOT NULL, lmd INTEGER, mah REAL, PRIMARY KEY (run, id)) WITHOUT ROWID"},

    {2, CREATE "boots (id TEXT PRIMARY KEY, began_unix_s REAL) WITHOUT ROWID"},
    {2, CREATE "packs (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL,"
               " notes TEXT NOT NULL, record TEXT NOT NULL)"},
    {2, CREATE "backups (id INTEGER PRIMARY KEY AUTOINCREMENT, pack INTEGER, boot TEXT NOT NULL,"
               " taken_s REAL NOT NULL, record TEXT NOT NULL)"},
    {2, CREATE "labels (run INTEGER PRIMARY KEY, pack INTEGER, boot TEXT, began_s REAL,"
               " name TEXT NOT NULL, notes TEXT NOT NULL)"},
    {2, "CREATE INDEX labels_by_pack ON labels (pack)"},
    {2, LABEL_UNLABELLED_RUNS},
};

static int read_number(sqlite3 *db, const char *sql, int64_t *value, struct error *error)
{
    return sql_integer(sql_prepare(db, sql, NULL, 0, error), value, error);
}

int schema_read_format(sqlite3 *db, struct error *error)
{
    int64_t format, application, tables;

    if (read_number(db, "PRAGMA user_version", &format, error) < 0 ||
        read_number(db, "PRAGMA application_id", &application, error) < 0 ||
        read_number(db, "SELECT count(*) FROM sqlite_schema", &tables, error) < 0)
        return -1;
    if (format < 0 || (application != APPLICATION_ID && tables > 0))
        return error_set(error, "it is another program's database");
    if (format > SCHEMA_FORMAT)
        return error_set(error,
                         "it has format %d, from a later release, and this one reads up to %d",
                         (int)format, SCHEMA_FORMAT);
    return (int)format;
}

/* After a failure the caller rolls back, once it has seen what the failure was. */
int schema_migrate(sqlite3 *db, int from, int to, struct error *error)
{
    char finish[96];

    if (sql_run(db, "PRAGMA synchronous = FULL; BEGIN", error) < 0)
        return -1;
    for (size_t i = 0; i < COUNT_OF(migrations); i++)
        if (migrations[i].format > from && migrations[i].format <= to &&
            sql_run(db, migrations[i].sql, error) < 0)
            return -1;
    snprintf(finish, sizeof(finish), "PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT",
             APPLICATION_ID, to);
    return sql_run(db, finish, error);
}

int schema_stand_in(sqlite3 *db, int from, struct error *error)
{
    int result = 0;

    for (size_t i = 0; result == 0 && i < COUNT_OF(migrations); i++) {
        const char *sql = migrations[i].sql;
        char *temporary = NULL;

        if (migrations[i].format <= from)
            continue;
        if (strncmp(sql, CREATE, strlen(CREATE)) == 0)
            sql = temporary = sqlite3_mprintf("CREATE TEMP TABLE %s", sql + strlen(CREATE));
        result = sql ? sql_run(db, sql, error) : error_no_memory(error);
        sqlite3_free(temporary);
    }
    return result;
}
