/* Measurements in words and in JSON. */
#ifndef LIB_BARE_WORDING_H
#define LIB_BARE_WORDING_H

#include <jansson.h>

#include "lib/bare/measure.h"

#define WORDING_SIZE 200

/* "EDV is 1.251 V, where a healthy chip's is 0.870 to 0.930 V." */
void wording_sentence(const struct measurement all[MEASURED_COUNT], enum measured which,
                      char text[WORDING_SIZE]);
/* A new {"text", "items": [{"name", "label", "unit", "value", "min", "max", "within", ...}]}. */
json_t *wording_json(const struct measurement all[MEASURED_COUNT], double bench_pct);

#endif
