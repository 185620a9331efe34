/*
 * What a run did to its chip. An export marks the moment with the emulation's state, and the rest
 * shows in that state and in the chip's registers.
 */
#ifndef LIB_REPLAY_OUTSIDE_H
#define LIB_REPLAY_OUTSIDE_H

#include "lib/logfile/logfile.h"

/* Whether the gauge has just taken over a chip's registers. */
bool outside_synced(const struct bq_gauge *recorded);
/* Whether these are the registers of such a gauge just after a reset; `fresh` gets that gauge. */
bool outside_reset(const struct bq_gauge *gauge, const struct bq_registers *registers,
                   struct bq_gauge *fresh);
/* Whether such a gauge was reset from one reading to the next, as far as their registers show. */
bool outside_reset_between(const struct bq_gauge *gauge, const struct logfile_registers *before,
                           const struct logfile_registers *after);
/* The writes that explain a leap from one reading to the next. Returns their number. */
size_t outside_writes(const struct bq_chip *chip, const struct bq_registers *expected,
                      const struct bq_registers *found, struct bq_write writes[BQ_REGISTER_COUNT]);

#endif
