/* What was chosen for a log, as JSON. */
#ifndef LIB_LOGFILE_DESCRIBE_H
#define LIB_LOGFILE_DESCRIBE_H

#include "lib/logfile/audit.h"

json_t *describe_log(const struct timeline *line, const struct direction *direction,
                     const struct audit *audit);

#endif
