/* Follows a run that the daemon carries out. */
#ifndef CLIENTS_FOLLOW_H
#define CLIENTS_FOLLOW_H

#include "clients/show.h"

/*
 * Takes over the report of a run that has begun, and returns its last; NULL if the daemon was lost.
 * If `show_steps`, prints each step and trip as it comes, and then the verdict. It keeps the
 * client's lease alive meanwhile. An interrupt stops the run.
 */
json_t *follow_run(struct api *api, json_t *run, bool show_steps, struct error *error);
void follow_print_step(size_t index, const json_t *step);
/* " (simulated)", " (simulated inputs)", " (simulated chip)" or "". */
const char *follow_simulated(const json_t *run);
/* Its trips, findings and verdict, and any loss of samples. */
void follow_print_ending(const json_t *run);

#endif
