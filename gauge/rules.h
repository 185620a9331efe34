/* What differs from chip to chip, and the numbers that all share. Not installed. */
#ifndef GAUGE_RULES_H
#define GAUGE_RULES_H

#include "gauge/bqgauge.h"

#define BQ_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* A flag has the same place on every chip that has it. */
enum {
    FLGS1_CHGS = 0x80,
    FLGS1_BRP = 0x40,
    FLGS1_MCV = 0x20, /* or BRM */
    FLGS1_CI = 0x10,
    FLGS1_VDQ = 0x08,
    FLGS1_EDV = 0x02, /* or EDV1 */
    FLGS1_EDVF = 0x01,
    FLGS2_CR = 0x80,
    FLGS2_DR = 0x70,
    FLGS2_DR_SHIFT = 4,
    FLGS2_OVLD = 0x01,
    TMPGG_TMP = 0xF0,
    TMPGG_TMP_SHIFT = 4,
    TMPGG_GG = 0x0F,
    OCTL_OCE = 0x01,
    OCTL_SEG1 = 0x04,
    RST_RESET = 0x80,
    PROG_PINS = 6, /* the chip's first pins, which PPD and PPU show from bit 0 */
};

enum {
    SR_LIMIT_UV = 2000000,
    SB_SCALE_UV = 2400000, /* of VSB, VTS and SAE */
    SB_STEP_UV = SB_SCALE_UV / 256,
    SB_REMOVED_UV = 100000,
    SB_REPLACED_UV = 250000,
    FAST_RATE = 7200000, /* 2 counts/s, in uV x counts per mVh */
    FAST_START_US = 1000000,
    ACTION_PAUSE_US = 2000000,
    BUTTON_US = 4000000,
    VALID_CHARGE_COUNT = 257,
    SELF_COUNT_LIMIT = 4096,
    CPI_INACCURATE = 64,
    FULLS_PER_FULCNT = 16,
    TOP_UP_PCT = 94,
    FACTOR_ONE = 20, /* every factor is a multiple of 0.05, and is kept in those */
};

/* Temperature steps, by their lower edge. */
enum {
    STEP_MINUS_20_C = 2,
    STEP_0_C = 4,
    STEP_10_C = 5,
    STEP_70_C = 11,
    STEP_COUNT = 13,
};

/* One row of a table of straps. Where a member of `sets` is 0, another table decides it. */
struct bq_strap_row {
    uint8_t levels[BQ_MAX_PINS]; /* for each pin, the bits of the levels that match; 0 is any */
    struct bq_config sets;
};

struct bq_strap_table {
    const struct bq_strap_row *rows;
    size_t count;
};

#define BQ_MAX_STRAP_TABLES 4

/* How far below and above the typical figure the data sheet lets a threshold lie. */
struct bq_spread {
    int32_t below_uv, above_uv;
};

struct bq_band {
    int32_t start; /* in uV, or in thousandths of C with bands_follow_lmd */
    struct bq_spread spread;
};

/* The divisors that make CAC of NAC. */
struct bq_anode {
    uint8_t rate_factor; /* from the first rate band up */
    uint8_t temp_factor[STEP_COUNT];
};

struct bq_rules {
    struct bq_strap_table straps[BQ_MAX_STRAP_TABLES]; /* each must have a row that matches */

    int32_t charge_uv, discharge_uv; /* VSRQ and VSRD; on a chip with DMF, at a DMF of 1 */
    uint8_t reset_dmf;               /* 1 on a chip without it */
    uint8_t trickle_factor[STEP_COUNT], fast_factor[STEP_COUNT];
    bool has_cr;

    /* A discharge's level is the number of these bands that it reaches. */
    struct bq_band bands[BQ_MAX_BANDS];
    uint8_t band_count;
    bool bands_follow_lmd;
    uint8_t top_dr; /* DR is the level, up to this */
    uint8_t overload_level;
    uint8_t discharge_factor[BQ_MAX_BANDS + 1]; /* by level */
    bool cold_discharge;
    uint32_t blind_us;  /* EDV is not watched for this long after an overload */
    bool overload_held; /* OVLD stays set meanwhile */

    int32_t edv_uv;      /* unless VTS sets it */
    uint8_t reset_vts;   /* 0 on a chip without it */
    int32_t edvf_gap_uv; /* below EDV1; 0 on a chip without EDVF */
    struct bq_spread edv_spread;
    int32_t mcv_uv; /* 0 on a chip without the flag */
    struct bq_spread mcv_spread;
    bool detects_removal;
    bool mcv_is_removal; /* the flag is BRM */

    bool edv_clears_brp; /* else the valid charge after it does */
    bool top_up_counts_once;
    bool reset_needs_lmd_0;
    bool nac_within_lmd;     /* the data sheet forbids writing NAC above LMD */
    bool nacl_clearing_open; /* the data sheet does not say that a valid charge clears NACL */

    int32_t cold_hysteresis_mc;
    const struct bq_anode *coke, *graphite;    /* NULL on a chip without CAC */
    int32_t show_charge_uv, show_discharge_uv; /* the least that wakes the display */
    bool disp_low_stays_on;
    bool blinks_when_low;
};

static inline int64_t bqi_clamp(int64_t value, int64_t low, int64_t high)
{
    return value < low ? low : value > high ? high : value;
}

static inline unsigned bqi_temp_step(int64_t temp_mc)
{
    return (uint32_t)(bqi_clamp(temp_mc, -40000, 80000) + 40000) / 10000;
}

/* Self-discharge in quarters of its rate at 20 to 30 C. */
static inline uint32_t bqi_self_weight(unsigned step)
{
    return 1U << (bqi_clamp(step, STEP_0_C, STEP_70_C) - STEP_0_C);
}

static inline unsigned bqi_discharge_factor(const struct bq_rules *rules, unsigned level,
                                            unsigned step)
{
    if (level == 0 && step < STEP_10_C && rules->cold_discharge)
        return FACTOR_ONE + STEP_10_C - step;
    return rules->discharge_factor[level];
}

static inline int32_t bqi_edv_uv(const struct bq_rules *rules, uint8_t vts)
{
    return rules->reset_vts ? vts * SB_STEP_UV : rules->edv_uv;
}

#endif
