/* What a register that does not fit is a symptom of. */
#ifndef LIB_COMPARE_MISFITS_H
#define LIB_COMPARE_MISFITS_H

#include "lib/compare/counter_exam.h"
#include "lib/compare/tracker.h"

/* What went before the reading. */
struct antecedents {
    const struct bq_registers *fitted; /* the last reading that did */
    bool was_qualified;                /* the chip has just shown EDV with VDQ */
    bool load_came_on;
    const struct rate_check *rate;
};

/* Notes the confirmed misfits; without `with_history`, only those of the present inputs. */
void misfits_note(const struct sitting *sitting, const struct judgement *judgement,
                  const struct antecedents *before, bool with_history);

#endif
