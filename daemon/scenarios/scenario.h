/* A run as the user asked for it: a scenario's steps, or a plain recording. */
#ifndef DAEMON_SCENARIOS_SCENARIO_H
#define DAEMON_SCENARIOS_SCENARIO_H

#include "daemon/scenarios/check.h"

#define SCENARIO_MAX_STEPS 1000
#define STEP_MAX_ITEMS 32
#define STEP_TEXT_SIZE 240

enum step_type { STEP_COMMANDS, STEP_WAIT, STEP_EXPECT, STEP_UNTIL, STEP_COMPARE, STEP_OFFSET };

struct step {
    enum step_type type;
    const char *action; /* its key in the file */
    char text[STEP_TEXT_SIZE];
    enum target target;
    int64_t duration_us; /* to wait, at most or exactly */
    enum compare_verdict verdict;
    bool throughout; /* a divergence since the last sync counts, even if it has passed */
    size_t count;    /* of `commands` or `checks` */
    struct command *commands;
    struct check *checks;
};

struct scenario {
    struct run_request run;
    size_t step_count; /* 0 for a recording */
    struct step *steps;
};

/* Checks all of it against what `bench` is and has. An error names the step. */
struct scenario *scenario_parse(const struct snapshot *bench, const json_t *body,
                                struct error *error);
void scenario_free(struct scenario *scenario); /* takes NULL */

/* step.c */
int step_parse(const struct snapshot *bench, const json_t *value, struct step *step,
               struct error *error);
bool step_is_check(const struct step *step);

#endif
