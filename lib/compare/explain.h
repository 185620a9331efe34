/* Puts a divergence into one sentence: the numbers, and the likely cause. */
#ifndef LIB_COMPARE_EXPLAIN_H
#define LIB_COMPARE_EXPLAIN_H

#include "lib/compare/pace.h"
#include "lib/compare/rows.h"

struct evidence {
    const struct bq_gauge *emu;
    const struct bq_registers *dut;
    const struct pace *pace;
    const struct compare_report *report; /* for its estimates */
};

/* Of the findings that diverged, the one most likely to be the cause of the rest; or NULL. */
const struct finding *explain_choose(const struct evidence *evidence,
                                     const struct finding *findings, size_t count);
void explain(const struct evidence *evidence, const struct finding *finding,
             char text[COMPARE_TEXT_SIZE]);

#endif
