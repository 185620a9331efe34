#include "lib/health/casebook.h"

#include <stdarg.h>
#include <stdio.h>

#include "lib/text/text.h"

/* A vague symptom waits this long for its cause; some only until the counter has been measured. */
#define WAIT_US 60000000
#define AMISS "Something is amiss, and the next minute will tell what."

/* What a symptom takes for granted, and what a fault upsets. */
enum {
    TYPE = 1 << 0,
    STRAPS = 1 << 1,
    READOUT = 1 << 2, /* NAC reads what the chip has counted */
    DISCHARGE = 1 << 3,
    CHARGE = 1 << 4,
    CURRENT = 1 << 5, /* the chip sees the current that the bench does */
    BANDS = 1 << 6,   /* and puts it in the right band, which decides whether it watches for EDV */
    HISTORY = 1 << 7, /* it is full, empty and charged when a healthy chip would be */
};

static const struct {
    unsigned needs, upsets;
    enum { PLAIN, UNLESS_COUNTING, ALWAYS } waits;
} symptoms[SYMPTOM_COUNT] = {
    [SYMPTOM_OTHER_CHIP] = {0, TYPE, PLAIN},
    [SYMPTOM_STRAPS] = {0, STRAPS | HISTORY, PLAIN},
    [SYMPTOM_LMD_ZERO] = {0, READOUT | HISTORY, PLAIN},
    [SYMPTOM_RESET] = {STRAPS, HISTORY, PLAIN},
    [SYMPTOM_STUCK_BIT] = {0, READOUT | HISTORY, PLAIN},
    [SYMPTOM_TEMPERATURE] = {0, HISTORY, PLAIN},
    [SYMPTOM_REVERSED] = {READOUT, DISCHARGE | CHARGE | CURRENT | BANDS | HISTORY, PLAIN},
    [SYMPTOM_DISCHARGE_STOPPED] = {READOUT | DISCHARGE, DISCHARGE | HISTORY, PLAIN},
    [SYMPTOM_CHARGE_STOPPED] = {READOUT | CHARGE, CHARGE | HISTORY, PLAIN},
    [SYMPTOM_EARLY_FULL] = {READOUT, CHARGE | HISTORY, PLAIN},
    [SYMPTOM_DISCHARGE_SCALE] = {STRAPS | READOUT | DISCHARGE,
                                 DISCHARGE | CURRENT | BANDS | HISTORY, PLAIN},
    [SYMPTOM_CHARGE_SCALE] = {STRAPS | READOUT | CHARGE, CHARGE | CURRENT | HISTORY, PLAIN},
    [SYMPTOM_OFFSET] = {READOUT | DISCHARGE | CHARGE, CURRENT | HISTORY, PLAIN},
    [SYMPTOM_SELF_DISCHARGE] = {STRAPS | READOUT | DISCHARGE, HISTORY, PLAIN},
    [SYMPTOM_DISCHARGE_GAIN] = {READOUT | DISCHARGE, CURRENT | HISTORY, PLAIN},
    [SYMPTOM_CHARGE_GAIN] = {READOUT | CHARGE, CURRENT | HISTORY, PLAIN},
    [SYMPTOM_EDV_EARLY] = {0, HISTORY, PLAIN},
    [SYMPTOM_EDV_MISSED] = {BANDS, HISTORY, PLAIN},
    [SYMPTOM_SB] = {0, HISTORY, PLAIN},
    [SYMPTOM_STUCK_FLAG] = {0, BANDS, PLAIN},
    [SYMPTOM_DIRECTION_FLAG] = {CURRENT, CURRENT, ALWAYS},
    [SYMPTOM_DEAD_BAND] = {CURRENT, CURRENT | HISTORY, UNLESS_COUNTING},
    [SYMPTOM_RATE_FLAG] = {STRAPS | READOUT | DISCHARGE | CHARGE | CURRENT | BANDS | HISTORY, 0,
                           ALWAYS},
    [SYMPTOM_CHANGED] = {STRAPS | READOUT, HISTORY, PLAIN},
    [SYMPTOM_LEAP] = {HISTORY, HISTORY, UNLESS_COUNTING},
    [SYMPTOM_OVERRUN] = {HISTORY, HISTORY, UNLESS_COUNTING},
    [SYMPTOM_LEARNING] = {HISTORY, HISTORY, UNLESS_COUNTING},
    [SYMPTOM_EDV_LATCH] = {HISTORY, HISTORY, ALWAYS},
    [SYMPTOM_DRIFT] = {HISTORY, HISTORY, ALWAYS},
    [SYMPTOM_TALLY] = {HISTORY, HISTORY, ALWAYS},
    [SYMPTOM_DERIVED] = {HISTORY, 0, ALWAYS},
};

__attribute__((format(printf, 4, 0))) static void write_down(struct casebook *casebook,
                                                             enum symptom symptom,
                                                             enum health_check check,
                                                             const char *format, va_list arguments)
{
    if (!casebook_has(casebook, symptom)) {
        casebook->of[symptom].time_us = casebook->now_us;
        casebook->of[symptom].premises = casebook->premises;
    }
    casebook->noted |= 1U << symptom;
    casebook->of[symptom].check = check;
    vsnprintf(casebook->of[symptom].text, HEALTH_TEXT_SIZE, format, arguments);
    casebook->changed = true;
}

void casebook_note(struct casebook *casebook, enum symptom symptom, enum health_check check,
                   const char *format, ...)
{
    va_list arguments;

    if (casebook_has(casebook, symptom))
        return;
    va_start(arguments, format);
    write_down(casebook, symptom, check, format, arguments);
    va_end(arguments);
}

void casebook_revise(struct casebook *casebook, enum symptom symptom, enum health_check check,
                     const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    write_down(casebook, symptom, check, format, arguments);
    va_end(arguments);
}

void casebook_withdraw(struct casebook *casebook, enum symptom symptom)
{
    casebook->changed |= casebook_has(casebook, symptom);
    casebook->noted &= ~(1U << symptom);
}

void casebook_set(struct casebook *casebook, enum health_check check, enum health_state state,
                  const char *format, ...)
{
    va_list arguments;

    casebook->otherwise[check].state = state;
    va_start(arguments, format);
    vsnprintf(casebook->otherwise[check].text, HEALTH_TEXT_SIZE, format, arguments);
    va_end(arguments);
    casebook->changed = true;
}

static void set_finding(struct health_finding *finding, enum health_state state, const char *text)
{
    finding->state = state;
    text_copy(finding->text, HEALTH_TEXT_SIZE, text);
}

void casebook_diagnose(struct casebook *casebook, struct health *health)
{
    enum health_check cause = HEALTH_CHECK_COUNT;
    unsigned upset = 0;

    if (!casebook->changed && (!casebook->due_us || casebook->now_us < casebook->due_us))
        return;
    casebook->changed = false;
    casebook->due_us = 0;
    for (size_t check = 0; check < HEALTH_CHECK_COUNT; check++)
        health->checks[check] = casebook->otherwise[check];
    for (enum symptom symptom = 0; symptom < SYMPTOM_COUNT; symptom++) {
        struct health_finding *finding = &health->checks[casebook->of[symptom].check];
        const int64_t due_us = casebook->of[symptom].time_us + WAIT_US;
        const bool waits =
            symptoms[symptom].waits == ALWAYS ||
            (symptoms[symptom].waits == UNLESS_COUNTING && !casebook_counts(casebook));
        const bool explained = (symptoms[symptom].needs | TYPE) & upset;

        if (!casebook_has(casebook, symptom))
            continue;
        upset |= symptoms[symptom].upsets;
        if (finding->state == HEALTH_FAULTY)
            continue;
        if (explained) {
            if (finding->state == HEALTH_UNTESTED)
                set_finding(finding, HEALTH_UNTESTED,
                            "This cannot be judged until the fault that was found is mended.");
        } else if (waits && casebook->now_us < due_us) {
            set_finding(finding, HEALTH_UNTESTED, AMISS);
            casebook->due_us =
                casebook->due_us && casebook->due_us < due_us ? casebook->due_us : due_us;
        } else {
            set_finding(finding, HEALTH_FAULTY, casebook->of[symptom].text);
            cause = cause == HEALTH_CHECK_COUNT ? casebook->of[symptom].check : cause;
        }
    }
    /* Meanwhile the chip is not to pass. */
    for (size_t check = HEALTH_CHARGE_COUNT; check <= HEALTH_DISCHARGE_COUNT; check++)
        if (casebook->due_us && cause == HEALTH_CHECK_COUNT)
            set_finding(&health->checks[check], HEALTH_UNTESTED, AMISS);
    health_sum_up(health, cause == HEALTH_CHECK_COUNT ? HEALTH_LINK : cause);
    if (casebook->gone)
        health_suspend(health);
}
