/*
 * Every state that a healthy chip may be in. Where the tolerances leave it open whether something
 * has happened yet (EDV, a valid charge, full), both courses are kept, each with its own ranges for
 * the counters. Courses that agree on all such things merge, and readings strike out the rest.
 */
#ifndef LIB_COMPARE_COURSES_H
#define LIB_COMPARE_COURSES_H

#include "lib/compare/senses.h"

#define MAX_COURSES 192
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
    COUNTER_SLIP,    /* NAC's change since it was last read, other than by counting */
    COUNTER_GUESSED, /* a flag: DCR is still the guess made at a sync */
    COUNTER_COUNT
};

struct course {
    struct course_key {
        uint8_t flags;    /* LATCHED_FLAGS */
        uint8_t fullness; /* enum fullness */
        uint8_t charges;  /* valid charges more than the course with the fewest */
        bool valid;       /* this charge action has had its valid charge */
        bool removed, full_counted;
    } is;
    struct range of[COUNTER_COUNT]; /* NAC, DCR and SELF are good to FUZZ_COUNTS */
};

struct courses {
    unsigned count;
    bool overflowed; /* a course was lost for lack of room, so nothing can be judged */
    struct course at[MAX_COURSES];
};

/* `slop` is how many counts the chip may have been ahead of or behind `emu`. */
void courses_start(struct courses *courses, const struct bq_gauge *emu, bool same_state,
                   double slop);
/* SB is where the chip may or may not take the battery for removed. */
void courses_doubt_removal(struct courses *courses);
/* The chip took a write to NACH, LMD or RST. Returns whether it was reset, as a flag. */
struct range courses_write(struct courses *courses, const struct senses *senses,
                           enum bq_register_id id, uint8_t value, double slop);
void courses_take(struct courses *courses, const struct bq_rules *rules,
                  const struct bq_config *config, const struct stretch *stretch);

void courses_add(struct courses *courses, const struct course *course);
/* Adds the course once for each fullness that its NAC, good to `fuzz`, allows. */
void courses_add_placed(struct courses *courses, struct course course, double fuzz);
void courses_copy(struct courses *to, const struct courses *from);
bool courses_same(const struct courses *a, const struct courses *b);
bool courses_any_removed(const struct courses *courses);
struct range courses_hull(const struct courses *courses, enum counter counter);
void courses_widen(struct courses *courses, enum counter counter, struct range by);

struct course course_after_reset(const struct bq_config *config);
struct range course_full(const struct course *course);

#endif
