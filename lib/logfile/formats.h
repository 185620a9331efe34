/* Instruments whose logs have no header, and which are known by the shape of their records. */
#ifndef LIB_LOGFILE_FORMATS_H
#define LIB_LOGFILE_FORMATS_H

#include "lib/logfile/record.h"

struct format_column {
    int number;     /* from 1; 0 ends the list */
    int role;       /* or -1 for one that only helps to know the format */
    long low, high; /* its whole numbers lie between these */
    const char *unit;
};

/* Its first cell is a mark and the channel's number, and its current is positive in charge. */
struct format {
    const char *name;
    char mark, separator;
    int least_cells;
    int kind_number;    /* the column that tells its kinds of record apart */
    long last_row_kind; /* higher ones hold something else */
    struct format_column columns[10];
};

/*
 * The format whose first row is at the cursor, or NULL; also if `given` names other columns for
 * the time or the current. `numbered` becomes `given` with the format's columns.
 */
const struct format *format_find(struct cursor cursor, const struct logfile_options *given,
                                 struct record *record, struct logfile_options *numbered);
/* With no unit if `format` is NULL, or does not have `role` in that column. */
struct logfile_scale format_scale(const struct format *format, enum logfile_role role, int index);

enum format_record { FORMAT_ROW, FORMAT_OTHER_KIND, FORMAT_OTHER_CHANNEL };

/* Without a format, everything is a row. */
enum format_record format_sort(const struct format *format, const struct slice_text *channel,
                               const struct record *record);

#endif
