/* The parts of a run's report, as the store keeps them and the API shows them. Each is new. */
#ifndef DAEMON_SCENARIOS_REPORT_H
#define DAEMON_SCENARIOS_REPORT_H

#include "daemon/scenarios/scenario.h"

json_t *report_summary(const struct scenario *scenario, const struct snapshot *bench);
json_t *report_detail(const struct scenario *scenario, json_t *body,
                      const struct settings *settings);
/* What changes in the summary at the end. */
json_t *report_ending(const struct snapshot *bench, const char *state, const char *reason,
                      const char *divergence);

#endif
