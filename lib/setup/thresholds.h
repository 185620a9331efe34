/* A typical chip's thresholds, for choosing how to discharge its pack. */
#ifndef LIB_SETUP_THRESHOLDS_H
#define LIB_SETUP_THRESHOLDS_H

#include "lib/setup/setup.h"

/* Where it calls a cell empty. `vts` is that register, if it has one, or 0 as after a reset. */
double thresholds_end_cell_v(const struct bq_chip *chip, uint8_t vts);
/* Up to this load any healthy part counts discharge as it is; INFINITY if it always does. */
double thresholds_plain_load_ma(const struct bq_chip *chip, const struct pack_wiring *wiring);

#endif
