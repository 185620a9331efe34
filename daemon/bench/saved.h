/* The bench's state across restarts, as versioned JSON. */
#ifndef DAEMON_BENCH_SAVED_H
#define DAEMON_BENCH_SAVED_H

#include "daemon/bench/dates.h"
#include "daemon/bench/lease.h"
#include "lib/compare/written.h"
#include "lib/setup/pack.h"

struct saved_gauges {
    struct date date;
    struct bq_gauge emu, sim_chip;
    bool together;    /* from loading: the two are the same */
    struct pack pack; /* only a record's is kept; else it loads with id 0, and nothing more */
    struct written written;
};

enum saved_result { SAVED_OK, SAVED_DAMAGED, SAVED_BY_LATER_RELEASE };

json_t *saved_gauges_encode(const struct saved_gauges *saved);
enum saved_result saved_gauges_decode(struct saved_gauges *saved, json_t *value);

json_t *saved_lease_encode(const struct lease *lease, const struct date *now, int64_t now_ns);
/*
 * The time that the daemon was away counts against it, as far as that is known. Takes NULL, and
 * whatever else is no lease, as none.
 */
void saved_lease_decode(struct lease *lease, json_t *value, const struct date *now, int64_t now_ns);

#endif
