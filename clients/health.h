/* A chip's health at the command line, from the JSON that health_to_json() gives. */
#ifndef CLIENTS_HEALTH_H
#define CLIENTS_HEALTH_H

#include <jansson.h>

/* Each check, and then the headline, with `label` after its state: " (simulated)" or "". */
void health_print(const json_t *health, const char *label);
/* The exit status: 0 for good, 1 for faulty and 2 for untested. */
int health_outcome(const json_t *health);

#endif
