/* The 16-bit counters in a set of registers. */
#ifndef LIB_SETUP_REGISTERS_H
#define LIB_SETUP_REGISTERS_H

#include "gauge/bqgauge.h"

#define COUNTS_PER_HIGH_BYTE 256

static inline int registers_word(const struct bq_registers *registers, const struct bq_word *word)
{
    return registers->value[word->high] << 8 | registers->value[word->low];
}

static inline int registers_nac(const struct bq_registers *registers)
{
    return registers->value[BQ_NACH] << 8 | registers->value[BQ_NACL];
}

/* LMD, in counts. */
static inline int registers_full(const struct bq_registers *registers)
{
    return registers->value[BQ_LMD] * COUNTS_PER_HIGH_BYTE;
}

#endif
