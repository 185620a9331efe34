/*
 * One step of a scenario, and what a kind of step is. To add a kind, define a struct step_kind in a
 * file of its own, and list it in kinds.c. Its `play` works the bench through play.h.
 */
#ifndef DAEMON_SCENARIOS_STEP_H
#define DAEMON_SCENARIOS_STEP_H

#include "daemon/scenarios/check.h"

#define STEP_MAX_ITEMS 32
#define STEP_TEXT_SIZE 240
#define STEP_MAX_KEYS 12

enum outcome { OUTCOME_PASSED, OUTCOME_FAILED, OUTCOME_ERROR };

struct play;

struct step {
    const struct step_kind *kind;
    char text[STEP_TEXT_SIZE]; /* the user's note, or else the step as it was written */
    struct words sentence;     /* what it does; the parser adds to it */
    enum target target;
    int64_t duration_us; /* how long it takes, at most; on a fast clock that thins the samples */
    size_t count;        /* of `commands` or `checks` */
    struct command *commands;
    struct check *checks;
    void *options; /* the kind's own */
};

/* What a step's parser works on. */
struct step_source {
    const struct snapshot *bench; /* as the step will find it */
    const json_t *object;         /* the whole step */
    json_t *value;                /* of its action's key */
    struct error *error;
};

struct step_kind {
    const char
        *keys[STEP_MAX_KEYS]; /* its action's key, then any others that it takes but "note" */
    bool needs_outputs;       /* it is an error if someone switches its charger or load off */
    bool is_check;            /* it counts towards the verdict */
    size_t options_size;      /* for step->options, which starts as zeros */
    /* Checks the step against the bench before the run begins. Changes nothing; 0 or -1. */
    int (*parse)(const struct step_source *source, struct step *step);
    enum outcome (*play)(struct play *play, const struct step *step);
};

/* For parsers. Each returns 0, or -1 with the source's error. */

/* Sets step->duration_us from the seconds in `key`, which must be there. */
int step_parse_duration(const struct step_source *source, const char *key, double least_s,
                        struct step *step);
/* Sets step->target from `key`, or to the emulation without it. */
int step_parse_target(const struct step_source *source, const char *key, struct step *step);
/* Refuses a bench with no chip, and sets step->target to both. */
int step_require_chip(const struct step_source *source, struct step *step);
/* For a step that switches it, and measures what follows. */
int step_require_output(const struct step_source *source, const char *name);
/* The action's value must be an object with 1 to STEP_MAX_ITEMS entries. */
int step_require_items(const struct step_source *source, const struct step *step);

/* Frees what the step holds, however far it was parsed. */
void step_clear(struct step *step);

#endif
