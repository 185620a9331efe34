/* Chooses the straps whose programmed full count suits a pack. */
#ifndef LIB_SETUP_STRAPS_H
#define LIB_SETUP_STRAPS_H

#include "lib/setup/setup.h"

#define STRAPS_MAX_CHOICES 256
/* What a user may ask for. */
#define STRAPS_MIN_MAH 1
#define STRAPS_MAX_MAH 1e7
#define STRAPS_MIN_MOHM 0.01
#define STRAPS_MAX_MOHM 100000

enum straps_display { STRAPS_ANY, STRAPS_RELATIVE, STRAPS_ABSOLUTE };

struct straps_choice {
    struct bq_straps straps;
    struct bq_config config;
    int wired;               /* pins that are not left open */
    double mah;              /* what the chip takes for full */
    double most_mah;         /* the largest capacity that it can then learn */
    double exact_sense_mohm; /* with which that would be the pack's capacity */
    double misfit;
};

/* Fill in the first group, and straps_rank() does the rest. */
struct straps_chooser {
    const struct bq_chip *chip;
    double sense_mohm, capacity_mah;
    enum straps_display display;

    size_t count;
    struct straps_choice choices[STRAPS_MAX_CHOICES]; /* best first */
    bool fits; /* the best is no more than 25 % below the pack's capacity, or 8 % above it */
};

void straps_rank(struct straps_chooser *chooser);

#endif
