/*
 * All that a healthy chip may be at one moment. It follows the bench at a distance, through the
 * happenings, so that each register is judged at the very time when it was read.
 */
#ifndef LIB_COMPARE_ENVELOPE_H
#define LIB_COMPARE_ENVELOPE_H

#include "lib/compare/hypotheses.h"

/* A longer gap in the inputs needs a sync. */
#define MAX_GAP_S 30

struct envelope {
    int64_t time_us;
    uint64_t played; /* how many of the happenings it has wholly taken */
    struct bounds bounds;
    struct bq_registers fixed;    /* for PPD and PPU, which only the straps set */
    int64_t gap_end_us;           /* of the latest gap, or INT64_MIN */
    const char *lost;             /* why the hypotheses no longer cover a healthy chip, or NULL */
    struct hypotheses hypotheses; /* last, so that a copy can leave out those not in use */
};

void envelope_start(struct envelope *envelope, const struct allowance *allowance,
                    const struct bq_gauge *emu, bool same_state, int64_t now_us);
/* The start came from a reset over DQ, which may have left FULCNT, DMF and VTS as they were. */
void envelope_allow_kept(struct envelope *envelope, struct range dmf, struct range vts);
/* The start took these registers for known, and they are not: bit n is enum bq_register_id n. */
void envelope_forget(struct envelope *envelope, uint32_t absent);
void envelope_copy(struct envelope *to, const struct envelope *from);
/* Takes all the happenings up to and including `until_us`. */
void envelope_play(struct envelope *envelope, const struct happenings *happenings,
                   int64_t until_us);
/* The most that the chip can count in this time, at the latest rates. */
double envelope_counts_in(const struct envelope *envelope, double seconds);

#endif
