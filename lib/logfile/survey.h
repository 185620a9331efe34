/* Reads ahead in a log, to settle the current's direction and the time that a row stands for. */
#ifndef LIB_LOGFILE_SURVEY_H
#define LIB_LOGFILE_SURVEY_H

#include "lib/logfile/direction.h"
#include "lib/logfile/timeline.h"

/* Sets the time line's interval, and adds to `direction`. The units must be settled. */
int survey_log(struct timeline *line, struct direction *direction, struct error *error);

#endif
