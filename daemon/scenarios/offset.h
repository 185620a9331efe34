/* The chip's offset at SR, from how far its NAC moved against the emulation's over a while. */
#ifndef DAEMON_SCENARIOS_OFFSET_H
#define DAEMON_SCENARIOS_OFFSET_H

#include "daemon/bench/snapshot.h"

/* Whether both counters are free to move either way. */
int offset_check_state(const struct snapshot *now, struct error *error);
/* A new object, with a sentence in `message`; or NULL, with the reason there. */
json_t *offset_estimate(const struct snapshot *before, const struct snapshot *after,
                        struct error *message);

#endif
