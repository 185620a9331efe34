/* What acts on the pack or the chip's pins: a table of operations for each kind. */
#ifndef DAEMON_BENCH_STIMULUS_H
#define DAEMON_BENCH_STIMULUS_H

#include "daemon/bench/mailbox.h"
#include "daemon/bench/model.h"

struct stimulus {
    const struct stimulus_kind *kind;
    const struct settings *settings;
    struct mailbox *mailbox;
    struct model *model;
};

struct stimulus_kind {
    bool sets_pins;    /* it can hold SR and SB, and play the simulated pack or a log */
    bool models_power; /* the charger and the load act on the simulated pack, and not on lines */
    /* Returns as a command's handler does. The request has been checked against `sets_pins`. */
    int (*set)(struct stimulus *stimulus, struct command *command);
    /* Only with `sets_pins`. */
    void (*play)(struct stimulus *stimulus, const struct replay_request *request);
    /* The charger or the load is now on, or neither. */
    void (*power)(struct stimulus *stimulus, enum output_role power);
    /* Forgets all that was asked of it, for a run that must not depend on what came before. */
    void (*clear)(struct stimulus *stimulus);
};

void stimulus_init(struct stimulus *stimulus, const struct settings *settings,
                   struct mailbox *mailbox, struct model *model);

#endif
