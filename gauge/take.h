/* What a count does. Like sense.h, it is inline, in count.c. */
#ifndef GAUGE_TAKE_H
#define GAUGE_TAKE_H

#include "gauge/sense.h"

static inline uint16_t add_up_to(uint16_t counter, uint64_t counts, uint16_t limit)
{
    return counts < (uint64_t)(limit - counter) ? (uint16_t)(counter + counts) : limit;
}

static inline unsigned take_valid_charge(struct bq_gauge *gauge, const struct drive *drive)
{
    const struct bq_rules *rules = gauge->chip->rules;
    struct bq_state *state = &gauge->state;
    const bool top_up = rules->top_up_counts_once &&
                        (uint32_t)state->nac * 100 > (uint32_t)bqi_full(state) * TOP_UP_PCT;
    const bool learns =
        bqi_may_learn(state->flags1) && !bqi_extra(state)->vdq_hidden && state->dcr >> 8;

    if (!top_up || !state->topped_up)
        state->cpi = (uint8_t)add_up_to(state->cpi, 1, UINT8_MAX);
    state->topped_up |= top_up;
    if (learns) {
        state->lmd = (uint8_t)(state->dcr >> 8);
        state->cpi = 0;
    }
    if (!chosen(drive, BQ_POINT_NACL_CLEARS))
        state->nac &= 0xFF00;
    if (state->flags1 & FLGS1_EDV && chosen(drive, BQ_POINT_AFTER_EDV) != AFTER_EDV_NAC_ZEROED)
        state->nac = 0;
    state->flags1 = (uint8_t)bqi_flags_at_valid_charge(rules, state->flags1, state->cpi, learns);
    bqi_note_nac(state, state->nac);
    return BQ_EVENT_VALID_CHARGE | (learns ? BQ_EVENT_LEARNED : 0);
}

static inline unsigned take_full(struct bq_state *state)
{
    state->dcr = 0;
    state->self_count = 0;
    state->flags1 &= ~FLGS1_BRP;
    if (state->full_counted)
        return 0;
    state->full_counted = true;
    state->fulls = add_up_to(state->fulls, 1, UINT8_MAX * FULLS_PER_FULCNT);
    return BQ_EVENT_FULL;
}

/* Whether the next count of charge clears NACL first. */
static inline bool turns_upward(const struct bq_state *state, const struct drive *drive)
{
    return chosen(drive, BQ_POINT_NACL_CLEARS) == NACL_CLEARS_AT_START &&
           !bqi_const_extra(state)->nacl_cleared;
}

static inline unsigned take_charge(struct bq_gauge *gauge, const struct drive *drive)
{
    struct bq_state *state = &gauge->state;
    unsigned events = 0;

    if (turns_upward(state, drive)) {
        bqi_extra(state)->nacl_cleared = true;
        state->nac &= 0xFF00;
        bqi_note_nac(state, state->nac);
    }
    if (state->nac < bqi_full(state))
        state->nac++;
    if (state->action_count < VALID_CHARGE_COUNT && ++state->action_count == VALID_CHARGE_COUNT)
        events = take_valid_charge(gauge, drive);
    if (state->nac == bqi_full(state) &&
        (state->action_count == VALID_CHARGE_COUNT ||
         chosen(drive, BQ_POINT_FULL_NEEDS) != FULL_NEEDS_VALID_CHARGE))
        events |= take_full(state);
    return events;
}

/* A count of real discharge then shows VDQ, in record_discharge(). */
static inline void lower_nac(struct bq_state *state, const struct drive *drive)
{
    if (state->nac == bqi_full(state)) {
        if (chosen(drive, BQ_POINT_VDQ_SETS) == VDQ_SETS_BY_DISCHARGE &&
            !(state->flags1 & FLGS1_VDQ))
            bqi_extra(state)->vdq_hidden = true;
        state->flags1 |= FLGS1_VDQ;
        state->dcr = 0;
        state->self_count = 0;
    }
    state->nac--;
    bqi_note_nac(state, state->nac);
}

static inline void raise_dcr(struct bq_state *state, const struct drive *drive, uint64_t counts)
{
    if (!chosen(drive, BQ_POINT_AFTER_EDV) || !(state->flags1 & FLGS1_EDV))
        state->dcr = add_up_to(state->dcr, counts, UINT16_MAX);
}

static inline void record_discharge(struct bq_state *state, const struct drive *drive,
                                    uint64_t counts)
{
    if (!counts)
        return;
    raise_dcr(state, drive, counts);
    if (chosen(drive, BQ_POINT_VDQ_SETS))
        bqi_extra(state)->vdq_hidden = false;
    /* Within a charge it is run_filter() that decides. */
    if (!state->action_us)
        state->full_counted = false;
}

static inline void record_self_discharge(struct bq_state *state, const struct drive *drive,
                                         uint64_t counts)
{
    raise_dcr(state, drive, counts);
    state->self_count = add_up_to(state->self_count, counts, SELF_COUNT_LIMIT);
    if (counts && state->self_count == SELF_COUNT_LIMIT)
        state->flags1 &= ~FLGS1_VDQ;
}

#endif
