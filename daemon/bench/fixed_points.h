/* The open points that are fixed for each chip: by the settings, or since by a request. */
#ifndef DAEMON_BENCH_FIXED_POINTS_H
#define DAEMON_BENCH_FIXED_POINTS_H

#include <jansson.h>

#include "lib/setup/points.h"

#define FIXED_POINTS_MOST_CHIPS 8

/* All zeros fixes none. */
struct fixed_points {
    struct open_points of[FIXED_POINTS_MOST_CHIPS]; /* by the chip's index */
    const struct bq_chip *chip;                     /* the settings' */
    struct open_points configured;
    bool changed; /* since it was saved */
};

/*
 * Starts from the settings, and from what was `saved`, which may be NULL or damaged. A setting that
 * has changed since then wins.
 */
void fixed_points_init(struct fixed_points *fixed, const struct bq_chip *chip,
                       const struct open_points *configured, json_t *saved);
const struct open_points *fixed_points_get(const struct fixed_points *fixed,
                                           const struct bq_chip *chip);
void fixed_points_set(struct fixed_points *fixed, const struct bq_chip *chip,
                      const struct open_points *points);
/* As new, versioned JSON. */
json_t *fixed_points_save(struct fixed_points *fixed);

#endif
