/* Units in their usual spellings. */
#ifndef LIB_LOGFILE_UNITS_H
#define LIB_LOGFILE_UNITS_H

#include "lib/logfile/logfile.h"
#include "lib/logfile/slice.h"

struct logfile_unit {
    const char *name;
    enum logfile_role role;
    double scale, offset; /* value x scale + offset is in us, mA, V, degrees Celsius or mAh */
    const char *spellings;
};

/* NULL if `text` is no unit. Brackets round it do not matter. */
const struct logfile_unit *unit_find(struct slice text);
/* The same with a number in front, as in "10 mA" or "0.1*K", or without. */
struct logfile_scale unit_find_scaled(struct slice text);
/* As an option would give it. */
struct slice_text unit_show(struct logfile_scale scale);
const struct logfile_unit *unit_named(const char *name);
/* What a column without a unit is taken to be in. */
const struct logfile_unit *unit_default(enum logfile_role role);
const char *unit_choices(enum logfile_role role);
/* The role whose units a column has, which is its own but for those that count discharge alone. */
enum logfile_role unit_quantity(enum logfile_role role);

static inline struct logfile_scale unit_plain(const struct logfile_unit *unit)
{
    return (struct logfile_scale){unit, 1};
}

static inline double unit_size(struct logfile_scale scale)
{
    return scale.unit->scale * scale.times;
}

static inline double unit_convert(struct logfile_scale scale, double value)
{
    return value * unit_size(scale) + scale.unit->offset;
}

#endif
