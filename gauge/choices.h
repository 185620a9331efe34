/*
 * What each choice of an open point comes to. The gauge and the comparison both take it from here.
 * Not installed.
 */
#ifndef GAUGE_CHOICES_H
#define GAUGE_CHOICES_H

#include "gauge/rules.h"

/* The choices that are not the default, by their place in points.c. */
enum { PAUSE_NONE = 1, PAUSE_UNLIMITED };
enum { SHORT_DISCHARGE_ENDS_CHARGE = 1 };
enum { FAST_START_NONE = 1 };
enum { NACL_CLEARS_AT_START = 1, NACL_CLEARS_NEVER };
enum { FULL_NEEDS_VALID_CHARGE = 1 };
enum { SELF_AT_FULL_RUNS = 1 };
enum { VDQ_SETS_BY_DISCHARGE = 1 };
enum { AFTER_EDV_DCR_STOPS = 1, AFTER_EDV_NAC_ZEROED }; /* DCR stops with both */
enum { BRP_CLEARS_AT_EDV = 1 };
enum { NAC_STOPS_AT_NACH_ZERO = 1 };
enum { SR_RANGE_CLIPS = 1 };
enum { REFRESH_1S = 1, REFRESH_3S };
enum { NACH_WRITE_KEEPS_VDQ = 1 };
enum { RST_NEEDS_NOTHING = 1 };
enum { RST_EXTRAS_KEPT = 1 };
enum { REMOVAL_100MV = 1, REMOVAL_250MV, REMOVAL_NO_RESET };
enum { READS_ONES = 1 };
enum { CAC_ROUNDS_NEAREST = 1 };
enum { SAE_VOLTAGE_PRESENT = 1 };
enum { GG_FROM_CACH = 1 };
enum { LED_LIGHTS_AT_HALF = 1 };
enum { OCTL_LIGHTS_WITH_ONE = 1 };
enum { DISP_TIED_LOW_DARK = 1 };
enum { DISP_HELD_LOW_4S = 1 };
enum { BUTTON_WHILE_HELD = 1 };

enum {
    /* Ten time constants of the filter at SR. Less discharge than this is no change of direction.
     */
    FILTER_US = 100000,
    SR_CLIP_UV = -300000,
    /* The flags that a slow refresh holds back, besides all of FLGS2. */
    FLGS1_REFRESHED = FLGS1_CHGS | FLGS1_MCV,
};

#define PAUSE_FOR_EVER (UINT32_MAX - 1)

/* Each of these takes the choice of the point that it names. */

/* CHARGE_PAUSE: the longest time without charge that an action survives. */
static inline uint32_t bqi_pause_us(unsigned choice)
{
    return choice == PAUSE_UNLIMITED ? PAUSE_FOR_EVER
           : choice == PAUSE_NONE    ? FILTER_US
                                     : ACTION_PAUSE_US;
}

/* FAST_START: for how long a new action counts as fast, whatever its rate. */
static inline uint32_t bqi_fast_start_us(unsigned choice)
{
    return choice == FAST_START_NONE ? 0 : FAST_START_US;
}

/* NACL_CLEARS: which count of an action is the valid charge. */
static inline unsigned bqi_valid_count(unsigned choice)
{
    return VALID_CHARGE_COUNT - (choice == NACL_CLEARS_AT_START);
}

/* NAC_STOPS: NAC loses nothing at or below this. */
static inline unsigned bqi_nac_floor(unsigned choice)
{
    return choice == NAC_STOPS_AT_NACH_ZERO ? UINT8_MAX : 0;
}

/* SR_RANGE: the lowest SR that the chip tells apart. */
static inline int32_t bqi_least_sr_uv(unsigned choice)
{
    return choice == SR_RANGE_CLIPS ? SR_CLIP_UV : -SR_LIMIT_UV;
}

/* FLAG_REFRESH: the time between refreshes; 0 for none. */
static inline uint32_t bqi_refresh_us(unsigned choice)
{
    return choice == REFRESH_3S ? 3000000 : choice == REFRESH_1S ? 1000000 : 0;
}

/* REMOVAL: the battery is out below the first, and back from the second. */
static inline int32_t bqi_removed_uv(unsigned choice)
{
    return choice == REMOVAL_250MV ? SB_REPLACED_UV : SB_REMOVED_UV;
}

static inline int32_t bqi_replaced_uv(unsigned choice)
{
    return choice == REMOVAL_100MV ? SB_REMOVED_UV : SB_REPLACED_UV;
}

/* BRP_CLEARS: whether EDV clears BRP; otherwise the valid charge after it does. */
static inline bool bqi_edv_clears_brp(const struct bq_rules *rules, unsigned choice)
{
    return rules->edv_clears_brp || choice == BRP_CLEARS_AT_EDV;
}

/* RST_NEEDS: whether RST = 80h resets a chip with this LMD. */
static inline bool bqi_rst_resets(const struct bq_rules *rules, unsigned choice, uint8_t lmd)
{
    return !lmd || !rules->reset_needs_lmd_0 || choice == RST_NEEDS_NOTHING;
}

/* ---- What an event makes of FLGS1 ---- */

/* EDV sets, at temperature step `step`. `brp_choice` is BRP_CLEARS's. */
static inline unsigned bqi_flags_at_edv(const struct bq_rules *rules, unsigned brp_choice,
                                        unsigned flags1, unsigned step)
{
    if (step < STEP_0_C)
        flags1 &= ~FLGS1_VDQ;
    if (bqi_edv_clears_brp(rules, brp_choice))
        flags1 &= ~FLGS1_BRP;
    return flags1 | FLGS1_EDV;
}

/* Whether a valid charge takes LMD from DCR, provided that DCR is 256 or more. */
static inline bool bqi_may_learn(unsigned flags1)
{
    return flags1 & FLGS1_EDV && flags1 & FLGS1_VDQ;
}

/* A valid charge, after which CPI is `cpi`. */
static inline unsigned bqi_flags_at_valid_charge(const struct bq_rules *rules, unsigned flags1,
                                                 unsigned cpi, bool learned)
{
    if (cpi >= CPI_INACCURATE)
        flags1 |= FLGS1_CI;
    if (learned)
        flags1 &= ~FLGS1_CI;
    if (flags1 & FLGS1_EDV && !rules->edv_clears_brp)
        flags1 &= ~FLGS1_BRP;
    return flags1 & ~(FLGS1_VDQ | FLGS1_EDV | FLGS1_EDVF);
}

#endif
