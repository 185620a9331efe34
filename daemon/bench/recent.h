/* The bench's recent past, for its readers: the history of its values, and DQ frames. */
#ifndef DAEMON_BENCH_RECENT_H
#define DAEMON_BENCH_RECENT_H

#include <pthread.h>

#include "daemon/records/history.h"
#include "hal/dq/host.h"

#define RECENT_FRAMES_KEPT 256

/* The slave's frames are kept apart, so that a busy link cannot crowd them out. */
enum recent_wire { RECENT_LINK, RECENT_SLAVE, RECENT_BOTH };

struct recent {
    struct totals counted; /* the bench's thread adds to these, and needs no lock for it */
    pthread_mutex_t lock;
    struct history history;
    struct recent_frames {
        struct dq_frame frame[RECENT_FRAMES_KEPT];
        uint64_t number[RECENT_FRAMES_KEPT]; /* in the order in which both wires' came, from 1 */
        uint64_t count;
    } wires[RECENT_BOTH];
};

/* Of zeroed memory, whose pages it leaves untouched. The rest is for any thread. */
void recent_init(struct recent *recent);
void recent_add_frame(struct recent *recent, const struct dq_frame *frame);
/* Copies up to `room` of the newest, oldest first, and returns how many. */
size_t recent_frames(struct recent *recent, enum recent_wire wire, struct dq_frame *frames,
                     size_t room);
void recent_add_span(struct recent *recent, const struct chart_span *span);
void recent_clear_history(struct recent *recent);
/* A new chart, or NULL without memory. The range's start is cut to what is known. */
struct chart *recent_chart(struct recent *recent, struct chart_range *range);
/* A new object, as totals_view() gives it. */
json_t *recent_totals(struct recent *recent, const struct chart_range *range,
                      const struct chart_units *units, int cells);

#endif
