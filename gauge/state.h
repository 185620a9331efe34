/* What the library's files share about a gauge's state. Not installed. */
#ifndef GAUGE_STATE_H
#define GAUGE_STATE_H

#include "gauge/rules.h"

/*
 * One count, in the unit of the fractions. A rate is that unit a microsecond: for charge and
 * discharge, uV x counts per mVh x factor x RATE_SCALE. The scale makes self-discharge whole too.
 */
#define RATE_SCALE 1536
#define ONE_COUNT (UINT64_C(3600000000000) * FACTOR_ONE * RATE_SCALE)

static inline uint16_t bqi_full(const struct bq_state *state)
{
    return (uint16_t)(state->lmd << 8);
}

/* Once NAC has been below the top-up level, the next valid charge raises CPI again. */
static inline void bqi_note_nac(struct bq_state *state, uint32_t nac)
{
    if (state->topped_up && nac * 100 < (uint32_t)bqi_full(state) * TOP_UP_PCT)
        state->topped_up = false;
}

void bqi_reset(struct bq_gauge *gauge);
uint16_t bqi_cac(const struct bq_gauge *gauge);
uint16_t bqi_sae(const struct bq_gauge *gauge);
uint8_t bqi_gg(const struct bq_gauge *gauge);

#endif
