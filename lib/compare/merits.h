/* How a chip earns the checks that are not of its counting: by what it is seen to do rightly. */
#ifndef LIB_COMPARE_MERITS_H
#define LIB_COMPARE_MERITS_H

#include "lib/compare/counter_exam.h"
#include "lib/compare/tracker.h"

/* All zeros is a start. */
struct merits {
    double risen, fallen;   /* NAC's changes between readings that fitted */
    double last_fall;       /* with no inputs: the latest of those */
    uint16_t ones, zeros;   /* its bits that have been seen so */
    double overcharge;      /* counts that have flowed in since it reached full */
    double counts, seconds; /* the odometer's at the last reading */
    double clear_sb_uv;     /* when EDV was last seen clear */
    bool seemed_to_learn;   /* its registers have changed as they do at a learning */
    bool after_write;       /* the last reading is no guide to this one */
};

/* Says what would test each check. `alone` is for a bench with no inputs. */
void merits_advise(struct casebook *casebook, const struct terms *terms, bool alone);
/* Takes a reading that fitted, after `before`. */
void merits_take(struct merits *merits, const struct sitting *sitting,
                 const struct envelope *envelope, const struct judgement *judgement,
                 const struct bq_registers *before);
/* The part of that which needs no inputs. */
void merits_take_alone(struct merits *merits, struct casebook *casebook, const struct terms *terms,
                       const struct compare_reading *reading, const struct bq_registers *before);

#endif
