#include "hal/sim/chip.h"

#include <math.h>
#include <stdlib.h>

#include "gauge/state.h"
#include "gauge/tolerances.h"

/* Enough to take a healthy cell in the middle of its discharge for empty. */
#define WRONG_EDV_UV 350000
/* Every chip's first pin chooses its capacity. */
#define CAPACITY_PIN 0
#define ONE_WAY_ERROR 0.15
#define STUCK_NACH_BIT 0x10
#define RESETTING_LOAD_UV 2000
#define STUCK_TEMP_MC (-35000)
#define LARGEST 2e9

static int32_t whole(double value, double limit)
{
    if (isnan(value))
        return 0;
    return (int32_t)lrint(value < -limit ? -limit : value > limit ? limit : value);
}

void sim_chip_init(struct sim_chip *chip, const struct bq_gauge *gauge)
{
    *chip = (struct sim_chip){.gauge = *gauge};
    chip->gauge.trim = (struct bq_trim){0};
    bq_chip_configure(gauge->chip, &gauge->straps, &chip->gauge.config);
    bq_gauge_choices(gauge, &chip->errors.choices);
}

/* ---- Faults that make it another chip ---- */

static void restrap(struct bq_gauge *gauge, uint8_t level)
{
    gauge->straps.level[CAPACITY_PIN] = level;
    bq_chip_configure(gauge->chip, &gauge->straps, &gauge->config);
}

/* As if the chip had been reset with the level whose capacity is furthest from the present one. */
static void strap_wrongly(struct bq_gauge *gauge)
{
    const uint8_t right_level = gauge->straps.level[CAPACITY_PIN];
    int widest = -1;
    uint8_t chosen = 0;

    for (unsigned level = BQ_LEVEL_Z; level <= BQ_LEVEL_H; level++) {
        int distance;

        restrap(gauge, (uint8_t)level);
        distance = abs((gauge->config.pfc >> 8) - gauge->state.lmd);
        if (level != right_level && distance > widest) {
            widest = distance;
            chosen = (uint8_t)level;
        }
    }
    restrap(gauge, chosen);
    gauge->state.lmd = (uint8_t)(gauge->config.pfc >> 8);
}

/* The other chip with this one's polarity, on the same straps if it has as many, and as full. */
static void become_sister(struct bq_gauge *gauge)
{
    const struct bq_gauge was = *gauge;
    const struct bq_chip *sister = was.chip;

    for (size_t i = 0; bq_chip_at(i); i++)
        if (bq_chip_at(i) != was.chip && bq_chip_at(i)->discharge_sign == was.chip->discharge_sign)
            sister = bq_chip_at(i);
    if (sister->pin_count != was.chip->pin_count || !bq_gauge_init(gauge, sister, &was.straps))
        bq_gauge_init(gauge, sister, &(struct bq_straps){0});
    if (was.state.nac < bqi_full(&was.state))
        gauge->state.nac = (uint16_t)((uint32_t)was.state.nac * gauge->state.lmd / was.state.lmd);
    else
        gauge->state.nac = bqi_full(&gauge->state);
}

static void begin_fault(struct sim_chip *chip, enum sim_fault fault)
{
    chip->right = chip->gauge;
    chip->loaded = false;
    if (fault == SIM_FAULT_WRONG_STRAP)
        strap_wrongly(&chip->gauge);
    if (fault == SIM_FAULT_WRONG_CHIP)
        become_sister(&chip->gauge);
    if (fault == SIM_FAULT_LMD_ZERO)
        chip->gauge.state.lmd = 0;
}

static void end_fault(struct sim_chip *chip, enum sim_fault fault)
{
    struct bq_gauge *gauge = &chip->gauge;
    const bool unlearned = gauge->state.lmd == gauge->config.pfc >> 8;

    if (fault == SIM_FAULT_WRONG_STRAP)
        restrap(gauge, chip->right.straps.level[CAPACITY_PIN]);
    if (fault == SIM_FAULT_LMD_ZERO || (fault == SIM_FAULT_WRONG_STRAP && unlearned))
        gauge->state.lmd = chip->right.state.lmd;
    if (fault == SIM_FAULT_WRONG_CHIP)
        *gauge = chip->right;
}

/* ---- The part ---- */

static void choose(struct bq_gauge *gauge, struct bq_choices choices)
{
    for (int id = 0; id < BQ_MAX_POINTS; id++)
        if (choices.of[id] >= bq_chip_choice_count(gauge->chip, id))
            choices.of[id] = 0;
    bq_gauge_choose(gauge, &choices);
}

/* The gauge takes whole days, so the error is rounded towards none. */
static void set_self_discharge(struct bq_gauge *gauge, const struct sim_chip_errors *errors)
{
    uint16_t *days = &gauge->config.self_discharge_days;
    double exact;

    bq_chip_configure(gauge->chip, &gauge->straps, &gauge->config);
    exact = *days / (1 + errors->self_discharge_pct / 100);
    if (errors->fault == SIM_FAULT_FAST_SELF_DISCHARGE)
        *days = 1;
    else if (*days)
        *days = (uint16_t)whole(fabs(exact < *days ? ceil(exact) : floor(exact)), UINT16_MAX);
}

/* On one chip the bands follow LMD, so this is done again as that changes. */
static void trim_bands(struct sim_chip *chip)
{
    struct bq_gauge *gauge = &chip->gauge;
    const struct bq_rules *rules = gauge->chip->rules;
    const double unit_uv = rules->bands_follow_lmd
                               ? (double)bqi_full(&gauge->state) / gauge->config.counts_per_mvh
                               : 1;

    for (size_t band = 0; band < rules->band_count; band++)
        gauge->trim.band_uv[band] =
            whole(trunc(chip->errors.band_mv[band] * 1e3 +
                        rules->bands[band].start * unit_uv * chip->errors.band_pct / 100),
                  SR_LIMIT_UV);
    chip->banded_lmd = gauge->state.lmd;
}

static double fault_gain(enum sim_fault fault, bool discharging)
{
    if (fault == (discharging ? SIM_FAULT_NO_DISCHARGE_COUNT : SIM_FAULT_NO_CHARGE_COUNT))
        return 0;
    if (discharging)
        return fault == SIM_FAULT_DISCHARGE_LOW ? 1 - ONE_WAY_ERROR : 1;
    return fault == SIM_FAULT_CHARGE_HIGH ? 1 + ONE_WAY_ERROR : 1;
}

static void trim_gain(struct sim_chip *chip, double cells_c, bool discharging)
{
    const struct sim_chip_errors *errors = &chip->errors;
    const double error_pct =
        errors->gain_pct + errors->gain_pct_per_v * errors->supply_offset_v +
        errors->gain_pct_per_c * (cells_c + errors->temp_gap_c - NOMINAL_TEMP_C);

    chip->gauge.trim.gain_ppm =
        whole((1e6 + error_pct * 1e4) * fault_gain(errors->fault, discharging) - 1e6, 1e6);
}

void sim_chip_set_errors(struct sim_chip *chip, const struct sim_chip_errors *errors)
{
    struct bq_gauge *gauge = &chip->gauge;
    const enum sim_fault fault = errors->fault;

    if (fault != chip->errors.fault) {
        end_fault(chip, chip->errors.fault);
        begin_fault(chip, fault);
    }
    chip->errors = *errors;
    chip->next_look_us = 0;
    gauge->trim = (struct bq_trim){
        .gain_ppm = whole(errors->gain_pct * 1e4, 1e6),
        .offset_uv = whole(errors->offset_uv, SR_LIMIT_UV),
        .temp_offset_mc = fault == SIM_FAULT_STUCK_COLD
                              ? 0
                              : whole((errors->temp_gap_c + errors->temp_error_c) * 1e3, LARGEST),
        .edv_uv = fault == SIM_FAULT_NO_EDV
                      ? -2 * SB_SCALE_UV
                      : whole(errors->edv_mv * 1e3, SB_SCALE_UV) +
                            (fault == SIM_FAULT_WRONG_THRESHOLD ? WRONG_EDV_UV : 0),
        .mcv_uv = whole(errors->mcv_mv * 1e3, SB_SCALE_UV),
        .reserved[TRIM_DEAD_BAND_PPM] = whole(errors->dead_band_pct * 1e4, 1e6),
    };
    set_self_discharge(gauge, errors);
    trim_bands(chip);
    choose(gauge, errors->choices);
}

/* ---- Time ---- */

/* Undoes what a faulty chip would not have done in the step that led from `before`. */
static void spoil(struct sim_chip *chip, const struct bq_state *before, unsigned events)
{
    struct bq_state *state = &chip->gauge.state;
    const enum sim_fault fault = chip->errors.fault;
    const uint16_t early_full = (uint16_t)(bqi_full(state) / 4 * 3);

    if (fault == SIM_FAULT_DEAD_COUNTER && !(events & BQ_EVENT_RESET))
        state->nac = before->nac;
    if (fault == SIM_FAULT_EARLY_FULL && !(events & BQ_EVENT_RESET) && state->nac > early_full &&
        state->nac > before->nac)
        state->nac = before->nac > early_full ? before->nac : early_full;
    if (fault == SIM_FAULT_LMD_ZERO)
        state->lmd = 0;
    if (fault == SIM_FAULT_LEARNS_LOW && events & BQ_EVENT_LEARNED)
        state->lmd = (uint8_t)(state->lmd * 3 / 4);
    if (fault == SIM_FAULT_NO_LEARNING && events & BQ_EVENT_LEARNED) {
        state->lmd = before->lmd;
        state->cpi = (uint8_t)(before->cpi + (before->cpi < UINT8_MAX));
        state->flags1 |= before->flags1 & FLGS1_CI;
    }
}

static void hold(struct sim_chip *chip, const struct bq_inputs *pins, uint64_t duration_us)
{
    struct bq_gauge *gauge = &chip->gauge;
    const enum sim_fault fault = chip->errors.fault;
    /* Only these need each event apart. In the rest, events that are undone would never end. */
    const bool stepwise = fault == SIM_FAULT_NO_LEARNING || fault == SIM_FAULT_LEARNS_LOW;

    if (gauge->state.lmd != chip->banded_lmd)
        trim_bands(chip);
    if (fault == SIM_FAULT_NONE) {
        bq_gauge_advance(gauge, pins, duration_us);
        return;
    }
    while (duration_us) {
        const struct bq_state before = gauge->state;
        unsigned events;

        if (stepwise) {
            duration_us -= bq_gauge_step(gauge, pins, duration_us, &events);
        } else {
            events = bq_gauge_advance(gauge, pins, duration_us);
            duration_us = 0;
        }
        spoil(chip, &before, events);
    }
}

static struct bq_inputs pins_of(const struct sim_chip *chip, const struct bq_inputs *inputs)
{
    const enum sim_fault fault = chip->errors.fault;
    struct bq_inputs pins = *inputs;

    if (fault == SIM_FAULT_DOUBLED_RESISTOR || fault == SIM_FAULT_REVERSED_SENSE)
        pins.sr_uv = whole(pins.sr_uv * (fault == SIM_FAULT_REVERSED_SENSE ? -1.0 : 2.0), LARGEST);
    if (chip->errors.divider_pct != 0)
        pins.sb_uv = whole(pins.sb_uv * (1 + chip->errors.divider_pct / 100), LARGEST);
    if (fault == SIM_FAULT_STUCK_COLD)
        pins.temp_mc = STUCK_TEMP_MC;
    return pins;
}

void sim_chip_advance(struct sim_chip *chip, const struct bq_inputs *inputs, uint64_t duration_us)
{
    struct bq_gauge *gauge = &chip->gauge;
    const int32_t period_us = whole(chip->errors.sb_period_s * 1e6, LARGEST);
    const struct bq_inputs pins = pins_of(chip, inputs);
    const int64_t out_uv =
        ((int64_t)pins.sr_uv + gauge->trim.offset_uv) * gauge->chip->discharge_sign;
    const uint64_t blind_us = duration_us < chip->next_look_us ? duration_us : chip->next_look_us;

    if (!duration_us)
        return;
    trim_gain(chip, inputs->temp_mc / 1e3, out_uv > 0);
    if (chip->errors.fault == SIM_FAULT_RESETS_UNDER_LOAD && out_uv > RESETTING_LOAD_UV &&
        !chip->loaded)
        bqi_reset(gauge);
    chip->loaded = out_uv > RESETTING_LOAD_UV;

    if (blind_us)
        hold(chip, &(struct bq_inputs){pins.sr_uv, chip->seen_sb_uv, pins.temp_mc}, blind_us);
    chip->next_look_us -= blind_us;
    duration_us -= blind_us;
    if (!duration_us)
        return;
    chip->seen_sb_uv = pins.sb_uv;
    if (period_us > 0)
        chip->next_look_us = (period_us - duration_us % period_us) % period_us;
    hold(chip, &pins, duration_us);
}

/* ---- The bus ---- */

uint8_t sim_chip_read(void *chip, uint8_t address)
{
    const struct sim_chip *self = chip;
    const struct bq_chip *type = self->gauge.chip;
    const uint8_t value = bq_gauge_read(&self->gauge, address);

    if (self->errors.fault == SIM_FAULT_STUCK_FLAG &&
        address == bq_chip_register(type, BQ_FLGS2)->address)
        return value | FLGS2_OVLD;
    if (self->errors.fault == SIM_FAULT_STUCK_NAC_BIT &&
        address == bq_chip_register(type, BQ_NACH)->address)
        return value | STUCK_NACH_BIT;
    return value;
}

void sim_chip_write(void *chip, uint8_t address, uint8_t value)
{
    struct sim_chip *self = chip;

    bq_gauge_write(&self->gauge, address, value);
    if (self->errors.fault == SIM_FAULT_LMD_ZERO)
        self->gauge.state.lmd = 0;
}
