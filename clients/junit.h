/* Scenario results as JUnit XML: a suite for each scenario, and a case for each step. */
#ifndef CLIENTS_JUNIT_H
#define CLIENTS_JUNIT_H

#include <jansson.h>
#include <stdio.h>

/* `runs` holds the daemon's reports, each with `source` and `wall_s` added. One may lack steps. */
void junit_write(FILE *out, const json_t *runs);

#endif
