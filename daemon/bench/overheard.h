/* What can be made of another host's transactions: the link's state, and whole readings. */
#ifndef DAEMON_BENCH_OVERHEARD_H
#define DAEMON_BENCH_OVERHEARD_H

#include "daemon/bench/snapshot.h"

/* All zeros has heard nothing. */
struct overheard {
    struct dq_result link; /* how the wire is doing, once `link_ns` is set */
    int64_t link_ns;       /* when a frame last bore that out */
    unsigned failures;     /* in a row */
    uint32_t replied;      /* a bit for each register that has a value in `last` */
    struct bq_registers last;

    /* The registers heard since the last whole reading. A word counts once it is settled. */
    struct compare_reading reading;
    uint32_t gathered, unsettled;
};

/*
 * Takes a frame, whose command ended at `time_us` of the bench. Returns the register whose value
 * it gives, or NULL.
 */
const struct bq_register *overheard_take(struct overheard *heard, const struct bq_chip *chip,
                                         const struct dq_frame *frame, int64_t time_us);
/* If every register has been heard within a reading's span: hands that over, and starts anew. */
bool overheard_take_reading(struct overheard *heard, const struct bq_chip *chip, int64_t time_us,
                            struct compare_reading *reading, int64_t *first_us);
/* What the link is at `now_ns`. */
struct dq_result overheard_link(const struct overheard *heard, int64_t now_ns);

#endif
