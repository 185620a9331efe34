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
    SIM_FAULT_COUNT
};

struct sim_chip_errors {
    double gain_pct;
    double offset_uv;
    enum sim_fault fault;
};

/* Plain data: copy it by assignment. `gauge` is the back door to the LEDs, button and state. */
struct sim_chip {
    struct bq_gauge gauge;
    struct sim_chip_errors errors;
    uint8_t right_level, right_lmd; /* private: what a wrong strap took the place of */
};

const char *sim_fault_name(enum sim_fault fault); /* "none", "dead_counter", ... */
const char *sim_fault_help(enum sim_fault fault); /* a sentence */

/* A healthy, typical part in the same state as `gauge`. */
void sim_chip_init(struct sim_chip *chip, const struct bq_gauge *gauge);
/* Takes effect at once, and replaces the errors and the fault before it. */
void sim_chip_set_errors(struct sim_chip *chip, const struct sim_chip_errors *errors);
void sim_chip_advance(struct sim_chip *chip, const struct bq_inputs *inputs, uint64_t duration_us);
/* The bus side. `chip` is a struct sim_chip, so that these fit struct dq_sim_chip. */
uint8_t sim_chip_read(void *chip, uint8_t address);
void sim_chip_write(void *chip, uint8_t address, uint8_t value);

#endif
