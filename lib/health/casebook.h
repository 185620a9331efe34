/*
 * All that a chip has shown, for and against it, and the diagnosis. A fault has many symptoms, and
 * they come in any order, so each is kept, and only those that nothing else explains are blamed.
 */
#ifndef LIB_HEALTH_CASEBOOK_H
#define LIB_HEALTH_CASEBOOK_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/health/health.h"

/* Causes before their effects. Of a pair, discharge is first. */
enum symptom {
    SYMPTOM_OTHER_CHIP,
    SYMPTOM_STRAPS,
    SYMPTOM_LMD_ZERO,
    SYMPTOM_RESET,
    SYMPTOM_STUCK_BIT,
    SYMPTOM_TEMPERATURE,
    SYMPTOM_REVERSED,
    SYMPTOM_DISCHARGE_STOPPED,
    SYMPTOM_CHARGE_STOPPED,
    SYMPTOM_EARLY_FULL,
    SYMPTOM_DISCHARGE_SCALE, /* it sees quite another current */
    SYMPTOM_CHARGE_SCALE,
    SYMPTOM_OFFSET,
    SYMPTOM_SELF_DISCHARGE,
    SYMPTOM_DISCHARGE_GAIN,
    SYMPTOM_CHARGE_GAIN,
    SYMPTOM_EDV_EARLY,
    SYMPTOM_EDV_MISSED,
    SYMPTOM_SB,
    SYMPTOM_STUCK_FLAG,
    SYMPTOM_DIRECTION_FLAG,
    SYMPTOM_DEAD_BAND,
    SYMPTOM_RATE_FLAG,
    SYMPTOM_CHANGED, /* a register, by itself */
    SYMPTOM_LEAP,
    SYMPTOM_OVERRUN,
    SYMPTOM_LEARNING,
    SYMPTOM_EDV_LATCH,
    SYMPTOM_DRIFT,
    SYMPTOM_TALLY,
    SYMPTOM_DERIVED,
    SYMPTOM_COUNT
};

/* All zeros is empty. */
struct casebook {
    uint32_t noted; /* bit n: enum symptom n */
    struct {
        enum health_check check;
        int64_t time_us;
        uint32_t premises; /* as they were when it was noted */
        char text[HEALTH_TEXT_SIZE];
    } of[SYMPTOM_COUNT];
    struct health_finding otherwise[HEALTH_CHECK_COUNT]; /* each check, but for its symptoms */

    int64_t now_us;
    uint32_t premises; /* bits of the caller's, for what it takes for granted */
    bool gone;         /* the chip has stopped answering, and has not been seen to be back */
    bool changed;      /* since the last diagnosis */
    int64_t due_us;    /* when a symptom will have waited long enough for its cause; 0 for none */
};

static inline bool casebook_has(const struct casebook *casebook, enum symptom symptom)
{
    return casebook->noted >> symptom & 1;
}

static inline bool casebook_passed(const struct casebook *casebook, enum health_check check)
{
    return casebook->otherwise[check].state == HEALTH_GOOD;
}

/* Whether the counter has been seen to work. */
static inline bool casebook_counts(const struct casebook *casebook)
{
    return casebook_passed(casebook, HEALTH_CHARGE_COUNT) ||
           casebook_passed(casebook, HEALTH_DISCHARGE_COUNT);
}

/* Keeps a symptom's first words. */
__attribute__((format(printf, 4, 5))) void casebook_note(struct casebook *casebook,
                                                         enum symptom symptom,
                                                         enum health_check check,
                                                         const char *format, ...);
/* Replaces them, as the figures get better. */
__attribute__((format(printf, 4, 5))) void casebook_revise(struct casebook *casebook,
                                                           enum symptom symptom,
                                                           enum health_check check,
                                                           const char *format, ...);
/* It has turned out to be another symptom. */
void casebook_withdraw(struct casebook *casebook, enum symptom symptom);
/* What the check is if no symptom speaks against it: the evidence, or what would test it. */
__attribute__((format(printf, 4, 5))) void casebook_set(struct casebook *casebook,
                                                        enum health_check check,
                                                        enum health_state state, const char *format,
                                                        ...);
/* Brings `health` up to the casebook's `now_us`. It is quick if nothing has changed. */
void casebook_diagnose(struct casebook *casebook, struct health *health);

#endif
