/* A chip's straps in JSON. */
#ifndef DAEMON_JSON_STRAPS_H
#define DAEMON_JSON_STRAPS_H

#include <jansson.h>

#include "lib/setup/setup.h"

/* From {"PFC": "L"}, "PFC=L" or NULL. A pin left out is Z. */
int straps_from_json(const struct bq_chip *chip, json_t *value, struct bq_straps *straps,
                     struct error *error);
/* A new object with every pin. */
json_t *straps_to_json(const struct bq_chip *chip, const struct bq_straps *straps);

#endif
