/* The input bounds: what any healthy chip may make of the inputs, in flags and in counts. */
#ifndef LIB_COMPARE_BOUNDS_H
#define LIB_COMPARE_BOUNDS_H

#include "lib/compare/die.h"
#include "lib/compare/flow.h"
#include "lib/compare/odometer.h"
#include "lib/compare/views.h"

/* What a hold does to a chip. The ranges after the first three are flags. */
struct stretch {
    struct range gain, loss; /* counts of charge and of discharge */
    struct range decay;      /* the share of NAC that self-discharge takes */
    struct range ends_action, edv, edvf, freezing, removed, returned;
    bool pulsed;   /* the action may also end after this stretch's charge */
    bool turns_up; /* the first charge that may have counted since a discharge */
    bool surely_charged, surely_drawn; /* at least one count, with nothing against it since */
    double late_counts;                /* how far the chip's counting may lead or lag the inputs */
};

struct bounds {
    const struct allowance *allowance;
    const struct bq_chip *chip;
    struct bq_config config;
    struct range dmf, vts;
    bool has_inputs;
    struct hold last; /* the latest that was not a gap */
    struct die die;
    double gain; /* the error that the chip and the bench are allowed together, at present */

    struct view now;
    struct views past;

    /* For how long each of these has held. */
    double steady_s, in_gap_s, maybe_paused_s, paused_s, in_action_s, maybe_drawing_s, drawing_s;
    double undrawn_s; /* no discharge has been possible */
    double no_overload_s, maybe_no_overload_s;
    double above_edv_s; /* SB as the bench has it, without any dip that it cannot see */
    double below_edv_s, below_edvf_s;
    double charged, drawn; /* sure counts since the other kind was last possible */
    double action_counts;  /* sure counts since the action may last have ended */
    bool changing;    /* the last sample may be the mean of a current before and after a change */
    bool turned_down; /* there may have been a discharge, and no charge since */
    bool sb_unknown;  /* now or lately */
    bool surely_present; /* the battery is not out, nor just back */

    struct odometer odometer;
};

/* Keeps what it knows of the inputs, unless the chip is another or has just been reset. */
void bounds_start(struct bounds *bounds, const struct allowance *allowance,
                  const struct bq_gauge *emu, bool same_state);
/* The chip was reset, or may have been. `by_rst` is for a reset over DQ. */
void bounds_reset(struct bounds *bounds, bool surely, bool by_rst);
/* `lmd` and `nac` are what the chip's may be. */
void bounds_take(struct bounds *bounds, const struct hold *hold, double seconds, struct range lmd,
                 struct range nac, struct stretch *stretch);
/* What the chip may be showing. With `lagging`, its reading is of a moment ago. */
struct range bounds_get(const struct bounds *bounds, enum sensed what, bool lagging);
/* Inputs that have stood for this long have run out every timer. */
double bounds_settle_s(const struct bounds *bounds);

#endif
