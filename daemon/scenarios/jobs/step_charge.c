/* The step that charges a pack: until its charger has finished, or to a level for storage. */
#include <math.h>

#include "daemon/json/fields.h"
#include "daemon/scenarios/jobs/charging.h"
#include "hal/clock.h"

#define USUAL_LENGTH_US (US_PER_S * 8 * 3600)
#define LONGEST_QUIET_S 14400
/* A pack that rests above these may be so full that its charger will not start. */
#define NEARLY_FULL_NICKEL_V 1.3
#define NEARLY_FULL_LI_ION_V 3.9
#define ROOM_SHARE 0.03
/* Of what goes into a nickel pack that is far from full, this much comes out again. */
#define NICKEL_EFFICIENCY 0.9

struct charge_options {
    double level_pct; /* 0 for full */
    double quiet_s;
};

static const char *const endings[] = {
    [CHARGE_FELL_QUIET] = "its current had fallen to a trickle or to nothing",
    [CHARGE_STEPPED_DOWN] = "its current had been low for two hours",
    [CHARGE_LEVELLED] = "it does not stop by itself, but the voltage had stopped rising",
    [CHARGE_OVERRAN] = "it did not stop by itself, though the voltage was well past its peak",
};

static int parse(const struct step_source *source, struct step *step)
{
    struct charge_options *options = step->options;
    int index;

    if (json_is_number(source->value)
            ? field_number(source->object, "charge", 5, 80, &options->level_pct, source->error) < 0
            : field_choice(source->object, "charge", NAMES("full"), &index, source->error) < 0)
        return error_set(source->error,
                         "\"charge\" must be \"full\", or a percentage from 5 to 80");
    if (field_number(source->object, "quiet_s", 120, LONGEST_QUIET_S, &options->quiet_s,
                     source->error) < 0)
        return -1;
    if (options->level_pct > 0)
        words_add(&step->sentence, "Charge the pack to %g %%", options->level_pct);
    else
        words_add(&step->sentence, "Charge the pack until the charger has finished");
    step->duration_us = USUAL_LENGTH_US;
    return step_require_output(source, OUTPUT_CHARGER) < 0
               ? -1
               : step_require_output(source, OUTPUT_LOAD);
}

static enum outcome charge_fully(struct play *play, struct charging *charging)
{
    const double nearly_full_v = job_is_nickel(play) ? NEARLY_FULL_NICKEL_V : NEARLY_FULL_LI_ION_V;

    if (charging_run(play, charging) < 0)
        return OUTCOME_ERROR;
    if (charging->end == CHARGE_NEVER_BEGAN && job_cell_v(play) >= nearly_full_v &&
        (charging_make_room(play, ROOM_SHARE * pack_nominal_mah(&play->now.pack)) < 0 ||
         charging_run(play, charging) < 0))
        return OUTCOME_ERROR;
    if (charging->end == CHARGE_NEVER_BEGAN) {
        charging_require_counted(play, charging);
        return OUTCOME_ERROR;
    }
    play->job.charged = true;
    play->job.charged_cell_v = charging->highest_cell_v;
    return play_end(play, OUTCOME_PASSED,
                    "The charger gave %.0f mAh in %s, and was switched off: %s.",
                    charging->given.mah,
                    words_duration(llround(charging->given.seconds / 60) * 60 * US_PER_S).text,
                    endings[charging->end]);
}

static int has_reached_goal(struct play *play, const struct charging *charging)
{
    return job_mah(play) >= charging->goal_mah;
}

static enum outcome charge_partly(struct play *play, struct charging *charging, double level_pct)
{
    const struct discharge *discharge = &play->job.discharge;
    const double wanted_mah = discharge->mah * level_pct / 100;

    if (!discharge->done || play->job.charged)
        return play_end(play, OUTCOME_ERROR,
                        "a level is counted from empty, so a \"discharge\" step must come first");
    charging->is_enough = has_reached_goal;
    charging->goal_mah =
        discharge->ended_mah + (discharge->total_mah - discharge->mah + wanted_mah) /
                                   (job_is_nickel(play) ? NICKEL_EFFICIENCY : 1);
    if (charging_run(play, charging) < 0)
        return OUTCOME_ERROR;
    if (charging->end != CHARGE_GOES_ON)
        return play_end(play, OUTCOME_ERROR, "the charger stopped after only %.0f mAh",
                        charging->given.mah);
    return play_end(play, OUTCOME_PASSED, "The pack holds about %.0f mAh, which is %g %%.",
                    wanted_mah, level_pct);
}

static enum outcome play_charge(struct play *play, const struct step *step)
{
    const struct charge_options *options = step->options;
    struct charging charging = {.quiet_s = options->quiet_s};

    play->job.quiet_s = options->quiet_s;
    return options->level_pct > 0 ? charge_partly(play, &charging, options->level_pct)
                                  : charge_fully(play, &charging);
}

const struct step_kind step_charge = {{"charge", "quiet_s"},
                                      .needs_outputs = true,
                                      .options_size = sizeof(struct charge_options),
                                      .parse = parse,
                                      .play = play_charge};
