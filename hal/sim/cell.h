/* One simulated cell. Rates are in capacities an hour, positive into it. */
#ifndef HAL_SIM_CELL_H
#define HAL_SIM_CELL_H

#include "lib/setup/pack.h"

#define SIM_CELL_FLAT (-0.05) /* the level at which a cell has nothing more to give */

struct sim_cell {
    double level;          /* 0 to 1 in normal use; above is overcharge, below is a flat cell */
    double polarization_v; /* the part of the voltage that lags behind the current */
};

/* Across a sound cell's internal resistance at 1 C. */
double sim_cell_ohmic_v(enum chemistry chemistry);
/* The voltage without that drop, of a cell that is `warming_c` above the air. */
double sim_cell_open_v(const struct sim_cell *cell, enum chemistry chemistry, double warming_c);
/* How far above the air this rate would take it in the end. */
double sim_cell_warming_c(const struct sim_cell *cell, enum chemistry chemistry, double rate_c,
                          bool fan);
/* Whether its voltage has caught up with this rate; whether the rate can move its level. */
bool sim_cell_is_settled(const struct sim_cell *cell, enum chemistry chemistry, double rate_c);
bool sim_cell_is_pinned(const struct sim_cell *cell, double rate_c);
void sim_cell_run(struct sim_cell *cell, enum chemistry chemistry, double rate_c, double seconds);

#endif
