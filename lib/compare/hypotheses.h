/*
 * Every state that a healthy chip may be in. Where the tolerances leave it open whether something
 * has happened yet (EDV, a valid charge, full), both hypotheses are kept, each with its own ranges
 * for the counters. Hypotheses that agree on all such things merge, and readings strike out the
 * rest.
 */
#ifndef LIB_COMPARE_HYPOTHESES_H
#define LIB_COMPARE_HYPOTHESES_H

#include "lib/compare/bounds.h"

#define MAX_HYPOTHESES 256
#define LATCHED_FLAGS (FLGS1_BRP | FLGS1_CI | FLGS1_VDQ | FLGS1_EDV | FLGS1_EDVF)

enum fullness { BELOW_FULL, AT_FULL, ABOVE_FULL };

enum counter {
    COUNTER_NAC,
    COUNTER_DCR,    /* at full: what has drained towards the first lost count */
    COUNTER_SELF,   /* self-discharge since full */
    COUNTER_ACTION, /* charge towards a valid charge */
    COUNTER_LMD,
    COUNTER_CPI,
    COUNTER_FULLS,
    COUNTER_LEARNED, /* a flag: LMD has been learned, from a DCR that was well known */
    COUNTER_GUESSED, /* a flag: DCR is still the guess made at a sync */
    COUNTER_COUNT
};

struct hypothesis {
    struct hypothesis_key {
        uint8_t flags;    /* LATCHED_FLAGS */
        uint8_t fullness; /* enum fullness */
        uint8_t charges;  /* valid charges more than the hypothesis with the fewest */
        bool valid;       /* this charge action has had its valid charge */
        bool emptied;     /* NAC was zeroed as EDV set */
        bool removed, full_counted;
        uint8_t unused; /* so that keys compare as one word */
    } is;
    struct range of[COUNTER_COUNT]; /* NAC, DCR and SELF are good to FUZZ_COUNTS */
};

struct hypotheses {
    unsigned count;
    bool overflowed; /* a hypothesis was lost for lack of room, so nothing can be judged */
    struct hypothesis at[MAX_HYPOTHESES];
};

/* `slop` is how many counts the chip may have been ahead of or behind `emu`. */
void hypotheses_start(struct hypotheses *hypotheses, const struct allowance *allowance,
                      const struct bq_gauge *emu, bool same_state, double slop);
/* The start took these registers for known, and they are not: bit n is enum bq_register_id n. */
void hypotheses_forget(struct hypotheses *hypotheses, uint32_t absent, double slop);
/* SB is where the chip may or may not take the battery for removed. */
void hypotheses_doubt_removal(struct hypotheses *hypotheses);
/* The chip took a write to NACH, LMD or RST. Returns whether it was reset, as a flag. */
struct range hypotheses_write(struct hypotheses *hypotheses, const struct bounds *bounds,
                              enum bq_register_id id, uint8_t value, double slop);
/* In transitions.c. */
void hypotheses_take(struct hypotheses *hypotheses, const struct bounds *bounds,
                     const struct stretch *stretch);

void hypotheses_clear(struct hypotheses *hypotheses);
void hypotheses_add(struct hypotheses *hypotheses, const struct hypothesis *hypothesis);
/* Adds the hypothesis once for each fullness that its NAC, good to `fuzz`, allows. */
void hypotheses_add_placed(struct hypotheses *hypotheses, struct hypothesis hypothesis,
                           double fuzz);
void hypotheses_copy(struct hypotheses *to, const struct hypotheses *from);
bool hypotheses_same(const struct hypotheses *a, const struct hypotheses *b);
bool hypotheses_any_removed(const struct hypotheses *hypotheses);
struct range hypotheses_hull(const struct hypotheses *hypotheses, enum counter counter);

struct hypothesis hypothesis_after_reset(const struct bq_config *config);

static inline struct range hypothesis_full(const struct hypothesis *hypothesis)
{
    return range_times(hypothesis->of[COUNTER_LMD], range_at(PAGE_COUNTS));
}

/* Whether more than self-discharge has surely left since full. */
static inline bool hypothesis_surely_drawn(const struct hypothesis *hypothesis)
{
    return hypothesis->of[COUNTER_DCR].low - hypothesis->of[COUNTER_SELF].high > FUZZ_COUNTS;
}

#endif
