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
    struct journal *journal;
    struct stimulus_state state;
    struct sampler_observer observer; /* for the source to start its sampler with */
    struct {
        struct servo *servo;
        struct command *waiting; /* for the pins to settle */
        int64_t time_us;         /* how far the model has been played */
        bool has_limited;        /* what plays has left the range, and that has been said */
    } dac;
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

    /* The rest may be NULL. It is opened before the source, and closed after it. */
    int (*open)(struct stimulus *stimulus, struct servo_front_end front_end, struct error *error);
    void (*close)(struct stimulus *stimulus);
    /* Plays on until this time, brings `state` up to date, and finishes a command that waited. */
    void (*service)(struct stimulus *stimulus, int64_t time_us, struct servo_front_end front_end);
    /* Leaves a real chip with nothing to count. A command that waited fails. */
    void (*rest)(struct stimulus *stimulus);
};

extern const struct stimulus_kind stimulus_dac;

void stimulus_init(struct stimulus *stimulus, const struct settings *settings,
                   struct mailbox *mailbox, struct model *model);
void stimulus_rest(struct stimulus *stimulus);
/* Refuses what a DAC, if there is one, cannot give. */
int stimulus_admit(const struct stimulus_state *state, const struct inputs_request *request,
                   struct error *error);
/* For a handler of a fatal signal. */
void stimulus_rest_now(void);

#endif
