/* What was chosen for a log, as JSON. */
#ifndef LOGFILE_DESCRIBE_H
#define LOGFILE_DESCRIBE_H

#include "logfile/direction.h"

json_t *describe_log(const struct rows *rows, const struct direction *direction);

#endif
