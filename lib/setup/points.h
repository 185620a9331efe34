/* The open points that someone has fixed, and their text: "name=choice name=choice ...". */
#ifndef LIB_SETUP_POINTS_H
#define LIB_SETUP_POINTS_H

#include "gauge/bqgauge.h"
#include "lib/text/error.h"

#define OPEN_POINTS_TEXT_SIZE 768

/* All zeros fixes nothing. A point that is not fixed has its default in `choices`. */
struct open_points {
    struct bq_choices choices;
    uint32_t fixed; /* bit n: enum bq_point_id n */
};

/* Whether a healthy chip may follow this choice. Where a point is not open, only 0 is. */
static inline bool open_points_allow(const struct open_points *points, const struct bq_chip *chip,
                                     enum bq_point_id id, unsigned choice)
{
    if (points->fixed >> id & 1)
        return choice == points->choices.of[id];
    return !choice || choice < bq_chip_choice_count(chip, id);
}

/* Fixes one more. An error names the points or the choices that the chip has. */
int open_points_fix(struct open_points *points, const struct bq_chip *chip, const char *name,
                    const char *choice, struct error *error);
/* Replaces `points`. Spaces or commas part the pairs, in any letter case. */
int open_points_parse(struct open_points *points, const struct bq_chip *chip, const char *text,
                      struct error *error);
void open_points_format(const struct open_points *points, char text[OPEN_POINTS_TEXT_SIZE]);

/* The gauge follows them from now on, and carries them through resets and in its saved bytes. */
void open_points_apply(const struct open_points *points, struct bq_gauge *gauge);
struct open_points open_points_of(const struct bq_gauge *gauge);

#endif
