/* Runs a log's rows through a gauge, and keeps what happened. */
#ifndef CLIENTS_PLAYER_H
#define CLIENTS_PLAYER_H

#include <stdio.h>

#include "lib/logfile/logfile.h"

#define PLAYER_EVENTS_IN_MEMORY 2048

/* What the user asked for. NULL and 0 leave it to the log, or to the defaults. */
struct player_wishes {
    const char *chip, *straps;
    struct pack_wiring pack;
    double temp_c; /* for a log without temperatures; never left at 0 by default */
    bool fresh;
};

struct player_event {
    int64_t time_us, line;
    double lmd_mah;
    int32_t event; /* one enum bq_event bit */
    uint16_t nac, lmd;
};

struct player {
    struct player_wishes wishes;
    struct bq_gauge gauge;
    struct pack_wiring pack;
    bool simulated;        /* the log is an exported run whose inputs were */
    int64_t states_taken;  /* from an exported run */
    struct error departed; /* why none is taken any more; else empty */
    int64_t rows, duration_us;
    double charge_mah, discharge_mah;
    double most_current_ma;
    double volt_seconds, voltage_seconds; /* their ratio is the pack's mean voltage */
    double default_cell_v;

    /* Events past those in memory wait in a temporary file, so that memory stays constant. */
    struct player_event events[PLAYER_EVENTS_IN_MEMORY];
    int64_t event_count;
    FILE *spool;
};

/* Refuses a wrong chip or strap before any of the log is read. */
int player_check_wishes(const struct player_wishes *wishes, struct error *error);
/* `size` is the file's, or 0 if that is not known. Call player_close() whatever this returns. */
int player_run(struct player *player, struct logfile *log, uint64_t size, struct error *error);
/* Ask for them in order, from 0. */
int player_event(struct player *player, int64_t index, struct player_event *event,
                 struct error *error);
void player_close(struct player *player);

/* replay_report.c. `chosen` is from logfile_describe(). */
int replay_report(struct player *player, json_t *chosen, bool json, struct error *error);

#endif
