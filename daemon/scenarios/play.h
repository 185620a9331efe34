/* Carries out one step of a scenario on the bench. */
#ifndef DAEMON_SCENARIOS_PLAY_H
#define DAEMON_SCENARIOS_PLAY_H

#include "daemon/bench/bench.h"
#include "daemon/scenarios/scenario.h"

enum outcome { OUTCOME_PASSED, OUTCOME_FAILED, OUTCOME_ERROR };

struct step_report {
    struct error message; /* what was found, or why it could not be */
    json_t *result;       /* a measurement's figures, for the caller to free; else NULL */
};

enum outcome play_step(struct bench *bench, const struct step *step, struct step_report *report);
/* Gives a command as the run that owns the bench. */
int play_command(struct bench *bench, struct command command, struct error *error);

#endif
