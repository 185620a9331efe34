/*
 * A simulated chip behind a probe's operations, which are as slow and as inexact as a DAC, an ADC
 * and a polled DQ wire make them. It fails the test on whatever the data sheets forbid.
 */
#ifndef TESTS_UNIT_BARE_BREADBOARD_H
#define TESTS_UNIT_BARE_BREADBOARD_H

#include "hal/sim/chip.h"
#include "lib/bare/probe.h"
#include "tests/unit/unit.h"

enum { BQ2011, BQ2011J, BQ2010, BQ2050, CHIPS };

struct breadboard {
    struct probe probe;
    struct sim_chip chip;
    struct bq_inputs pins;
    double time_s, sr_uvs;
    double gap_every_s, gap_s; /* the ADC misses a second this often, if at all */
    double most_gap_s;
    int writes;
    int ops_left; /* until the stimulus fails, or negative */
    /* A chip that follows none of the choices may be made with these, which may be NULL. */
    void (*after_time)(struct breadboard *board);
    int (*on_read)(struct breadboard *board, uint8_t address, int value);
};

/* The number of seeds for each chip: `quick`, or BQBENCH_SWEEP. */
int breadboard_seeds(int quick);
/* With `straps` NULL, any that the chip has. The chip starts in mid-life. */
void breadboard_init(struct breadboard *board, int chip, const char *straps,
                     const struct sim_chip_errors *errors);

#endif
