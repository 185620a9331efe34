/* Follows a run that the daemon carries out. */
#ifndef CLIENTS_FOLLOW_H
#define CLIENTS_FOLLOW_H

#include "clients/show.h"

/*
 * Takes over the report of a run that has begun, and returns its last; NULL if the daemon was lost.
 * Prints each step as it ends, if `show_steps`. An interrupt stops the run.
 */
json_t *follow_run(struct api *api, json_t *run, bool show_steps, struct error *error);
void follow_print_step(size_t index, const json_t *step);
/* " (simulated)", " (simulated inputs)", " (simulated chip)" or "". */
const char *follow_simulated(const json_t *run);
void follow_print_ending(const json_t *run);

#endif
