/* {"needs": ...}: says, before a scenario starts, why the real chip on a stimulus cannot run it. */
#include <string.h>

#include "daemon/json/fields.h"
#include "daemon/scenarios/play.h"
#include "lib/setup/setup.h"

enum need { NEED_SIMULATION, NEED_THIS_CHIP };

/* DISP, the last pin, changes nothing that DQ shows. */
static bool is_on_the_bench(const struct bq_gauge *gauge, const struct pack *pack)
{
    return gauge->chip == pack->chip &&
           memcmp(gauge->straps.level, pack->straps.level, gauge->chip->pin_count - 1U) == 0;
}

static int parse(const struct step_source *source, struct step *step)
{
    const struct snapshot *bench = source->bench;
    char because[STEP_TEXT_SIZE] = "it asks for what a bench cannot do",
         straps[SETUP_STRAPS_TEXT_SIZE];
    int need = 0;

    if (field_choice(source->object, "needs", NAMES("simulation", "this_chip"), &need,
                     source->error) < 0 ||
        field_text(source->object, "because", because, sizeof(because), source->error) < 0)
        return -1;
    setup_format_straps(bench->gauge.chip, &bench->gauge.straps, straps);
    if (need == NEED_SIMULATION)
        words_add(&step->sentence, "This runs on the simulation only, because %s", because);
    else
        words_add(&step->sentence, "This is for a %s with %s", bench->gauge.chip->name, straps);
    if (!bench->stimulus.present)
        return 0;
    if (need == NEED_SIMULATION)
        return error_set_kind(source->error, ERROR_CONFLICT,
                              "a real chip cannot run this, because %s", because);
    if (is_on_the_bench(&bench->gauge, &bench->pack))
        return 0;
    return error_set_kind(source->error, ERROR_CONFLICT,
                          "this is for a %s with %s. Fit and strap that chip, and say so in "
                          "gauge.chip and gauge.straps",
                          bench->gauge.chip->name, straps);
}

static enum outcome play_needs(struct play *play, const struct step *step)
{
    (void)play;
    (void)step;
    return OUTCOME_PASSED;
}

const struct step_kind step_needs = {{"needs", "because"}, .parse = parse, .play = play_needs};
