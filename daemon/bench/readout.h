/* What is shown of a real chip: each register's latest value, and when the chip gave it. */
#ifndef DAEMON_BENCH_READOUT_H
#define DAEMON_BENCH_READOUT_H

#include "gauge/bqgauge.h"

#define READOUT_ALL UINT32_MAX

/* All zeros is a chip of which nothing is known. */
struct readout {
    int64_t read_ns[BQ_REGISTER_COUNT]; /* on clock_now_ns()'s scale; 0 for never */
};

/* When the oldest readable register was read, or 0 if one has not been. */
int64_t readout_oldest_ns(const struct readout *readout, const struct bq_chip *chip);
/* A bit for each register, by its id, that was read at or after `since_ns`. */
uint32_t readout_since(const struct readout *readout, int64_t since_ns);
/* Whether a word's two bytes were read close enough together to be taken for one number. */
bool readout_has_word(const struct readout *readout, const struct bq_word *word);

#endif
