/* The sense resistor, from the current that the user's meter shows. */
#ifndef LIB_IDENTIFY_RESISTOR_H
#define LIB_IDENTIFY_RESISTOR_H

#include "lib/identify/identify.h"

struct resistor {
    double mohm, uncertainty_mohm; /* NAN if it cannot be told; the second is a worst case */
    bool by_chip;                  /* from how fast the chip counts, for want of an ADC */
};

/* `candidate` may be NULL; only an ADC can tell then. */
struct resistor resistor_measure(const struct evidence *seen, const struct candidate *candidate);
/* One figure, if that holds whichever of the best candidates the chip is. */
struct resistor resistor_conclude(const struct evidence *seen, const struct identity *identity);

#endif
