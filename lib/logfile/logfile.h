/* Reads a battery log as cyclers, chargers and spreadsheets write it, in constant memory. */
#ifndef LIB_LOGFILE_LOGFILE_H
#define LIB_LOGFILE_LOGFILE_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "gauge/bqgauge.h"
#include "lib/setup/setup.h"
#include "lib/text/error.h"

#define LOGFILE_NAME_SIZE 96
#define LOGFILE_EXPORT_FORMAT 1 /* the latest bqbench_format that can be read */

/* What a column holds. Options can name those before LOGFILE_DISCHARGE. */
enum logfile_role {
    LOGFILE_TIME,
    LOGFILE_CURRENT,
    LOGFILE_VOLTAGE,
    LOGFILE_TEMP,
    LOGFILE_COUNTER, /* the instrument's own count of the charge that has moved */
    LOGFILE_STATE,
    LOGFILE_DATE,              /* the day, where the time column has only the time of day */
    LOGFILE_DISCHARGE,         /* the current, where each direction has its own column */
    LOGFILE_DISCHARGE_COUNTER, /* likewise */
    LOGFILE_STEP_TIME,         /* beside the time */
    LOGFILE_FORMAT,            /* this and the rest: an exported run's own columns */
    LOGFILE_SENSE,
    LOGFILE_CELLS,
    LOGFILE_GAUGE,
    LOGFILE_SIMULATED,
    LOGFILE_PACK_CHIP,
    LOGFILE_SAMPLES_LOST,
    LOGFILE_INSTANTS,
    LOGFILE_ROLE_COUNT
};

/* In each of these, the first is what happens when no option is given. */
enum logfile_sign {
    LOGFILE_SIGN_DETECT,
    LOGFILE_SIGN_SIGNED,
    LOGFILE_SIGN_INVERTED,
    LOGFILE_SIGN_CHARGE,
    LOGFILE_SIGN_DISCHARGE,
    LOGFILE_SIGN_UNSIGNED
};
enum logfile_date_order {
    LOGFILE_DATE_DETECT,
    LOGFILE_DATE_DMY,
    LOGFILE_DATE_MDY,
    LOGFILE_DATE_YMD
};
enum logfile_gaps { LOGFILE_GAPS_HOLD, LOGFILE_GAPS_REST, LOGFILE_GAPS_SKIP };
/* The time that a row of the file stands for. */
enum logfile_interval { LOGFILE_INTERVAL_DETECT, LOGFILE_INTERVAL_AFTER, LOGFILE_INTERVAL_BEFORE };
enum logfile_base { LOGFILE_BASE_DETECT, LOGFILE_BASE_DECIMAL, LOGFILE_BASE_HEX };

struct logfile_unit;

/* Such as 10 mA. */
struct logfile_scale {
    const struct logfile_unit *unit; /* NULL if none is known */
    double times;
};

/* All zeros detects everything. Set them with logfile_set_option(). May be copied. */
struct logfile_options {
    char column[LOGFILE_ROLE_COUNT][LOGFILE_NAME_SIZE]; /* a name, a number from 1, or "none" */
    struct logfile_scale scale[LOGFILE_ROLE_COUNT];
    char encoding[LOGFILE_NAME_SIZE];
    char separator, decimal;
    enum logfile_sign sign;
    enum logfile_date_order date_order;
    enum logfile_gaps gaps;
    double max_gap_s;
    enum logfile_interval interval;

    /* The caller sets these itself. */
    int cells;              /* in the pack, if that is known */
    bool registers;         /* read a chip's registers too, and refuse a log without any */
    enum logfile_base base; /* of their values */
};

/* SR in mV at a row's time; and its extremes, and SB's in V, from there to the next row. */
enum logfile_pin {
    LOGFILE_SR,
    LOGFILE_SR_MIN,
    LOGFILE_SR_MAX,
    LOGFILE_SB_MIN,
    LOGFILE_SB_MAX,
    LOGFILE_PIN_COUNT
};

/* A chip's registers, as they were read at a row's time. */
struct logfile_registers {
    struct bq_registers registers;
    uint32_t present; /* bit n: enum bq_register_id n */
    uint32_t columns; /* the same for those that the log has a column for */
    bool joined;      /* the log's time started again here, so any time may have passed */
    double pins[LOGFILE_PIN_COUNT]; /* in an export; else NAN */
};

/* The bench as an exported run recorded it. */
struct logfile_setup {
    struct pack_wiring pack;
    struct bq_gauge gauge;
    const struct bq_chip
        *pack_chip; /* whose pins the bench measured, if not that gauge's; or NULL */
    bool simulated; /* the run's inputs were */
    bool chip_simulated;
    bool instants;        /* its ADC took those, and not means */
    int64_t samples_lost; /* of the whole run */
};

/*
 * Each row holds until the next. A voltage or temperature that it lacks is the last good one, or
 * with the option `registers` NAN, since no chip is to be judged by it.
 */
struct logfile_row {
    int64_t time_us;   /* from the first row; never runs backwards */
    double current_ma; /* positive into the pack; 0 in a gap */
    double voltage_v;  /* of the pack; NAN if the log has none */
    double temp_c;     /* NAN if the log has none */
    bool gap;          /* nothing is known of the time from this row to the next */
    int64_t line;      /* in the file, from 1 */
    /*
     * NULL, except on an exported run's first row and where its emulation was changed from outside:
     * then the state at this row's time. Valid until the next call.
     */
    const struct logfile_setup *setup;
};

struct logfile;

/*
 * Sets an option by the name of its `bqbench replay` flag, without the dashes in front, with '-' or
 * '_' inside, such as "current" to "discharge". An error names the valid choices.
 */
int logfile_set_option(struct logfile_options *options, const char *name, const char *value,
                       struct error *error);
/* The options' names, from index 0; NULL past the last. */
const char *logfile_option_name(size_t index);

/*
 * Reads from the present position of `fd`, which may be a pipe and stays the caller's. It looks
 * ahead as far as it must to settle what the header leaves open, which may be to the end.
 */
struct logfile *logfile_open(int fd, const struct logfile_options *options, struct error *error);
void logfile_close(struct logfile *log); /* takes NULL */
/*
 * 1 for a row, 0 at the end, -1 for an error. Some errors, such as a total that cannot be,
 * show only at the end: act on no row for good before the end has been reached once.
 */
int logfile_next(struct logfile *log, struct logfile_row *row, struct error *error);
/* The same for up to `most` rows at once, and returns their number. Only the last has a setup. */
int logfile_read(struct logfile *log, struct logfile_row *rows, int most, struct error *error);
/* With the option `registers`: those of the last row that was given. */
const struct logfile_registers *logfile_registers(const struct logfile *log);
/*
 * A new object: what was chosen (encoding, separator, columns, units), and two arrays of
 * sentences: what the file `settled`, and `warnings` so far.
 */
json_t *logfile_describe(const struct logfile *log);
/* How many bytes have been taken from the file, for showing progress. */
uint64_t logfile_bytes_read(const struct logfile *log);

#endif
