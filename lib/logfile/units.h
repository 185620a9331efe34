/* Units in their usual spellings. */
#ifndef LIB_LOGFILE_UNITS_H
#define LIB_LOGFILE_UNITS_H

#include "lib/logfile/logfile.h"
#include "lib/logfile/slice.h"

struct logfile_unit {
    const char *name;
    enum logfile_role role;
    double scale, offset; /* value x scale + offset is in us, mA, V or degrees Celsius */
    const char *spellings;
};

/* NULL if `text` is no unit. Brackets round it do not matter. */
const struct logfile_unit *unit_find(struct slice text);
const struct logfile_unit *unit_named(const char *name);
/* What a column without a unit is taken to be in. */
const struct logfile_unit *unit_default(enum logfile_role role);
const char *unit_choices(enum logfile_role role);

#endif
