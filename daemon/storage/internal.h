/* Shared by the files in this folder. */
#ifndef DAEMON_STORAGE_INTERNAL_H
#define DAEMON_STORAGE_INTERNAL_H

#include <limits.h>
#include <sqlite3.h>
#include <stdatomic.h>

#include "daemon/storage/store.h"
#include "hal/clock.h"
#include "hal/thread.h"
#include "lib/setup/registers.h"
#include "lib/setup/setup.h"

#define DATABASE_NAME "bqbench.db"
/* An empty file of the database's name and this says that damage was met, for the next start. */
#define DAMAGE_MARK "-damaged"
#define DAMAGE_TEXT                                                                                \
    "The store is damaged. Restart the daemon when the bench is idle: it then keeps the damaged "  \
    "files, and saves what can be read."
#define SALVAGE_KEY "salvage" /* in the state table: what became of the last damaged store */
#define BYTES_PER_MB 1e6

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
    int64_t samples;
    struct chart_span overview; /* of the samples since the last row of the overview table */
};

struct store {
    char folder[PATH_MAX], path[PATH_MAX];
    const char *vfs; /* NULL, unless the disk was full at the start */
    int lock_fd;
    bool temporary, in_memory;
    double max_mb;
    atomic_int format;   /* behind the latest while the disk has no room for a migration */
    int64_t last_old_id; /* the newest run that an earlier daemon began */
    char boot[CLOCK_BOOT_ID_SIZE];
    _Atomic double booted_unix_s; /* as stored, or NAN; changed with `db_lock` held */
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
    int64_t run_id, samples_offered, samples_lost, events_lost, last_sample_us;
    double run_began_boot_s;
    bool summary_changed, detail_changed, hurry, closing, failing;
    bool full; /* changed with both locks held */
    uint64_t flushes_asked, flushes_done;
    struct error failure, notice;
    double used_mb;
    bool damaged;
    struct {
        struct thread thread;
        bool started, running;
        struct error failure; /* "" unless the last check could not finish */
    } check;
};

/* sql.c */
/* Words the connection's last error, and leaves DAMAGE_MARK if it shows damage. Returns -1. */
int sql_fail(sqlite3 *db, struct error *error);
bool sql_met_damage(sqlite3 *db);
bool sql_met_full_disk(sqlite3 *db);
void sql_mark_damage(const char *path);
/* The name of a file beside a database, such as its "-wal". It is "" if it does not fit. */
struct side_file {
    char path[PATH_MAX];
};
struct side_file sql_side_file(const char *path, const char *ending);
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
/* Each is null for NULL. */
json_t *sql_column_text(sqlite3_stmt *statement, int column);
json_t *sql_column_id(sqlite3_stmt *statement, int column);
json_t *sql_column_date(sqlite3_stmt *statement, int column, double later_s);

/* functions.c: adds has_words(words, text...) and is_object(text) to a connection. */
void functions_add(sqlite3 *db);

/* schema.c */
#define SCHEMA_FORMAT 2
/* Runs of format 1 have no boot, and their `began_s` is a date already. */
#define LABEL_UNLABELLED_RUNS                                                                      \
    "INSERT OR IGNORE INTO labels SELECT id, NULL, NULL,"                                          \
    " (julianday(json_extract(summary, '$.started_at')) - 2440587.5) * 86400,"                     \
    " json_extract(summary, '$.name'), '' FROM runs WHERE json_valid(summary)"
/* The database's format, or -1 if it is not one that this release reads. It writes nothing. */
int schema_read_format(sqlite3 *db, struct error *error);
/* Takes a database from one format to another, in one transaction. */
int schema_migrate(sqlite3 *db, int from, int to, struct error *error);
/* Gives one connection what the later formats add, in memory. */
int schema_stand_in(sqlite3 *db, int from, struct error *error);

/* disk.c: the ways to the database. */
/* With `db_lock` held: the migration that is still owed, if any. */
int disk_prepare(struct store *store, struct error *error);
/* With `db_lock` held: finds how much of the cap is used. */
void disk_measure(struct store *store);
/* A synced transaction on `db`. disk_end() must follow whatever comes of disk_begin(). */
int disk_begin(struct store *store, struct error *error);
int disk_end(struct store *store, int result, struct error *error);
/* Runs one statement that deletes, as a transaction. Returns the number of rows, or -1. */
int disk_delete(struct store *store, const char *sql, int64_t id, struct error *error);
/* Sets room aside, so that runs can be deleted when the disk has filled up. */
void disk_take_reserve(const struct store *store);
void disk_drop_reserve(const struct store *store);
/* A connection for one reader, which never holds up the writer. */
sqlite3 *disk_open_reader(const struct store *store, struct error *error);

/* dates.c: a moment is kept as a boot and the seconds since it, so that it follows the clock. */
#define BOOT_BEGAN "(SELECT began_unix_s FROM boots WHERE id = boot)"
#define DATE_OF(seconds) "(" seconds " + iif(boot IS NULL, 0, " BOOT_BEGAN "))"
#define RUN_BEGAN_DATE DATE_OF("began_s")
void dates_start(struct store *store);
/* Notes any correction of the clock. It takes `db_lock` only if there was one. */
void dates_follow(struct store *store);
/* Within a transaction: binds this boot at `index`, and the present moment after it. */
int dates_bind_now(struct store *store, sqlite3_stmt *insert, int index, struct error *error);

/* search.c. Each returns a new value, or NULL. A view gives NULL for a row that makes no sense. */
typedef json_t *row_view(sqlite3_stmt *row, struct store *store);
/* The parts of the search are ?1 to ?6, in their struct's order. */
json_t *search_rows(struct store *store, const char *sql, const struct store_search *search,
                    row_view *view, struct error *error);
json_t *search_one(struct store *store, const char *sql, int64_t id, row_view *view,
                   const char *what, struct error *error);

/* check.c */
/* 1 if the database is damaged, 0 if not, or -1. It reads every page. */
int check_database(sqlite3 *db, struct error *error);
void check_start(struct store *store);
void check_stop(struct store *store); /* once `closing` is set */

/* connect.c */
/* Opens `db`. `checked` is false if the store was too large to be read for damage first. */
int connect_store(struct store *store, bool *checked, struct error *error);
/* Chooses a small store in memory, and says why. */
void connect_fall_back(struct store *store, const struct error *cause);

/* salvage.c */
/* Copies what can be read into a new store, and moves the damaged files aside. */
int salvage_store(const char *folder, struct error *error);
/* Completes one that was cut off. Returns 1 if there was one, else 0, or -1. */
int salvage_finish(const char *folder, struct error *error);
/* salvage_source.c: the damaged store, by way of a copy at `spare` if its first page is gone. */
sqlite3 *salvage_open_source(const char *path, const char *spare, struct error *error);
bool salvage_is_bare_log(const char *path); /* a WAL beside an empty database, or none */
/* salvage_rows.c: `outcome` gets a sentence. It fails only if `to` cannot be written. */
int salvage_rows(sqlite3 *from, sqlite3 *to, struct error *outcome, struct error *error);

/* rows.c: structs to rows and back. */
#define SAMPLE_COLUMNS                                                                             \
    "time_us, sr_uv, sb_uv, temp_mc, sr_mean_uv, sr_min_uv, sr_max_uv, sb_min_uv, sb_max_uv, "     \
    "emu, dut, nac_low, nac_high, verdict, state, seq"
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

/* runs.c */
/* What a run's numbers mean, from its report. */
struct run_setup {
    const struct bq_chip *chip, *pack_chip;
    struct pack_wiring pack;
    struct chart_units units;
    const char *simulated_parts; /* "none", "inputs", "dut" or "inputs+dut" */
    int64_t samples_lost;
    bool adc_instants;
};
int runs_read_setup(const json_t *report, struct run_setup *setup, struct error *error);
#define IN_RANGE " WHERE run = ?1 AND time_us BETWEEN ?2 AND ?3"
typedef json_t *run_drawer(sqlite3 *db, int64_t id, struct chart_range range,
                           const struct run_setup *setup, struct error *error);
/* What `draw` makes of a run's samples, or NULL. */
json_t *runs_draw(struct store *store, int64_t id, struct chart_range range, run_drawer *draw,
                  struct error *error);
/* Appends the events that a statement selects, and finalizes it. */
int runs_collect_events(sqlite3_stmt *select, json_t *events, struct error *error);

#endif
