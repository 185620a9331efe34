/* Copies the rows that can still be read, going round each damaged page. */
#include <inttypes.h>

#include "daemon/storage/internal.h"
#include "lib/text/text.h"

#define MAX_HALVINGS 10   /* of a stretch between two damaged pages */
#define MAX_PROBES 200000 /* into such stretches, in the whole store */
#define IDS_IF_UNKNOWN 20000

/* ?1 and ?2 are the range of the key, and ?3 is the run. */
static const struct table {
    const char *name, *key, *condition;
    const char *last_key; /* asks the new store how far the keys go; NULL if they are text */
    bool by_run;
} tables[] = {
#define LAST_ID(table) "SELECT seq FROM sqlite_sequence WHERE name = '" table "'"
#define RUN_END "SELECT json_extract(summary, '$.duration_s') * 1e6 + 1 FROM runs WHERE id = ?"
    {"sqlite_sequence", "rowid", "name IN ('runs', 'packs', 'backups')", NULL, false},
    {"state", "key", "is_object(value)", NULL, false},
    {"boots", "id", "1", NULL, false},
    {"packs", "id", "is_object(record)", LAST_ID("packs"), false},
    {"backups", "id", "is_object(record)", LAST_ID("backups"), false},
    {"runs", "id", "is_object(summary)", LAST_ID("runs"), false},
    {"details", "run", "is_object(detail)", LAST_ID("runs"), false},
    {"labels", "run", "1", LAST_ID("runs"), false},
    {"events", "id", "run = ?3", "SELECT 1 << 20", true},
    {"overview", "time_us", "run = ?3", RUN_END, true},
    {"samples", "time_us", "run = ?3", RUN_END, true},
};

/* What a run has lost is counted as if the store had never taken it. */
static const char mend[] =
    "DELETE FROM details WHERE run NOT IN (SELECT id FROM runs);"
    "DELETE FROM labels WHERE run NOT IN (SELECT id FROM runs);"
    "UPDATE labels SET pack = NULL WHERE pack NOT IN (SELECT id FROM packs);"
    "INSERT OR IGNORE INTO details"
    " SELECT id, '{\"steps\":[],\"scenario\":{},\"settings\":{}}' FROM runs;" LABEL_UNLABELLED_RUNS
    ";"
    "CREATE TEMP TABLE short AS SELECT * FROM (SELECT id AS run, json_extract(summary, '$.samples')"
    " - (SELECT count(*) FROM samples WHERE run = id) AS missing FROM runs) WHERE missing > 0;"
    "UPDATE runs SET summary = json_set(summary,"
    " '$.samples', json_extract(summary, '$.samples') - missing,"
    " '$.samples_lost', json_extract(summary, '$.samples_lost') + missing)"
    " FROM short WHERE run = id";

struct copy {
    sqlite3 *from, *to;
    sqlite3_stmt *upwards, *downwards, *insert;
    int probes;
    bool failed; /* in writing */
    struct error *error;
};

/* True if it read the whole range; else `reached` has the last key that it did read, if any. */
static bool scan(struct copy *copy, sqlite3_stmt *select, int64_t low, int64_t high,
                 int64_t *reached)
{
    const int key = sqlite3_column_count(select) - 1;
    int status = SQLITE_DONE;

    sqlite3_bind_int64(select, 1, low);
    sqlite3_bind_int64(select, 2, high);
    while (!copy->failed && (status = sqlite3_step(select)) == SQLITE_ROW) {
        for (int column = 0; column < key; column++)
            sqlite3_bind_value(copy->insert, column + 1, sqlite3_column_value(select, column));
        copy->failed = sql_step(copy->insert, copy->error) < 0;
        *reached = sqlite3_column_int64(select, key);
    }
    sqlite3_reset(select);
    return copy->failed || status == SQLITE_DONE;
}

/* Reads in from both ends. True if a stretch is left between them, which the range then holds. */
static bool narrow(struct copy *copy, int64_t *low, int64_t *high)
{
    const int64_t first = *low, last = *high;

    return !scan(copy, copy->upwards, first, last, low) &&
           !scan(copy, copy->downwards, first, last, high) && *low >= first && *high <= last &&
           *low < *high;
}

/* Good pages may lie between two damaged ones, so what is left is tried in halves. */
static void probe(struct copy *copy, int64_t low, int64_t high, int halvings)
{
    int64_t middle;

    if (copy->probes++ > MAX_PROBES || !narrow(copy, &low, &high) || halvings == 0)
        return;
    middle = low + (high - low) / 2;
    probe(copy, low, middle, halvings - 1);
    probe(copy, middle + 1, high, halvings - 1);
}

static void copy_rows(struct copy *copy, const struct table *table, int64_t run)
{
    int64_t low = 0, high = INT64_MAX;
    struct error ignored;

    sqlite3_bind_int64(copy->upwards, 3, run);
    sqlite3_bind_int64(copy->downwards, 3, run);
    if (!narrow(copy, &low, &high) || !table->last_key)
        return;
    if (high == INT64_MAX)
        sql_integer(sql_prepare(copy->to, table->last_key, SQL_VALUES(run), &ignored), &high,
                    &ignored);
    probe(copy, low, high > 0 ? high : IDS_IF_UNKNOWN, MAX_HALVINGS);
}

static sqlite3_stmt *prepare_scan(sqlite3 *db, const struct table *table, const char *direction)
{
    char sql[256];
    struct error ignored;

    snprintf(sql, sizeof(sql),
             "SELECT *, %s FROM %s WHERE %s AND %s BETWEEN ?1 AND ?2 ORDER BY %s %s", table->key,
             table->name, table->condition, table->last_key ? table->key : "0", table->key,
             direction);
    return sql_prepare(db, sql, NULL, 0, &ignored);
}

static sqlite3_stmt *prepare_insert(struct copy *copy, const struct table *table)
{
    char values[128] = "", sql[256];

    for (int column = 1; column < sqlite3_column_count(copy->upwards); column++)
        text_list_add(values, sizeof(values), "?");
    snprintf(sql, sizeof(sql), "INSERT OR IGNORE INTO %s VALUES (%s)", table->name, values);
    return sql_prepare(copy->to, sql, NULL, 0, copy->error);
}

/* A table that the damaged store's format lacks, or that it no longer describes, is passed over. */
static void copy_table(struct copy *copy, const struct table *table)
{
    sqlite3_stmt *runs = sql_prepare(copy->to, table->by_run ? "SELECT id FROM runs" : "SELECT 0",
                                     NULL, 0, copy->error);

    copy->failed = !runs;
    copy->upwards = prepare_scan(copy->from, table, "ASC");
    copy->downwards = prepare_scan(copy->from, table, "DESC");
    copy->insert = copy->upwards && copy->downwards ? prepare_insert(copy, table) : NULL;
    while (!copy->failed && copy->insert && sqlite3_step(runs) == SQLITE_ROW)
        copy_rows(copy, table, sqlite3_column_int64(runs, 0));
    sqlite3_finalize(copy->upwards);
    sqlite3_finalize(copy->downwards);
    sqlite3_finalize(copy->insert);
    sqlite3_finalize(runs);
}

static int describe(sqlite3 *db, struct error *outcome, struct error *error)
{
    sqlite3_stmt *counts =
        sql_prepare(db,
                    "SELECT (SELECT count(*) FROM runs), (SELECT count(*) FROM short),"
                    " (SELECT count(*) FROM packs), (SELECT count(*) FROM backups)",
                    NULL, 0, error);

    if (counts && sqlite3_step(counts) == SQLITE_ROW)
        error_set(outcome,
                  "what could be read was saved (runs: %d, of which %d lost samples; packs: %d; "
                  "backups: %d). Anything else is missing. Check the card and the power supply.",
                  sqlite3_column_int(counts, 0), sqlite3_column_int(counts, 1),
                  sqlite3_column_int(counts, 2), sqlite3_column_int(counts, 3));
    return sql_finish(counts, error);
}

int salvage_rows(sqlite3 *from, sqlite3 *to, struct error *outcome, struct error *error)
{
    struct copy copy = {.from = from, .to = to, .error = error};

    for (size_t i = 0; !copy.failed && i < COUNT_OF(tables); i++)
        copy_table(&copy, &tables[i]);
    return copy.failed || sql_run(to, mend, error) < 0 ? -1 : describe(to, outcome, error);
}
