/* One line of a CSV capture, and what its cells hold. */
#ifndef LIB_CAPTURE_ROW_H
#define LIB_CAPTURE_ROW_H

#include "lib/capture/changes.h"

#define CAPTURE_MAX_COLUMNS 256

struct capture_row {
    int count;
    struct slice cells[CAPTURE_MAX_COLUMNS];
};

void capture_row_split(struct slice line, char separator, struct capture_row *row);
/* Rather than a title or names. */
bool capture_row_holds_samples(const struct capture_row *row);

bool capture_cell_number(struct slice cell, double *value);
/* A date with its time of day, as microseconds from 1970. */
bool capture_cell_date(struct slice cell, int64_t *time_us);
enum capture_level capture_cell_level(struct slice cell);

#endif
