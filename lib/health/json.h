/* Health as the API, a run's results and the client give it. */
#ifndef LIB_HEALTH_JSON_H
#define LIB_HEALTH_JSON_H

#include <jansson.h>

#include "lib/health/health.h"

/* A new {"state", "text", "checks": [{"name", "state", "text"}]}, or NULL without memory. */
json_t *health_to_json(const struct health *health);

#endif
