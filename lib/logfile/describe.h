/* What was chosen for a log, as JSON. */
#ifndef LIB_LOGFILE_DESCRIBE_H
#define LIB_LOGFILE_DESCRIBE_H

#include "lib/logfile/direction.h"

json_t *describe_log(const struct rows *rows, const struct direction *direction);

#endif
