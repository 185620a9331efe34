/* Runs one scenario or recording at a time, on a thread of its own, so that it outlives its client.
 */
#ifndef DAEMON_SCENARIOS_RUNNER_H
#define DAEMON_SCENARIOS_RUNNER_H

#include "daemon/bench/bench.h"

struct runner;

struct runner *runner_new(struct bench *bench, struct store *store, const struct settings *settings,
                          struct error *error);
/* After bench_stop(), which ends any run. Takes NULL. */
void runner_free(struct runner *runner);

/* Checks the whole of `body`, and returns the id of the run that it began, or -1. */
int64_t runner_start(struct runner *runner, json_t *body, const char *lease_id,
                     struct error *error);
/* Returns once the run has ended. */
int runner_stop(struct runner *runner, int64_t id, const char *lease_id, struct error *error);

#endif
