/* The ranked choices of straps, as `bqbench pfc` and the API give them. */
#ifndef LIB_SETUP_STRAPS_JSON_H
#define LIB_SETUP_STRAPS_JSON_H

#include <jansson.h>

#include "lib/setup/straps.h"

/* A new value for one choice's straps: the client gives a line, and the API an object. */
typedef json_t *straps_writer(const struct bq_chip *chip, const struct bq_straps *straps);

/* A new object. */
json_t *straps_choices_to_json(const struct straps_chooser *chooser, straps_writer *write);

#endif
