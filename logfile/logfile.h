/* Reads a battery log as cyclers, chargers and spreadsheets write it, in constant memory. */
#ifndef LOGFILE_LOGFILE_H
#define LOGFILE_LOGFILE_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "common/error.h"

/* All zeros detects everything. Set them with logfile_set_option(). */
struct logfile_options {
    char current[16];
};

/* Each row holds until the next. */
struct logfile_row {
    int64_t time_us;   /* from the first row; never runs backwards */
    double current_ma; /* positive into the pack */
    double voltage_v;  /* of the pack; NAN if the log has none */
    double temp_c;     /* NAN if the log has none */
    bool gap;          /* nothing is known of the time from this row to the next */
};

struct logfile;

/*
 * Sets an option by the name of its `bqbench replay` flag, without the dashes in front, with '-' or
 * '_' inside, such as "current" to "discharge". An error names the valid choices.
 */
int logfile_set_option(struct logfile_options *options, const char *name, const char *value,
                       struct error *error);

/* Reads from the present position of `fd`, which may be a pipe and stays the caller's. */
struct logfile *logfile_open(int fd, const struct logfile_options *options, struct error *error);
void logfile_close(struct logfile *log); /* takes NULL */
/*
 * 1 for a row, 0 at the end, -1 for an error. Some errors, such as current that is never negative,
 * show only at the end: act on no row for good before the end has been reached once.
 */
int logfile_next(struct logfile *log, struct logfile_row *row, struct error *error);
/* A new object: what was chosen (encoding, separator, columns, units), and `warnings` so far. */
json_t *logfile_describe(const struct logfile *log);

#endif
