/* A gauge as the bus sees it: power-on, reset, and reads and writes of its registers. */
#include "gauge/state.h"

#define POWER_ON_TEMP_MC 25000

_Static_assert(sizeof(struct bq_state) == 128, "the size is part of the library's interface");

void bqi_reset(struct bq_gauge *gauge)
{
    const struct bq_rules *rules = gauge->chip->rules;
    const struct bq_state before = gauge->state;

    gauge->state = (struct bq_state){
        .nac = gauge->config.full_on_reset ? gauge->config.pfc : 0,
        .lmd = (uint8_t)(gauge->config.pfc >> 8),
        .flags1 = FLGS1_BRP | FLGS1_CI,
        .dmf = rules->reset_dmf,
        .vts = rules->reset_vts,
        .batid = before.batid,
        /* These tell of the world outside, which a reset does not change. */
        .sb_uv = before.sb_uv,
        .temp_step = before.temp_step,
        .cold = before.cold,
        .removed = before.removed,
        .button_us = before.button_us,
    };
    bqi_extra(&gauge->state)->choices = bqi_const_extra(&before)->choices;
    bqi_extra(&gauge->state)->fixed = bqi_const_extra(&before)->fixed;
}

static unsigned write_rst(struct bq_gauge *gauge, uint8_t value)
{
    struct bq_state *state = &gauge->state;
    const struct bq_state before = *state;

    if (value != RST_RESET ||
        !bqi_rst_resets(gauge->chip->rules, bqi_chosen(state, BQ_POINT_RST_NEEDS), state->lmd))
        return 0;
    bqi_reset(gauge);
    if (bqi_chosen(state, BQ_POINT_RST_EXTRAS) == RST_EXTRAS_KEPT) {
        state->fulls = before.fulls;
        state->dmf = before.dmf;
        state->vts = before.vts;
    }
    return BQ_EVENT_RESET;
}

bool bq_gauge_init(struct bq_gauge *gauge, const struct bq_chip *chip,
                   const struct bq_straps *straps)
{
    struct bq_gauge fresh = {.chip = chip, .straps = *straps};

    if (!bq_chip_configure(chip, straps, &fresh.config))
        return false;
    fresh.state.temp_step = (uint8_t)bqi_temp_step(POWER_ON_TEMP_MC);
    bqi_reset(&fresh);
    /* To the chip, DISP tied low goes low at power-on. DISP is every chip's last pin. */
    if (straps->level[chip->pin_count - 1] == BQ_LEVEL_L)
        bq_gauge_press(&fresh);
    *gauge = fresh;
    return true;
}

const char *bq_event_name(enum bq_event event)
{
    static const char *const names[BQ_EVENT_COUNT] = {"valid_charge", "learned", "full",
                                                      "edv",          "edvf",    "reset"};

    for (unsigned bit = 0; bit < BQ_EVENT_COUNT; bit++)
        if (event == 1U << bit)
            return names[bit];
    return "unknown";
}

static unsigned pins_at(const struct bq_gauge *gauge, enum bq_level level)
{
    unsigned bits = 0;

    for (unsigned pin = 0; pin < PROG_PINS; pin++)
        bits |= (unsigned)(gauge->straps.level[pin] == level) << pin;
    return bits;
}

static unsigned flags1_of(const struct bq_state *state)
{
    const struct bq_extra *extra = bqi_const_extra(state);
    const unsigned flags1 = extra->vdq_hidden ? state->flags1 & ~FLGS1_VDQ : state->flags1;

    if (!bqi_chosen(state, BQ_POINT_FLAG_REFRESH))
        return flags1;
    return (flags1 & ~FLGS1_REFRESHED) | (extra->shown_flags1 & FLGS1_REFRESHED);
}

/* The caller keeps the low byte. */
static unsigned value_of(const struct bq_gauge *gauge, enum bq_register_id id)
{
    const struct bq_state *state = &gauge->state;

    switch (id) {
    case BQ_FLGS1:
        return flags1_of(state);
    case BQ_TMPGG:
        return (unsigned)state->temp_step << TMPGG_TMP_SHIFT | bqi_gg(gauge);
    case BQ_NACH:
        return state->nac >> 8;
    case BQ_NACL:
        return state->nac;
    case BQ_BATID:
        return state->batid;
    case BQ_LMD:
        return state->lmd;
    case BQ_FLGS2:
        return bqi_chosen(state, BQ_POINT_FLAG_REFRESH) ? bqi_const_extra(state)->shown_flags2
                                                        : state->flags2;
    case BQ_PPD:
        return pins_at(gauge, BQ_LEVEL_L);
    case BQ_PPU:
        return pins_at(gauge, BQ_LEVEL_H);
    case BQ_CPI:
        return state->cpi;
    case BQ_DMF:
        return state->dmf;
    case BQ_FULCNT:
        return state->fulls / FULLS_PER_FULCNT;
    case BQ_VSB:
        return state->sb_uv < SB_SCALE_UV ? state->sb_uv / SB_STEP_UV : UINT8_MAX;
    case BQ_VTS:
        return state->vts;
    case BQ_CACH:
        return bqi_cac(gauge) >> 8;
    case BQ_CACL:
        return bqi_cac(gauge);
    case BQ_SAEH:
        return bqi_sae(gauge) >> 8;
    case BQ_SAEL:
        return bqi_sae(gauge);
    default:
        return 0;
    }
}

static uint8_t read_register(const struct bq_gauge *gauge, const struct bq_register *reg)
{
    const bool ones = bqi_chosen(&gauge->state, BQ_POINT_UNUSED_BITS) == READS_ONES;

    return (uint8_t)((value_of(gauge, reg->id) & reg->used_mask) | (ones ? ~reg->used_mask : 0));
}

uint8_t bq_gauge_read(const struct bq_gauge *gauge, uint8_t address)
{
    const struct bq_register *reg = bq_chip_register_at(gauge->chip, address);

    if (reg && reg->readable)
        return read_register(gauge, reg);
    return bqi_chosen(&gauge->state, BQ_POINT_UNKNOWN_ADDRESSES) == READS_ONES ? UINT8_MAX : 0;
}

void bq_gauge_registers(const struct bq_gauge *gauge, struct bq_registers *registers)
{
    const struct bq_chip *chip = gauge->chip;

    *registers = (struct bq_registers){0};
    for (size_t i = 0; i < chip->register_count; i++)
        if (chip->registers[i].readable)
            registers->value[chip->registers[i].id] = read_register(gauge, &chip->registers[i]);
}

unsigned bq_gauge_write(struct bq_gauge *gauge, uint8_t address, uint8_t value)
{
    const struct bq_register *reg = bq_chip_register_at(gauge->chip, address);
    struct bq_state *state = &gauge->state;

    if (!reg || !reg->writable)
        return 0;
    switch (reg->id) {
    case BQ_NACH:
        state->nac = (uint16_t)(value << 8 | (state->nac & 0xFF));
        if (bqi_chosen(state, BQ_POINT_NACH_WRITE) != NACH_WRITE_KEEPS_VDQ)
            state->flags1 &= ~FLGS1_VDQ;
        break;
    case BQ_BATID:
        state->batid = value;
        break;
    case BQ_LMD:
        state->lmd = value;
        break;
    case BQ_OCTL:
        state->octl = value;
        break;
    case BQ_DMF:
        if (value)
            state->dmf = value;
        break;
    case BQ_VTS:
        state->vts = value;
        break;
    case BQ_RST:
        return write_rst(gauge, value);
    default:
        break;
    }
    bqi_note_nac(state, state->nac);
    return 0;
}

uint16_t bq_gauge_nac(const struct bq_gauge *gauge)
{
    return gauge->state.nac;
}

uint16_t bq_gauge_dcr(const struct bq_gauge *gauge)
{
    return gauge->state.dcr;
}

void bq_gauge_adopt(struct bq_gauge *gauge, const struct bq_registers *registers)
{
    const struct bq_chip *chip = gauge->chip;
    struct bq_state *state = &gauge->state;
    const uint8_t octl = state->octl;
    uint8_t value[BQ_REGISTER_COUNT] = {0};

    for (size_t i = 0; i < chip->register_count; i++) {
        const struct bq_register *reg = &chip->registers[i];

        value[reg->id] = registers->value[reg->id] & reg->used_mask;
    }
    bqi_reset(gauge);
    state->octl = octl;

    state->nac = (uint16_t)(value[BQ_NACH] << 8 | value[BQ_NACL]);
    state->lmd = value[BQ_LMD];
    state->cpi = value[BQ_CPI];
    state->batid = value[BQ_BATID];
    state->flags1 = value[BQ_FLGS1];
    state->flags2 = value[BQ_FLGS2];
    state->fulls = (uint16_t)(value[BQ_FULCNT] * FULLS_PER_FULCNT);
    state->temp_step = (uint8_t)bqi_clamp(value[BQ_TMPGG] >> TMPGG_TMP_SHIFT, 0, STEP_COUNT - 1);
    state->cold = state->temp_step < STEP_0_C;
    state->vts = value[BQ_VTS];
    if (value[BQ_DMF])
        state->dmf = value[BQ_DMF];
    if (bq_chip_register(chip, BQ_VSB))
        state->sb_uv = value[BQ_VSB] * (uint32_t)SB_STEP_UV;

    if (state->nac < bqi_full(state))
        state->dcr = bqi_full(state) - state->nac;
    else
        state->full_counted = !(state->flags1 & FLGS1_BRP);
    if (state->flags1 & FLGS1_CHGS) {
        /* A valid charge clears VDQ and EDV, so with either set it is still to come. */
        state->action_us = ACTION_PAUSE_US + 1;
        state->action_count = state->flags1 & (FLGS1_VDQ | FLGS1_EDV) ? 0 : VALID_CHARGE_COUNT;
    }
    bqi_assume_nacl_cleared(state);
    bqi_refresh_flags(state);
}
