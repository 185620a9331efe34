/* Follows a chip from reading to reading: an envelope, and how far the readings bear it out. */
#ifndef LIB_COMPARE_TRACKER_H
#define LIB_COMPARE_TRACKER_H

#include "lib/compare/rows.h"

enum standing {
    STANDING_UNSYNCED, /* it started from a guess: nothing is held against the chip until they agree
                        */
    STANDING_ON_TRIAL, /* it started from the chip's registers, which no reading has yet borne out
                        */
    STANDING_FOLLOWING, /* they fit */
    STANDING_DIVERGED,  /* the last reading did not fit, with no excuse */
};

struct tracker {
    enum standing standing;
    const char *why_unsynced; /* with STANDING_UNSYNCED */
    int64_t since_us;         /* of its start */
    bool start_is_known;      /* so is which registers it started from */
    uint32_t guessed; /* bit n: register n was not read at the start, and a value was assumed */
    unsigned fits;    /* in a row, while it is in doubt */
    int64_t misfit_since_us[BQ_REGISTER_COUNT]; /* by register, or INT64_MAX */
    struct envelope envelope;                   /* last, for its copy */
};

/* One reading, judged. */
struct judgement {
    const struct compare_reading *reading;
    struct finding findings[BQ_REGISTER_COUNT];
    size_t count;
    int64_t first_us, last_us;
    double timing_s; /* how far its times may be from the inputs'; 0 if they are exact */
    bool echo; /* it may be the very reading that a sync took, with the sync's time put on it */

    bool undecided; /* something does not fit, but the inputs may not have caught up with it */
    bool history_misfits, inputs_misfit; /* by what the wrong registers depend on */
    bool too_wide;
    const char *doubt; /* why a misfit of history may be no fault of the chip's, or NULL */

    struct finding *nac;      /* NULL if it was not read */
    double nac_slack;         /* for timing in that reading */
    struct odometer odometer; /* at that moment */
};

/* Starts afresh from `gauge`, at the happenings' present. `why` is for STANDING_UNSYNCED. */
void tracker_start(struct tracker *tracker, const struct allowance *allowance,
                   const struct happenings *happenings, const struct bq_gauge *gauge,
                   enum standing standing, const char *why);
/* The registers that it has just started from lacked these: bit n is enum bq_register_id n. */
void tracker_forget(struct tracker *tracker, uint32_t absent);
void tracker_copy(struct tracker *to, const struct tracker *from);
/* Lists the reading's registers beside the emulation's, with their times. */
void judgement_begin(struct judgement *judgement, const struct bq_gauge *emu,
                     const struct compare_reading *reading);
/* The finding for this register, or NULL if it was not read. */
const struct finding *judgement_find(const struct judgement *judgement, enum bq_register_id id);
/* Judges each register at the time when it was read. */
void tracker_judge(struct tracker *tracker, const struct happenings *happenings,
                   struct judgement *judgement);
/* The reading's history fitted. True once readings have borne out the latest start or gap. */
bool tracker_bear_out(struct tracker *tracker, const struct judgement *judgement);

#endif
