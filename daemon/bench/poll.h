/* One pass over a chip's readable registers, a job at a time. */
#ifndef DAEMON_BENCH_POLL_H
#define DAEMON_BENCH_POLL_H

#include "daemon/bench/snapshot.h"

/* One job of a pass: a register, or a word. */
struct poll_item {
    const struct bq_register *reg;
    const struct bq_word *word;
};

/* All zeros is at the start of a pass. */
struct poll {
    unsigned index; /* of the next job */
    bool complete;
    struct compare_reading reading;
    int64_t first_us, last_us; /* when that was read */
};

/* Starts the pass again, and keeps the reading until its first result. */
void poll_restart(struct poll *poll);
/* The next job of a pass that is not complete. */
struct poll_item poll_next(const struct poll *poll, const struct bq_chip *chip);
void poll_item_job(struct poll_item item, const struct bq_chip *chip, struct dq_job *job);
/* What that job read. */
void poll_note(struct poll *poll, const struct bq_chip *chip, uint16_t value, int64_t time_us);
/* Takes the whole reading to be of this moment. */
void poll_restamp(struct poll *poll, int64_t time_us);

#endif
