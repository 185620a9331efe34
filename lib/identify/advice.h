/* An identification in words: what it comes to, what reading cannot tell, and what would. */
#ifndef LIB_IDENTIFY_ADVICE_H
#define LIB_IDENTIFY_ADVICE_H

#include <jansson.h>

#include "lib/identify/resistor.h"

/* A new string. */
json_t *advice_headline(const struct identity *identity);
/* A new array of strings. */
json_t *advice_notes(const struct evidence *seen, const struct identity *identity,
                     const struct resistor *resistor);

#endif
