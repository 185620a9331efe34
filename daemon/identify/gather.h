/* Gathers what can be seen of the chip on the bench. It only reads, over whatever link there is. */
#ifndef DAEMON_IDENTIFY_GATHER_H
#define DAEMON_IDENTIFY_GATHER_H

#include "daemon/bench/bench.h"
#include "lib/identify/evidence.h"

#define GATHER_MAX_WATCH_S 600

/*
 * Adds to `seen`, which may have the user's figures. It watches NAC for `watch_s` or, with NAN, for
 * ten seconds if that can tell anything. A simulated clock that stands still is moved only for a
 * `watch_s` that was given, and that needs the lease.
 */
int gather_evidence(struct bench *bench, const char *lease_id, double watch_s,
                    struct evidence *seen, struct error *error);

#endif
