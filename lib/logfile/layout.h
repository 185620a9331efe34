/* Where a log keeps what: found from its header, and from a sample of the rows below that. */
#ifndef LIB_LOGFILE_LAYOUT_H
#define LIB_LOGFILE_LAYOUT_H

#include "lib/logfile/names.h"
#include "lib/logfile/notes.h"
#include "lib/logfile/record.h"
#include "lib/logfile/states.h"
#include "lib/logfile/times.h"

#define LAYOUT_MAX_PREAMBLE 10000 /* lines */
#define LAYOUT_SAMPLE_ROWS 1000
#define LAYOUT_MAX_CANDIDATES 56
#define LAYOUT_LANDMARKS 12

enum unit_source {
    UNIT_NONE,
    UNIT_OPTION,
    UNIT_HEADER,
    UNIT_CELLS,
    UNIT_FORMAT,
    UNIT_DATE,
    UNIT_COUNTER,
    UNIT_ASSUMED
};

struct format;

/* A column whose name suggests a role, and what the sample showed of it. */
struct column {
    int index; /* from 0; -1 where a layout has no column for a role */
    struct slice_text name;
    struct meaning meaning;
    enum unit_source unit_from;
    char decimal; /* 0 if nothing shows it */

    int numbers, fractions, clocks, dates, date_times, states, two_parts, rises, falls;
    /* Numbers that cannot be hhmmss, and steps that equal the one before only if they are. */
    int past_sixty, carries;
    double step, clock_step;
    unsigned marks; /* enum mark_evidence */
    const struct logfile_unit *cell_unit;
    enum logfile_date_order date_order;
    double first, last, largest; /* plain numbers as written; times in seconds */
    /* The same in rows 0, 1, 2, 4, 8 and so on, and in the last. NAN where there is none. */
    double landmarks[LAYOUT_LANDMARKS];
};

/* A line that names a time and a current. */
struct header {
    int64_t line;                /* 0 if the log has none, and options number the columns */
    const struct format *format; /* that numbers them, or NULL */
    struct slice_text channel;   /* of that format's first record */
    char separator;
    int width;  /* up to the last cell with a name */
    int indent; /* empty cells before the first name */
    int candidate_count;
    struct column candidates[LAYOUT_MAX_CANDIDATES];
};

/* What the sample showed of the table as a whole. */
struct sample {
    int rows, indented, numbered, overfull, underfull, shortened;
    int width; /* the fewest cells in any row */
    unsigned marks;
    int64_t other_header; /* the line of another table's header, or 0 */
    int rows_after;       /* below that */
};

struct layout {
    struct column column[LOGFILE_ROLE_COUNT];
    int64_t header_line;
    const struct format *format;
    struct slice_text channel;
    char separator;
    int width;       /* a row with more cells than this does not fit the header */
    int least_width; /* a last line with fewer was cut */
    int indent;      /* rows of data start with this many empty cells */
    bool numbered;   /* no row of data starts with a letter */
    bool ragged;     /* many rows end before the header does */
    bool exported;
    bool time_is_number, time_is_clock;
    enum logfile_date_order date_order;
    /* The time's unit by the column `dates`, if that is not what the header says; else NULL. */
    const struct logfile_unit *disputed_unit;
    struct slice_text dates;
};

static inline bool layout_has(const struct layout *layout, enum logfile_role role)
{
    return layout->column[role].index >= 0;
}

static inline bool layout_has_counter(const struct layout *layout)
{
    return layout_has(layout, LOGFILE_COUNTER) || layout_has(layout, LOGFILE_DISCHARGE_COUNTER);
}

/* Of the current, and of the counter, whether the log has one column for it or two. */
static inline const char *layout_current_name(const struct layout *layout)
{
    return layout->column[layout_has(layout, LOGFILE_CURRENT) ? LOGFILE_CURRENT : LOGFILE_DISCHARGE]
        .name.text;
}

static inline enum logfile_role layout_counter_role(const struct layout *layout)
{
    return layout_has(layout, LOGFILE_COUNTER) ? LOGFILE_COUNTER : LOGFILE_DISCHARGE_COUNTER;
}

static inline const char *layout_counter_name(const struct layout *layout)
{
    return layout->column[layout_counter_role(layout)].name.text;
}

/* Finds the table, and leaves the input's cursor below its header, which is `names`. */
int layout_find(struct input *input, const struct logfile_options *options, struct layout *layout,
                struct record *names, struct notes *notes, struct error *error);

/* header.c. `units` may be NULL. True if the record names a time and a current. */
bool header_read(const struct record *names, const struct record *units,
                 const struct logfile_options *options, struct header *header);
bool header_has(const struct header *header, enum logfile_role role);
bool header_same(const struct header *a, const struct header *b);
bool header_is_units(const struct header *header, const struct record *record);
/* The column that an option such as "3" names, from 0, or -1 if it is no number. */
int header_option_index(const char *option);
/* "time", "current" and so on, as in the names of the options. */
const char *layout_role_name(enum logfile_role role);

/* sample.c. Looks at the rows from `cursor` on, and fills in the header's candidates. */
void sample_take(struct cursor cursor, const struct logfile_options *options, struct header *header,
                 struct sample *sample);
bool sample_is_row(const struct header *header, const struct record *record);

/* What choose.c, scales.c and decimals.c work on. */
struct choice {
    const struct header *header;
    const struct sample *sample;
    const struct logfile_options *options;
    struct layout *layout;
    struct notes *notes;
    struct error *error;
};

/* choose.c. Picks a column for each role, and has the rest settled. */
int layout_choose(struct choice *choice);
/* scales.c. A column's unit as far as it is stated; and later, whether the sample bears it out. */
int scales_declare(struct choice *choice, enum logfile_role role);
int scales_check(struct choice *choice);
/* Whether a time without a unit is taken as seconds for want of any sign, as a Unix time is not. */
bool scales_is_bare_count(const struct column *time);
/* decimals.c */
int decimals_settle(struct choice *choice, struct column *column);

#endif
