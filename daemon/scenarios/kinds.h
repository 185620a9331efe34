/* Every kind of step. */
#ifndef DAEMON_SCENARIOS_KINDS_H
#define DAEMON_SCENARIOS_KINDS_H

#include "daemon/scenarios/step.h"

/* Finds the step's kind by its keys, and parses it. Even after an error it needs step_clear(). */
int kinds_parse_step(const struct snapshot *bench, const json_t *value, struct step *step,
                     struct error *error);

#endif
