/*
 * What the user has chosen of the simulated world. Whatever is left open follows the record of the
 * pack on the bench. Plain data.
 */
#ifndef DAEMON_BENCH_SIMULATION_H
#define DAEMON_BENCH_SIMULATION_H

#include "hal/sim/meter.h"

enum simulation_knob {
    KNOB_CAPACITY,
    KNOB_RESISTANCE,
    KNOB_WEAK_CELL,
    KNOB_CHARGE_CURRENT,
    KNOB_CHARGE_VOLTAGE,
    KNOB_LOAD_CURRENT,
    KNOB_AMBIENT,
    KNOB_RIPPLE,
    KNOB_PWM_RATE,
    KNOB_PWM_DUTY,
    KNOB_ADC_GAIN,
    KNOB_ADC_OFFSET,
    KNOB_ADC_NOISE,
    KNOB_ADC_SB_NOISE,
    KNOB_NUMBERS, /* the rest are not numbers */
    KNOB_SUPERVISOR = KNOB_NUMBERS,
    KNOB_CHARGER,
    KNOB_ADC,
    KNOB_COUNT
};

/* All zeros leaves everything open. */
struct simulation {
    const struct bq_chip *chip; /* or NULL */
    struct bq_straps straps;
    bool chosen[KNOB_COUNT];
    double value[KNOB_COUNT]; /* a bool or an enum, where it is not a number */
};

struct simulation_request {
    struct simulation values;
    bool chip_given, given[KNOB_COUNT]; /* the rest stay as they are */
    double charge;                      /* 0 to 1, or NAN to keep it */
    bool new_cells;                     /* the chip loses its supply */
};

/* What is really there, with everything filled in. */
struct simulation_truth {
    const struct bq_chip *chip;
    struct bq_straps straps;
    enum chemistry chemistry;
    double value[KNOB_COUNT];
    double charge, end_cell_v;
    bool cut_off; /* by the supervisor */
};

void simulation_change(struct simulation *simulation, const struct simulation_request *request);
/* The pack that is really on the bench, where `record` is said to be. */
struct pack simulation_pack(const struct simulation *simulation, const struct pack *record);
/* `pack` is the one that is really there. */
struct sim_pack_spec simulation_spec(const struct simulation *simulation, const struct pack *pack);
struct sim_meter simulation_meter(const struct simulation *simulation);
struct simulation_truth simulation_truth(const struct pack *pack, const struct sim_pack *cells,
                                         const struct sim_meter *meter);

#endif
