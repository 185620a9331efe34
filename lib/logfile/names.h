/* What the names of a log's columns mean. */
#ifndef LIB_LOGFILE_NAMES_H
#define LIB_LOGFILE_NAMES_H

#include "lib/logfile/meaning.h"

/* `unit_below` is the column's cell in a row of units, or empty. */
struct meaning name_meaning(struct slice name, struct slice unit_below);
/* The same for a column that the user chose for `role`, whatever it is called. */
struct meaning name_meaning_as(struct slice name, struct slice unit_below, enum logfile_role role);
/* Whether a user who gave `wanted` means this column, with its unit or without. */
bool name_is(struct slice name, const char *wanted);
/* "Total", "Mittelwert" and the like. */
bool name_is_summary(struct slice cell);

#endif
