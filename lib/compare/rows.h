/* Judges one register, or one 16-bit counter, against the envelope, and learns from it. */
#ifndef LIB_COMPARE_ROWS_H
#define LIB_COMPARE_ROWS_H

#include "lib/compare/compare.h"
#include "lib/compare/envelope.h"

struct finding {
    struct compare_row row;
    const struct bq_register *reg; /* of a counter, its high byte */
    int64_t time_us;
    struct bq_inputs inputs;
    bool temp_known;    /* or else that of `inputs` is assumed */
    uint16_t read_mask; /* the bits that the reading has */
    uint8_t wrong_bits; /* in a register of flags or fields */
    bool from_history;  /* what is wrong depends on the past, not just on the present inputs */
    bool confirmed;     /* it is no passing misfit, as a late or damaged read may give */
    bool too_wide;      /* NAC fits, but so would almost anything */
};

/*
 * Takes `finding` with its `reg`, its `read_mask` and its row's name and values, and fills in the
 * rest. A value that fits strikes out the hypotheses that it does not fit. With `timing_s` above 0,
 * the reading is from a real wire, and that far from the inputs' time.
 */
void rows_judge(struct envelope *envelope, struct finding *finding, double timing_s);

#endif
