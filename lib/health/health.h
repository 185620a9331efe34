/*
 * What has been shown of a chip since the last sync or power-on: one finding for each of its
 * functions. Plain data, for snapshots. The comparison fills it in.
 */
#ifndef LIB_HEALTH_HEALTH_H
#define LIB_HEALTH_HEALTH_H

#define HEALTH_TEXT_SIZE 256

enum health_state { HEALTH_UNTESTED, HEALTH_GOOD, HEALTH_FAULTY };

enum health_check {
    HEALTH_LINK,
    HEALTH_STRAPS,
    HEALTH_MEMORY, /* resets, and lost or stuck bits */
    HEALTH_CHARGE_COUNT,
    HEALTH_DISCHARGE_COUNT,
    HEALTH_OFFSET,
    HEALTH_FULL,
    HEALTH_EDV,
    HEALTH_LEARNING,
    HEALTH_SELF_DISCHARGE,
    HEALTH_TEMPERATURE,
    HEALTH_CHECK_COUNT
};

struct health_finding {
    enum health_state state;
    char text[HEALTH_TEXT_SIZE]; /* the evidence or, if untested, what would test it */
};

struct health {
    enum health_state state;
    char text[HEALTH_TEXT_SIZE]; /* the headline */
    struct health_finding checks[HEALTH_CHECK_COUNT];
};

/* Every check untested, for one `reason`. */
void health_clear(struct health *health, const char *reason);
/*
 * Sets the state and the headline from the checks: faulty if any is, with the text of `cause` if
 * that one is; good if a counting check is; and otherwise untested.
 */
void health_sum_up(struct health *health, enum health_check cause);
/* The chip is gone: what was good is untested, and says what had been shown. Faults stay. */
void health_suspend(struct health *health);
/* Nothing but the link can be judged, for this reason. */
void health_set_aside(struct health *health, const struct health_finding *link, const char *reason);
const char *health_state_name(enum health_state state); /* "untested", "good" or "faulty" */
const char *health_check_name(enum health_check check); /* "link", "charge_count", ... */

#endif
