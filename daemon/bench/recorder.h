/* When a run's rows are due, and what the inputs did between them. */
#ifndef DAEMON_BENCH_RECORDER_H
#define DAEMON_BENCH_RECORDER_H

#include "daemon/bench/snapshot.h"

/* All zeros is off. */
struct recorder {
    bool on;

    bool wanted, state_changed;
    int64_t began_us, period_us, due_us, end_us;
    int64_t counted_us; /* the inputs since the last row: */
    double sr_sum;
    struct chart_span extremes;
};

/* With a `length_us`, it goes off after the row at that time. */
void recorder_start(struct recorder *recorder, int64_t time_us, int64_t period_us,
                    int64_t length_us);
void recorder_count(struct recorder *recorder, const struct bq_inputs *pins, int64_t duration_us);
/* Something changed, so a row is due at once. */
void recorder_mark(struct recorder *recorder);
/* The emulation was changed from outside, so that row must hold its whole state. */
void recorder_mark_state(struct recorder *recorder);
/* Makes this moment the last. A row is due if the last one does not already stand for it. */
void recorder_end(struct recorder *recorder, int64_t time_us);
/* The time of the next row, which is `time_us` if one is due; or NEVER. */
int64_t recorder_due_us(const struct recorder *recorder, int64_t time_us);
/* If a row is due: starts it, with its time, the interval's figures and `gauge`, and is true. */
bool recorder_take(struct recorder *recorder, int64_t time_us, const struct bq_gauge *gauge,
                   struct sample *sample);

#endif
