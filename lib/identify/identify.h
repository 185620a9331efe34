/* Ranks the chips and straps that fit what was read. It has no clock and no I/O. */
#ifndef LIB_IDENTIFY_IDENTIFY_H
#define LIB_IDENTIFY_IDENTIFY_H

#include "lib/identify/clues.h"

#define IDENTIFY_MAX_CANDIDATES 32
#define IDENTIFY_MAX_CHIPS 8

enum likelihood { LIKELY, POSSIBLE, UNLIKELY };

/* A chip with one capacity, scale and display mode. */
struct candidate {
    const struct bq_chip *chip;
    struct bq_straps straps; /* Z where reading cannot tell */
    unsigned known_pins;     /* bit n: pin n can have no other level */
    struct bq_config config;
    struct clues clues;
    enum likelihood likelihood;
};

struct identity {
    size_t count, ruled_out_count;
    struct candidate candidates[IDENTIFY_MAX_CANDIDATES]; /* likeliest first */
    struct ruled_out {
        const struct bq_chip *chip;
        struct clues clues;
    } ruled_out[IDENTIFY_MAX_CHIPS];
};

void identify_rank(const struct evidence *seen, struct identity *identity);
/* How many of the first candidates fit equally well. */
size_t identify_best_count(const struct identity *identity);

#endif
