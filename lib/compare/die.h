/* The chip's temperature: its own step wherever readings give it, and else the thermometer. */
#ifndef LIB_COMPARE_DIE_H
#define LIB_COMPARE_DIE_H

#include "lib/compare/allowance.h"
#include "lib/compare/happenings.h"

/* With no thermometer, the chip's last step and its neighbours stand for this long. */
#define DIE_STEP_LASTS_S 600.0

/* All zeros knows nothing. */
struct die {
    bool was_read;
    bool astray;                /* the last step was not one that the thermometer allows */
    int step, earlier_step;     /* as last read, and before it last changed */
    double age_s, change_age_s; /* since each of those */
    double thermometer_mc;      /* at that reading */

    /* Up to the coming reading, and a moment more. */
    double bridge_s;
    struct range bridge_steps, bridge_mc;
};

struct warmth {
    struct range sensed_mc, step; /* what the chip may take it for */
    struct range expected_step;   /* by the thermometer alone */
    double gain;                  /* the further gain error that the data sheet allows there */
};

/* The chip will read `step` in `seconds`, when the inputs are about `then`. */
void die_foresee(struct die *die, int step, const struct hold *then, double seconds);
/* It has now. */
void die_note_step(struct die *die, int step, const struct hold *now, bool astray);
struct warmth die_take(struct die *die, const struct allowance *allowance, const struct hold *hold,
                       double seconds);

#endif
