/* Puts a divergence into one sentence: the numbers, and the likely cause. */
#ifndef LIB_COMPARE_EXPLANATION_H
#define LIB_COMPARE_EXPLANATION_H

#include "lib/compare/counter_exam.h"
#include "lib/compare/rows.h"

struct evidence {
    const struct bq_gauge *emu;
    const struct terms *terms;
    const struct bq_registers *dut;
    const struct counter_exam *counter;
    const struct compare_report *report; /* for its estimates and health */
    bool one_sided;                      /* a write has reached one side only */
};

/* Of the findings that diverged, the one most likely to be the cause of the rest; or NULL. */
const struct finding *explanation_choose(const struct evidence *evidence,
                                         const struct finding *findings, size_t count);
void explanation_write(const struct evidence *evidence, const struct finding *finding,
                       char text[COMPARE_TEXT_SIZE]);

#endif
