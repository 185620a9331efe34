/* What compare.c, judge.c and verdict.c share. */
#ifndef LIB_COMPARE_COMPARISON_H
#define LIB_COMPARE_COMPARISON_H

#include "lib/compare/pace.h"
#include "lib/compare/rows.h"

struct compare {
    struct compare_report report;
    struct compare_allowances allowances;
    double sense_mohm; /* 0 if it is not known */
    int64_t now_us;
    bool started;
    bool was_lagging;      /* the last reading came from a real wire */
    const char *unsynced;  /* why the two cannot be compared until they agree, or NULL */
    bool sync_unchecked;   /* no reading has yet borne the latest sync out */
    bool was_diverged;     /* at the last judgement */
    bool fitted_once;      /* while in doubt, the last reading fitted */
    uint32_t suspect_rows; /* bit n: row n did not fit the last reading */
    struct pace pace;
    struct log log;
    struct envelope envelope;
    struct envelope ahead; /* scratch */
};

struct judgement {
    const struct bq_gauge *emu;
    const struct compare_reading *reading;
    struct finding findings[BQ_REGISTER_COUNT];
    size_t count;
    int64_t first_us, last_us;
    bool lagging; /* the registers were read one by one, on a real wire */
    bool echo; /* it may be the very reading that the sync took, with the sync's time put on it */
    bool undecided; /* something does not fit, but the inputs may not have caught up with it */
    bool too_wide;
    const struct compare_row *nac;
    double nac_slack; /* for rounding and timing in that reading */
};

/* Follows the chip afresh from `emu`, but keeps the first divergence. */
void comparison_follow(struct compare *compare, const struct bq_gauge *emu, bool same_state,
                       int64_t now_us);
/* Turns the findings into the verdict and its explanation. */
void comparison_conclude(struct compare *compare, const struct judgement *judgement);

#endif
