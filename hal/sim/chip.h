/* A simulated chip under test: a gauge with one real part's errors, and faults on request. */
#ifndef HAL_SIM_CHIP_H
#define HAL_SIM_CHIP_H

#include "gauge/bqgauge.h"

enum sim_fault {
    SIM_FAULT_NONE,
    SIM_FAULT_DEAD_COUNTER,
    SIM_FAULT_WRONG_STRAP,
    SIM_FAULT_STUCK_FLAG,
    SIM_FAULT_WRONG_THRESHOLD,
    SIM_FAULT_NO_CHARGE_COUNT,
    SIM_FAULT_NO_DISCHARGE_COUNT,
    SIM_FAULT_CHARGE_HIGH,
    SIM_FAULT_DISCHARGE_LOW,
    SIM_FAULT_DOUBLED_RESISTOR,
    SIM_FAULT_REVERSED_SENSE,
    SIM_FAULT_STUCK_NAC_BIT,
    SIM_FAULT_LMD_ZERO,
    SIM_FAULT_RESETS_UNDER_LOAD,
    SIM_FAULT_NO_LEARNING,
    SIM_FAULT_LEARNS_LOW,
    SIM_FAULT_NO_EDV,
    SIM_FAULT_EARLY_FULL,
    SIM_FAULT_FAST_SELF_DISCHARGE,
    SIM_FAULT_STUCK_COLD,
    SIM_FAULT_WRONG_CHIP,
    SIM_FAULT_COUNT
};

/* All zeros is the typical part, on a board just like the bench. */
struct sim_chip_errors {
    double gain_pct;
    double offset_uv;
    enum sim_fault fault;

    /* The part. */
    double gain_pct_per_c; /* more gain for each degree that the die is above 25 C */
    double gain_pct_per_v; /* and for each volt of supply_offset_v */
    double edv_mv, mcv_mv; /* added to those thresholds */
    double band_mv[BQ_MAX_BANDS];
    double band_pct;           /* of every discharge band's start */
    double dead_band_pct;      /* of VSRQ and VSRD */
    double self_discharge_pct; /* of its rate */
    double temp_error_c;       /* what it senses, less its die's temperature */
    double sb_period_s;        /* it looks at SB only this often; 0 is all the time */
    struct bq_choices choices; /* of the open points; one that the chip lacks acts as the default */

    /* Its board. */
    double supply_offset_v; /* the supply less 4.25 V */
    double divider_pct;     /* its SB is this much above the bench's */
    double temp_gap_c;      /* its die is this much above the cells */
};

/* How far a board may be from the bench, either way. */
struct sim_board_limits {
    double supply_offset_v; /* not a limit: the supply is this */
    double divider_pct, temp_gap_c;
};

/* Plain data: copy it by assignment. `gauge` is the back door to the LEDs, button and state. */
struct sim_chip {
    struct bq_gauge gauge;
    struct sim_chip_errors errors;

    /* Private. */
    struct bq_gauge right; /* as it was before a fault changed its type, straps or LMD */
    uint64_t next_look_us;
    int32_t seen_sb_uv;
    uint8_t banded_lmd;
    bool loaded;
};

const char *sim_fault_name(enum sim_fault fault); /* "none", "dead_counter", ... */
const char *sim_fault_help(enum sim_fault fault); /* a sentence */

/* A healthy, typical part in the same state as `gauge`, and with its choices. */
void sim_chip_init(struct sim_chip *chip, const struct bq_gauge *gauge);
/* Takes effect at once, and replaces the errors, the choices and the fault before it. */
void sim_chip_set_errors(struct sim_chip *chip, const struct sim_chip_errors *errors);
void sim_chip_advance(struct sim_chip *chip, const struct bq_inputs *inputs, uint64_t duration_us);
/* The bus side. `chip` is a struct sim_chip, so that these fit struct dq_sim_chip. */
uint8_t sim_chip_read(void *chip, uint8_t address);
void sim_chip_write(void *chip, uint8_t address, uint8_t value);

/*
 * A healthy part, anywhere within gauge/tolerances.h and its chip's table, with any choices, on a
 * board within `board` (NULL: just like the bench). A third of the figures are at a limit, or with
 * `corner` all of them. One seed always gives one part.
 */
struct sim_chip_errors sim_chip_draw(const struct bq_chip *chip,
                                     const struct sim_board_limits *board, uint64_t seed,
                                     bool corner);

#endif
