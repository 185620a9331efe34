/* Holds the answer against the rest of the file, as the rows go by. */
#ifndef LIB_LOGFILE_AUDIT_H
#define LIB_LOGFILE_AUDIT_H

#include "lib/logfile/size.h"
#include "lib/logfile/stretches.h"

struct audit {
    bool wanted; /* else it is enough to tell `size` of the rows */
    bool counts, guessed, one_way;
    double ours_mah[2], theirs_mah[2], unseen_mah[2]; /* discharge, charge */
    double grain_mah;                                 /* the least that the counter moves by */
    bool charging;
    struct size size;
    struct stretches stretches;
};

void audit_start(struct audit *audit, const struct timeline *line);
/* `current_ma` is what is taken to flow between the two. */
void audit_add(struct audit *audit, const struct reading *from, const struct reading *to,
               double current_ma);
/* Adds warnings, and refuses what no battery could do. */
int audit_finish(struct audit *audit, struct rows *rows, struct error *error);
/* The instrument's own total, or NAN if it has none for that way. */
double audit_counted_mah(const struct audit *audit, bool charge);

#endif
