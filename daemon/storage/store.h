/*
 * The SQLite store: the emulation's state, and runs; packs.h has the rest. Writes are queued, and a
 * thread of the store's own commits them in batches, so only the functions that say so ever wait
 * for the disk. Every function may be called from any thread.
 */
#ifndef DAEMON_STORAGE_STORE_H
#define DAEMON_STORAGE_STORE_H

#include "daemon/records/chart.h"
#include "daemon/records/event.h"
#include "lib/compare/compare.h"
#include "lib/text/error.h"

#define STORE_MAX_EVENTS_LISTED 1000

/* One row of a run: the bench at one moment, and its inputs since the row before. */
struct sample {
    int64_t time_us; /* since the run began */
    int64_t seq;     /* the store's own: its number in the run, where lost ones leave a gap */
    bool inputs_ok, temp_known, has_mean, has_dut, has_allowance;
    struct bq_inputs inputs;
    double sr_mean_uv; /* this and the extremes come with `has_mean` */
    int32_t sr_min_uv, sr_max_uv, sb_min_uv, sb_max_uv;
    struct bq_registers emu, dut;
    int32_t nac_low, nac_high;
    enum compare_verdict verdict;
    size_t state_size; /* 0 unless the run starts here, or the emulation was changed from outside */
    uint8_t state[BQ_STATE_SIZE];
};

struct store_status {
    bool persistent;
    char problem[ERROR_TEXT_SIZE]; /* "" while all is well */
    double used_mb, max_mb;
};

struct store;

/*
 * Opens or creates the store in `folder`. With "" it takes the default folder or, if that is taken
 * or cannot be made, a temporary one. A full disk or a damaged store is no error: the status says
 * what became of it. Saving what can be read of a large damaged store takes minutes.
 */
struct store *store_open(const char *folder, double max_mb, struct error *error);
/* Commits what is queued. Takes NULL. */
void store_close(struct store *store);
const char *store_folder(const struct store *store);
void store_get_status(struct store *store, struct store_status *status);
/* Waits until all that was queued before is on the disk. */
int store_flush(struct store *store, struct error *error);

/*
 * Has the whole store read for damage, and waits some seconds for the result. Returns a new object.
 */
json_t *store_check(struct store *store);

/* A new object, or NULL if there is none. It reads the disk. */
json_t *store_get_state(struct store *store, const char *key);
/* Takes over `value`. */
void store_put_state(struct store *store, const char *key, json_t *value);

/*
 * One run is live at a time. Its report is a summary, which has at least "state" and is shown in
 * lists, and a detail with "steps". Beginning takes over both, adds "id" and the counts of samples
 * to the summary, and waits for the disk; it returns the id, or -1. The run belongs to the
 * summary's "pack_id". The store dates it: from its beginning, to the change that ends "running".
 */
int64_t store_begin_run(struct store *store, json_t *summary, json_t *detail, struct error *error);
/* These take over `changes`, and merge it into the summary or into one of the steps. */
void store_update_run(struct store *store, json_t *changes);
void store_update_step(struct store *store, size_t index, json_t *changes);
/* A sample that cannot be kept is counted in the report's "samples_lost". */
void store_add_sample(struct store *store, const struct sample *sample);
void store_add_event(struct store *store, const struct event *event);
/* True while the disk is working but behind: a simulated clock should wait for it. */
bool store_is_behind(struct store *store);

#define STORE_ANY_PACK (-1)
#define STORE_NO_PACK 0

/* Which of a list to give, newest first. Packs go by neither pack nor date, backups by no text. */
struct store_search {
    int64_t before_id;
    unsigned limit;
    int64_t pack_id;
    const char *words; /* each must stand in a name or the notes, in any case; or NULL */
    double from_unix_s, before_unix_s; /* NAN for no bound */
};

/* These read the disk, and return a new value, or NULL. */
json_t *store_list_runs(struct store *store, const struct store_search *search,
                        struct error *error);
json_t *store_get_run(struct store *store, int64_t id, struct error *error);
json_t *store_get_events(struct store *store, int64_t id, int64_t after_id, struct error *error);
/* A range that reaches past the run's end is cut to it. */
json_t *store_get_history(struct store *store, int64_t id, struct chart_range range,
                          struct error *error);
json_t *store_get_totals(struct store *store, int64_t id, struct chart_range range,
                         struct error *error);
/* The deepest discharge in a range, as the arrays "mah" and "pack_v", which may be empty. */
json_t *store_get_discharge(struct store *store, int64_t id, struct chart_range range,
                            struct error *error);

/* These wait for the disk. A NULL text, and STORE_ANY_PACK, keep what is there. */
int store_label_run(struct store *store, int64_t id, const char *name, const char *notes,
                    int64_t pack_id, struct error *error);
int store_delete_run(struct store *store, int64_t id, struct error *error);

#endif
