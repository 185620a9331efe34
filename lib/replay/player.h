/* Runs a whole log through a gauge, and keeps what happened. */
#ifndef LIB_REPLAY_PLAYER_H
#define LIB_REPLAY_PLAYER_H

#include "lib/logfile/tape.h"
#include "lib/replay/replay.h"

struct player_event {
    int64_t time_us, line;
    double lmd_mah;
    int32_t event; /* one enum bq_event bit */
    uint16_t nac, lmd;
};

/* Start it as {.replay = ...}, perhaps with `progress` and its `context`. */
struct player {
    struct replay replay;
    /* Called every few thousand rows. It ends the run by returning -1. */
    int (*progress)(const struct player *player, struct error *error);
    void *context;

    uint64_t bytes_read;
    int64_t rows, duration_us, event_count;
    double charge_mah, discharge_mah;
    double most_current_ma;
    bool measured;                        /* some row is no gap */
    double volt_seconds, voltage_seconds; /* their ratio is the pack's mean voltage */
    struct tape events;
};

/* Call player_close() whatever this returns. */
int player_run(struct player *player, struct logfile *log, struct error *error);
/* From 0, in the order of time. */
int player_event(const struct player *player, int64_t index, struct player_event *event,
                 struct error *error);
void player_close(struct player *player);

#endif
