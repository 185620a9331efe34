/* The report's words on what a run found, and on what it left untested. */
#ifndef DAEMON_REPORT_FINDINGS_H
#define DAEMON_REPORT_FINDINGS_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

/* A verdict each for the cells, the chip and the run, and then the figures. */
void findings_write_verdicts(FILE *out, const json_t *run);
/* If `brief`, it leaves the scenario's steps out. Each item is cut at `item_bytes`. */
void findings_write_lists(FILE *out, const json_t *run, const json_t *history, bool brief,
                          size_t item_bytes);

#endif
