#include "lib/setup/straps.h"

#include <math.h>
#include <stdlib.h>

#define LEVEL_COUNT (BQ_LEVEL_LED + 1)
/* A gauge that starts above the pack's capacity promises charge that is not there. */
#define EXCESS_WEIGHT 3
#define WORST_MISFIT 0.25

/* Of the straps that give one capacity and display, keeps those with the fewest wires. */
static void consider(struct straps_chooser *chooser, struct straps_choice choice)
{
    const struct bq_config *config = &choice.config;
    double ratio;
    size_t i = 0;

    if (chooser->display && config->absolute != (chooser->display == STRAPS_ABSOLUTE))
        return;
    choice.mah =
        config->pfc * setup_mah_per_count(config, &(struct pack_wiring){chooser->sense_mohm, 1});
    choice.most_mah = choice.mah / config->pfc * (UINT8_MAX << 8);
    ratio = choice.mah / chooser->capacity_mah;
    choice.exact_sense_mohm = chooser->sense_mohm * ratio;
    choice.misfit = ratio > 1 ? EXCESS_WEIGHT * (ratio - 1) : 1 - ratio;
    for (; i < chooser->count; i++) {
        const struct bq_config *other = &chooser->choices[i].config;

        if (other->pfc == config->pfc && other->counts_per_mvh == config->counts_per_mvh &&
            other->absolute == config->absolute)
            break;
    }
    if (i == chooser->count && i < STRAPS_MAX_CHOICES)
        chooser->choices[chooser->count++] = choice;
    else if (i < chooser->count && choice.wired < chooser->choices[i].wired)
        chooser->choices[i] = choice;
}

static int compare_choices(const void *a, const void *b)
{
    const struct straps_choice *left = a, *right = b;

    if (left->misfit != right->misfit)
        return left->misfit < right->misfit ? -1 : 1;
    return left->config.absolute - right->config.absolute;
}

void straps_rank(struct straps_chooser *chooser)
{
    const unsigned codes = (unsigned)pow(LEVEL_COUNT, chooser->chip->pin_count);

    chooser->count = 0;
    for (unsigned code = 0; code < codes; code++) {
        struct straps_choice choice = {.wired = 0};

        for (unsigned pin = 0, rest = code; rest; pin++, rest /= LEVEL_COUNT) {
            choice.straps.level[pin] = rest % LEVEL_COUNT;
            choice.wired += choice.straps.level[pin] != BQ_LEVEL_Z;
        }
        if (bq_chip_configure(chooser->chip, &choice.straps, &choice.config))
            consider(chooser, choice);
    }
    qsort(chooser->choices, chooser->count, sizeof(chooser->choices[0]), compare_choices);
    chooser->fits = chooser->count > 0 && chooser->choices[0].misfit <= WORST_MISFIT;
}
