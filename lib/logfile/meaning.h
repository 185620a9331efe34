/* What a column's name says of it. */
#ifndef LIB_LOGFILE_MEANING_H
#define LIB_LOGFILE_MEANING_H

#include "lib/logfile/units.h"

/* How sure a name is of its role. Of two columns for one role, the higher rank is taken. */
enum rank {
    RANK_NONE,
    RANK_STEP_TIME,
    RANK_UNIT_ONLY, /* an unknown name with the right unit */
    RANK_GUESS,     /* a name that is not known, made of words that are */
    RANK_ONE_WAY,   /* a current or a counter for one direction */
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
    struct logfile_scale scale; /* with no unit if the name gives none */
    bool unknown_unit;          /* it gives one that is not known */
};

#endif
