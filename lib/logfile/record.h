/*
 * One line of a table, split into cells in place. libcsv does not fit here: the same text is split
 * several ways to find its separator, and a stray quote in a preamble must not swallow the table.
 */
#ifndef LIB_LOGFILE_RECORD_H
#define LIB_LOGFILE_RECORD_H

#include "lib/logfile/input.h"

#define RECORD_MAX_CELLS 1024

struct record {
    struct slice text;
    int64_t line;
    int count;                            /* of cells; those past RECORD_MAX_CELLS are dropped */
    int filled;                           /* of cells up to the last that is not empty */
    bool terminated;                      /* by a line end */
    struct slice cells[RECORD_MAX_CELLS]; /* trimmed, and without their quotes */
};

/*
 * Reads the record at the cursor and moves past it. A separator of ' ' is any run of blanks.
 * False at the end of the file, or if the window ends before the record does.
 */
bool record_read(struct cursor *cursor, char separator, struct record *record);
/* The error for a record that record_read() could not finish with INPUT_MAX_LINE bytes ahead. */
int record_too_long(const struct cursor *cursor, struct error *error);

/* Empty if the record has no such cell. */
static inline struct slice record_cell(const struct record *record, int index)
{
    if (index < 0 || index >= record->count)
        return (struct slice){record->text.end, record->text.end};
    return record->cells[index];
}

#endif
