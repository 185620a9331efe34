/* A table of levels, line by line: a row for each sample, or for each change with its time. */
#ifndef LIB_CAPTURE_CSV_H
#define LIB_CAPTURE_CSV_H

#include "lib/capture/row.h"

#define CAPTURE_HEADER_SIZE 4096
#define CAPTURE_WORD_BITS 32

/* Start it as all zeros. */
struct capture_csv {
    /* From above the first row. */
    char header[CAPTURE_HEADER_SIZE], listed[CAPTURE_HEADER_SIZE]; /* sigrok lists its channels */
    bool header_has_time, from_sigrok, period_cut;

    char separator; /* NUL until the first row */
    int column_count;
    int time_column; /* -1 if each row is one sample */
    double unit_us;
    int word_column, word_base; /* a base of 0 if no column holds all channels as one number */
    int channel_of[CAPTURE_MAX_COLUMNS], channel_of_bit[CAPTURE_WORD_BITS];
    uint64_t rows;
    int64_t first_date_us;
    char last_row[128];
    size_t last_row_size;
};

/* `line` is trimmed, and not empty. */
int capture_csv_line(struct capture_csv *csv, struct capture_changes *changes, struct slice line,
                     struct error *error);

#endif
