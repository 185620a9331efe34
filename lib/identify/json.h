/* An identification as the API gives it: the ranking, its figures, and what it cannot tell. */
#ifndef LIB_IDENTIFY_JSON_H
#define LIB_IDENTIFY_JSON_H

#include <jansson.h>

#include "lib/identify/identify.h"

/* A new object. */
json_t *identify_to_json(const struct evidence *seen, const struct identity *identity);

#endif
