/*
 * The examination: from each judged reading to symptoms and merits, and so to the chip's health.
 * It asks only whether the chip is true to itself and its inputs, never what the emulation reads.
 */
#ifndef LIB_COMPARE_EXAM_H
#define LIB_COMPARE_EXAM_H

#include "lib/compare/counter_exam.h"
#include "lib/compare/merits.h"
#include "lib/compare/tracker.h"

/* Why the next reading is to be taken as it comes. */
enum lapse {
    LAPSE_NONE,
    LAPSE_OUTAGE, /* the chip did not answer for a while, and may be another */
    LAPSE_ADRIFT, /* its state is not known, as after a write to one side */
};

struct exam {
    struct terms terms;
    struct open_points points;
    struct casebook casebook;
    struct counter_exam counter;
    struct merits merits;

    enum lapse lapse;
    int64_t lapse_us; /* since when */
    bool was_away;    /* an outage has been part of it */
    struct written written;
    bool lmd_written;            /* since the start */
    bool just_reset;             /* by the bench, and it has yet to show its straps' LMD */
    struct bq_registers fitted;  /* the last reading that fitted, or was taken as it came */
    struct compare_reading last; /* the very last */
    bool has_last;
    bool checked; /* its values have been checked for sense */
    bool alone;   /* it came with no inputs */
    int64_t fitted_us;
    int64_t qualified_us; /* when the chip last showed EDV with VDQ */
    int64_t unloaded_us;  /* and when it was last read with no discharge */
};

/* `tracker` has just started from `emu`. */
void exam_start(struct exam *exam, const struct bq_gauge *emu, enum compare_origin origin,
                const struct tracker *tracker);
void exam_note_write(struct exam *exam, enum bq_register_id id);
void exam_note_reset(struct exam *exam);
void exam_note_lapse(struct exam *exam, enum lapse lapse, int64_t now_us);
/* True if the tracker has lost the chip, and must start again from this reading. */
bool exam_take(struct exam *exam, const struct tracker *tracker, const struct judgement *judgement);
/* A reading with no inputs to go by. */
void exam_take_alone(struct exam *exam, const struct compare_reading *reading, int64_t now_us);

#endif
