/* Settles the units that a log does not state, by fitting its current and time to its counter. */
#ifndef LIB_LOGFILE_FIT_H
#define LIB_LOGFILE_FIT_H

#include "lib/logfile/timeline.h"

/* Changes the layout, and says what settled each unit and which are only assumed. */
int fit_units(struct timeline *line, struct error *error);

#endif
