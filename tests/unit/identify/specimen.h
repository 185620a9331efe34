/* A chip to be identified, and what reading it would show. */
#ifndef TESTS_UNIT_IDENTIFY_SPECIMEN_H
#define TESTS_UNIT_IDENTIFY_SPECIMEN_H

#include "lib/identify/identify.h"

/* No data sheet says what a chip gives where it has no register, or in a bit that it does not use.
 */
enum filler { FILLER_ZEROS, FILLER_ONES, FILLER_SILENCE, FILLER_COUNT };

struct specimen {
    struct bq_gauge gauge;
    struct bq_inputs inputs;
    enum filler filler;
};

/* Just powered on, at rest. `straps` is as in "PFC=L". */
struct specimen specimen_new(const char *chip, const char *straps);
/* `sr_mv` is positive for a discharge, whatever the chip's polarity. */
void specimen_hold(struct specimen *specimen, double sr_mv, double seconds);
void specimen_write(struct specimen *specimen, enum bq_register_id id, int value);
/* Takes it through a discharge of about this many steps of LMD, which it learns. */
void specimen_teach(struct specimen *specimen, int lmd);
/* Reads every address; nothing measures the current. */
struct evidence specimen_read(const struct specimen *specimen);
/* Reads it, and watches NAC and SR. */
struct evidence specimen_watch(struct specimen *specimen, double sr_mv, double seconds);

/* The result lasts until the next call. */
const struct identity *rank(const struct evidence *seen);

#endif
