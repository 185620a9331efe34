/* What a run measured, as figures and as sentences. Each function returns a new object. */
#ifndef DAEMON_SCENARIOS_RESULTS_H
#define DAEMON_SCENARIOS_RESULTS_H

#include <jansson.h>

/* Every result that a run can have, each null. */
json_t *results_new(void);
/* The report's "results", as a copy, and its "findings". */
json_t *results_view(const json_t *results);

#endif
