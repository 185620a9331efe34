#include "hal/sim/chip.h"

#include <math.h>
#include <stdlib.h>

#include "gauge/rules.h"

/* Enough to take a healthy cell in the middle of its discharge for empty. */
#define WRONG_EDV_UV 350000
/* Every chip's first pin chooses its capacity. */
#define CAPACITY_PIN 0

static const struct {
    const char *name, *help;
} faults[SIM_FAULT_COUNT] = {
    [SIM_FAULT_NONE] = {"none", "The chip has no fault."},
    [SIM_FAULT_DEAD_COUNTER] = {"dead_counter", "NAC stands still, whatever current flows."},
    [SIM_FAULT_WRONG_STRAP] = {"wrong_strap",
                               "The first capacity pin is strapped wrongly, so LMD is another."},
    [SIM_FAULT_STUCK_FLAG] = {"stuck_flag", "The OVLD flag always reads 1."},
    [SIM_FAULT_WRONG_THRESHOLD] = {"wrong_threshold",
                                   "The end-of-discharge threshold is 0.35 V too high."},
};

const char *sim_fault_name(enum sim_fault fault)
{
    return (unsigned)fault < SIM_FAULT_COUNT ? faults[fault].name : "unknown";
}

const char *sim_fault_help(enum sim_fault fault)
{
    return (unsigned)fault < SIM_FAULT_COUNT ? faults[fault].help : "There is no such fault.";
}

void sim_chip_init(struct sim_chip *chip, const struct bq_gauge *gauge)
{
    *chip = (struct sim_chip){.gauge = *gauge};
    chip->gauge.trim = (struct bq_trim){0};
}

static void restrap(struct bq_gauge *gauge, uint8_t level)
{
    gauge->straps.level[CAPACITY_PIN] = level;
    bq_chip_configure(gauge->chip, &gauge->straps, &gauge->config);
}

/* As if the chip had been reset with the level whose capacity is furthest from the present one. */
static void strap_wrongly(struct sim_chip *chip)
{
    struct bq_gauge *gauge = &chip->gauge;
    int widest = -1;
    uint8_t chosen = 0;

    chip->right_level = gauge->straps.level[CAPACITY_PIN];
    chip->right_lmd = gauge->state.lmd;
    for (unsigned level = BQ_LEVEL_Z; level <= BQ_LEVEL_H; level++) {
        int distance;

        restrap(gauge, (uint8_t)level);
        distance = abs((gauge->config.pfc >> 8) - chip->right_lmd);
        if (level != chip->right_level && distance > widest) {
            widest = distance;
            chosen = (uint8_t)level;
        }
    }
    restrap(gauge, chosen);
    gauge->state.lmd = (uint8_t)(gauge->config.pfc >> 8);
}

static void strap_rightly(struct sim_chip *chip)
{
    struct bq_gauge *gauge = &chip->gauge;
    const bool unlearned = gauge->state.lmd == gauge->config.pfc >> 8;

    restrap(gauge, chip->right_level);
    if (unlearned)
        gauge->state.lmd = chip->right_lmd;
}

static int32_t whole(double value, double limit)
{
    return isnan(value) ? 0 : (int32_t)lround(fmin(fmax(value, -limit), limit));
}

void sim_chip_set_errors(struct sim_chip *chip, const struct sim_chip_errors *errors)
{
    const bool was_wrong = chip->errors.fault == SIM_FAULT_WRONG_STRAP;
    const bool is_wrong = errors->fault == SIM_FAULT_WRONG_STRAP;

    if (is_wrong && !was_wrong)
        strap_wrongly(chip);
    if (was_wrong && !is_wrong)
        strap_rightly(chip);
    chip->errors = *errors;
    chip->gauge.trim = (struct bq_trim){
        .gain_ppm = whole(errors->gain_pct * 1e4, 1e6),
        .offset_uv = whole(errors->offset_uv, SR_LIMIT_UV),
        .edv_uv = errors->fault == SIM_FAULT_WRONG_THRESHOLD ? WRONG_EDV_UV : 0,
    };
}

void sim_chip_advance(struct sim_chip *chip, const struct bq_inputs *inputs, uint64_t duration_us)
{
    struct bq_gauge *gauge = &chip->gauge;
    const uint16_t nac = gauge->state.nac;
    const unsigned events = bq_gauge_advance(gauge, inputs, duration_us);

    if (chip->errors.fault == SIM_FAULT_DEAD_COUNTER && !(events & BQ_EVENT_RESET))
        gauge->state.nac = nac;
}

uint8_t sim_chip_read(void *chip, uint8_t address)
{
    const struct sim_chip *self = chip;
    const uint8_t value = bq_gauge_read(&self->gauge, address);

    if (self->errors.fault == SIM_FAULT_STUCK_FLAG &&
        address == bq_chip_register(self->gauge.chip, BQ_FLGS2)->address)
        return value | FLGS2_OVLD;
    return value;
}

void sim_chip_write(void *chip, uint8_t address, uint8_t value)
{
    bq_gauge_write(&((struct sim_chip *)chip)->gauge, address, value);
}
