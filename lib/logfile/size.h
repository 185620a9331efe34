/* Whether a log's length and totals are a battery's, and in which other units they would be. */
#ifndef LIB_LOGFILE_SIZE_H
#define LIB_LOGFILE_SIZE_H

#include "lib/logfile/timeline.h"

/* Rows in which the current keeps one sign. */
struct size_run {
    int64_t line, rows;
    bool charging;
    double mah, hours;
    double volts, drift_v; /* the highest, and how far it went under a steady current */
    double early_v[2];     /* the drift when `rows` was last a power of two, and the time before */
};

/* Start it as all zeros. */
struct size {
    double mah, hours;
    struct size_run run, largest, widest; /* the last, by its drift and its charge */
};

/* What the instrument's counter, in a unit that is stated, says of the totals. */
enum size_witness { SIZE_UNWITNESSED, SIZE_CONFIRMED, SIZE_DENIED };

/* Whether the time's unit, or the current's, is a mere guess. */
bool size_is_guessed(const struct layout *layout);
/* `current_ma` is what is taken to flow between the two. */
void size_add(struct size *size, const struct reading *from, const struct reading *to,
              double current_ma);
/* Quicker, for units that are not guessed: `from` and each of `next` hold until the one after. */
void size_add_many(struct size *size, const struct reading *from, const struct reading *next,
                   int count);
/* After the last row: refuses what cannot be believed, and lists the units that could. */
int size_check(struct size *size, struct rows *rows, enum size_witness witness,
               struct error *error);

#endif
