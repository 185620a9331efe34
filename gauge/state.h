/* What the library's files share about a gauge's state. Not installed. */
#ifndef GAUGE_STATE_H
#define GAUGE_STATE_H

#include "gauge/choices.h"

/*
 * One count, in the unit of the fractions. A rate is that unit a microsecond: for charge and
 * discharge, uV x counts per mVh x factor x RATE_SCALE. The scale makes self-discharge whole too.
 */
#define RATE_SCALE 1536
#define ONE_COUNT (UINT64_C(3600000000000) * FACTOR_ONE * RATE_SCALE)

#define CHOICE_BITS 2

/* In a trim's `reserved`: parts per million added to both dead bands. Not yet public. */
#define TRIM_DEAD_BAND_PPM 0

/*
 * What lives in a state's `reserved`, so that the installed header's types stay as they are. It is
 * all zeros with the default choices, but for `against_us`.
 */
struct __attribute__((may_alias)) bq_extra {
    uint64_t choices;    /* CHOICE_BITS for each point */
    uint32_t against_us; /* of discharge since the last charge, while the filter hides it */
    uint32_t refresh_us; /* since the flags were refreshed */
    uint8_t shown_flags1, shown_flags2; /* as they were then */
    uint8_t nacl_cleared;               /* counting has turned upward, and not down again */
    uint8_t vdq_hidden;                 /* only self-discharge has set VDQ */
    uint32_t fixed; /* a bit for each point whose choice is known to be the real chip's; no rule
                       reads it */
};

#define EXTRA_OFFSET 72

_Static_assert(EXTRA_OFFSET >= offsetof(struct bq_state, reserved) &&
                   EXTRA_OFFSET + sizeof(struct bq_extra) <= sizeof(struct bq_state),
               "it must lie within `reserved`");

static inline struct bq_extra *bqi_extra(struct bq_state *state)
{
    return (struct bq_extra *)((char *)state + EXTRA_OFFSET);
}

static inline const struct bq_extra *bqi_const_extra(const struct bq_state *state)
{
    return (const struct bq_extra *)((const char *)state + EXTRA_OFFSET);
}

static inline unsigned bqi_choice(uint64_t choices, enum bq_point_id id)
{
    return choices >> CHOICE_BITS * id & (BQ_MAX_CHOICES - 1);
}

static inline unsigned bqi_chosen(const struct bq_state *state, enum bq_point_id id)
{
    return bqi_choice(bqi_const_extra(state)->choices, id);
}

static inline void bqi_refresh_flags(struct bq_state *state)
{
    const bool held = bqi_chosen(state, BQ_POINT_FLAG_REFRESH);

    bqi_extra(state)->shown_flags1 = held ? state->flags1 & FLGS1_REFRESHED : 0;
    bqi_extra(state)->shown_flags2 = held ? state->flags2 : 0;
}

/* For a charge that was under way before the gauge could see it start. */
static inline void bqi_assume_nacl_cleared(struct bq_state *state)
{
    bqi_extra(state)->nacl_cleared =
        state->action_us && bqi_chosen(state, BQ_POINT_NACL_CLEARS) == NACL_CLEARS_AT_START;
}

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

bool bqi_choices_exist(const struct bq_chip *chip, uint64_t choices);
void bqi_reset(struct bq_gauge *gauge);
uint16_t bqi_cac(const struct bq_gauge *gauge);
uint16_t bqi_sae(const struct bq_gauge *gauge);
uint8_t bqi_gg(const struct bq_gauge *gauge);

#endif
