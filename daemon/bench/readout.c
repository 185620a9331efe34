#include "daemon/bench/readout.h"

#include <stdlib.h>

#include "hal/clock.h"

#define WORD_SPAN_NS NS_PER_S

int64_t readout_oldest_ns(const struct readout *readout, const struct bq_chip *chip)
{
    int64_t oldest_ns = INT64_MAX;

    for (const struct bq_register *reg = chip->registers;
         reg < chip->registers + chip->register_count; reg++)
        if (reg->readable && readout->read_ns[reg->id] < oldest_ns)
            oldest_ns = readout->read_ns[reg->id];
    return oldest_ns;
}

uint32_t readout_since(const struct readout *readout, int64_t since_ns)
{
    uint32_t ids = 0;

    for (int id = 0; id < BQ_REGISTER_COUNT; id++)
        if (readout->read_ns[id] && readout->read_ns[id] >= since_ns)
            ids |= 1U << id;
    return ids;
}

bool readout_has_word(const struct readout *readout, const struct bq_word *word)
{
    const int64_t high_ns = readout->read_ns[word->high], low_ns = readout->read_ns[word->low];

    return high_ns && low_ns && llabs(high_ns - low_ns) <= WORD_SPAN_NS;
}
