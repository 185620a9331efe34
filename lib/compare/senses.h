/* What any healthy chip may make of the inputs: its flags, and how much it counts. */
#ifndef LIB_COMPARE_SENSES_H
#define LIB_COMPARE_SENSES_H

#include "gauge/rules.h"
#include "lib/compare/range.h"

/* Inputs that have stood for this long have run out every timer. */
#define SENSES_SETTLE_S 3.0
/* For this long, the chip's own step stands in for a temperature that the bench does not know. */
#define SENSES_STEP_LASTS_S 600.0

enum sensed {
    SENSED_CHGS,
    SENSED_MCV,
    SENSED_CR,
    SENSED_OVLD,
    SENSED_DR,
    SENSED_STEP,
    SENSED_COLD,
    SENSED_SB_UV,
    SENSED_COUNTS_PER_S,
    SENSED_COUNT
};

struct view {
    struct range of[SENSED_COUNT];
};

/* Inputs that stand for a time. */
struct hold {
    struct bq_inputs inputs;
    bool temp_known;
    bool missing; /* a gap: `inputs` means nothing */
};

/* What a hold does to a chip. All but the first three are flags. */
struct stretch {
    struct range gain, loss; /* counts of charge and of discharge */
    struct range decay;      /* the share of NAC that self-discharge takes */
    struct range ends_action, edv, edvf, freezing, removed, returned;
    bool surely_charged, surely_drawn; /* at least one count, with nothing against it since */
    double late_counts;                /* how far the chip's counting may lead or lag the inputs */
};

/* Running sums for the typical part. Counts are positive into the pack. */
struct odometer {
    double counts;
    double counts_per_uv; /* what each uV of offset would have added */
    double moved;         /* charge and discharge, both positive */
    double self;          /* self-discharge */
    double doubt;         /* how far off these may be, from factors and thresholds in doubt */
    double early_s;       /* time in which a chip, even a bad one, may have had its valid charge */
};

struct senses {
    const struct bq_chip *chip;
    struct bq_config config;
    struct range dmf, vts;
    bool has_inputs;
    struct hold last; /* the latest that was not a gap */

    /* The present view, and those of the last SENSING_LAG_S or more. */
    struct view now, recent, older;
    double recent_s;

    struct range chip_step; /* as the chip last gave it */
    double chip_step_age_s;

    /* For how long each of these has held. */
    double steady_s, in_gap_s, maybe_paused_s, paused_s, in_action_s;
    double no_overload_s, maybe_no_overload_s;
    double edv_s, edvf_s, removed_s, returned_s;
    double charged, drawn; /* sure counts since the other kind was last possible */
    double action_counts;  /* of the typical part */
    bool action_had_pause; /* one too short to end it by the rules, which are open there */

    struct odometer odometer;
};

/* Keeps what it knows of the inputs, unless the chip is another or has just been reset. */
void senses_start(struct senses *senses, const struct bq_gauge *emu, bool same_state);
void senses_reset(struct senses *senses);
/* `lmd` and `nac` are what the chip's may be. */
void senses_take(struct senses *senses, const struct hold *hold, double seconds, struct range lmd,
                 struct range nac, struct stretch *stretch);
/* With `lagging`, also what the chip may still be showing from a moment ago. */
struct range senses_get(const struct senses *senses, enum sensed what, bool lagging);

#endif
