/* Turns the lines of a table into readings, and passes over those that are none. */
#ifndef LIB_LOGFILE_ROWS_H
#define LIB_LOGFILE_ROWS_H

#include "lib/logfile/layout.h"
#include "lib/logfile/registers.h"

#define ROWS_MAX_TIME_US 4e18 /* so that the difference of two fits in 64 bits */
#define ROWS_MAX_VALUE 1e9    /* meters write 9.9E37 for an overload */

#define SCAN_MAX_CELLS 256
#define ROWS_EXTRAS 512 /* how many readings a reading's `extra` outlasts */

/* What few logs have. */
struct extra {
    bool has_setup; /* an exported row with the gauge's state */
    struct logfile_setup setup;
    struct logfile_registers chip;
};

/* One row as the file has it, in standard units. */
struct reading {
    int64_t time_us, line;
    double current_ma, voltage_v, temp_c;
    double counted_mah[2]; /* by the counter and the discharge counter; NAN until they are read */
    float step_time;       /* in any unit; NAN unless `witnessing` */
    uint8_t state;         /* enum state */
    bool lost;             /* an exported row without inputs */
    uint8_t held;          /* bit n: enum logfile_role n is not this row's, but an earlier one's */
    bool after_gap;        /* the time line sets this */
    struct extra *extra;   /* or NULL */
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
    struct register_columns registers;
    bool witnessing; /* the log is being surveyed, not replayed */
    struct extra *extras;
    uint64_t extras_used;
    struct reading last;
    int64_t count, damaged, words_looked_up;
    int64_t samples_lost; /* by an export's own word */
    int64_t max_step_us;  /* a longer step is not taken on trust */
    int64_t other_header; /* the line of a header with other columns, or 0 */
    struct slice_text state_text;
    enum state state;
    bool all_numbers;   /* in the cells that scan.c reads */
    int scan_count;     /* 0 if this table is not for scan.c */
    uint8_t stops[256]; /* the bytes that end a plain cell */
    struct scan_step scan[SCAN_MAX_CELLS];
    struct record record;
};

/* Start `rows` as all zeros, and close it whatever this returns. */
int rows_open(struct rows *rows, int fd, const struct logfile_options *options,
              struct error *error);
void rows_close(struct rows *rows);
/* Goes to the first row, as each reading of the log must. Only the `last` is not `witnessing`. */
int rows_rewind(struct rows *rows, bool last, struct error *error);
/* 1 for a reading, 0 at the end, -1 for an error. */
int rows_read(struct rows *rows, struct reading *reading, struct error *error);

/* cells.c: what both ways of reading a row do with the cells that are no plain numbers. */
/* In standard units. A unit in the cell goes before the column's. */
bool cells_value(const struct column *column, struct slice cell, double limit, double *value);
/* Reads the counters and the step time from `text`, by role. An unreadable counter stays. */
void cells_witnesses(const struct rows *rows, const struct slice *text, struct reading *reading);
/* Reads a time cell that is no plain number, with its date cell if the layout has one. */
enum calendar_result cells_moment(struct rows *rows, struct slice time, struct slice date,
                                  int64_t *time_us);
enum state cells_state(struct rows *rows, struct slice cell);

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
