/*
 * The values that the bench has written since the chip's last reset, to the registers from which
 * its type and straps are told. Such a value says nothing about either.
 */
#ifndef LIB_COMPARE_WRITTEN_H
#define LIB_COMPARE_WRITTEN_H

#include "gauge/bqgauge.h"

enum { WRITTEN_LMD, WRITTEN_DMF, WRITTEN_VTS, WRITTEN_COUNT };

/* All zeros is none. The bench saves these bytes as they are. */
struct written {
    uint8_t bits[WRITTEN_COUNT][(UINT8_MAX + 1) / 8];
};

static inline int written_row(enum bq_register_id id)
{
    return id == BQ_LMD   ? WRITTEN_LMD
           : id == BQ_DMF ? WRITTEN_DMF
           : id == BQ_VTS ? WRITTEN_VTS
                          : -1;
}

/* Passes over any other register. */
static inline void written_add(struct written *written, enum bq_register_id id, uint8_t value)
{
    const int row = written_row(id);

    if (row >= 0)
        written->bits[row][value / 8] |= (uint8_t)(1U << value % 8);
}

static inline bool written_has(const struct written *written, enum bq_register_id id, uint8_t value)
{
    const int row = written_row(id);

    return row >= 0 && written->bits[row][value / 8] >> value % 8 & 1;
}

#endif
