/* The recent past in fixed memory: by the second at first, and more coarsely further back. */
#ifndef DAEMON_RECORDS_HISTORY_H
#define DAEMON_RECORDS_HISTORY_H

#include "daemon/records/totals.h"

#define HISTORY_LEVELS 4
#define HISTORY_SPANS 4096

/* All zeros is empty. */
struct history {
    struct history_level {
        uint64_t count;
        struct history_entry {
            struct chart_span span;
            struct totals totals; /* up to its start */
        } entries[HISTORY_SPANS];
    } levels[HISTORY_LEVELS];
    struct totals latest;
};

void history_clear(struct history *history);
/* Times never run backwards. `totals` are those up to the span's time. */
void history_add(struct history *history, const struct chart_span *span,
                 const struct totals *totals);
/* The time of the oldest span, or 0. */
int64_t history_start_us(const struct history *history);
/* Adds the spans of the finest level that reaches back to `from_us`. */
void history_draw(const struct history *history, int64_t from_us, struct chart *chart);
/* The first totals that it has from a time on, and the last up to one; or NULL. */
const struct totals *history_totals_from(const struct history *history, int64_t from_us);
const struct totals *history_totals_to(const struct history *history, int64_t to_us);

#endif
