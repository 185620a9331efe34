/* Has a chip backed up before the first write to it, whoever writes. */
#ifndef DAEMON_PACKS_GUARD_H
#define DAEMON_PACKS_GUARD_H

#include <pthread.h>

#include "daemon/packs/reading.h"

/* Its members are private. It must outlive every command to the bench. */
struct write_guard {
    struct bench *bench;
    struct store *store;
    pthread_mutex_t lock;
    struct {
        uint64_t setup_number, silences;
        int64_t time_us, run_id;
    } last; /* the bench at the last write */
    int64_t pack_id;
    bool written_by_hand; /* since a scenario last wrote */
    struct reading known; /* as last backed up, with the writes since; no chip at first */
};

void write_guard_install(struct write_guard *guard, struct bench *bench, struct store *store);

#endif
