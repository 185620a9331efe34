/* What the words in a log mean: the names of columns, and the states in a state column. */
#ifndef LIB_LOGFILE_NAMES_H
#define LIB_LOGFILE_NAMES_H

#include "lib/logfile/slice.h"
#include "lib/logfile/units.h"

/* How sure a name is of its role. Of two columns for one role, the higher rank is taken. */
enum rank {
    RANK_NONE,
    RANK_STEP_TIME,
    RANK_UNIT_ONLY, /* an unknown name with the right unit */
    RANK_ONE_WAY,   /* a current for one direction */
    RANK_LOOSE,     /* a known word within a longer name */
    RANK_CALENDAR,
    RANK_SYMBOL,
    RANK_PLAIN,
    RANK_BEST,
    RANK_OPTION,
};

struct meaning {
    enum logfile_role role;
    enum rank rank;
    const struct logfile_unit *unit; /* NULL if the name gives none */
    bool unknown_unit;               /* it gives one that is not known */
};

/* `unit_below` is the column's cell in a row of units, or empty. */
struct meaning name_meaning(struct slice name, struct slice unit_below);
/* The same for a column that the user chose for `role`, whatever it is called. */
struct meaning name_meaning_as(struct slice name, struct slice unit_below, enum logfile_role role);
/* Whether a user who gave `wanted` means this column, with its unit or without. */
bool name_is(struct slice name, const char *wanted);
/* "Total", "Mittelwert" and the like. */
bool name_is_summary(struct slice cell);

enum state { STATE_UNKNOWN, STATE_REST, STATE_CHARGE, STATE_DISCHARGE };

enum state name_state(struct slice cell);

#endif
