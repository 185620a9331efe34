/* Open points in JSON. */
#ifndef DAEMON_JSON_POINTS_H
#define DAEMON_JSON_POINTS_H

#include <jansson.h>

#include "lib/setup/points.h"

/* From "name=choice ..." or {"name": "choice"}. A null, whole or for a choice, fixes nothing. */
int points_from_json(const struct bq_chip *chip, json_t *value, struct open_points *points,
                     struct error *error);
/* A new object with each of the chip's points that is fixed. */
json_t *points_to_json(const struct bq_chip *chip, const struct open_points *points);
json_t *points_to_line(const struct open_points *points);

#endif
