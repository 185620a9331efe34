/* Shared by the files in this folder. */
#ifndef DAEMON_STORAGE_INTERNAL_H
#define DAEMON_STORAGE_INTERNAL_H

#include <limits.h>
#include <sqlite3.h>

#include "daemon/storage/store.h"
#include "hal/thread.h"
#include "lib/setup/registers.h"
#include "lib/setup/setup.h"

#define BATCH_SAMPLES 2048
#define BATCH_EVENTS 256
/* Each row of the overview table holds the extremes of this many samples. */
#define OVERVIEW_SAMPLES 64

struct batch {
    size_t sample_count, event_count;
    struct sample samples[BATCH_SAMPLES];
    struct event events[BATCH_EVENTS];
};

/* How far the live run has been written. */
struct progress {
    int64_t samples, last_us;
    struct chart_span overview; /* of the samples since the last row of the overview table */
};

struct store {
    char folder[PATH_MAX], path[PATH_MAX];
    int lock_fd;
    bool temporary;
    double max_mb;
    struct thread writer;

    pthread_mutex_t db_lock; /* held for each use of `db`; taken before `lock` */
    sqlite3 *db;
    struct batch *writing; /* kept, and tried again, after a commit that failed */
    json_t *writing_states;
    struct progress progress;
    bool unsynced;

    pthread_mutex_t lock; /* never held while using the disk */
    pthread_cond_t wake, committed;
    struct batch *queued;
    json_t *queued_states;
    json_t *summary, *detail; /* the live run's report, which stays here after it has ended */
    int64_t run_id, samples_lost, events_lost;
    bool summary_changed, detail_changed, hurry, closing, failing;
    bool full; /* changed with both locks held */
    uint64_t flushes_asked, flushes_done;
    struct error failure, notice;
    double used_mb;
};

/* sql.c */
int sql_fail(sqlite3 *db, struct error *error);
int sql_run(sqlite3 *db, const char *sql, struct error *error);
/* Binds each of `values` to ?1, ?2 and so on. NULL on failure. */
sqlite3_stmt *sql_prepare(sqlite3 *db, const char *sql, const int64_t *values, size_t count,
                          struct error *error);
#define SQL_VALUES(...)                                                                            \
    (const int64_t[]){__VA_ARGS__}, sizeof((const int64_t[]){__VA_ARGS__}) / sizeof(int64_t)
/* Runs a statement that returns no rows, and resets it. */
int sql_step(sqlite3_stmt *statement, struct error *error);
/* Finalizes a statement, which may be NULL after a failure, and reports how its last step went. */
int sql_finish(sqlite3_stmt *statement, struct error *error);
/* Runs a statement, and stores the first column of its first row, or 0, in `value`. */
int sql_integer(sqlite3_stmt *statement, int64_t *value, struct error *error);
json_t *sql_column_json(sqlite3_stmt *statement, int column);
void sql_bind_json(sqlite3_stmt *statement, int index, const json_t *value);
/* A connection for one reader, which never holds up the writer. */
sqlite3 *sql_open_reader(const struct store *store, struct error *error);

/* schema.c */
int schema_prepare(sqlite3 *db, struct error *error);

/* rows.c: structs to rows and back. */
#define SAMPLE_COLUMNS                                                                             \
    "time_us, sr_uv, sb_uv, temp_mc, sr_mean_uv, sr_min_uv, sr_max_uv, sb_min_uv, sb_max_uv, "     \
    "emu, dut, nac_low, nac_high, verdict, state, seq"
#define SAMPLE_SEQ_COLUMN 15
#define WRITE_SUMMARY "UPDATE runs SET summary = ?2 WHERE id = ?1"
#define WRITE_DETAIL "INSERT OR REPLACE INTO details VALUES (?1, ?2)"
#define EVENT_COLUMNS "id, time_us, type, text, lmd, mah"
#define SELECT_EVENTS_AFTER                                                                        \
    "SELECT " EVENT_COLUMNS " FROM events WHERE run = ? AND id > ? ORDER BY id LIMIT ?"
#define OVERVIEW_COLUMNS                                                                           \
    "time_us, emu_min, emu_max, dut_min, dut_max, low_min, low_max, high_min, high_max, sr_min, "  \
    "sr_max, sb_min, sb_max, temp_min, temp_max"
int rows_write_batch(sqlite3 *db, int64_t run, const struct batch *batch, struct progress *progress,
                     struct error *error);
/* Runs `sql` with the run as ?1 and the value's text as ?2. */
int rows_write_json(sqlite3 *db, const char *sql, int64_t run, const json_t *value,
                    struct error *error);
void rows_read_sample(sqlite3_stmt *row, struct sample *sample);
void rows_read_event(sqlite3_stmt *row, struct event *event);
void rows_read_overview(sqlite3_stmt *row, struct chart_span *span);
void sample_to_span(const struct sample *sample, struct chart_span *span);

/* writer.c */
void *writer_run(void *context);
/* Finds how much of the cap is used. With `db_lock` held. */
void writer_measure(struct store *store);

/* live.c */
/* The refusal for a store at its cap. Returns -1. */
int live_report_full(const struct store *store, struct error *error);

/* runs.c */
/* What a run's numbers mean, from its report. */
struct run_setup {
    const struct bq_chip *chip;
    struct pack_wiring pack;
    struct chart_units units;
    const char *simulated_parts; /* "none", "inputs", "dut" or "inputs+dut" */
};
int runs_read_setup(const json_t *report, struct run_setup *setup, struct error *error);
/* Appends the events that a statement selects, and finalizes it. */
int runs_collect_events(sqlite3_stmt *select, json_t *events, struct error *error);

#endif
