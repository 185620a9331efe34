/* What speaks for and against one chip, and one way to strap it. */
#ifndef LIB_IDENTIFY_CLUES_H
#define LIB_IDENTIFY_CLUES_H

#include "lib/identify/evidence.h"

#define CLUES_TEXT_SIZE 1024

/* How much a clue speaks against a candidate. They add up. */
enum doubt {
    DOUBT_NONE = 0,
    DOUBT_SLIGHT = 1,     /* it rests on something that no data sheet states */
    DOUBT_FAIR = 2,       /* a write to the chip would explain it */
    DOUBT_STRONG = 3,     /* only a fault, or wrong wiring, would */
    DOUBT_REGISTERS = 5,  /* another chip's registers seem to be there; it outweighs wrong wiring */
    DOUBT_RULED_OUT = 100 /* the data sheet forbids it */
};

struct clues {
    int doubt;
    char text[CLUES_TEXT_SIZE]; /* sentences, with those against it first */
    size_t against_length;
};

/* From which addresses answer, and with what. */
struct clues clues_for_chip(const struct evidence *seen, const struct bq_chip *chip);
/* From LMD, the charge shown, and how the chip takes the current. */
void clues_add_straps(struct clues *clues, const struct evidence *seen, const struct bq_chip *chip,
                      const struct bq_straps *straps);

#endif
