/* Turns the lines of a table into readings, and passes over those that are none. */
#ifndef LIB_LOGFILE_ROWS_H
#define LIB_LOGFILE_ROWS_H

#include "lib/logfile/layout.h"

#define ROWS_MAX_TIME_US 4e18 /* so that the difference of two fits in 64 bits */
#define ROWS_MAX_VALUE 1e9    /* meters write 9.9E37 for an overload */

/* One row as the file has it, in standard units. */
struct reading {
    int64_t time_us, line;
    double current_ma, voltage_v, temp_c;
    enum state state;
    bool lost;      /* an exported row without inputs */
    bool has_setup; /* an exported row with the gauge's state */
};

/* How scan.c treats one cell. */
struct scan_step {
    int8_t role; /* or -1 to pass over it */
    char decimal;
    double scale, offset;
};

struct rows {
    struct input input;
    struct logfile_options options;
    struct layout layout;
    struct notes notes;
    struct calendar calendar;
    struct reading last;
    int64_t count, damaged, words_looked_up;
    int64_t max_step_us;  /* a longer step is not taken on trust */
    int64_t other_header; /* the line of a header with other columns, or 0 */
    struct slice_text state_text;
    enum state state;
    int scan_count; /* 0 if this table is not for scan.c */
    struct scan_step scan[RECORD_MAX_CELLS];
    uint8_t stops[256]; /* the bytes that end a plain cell */
    struct record record;
};

int rows_open(struct rows *rows, int fd, const struct logfile_options *options,
              struct error *error);
/* 1 for a reading, 0 at the end, -1 for an error. Fills in `setup` if the reading has one. */
int rows_read(struct rows *rows, struct reading *reading, struct logfile_setup *setup,
              struct error *error);
/* Reads a time cell that is no plain number, with its date cell if the layout has one. */
enum calendar_result rows_moment(struct rows *rows, struct slice time, struct slice date,
                                 int64_t *time_us);
enum state rows_state(struct rows *rows, struct slice cell);

/* scan.c: the quick way with ordinary rows. It stops at any that rows_read() must look at. */
void scan_prepare(struct rows *rows);
int scan_rows(struct rows *rows, struct reading *readings, int most);

/* export.c: 1 if the record has the gauge's state, 0 if not, -1 for an error. */
int export_read_setup(const struct layout *layout, const struct record *record,
                      struct logfile_setup *setup, struct error *error);

static inline int64_t rows_round_us(double time_us)
{
    return (int64_t)(time_us < 0 ? time_us - 0.5 : time_us + 0.5);
}

#endif
