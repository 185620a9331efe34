/*
 * What SR and SB should be when nothing real sets them: the simulated pack or a log, under whatever
 * the user holds. A stimulus acts on it, and the simulated source reads it.
 */
#ifndef DAEMON_BENCH_MODEL_H
#define DAEMON_BENCH_MODEL_H

#include "daemon/bench/command.h"
#include "daemon/bench/interlock.h"
#include "daemon/bench/journal.h"
#include "daemon/bench/model_replay.h"

struct model {
    enum pack_mode mode;
    bool held[INPUT_COUNT];
    int32_t held_values[INPUT_COUNT]; /* in the units of struct bq_inputs */
    bool lost;                        /* the simulated ADC is unplugged */
    struct model_replay replay;       /* with PACK_REPLAY */

    struct simulation simulation;
    struct pack pack; /* the one that is really there */
    struct sim_pack cells;
    struct sim_meter meter;
    enum output_role power;
    struct journal *journal;
};

struct model_sample {
    struct bq_inputs pins; /* of the pack's chip, as the ADC reads them; with no held temperature */
    struct bq_inputs at_chip; /* as that chip has them */
    bool in_gap;              /* of a log, which says nothing of this time */
    int64_t hold_us;          /* how much longer these stand, or NEVER */
};

void model_init(struct model *model, struct journal *journal);
void model_free(struct model *model);
/* New cells for this pack, as full as its gauge takes them to be, so that the two tell one story.
 */
void model_fit(struct model *model, const struct pack *pack, const struct bq_gauge *gauge);
/* The cells follow a change to the record or to `simulation`. A `charge` of NAN keeps theirs. */
void model_refit(struct model *model, const struct pack *record, double charge);
void model_set(struct model *model, const struct inputs_request *request);
/* Hands every input back to the simulated pack. */
void model_release(struct model *model, enum pack_mode mode);
void model_power(struct model *model, enum output_role power);
/* Takes over the log and its file. */
void model_play(struct model *model, const struct replay_request *request);

struct model_sample model_sample(struct model *model);
/* By no more than the last sample's `hold_us`. */
void model_advance(struct model *model, int64_t duration_us);

#endif
