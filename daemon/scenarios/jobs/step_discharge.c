/* The step that measures a pack's cells, and gives the verdict on them. The chip has no say in it.
 */
#include <math.h>
#include <string.h>

#include "daemon/json/fields.h"
#include "daemon/scenarios/jobs/discharging.h"
#include "hal/clock.h"

#define USUAL_LENGTH_US (US_PER_S * 2 * 3600)
#define GOOD_PCT 80 /* the usual end of a pack's service life */
/* A full pack is above these while it is on charge. */
#define FULL_NICKEL_V 1.33
#define FULL_LI_ION_V 4.0

struct discharge_options {
    double end_cell_v; /* 0 for the gauge's own */
    double good_pct;
};

static const char *const ending_names[] = {"voltage", "cut_off", "limit"};

static int parse(const struct step_source *source, struct step *step)
{
    struct discharge_options *options = step->options;
    const json_t *object = source->object;
    int index;

    options->good_pct = GOOD_PCT;
    if (field_choice(object, "discharge", NAMES("empty"), &index, source->error) < 0 ||
        field_number(object, "end_cell_v", 0.5, 4, &options->end_cell_v, source->error) < 0 ||
        field_number(object, "good_pct", 0, 150, &options->good_pct, source->error) < 0)
        return -1;
    words_add(&step->sentence, "Discharge the pack, and measure it");
    step->duration_us = USUAL_LENGTH_US;
    return step_require_output(source, OUTPUT_LOAD);
}

static const char *judge_cells(const struct play *play, const struct discharging *discharging,
                               double good_pct, struct words *text)
{
    const struct discharge *found = &play->job.discharge;
    const struct pack *pack = &play->now.pack;
    const double pct = 100 * found->mah / pack->capacity_mah;
    const double dropout_mah =
        job_is_nickel(play) ? curve_dropout_mah(&discharging->curve, pack->wiring.cells) : NAN;

    if (play->job.charged_cell_v < (job_is_nickel(play) ? FULL_NICKEL_V : FULL_LI_ION_V)) {
        words_add(text,
                  "The pack rose to only %.2f V a cell on charge: a cell is shorted, the pack has "
                  "fewer than %d, or the charger stopped early.",
                  play->job.charged_cell_v, pack->wiring.cells);
        return "faulty";
    }
    if (found->end == DISCHARGE_CUT_OFF) {
        words_add(text,
                  "The pack cut itself off at %.2f V a cell, before it was empty: one cell is "
                  "weaker than the rest, unless the load came off.",
                  found->last_cell_v);
        return "faulty";
    }
    if (!isnan(dropout_mah)) {
        words_add(text, "One cell gave out after about %.0f mAh, while the rest went on.",
                  dropout_mah);
        return "faulty";
    }
    if (found->mah < 0.02 * pack_nominal_mah(pack)) {
        words_add(text, "The pack cannot carry this load: its voltage gave way almost at once.");
        return "faulty";
    }
    if (found->end == DISCHARGE_LIMIT && !(pct >= good_pct)) {
        words_add(text,
                  "The cells are not judged: limits.cell_min_v stopped the discharge at %g V a "
                  "cell, short of %.2f V.",
                  play->now.limits.cell_min_v, discharging->end_cell_v);
        return "untested";
    }
    if (isnan(pct)) {
        words_add(
            text,
            "The cells are not judged, since the pack's rated capacity is not on record. They "
            "gave %.0f %% of the %.0f mAh that its gauge is strapped for.",
            100 * found->mah / pack_pfc_mah(pack), pack_pfc_mah(pack));
        return "untested";
    }
    words_add(text, "The cells are %s: they gave %.0f mAh of their rated %.0f, which is %s %g %%.",
              pct >= good_pct ? "good" : "worn", found->mah, pack->capacity_mah,
              pct >= good_pct ? "at least" : "under", good_pct);
    return pct >= good_pct ? "good" : "worn";
}

static void give_results(struct play *play, const struct discharging *discharging, double good_pct)
{
    const struct discharge *found = &play->job.discharge;
    const struct pack *pack = &play->now.pack;
    struct words text = {""};
    const char *state = judge_cells(play, discharging, good_pct, &text);

    play->job.cells_bad = strcmp(state, "worn") == 0 || strcmp(state, "faulty") == 0;
    play->job.cells_text = text;
    play_result(play, "capacity_mah", json_rounded(found->mah, 1));
    play_result(play, "rated_pct", json_rounded(100 * found->mah / pack->capacity_mah, 1));
    play_result(play, "energy_wh",
                json_rounded(discharging->curve.cell_wh * pack->wiring.cells, 3));
    play_result(play, "resistance_mohm", json_rounded(discharging->resistance_mohm, 2));
    play_result(play, "cells", json_pack("{s:s, s:s}", "state", state, "text", text.text));
    play_result(play, "discharge",
                json_members(MEMBERS({"began_s", json_rounded(discharging->began_s, 1)},
                                     {"ended_s", json_rounded(discharging->ended_s, 1)},
                                     {"mean_ma", json_rounded(found->mean_ma, 1)},
                                     {"end_cell_v", json_rounded(discharging->end_cell_v, 3)},
                                     {"ended_by", json_string(ending_names[found->end])})));
}

static enum outcome play_discharge(struct play *play, const struct step *step)
{
    const struct discharge_options *options = step->options;
    const struct discharge *found = &play->job.discharge;
    struct discharging discharging = {.end_cell_v = options->end_cell_v > 0 ? options->end_cell_v
                                                                            : job_end_cell_v(play)};

    if (!play->job.charged)
        return play_end(
            play, OUTCOME_ERROR,
            "a capacity is counted from full, so {\"charge\": \"full\"} must come first");
    if (discharging_measure(play, &discharging) < 0)
        return OUTCOME_ERROR;
    give_results(play, &discharging, options->good_pct);
    if (discharging_finish(play, &discharging) < 0)
        return OUTCOME_ERROR;
    return play_end(
        play, OUTCOME_PASSED, "The pack gave %.0f mAh at %.0f mA, down to %.2f V a cell.%s",
        found->mah, found->mean_ma, found->last_cell_v,
        discharging.raised_lmd
            ? " LMD was raised meanwhile, or the chip would have taken that for an overload."
            : "");
}

const struct step_kind step_discharge = {{"discharge", "end_cell_v", "good_pct"},
                                         .needs_outputs = true,
                                         .options_size = sizeof(struct discharge_options),
                                         .parse = parse,
                                         .play = play_discharge};
