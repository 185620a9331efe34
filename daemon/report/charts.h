/* Chooses the report's charts by what the run has to show. */
#ifndef DAEMON_REPORT_CHARTS_H
#define DAEMON_REPORT_CHARTS_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

/* `history` and `discharge` are the store's, or NULL. If `brief`, a discharge curve is all. */
void charts_write(FILE *out, const json_t *run, const json_t *history, const json_t *discharge,
                  bool brief);
bool charts_have_voltage(const json_t *history);
bool charts_have_chip(const json_t *history);

#endif
