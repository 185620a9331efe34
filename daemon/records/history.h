/* The recent past in fixed memory: by the second at first, and more coarsely further back. */
#ifndef DAEMON_RECORDS_HISTORY_H
#define DAEMON_RECORDS_HISTORY_H

#include "daemon/records/chart.h"

#define HISTORY_LEVELS 4
#define HISTORY_SPANS 4096

/* All zeros is empty. */
struct history {
    struct history_level {
        uint64_t count;
        struct chart_span spans[HISTORY_SPANS];
    } levels[HISTORY_LEVELS];
};

void history_clear(struct history *history);
/* Times never run backwards. */
void history_add(struct history *history, const struct chart_span *span);
/* The time of the oldest span, or 0. */
int64_t history_start_us(const struct history *history);
/* Adds the spans of the finest level that reaches back to `from_us`. */
void history_draw(const struct history *history, int64_t from_us, struct chart *chart);

#endif
