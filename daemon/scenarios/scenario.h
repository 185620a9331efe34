/* A run as the user asked for it: a scenario's steps, or a plain recording. */
#ifndef DAEMON_SCENARIOS_SCENARIO_H
#define DAEMON_SCENARIOS_SCENARIO_H

#include "daemon/scenarios/step.h"

#define SCENARIO_MAX_STEPS 1000

struct scenario {
    struct run_request run;
    bool stop_on_trip;
    size_t step_count; /* 0 for a recording */
    struct step *steps;
};

/* Checks all of it against what `bench` is and has. An error names the step. */
struct scenario *scenario_parse(const struct snapshot *bench, const json_t *body,
                                struct error *error);
void scenario_free(struct scenario *scenario); /* takes NULL */

#endif
