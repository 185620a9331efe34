/* A chip's health, from a log of its inputs and its registers. */
#ifndef LIB_REPLAY_JUDGE_H
#define LIB_REPLAY_JUDGE_H

#include "lib/compare/compare.h"
#include "lib/replay/replay.h"

/* Start it with the first group of members, and zeros. */
struct judge {
    struct replay replay;
    struct compare_allowances allowances; /* their timing is the log's to say */
    bool exact;      /* each row's current is known to be the mean until the next */
    bool temp_given; /* the wishes' temperature is known, and not only assumed */
    bool instants;   /* the log's ADC took those, and not means */
    double poll_s;   /* the longest that its logger repeats a register unread; NAN if not known */
    void (*progress)(const struct judge *judge, uint64_t bytes_read); /* or NULL */
    void *context;

    struct compare_report report; /* at the end */
    int64_t rows, readings, duration_us;
    int64_t sync_line;       /* of the last sync; 0 if there was none */
    int64_t unknown_us;      /* in which the current changed too often for the rows to tell it */
    int64_t repeats;         /* rows whose NAC may not have been read anew */
    int64_t samples_lost;    /* by the exported run */
    int64_t no_voltage_rows; /* of those with a current */
    uint32_t judged;         /* bit n: enum bq_register_id n was read */
    double volts;            /* the mean of the pack, or 0 */
    bool temp_known;         /* at some time */
    bool was_reset;          /* with no voltage to tell whether the cells had been out */
    bool chip_simulated;
    bool blind; /* the chip is real, and the inputs are simulated */
};

/* `log` must have been opened with the option `registers`. */
int judge_run(struct judge *judge, struct logfile *log, struct error *error);

#endif
