/* {"characterize": true}, or a list of open points. */
#include <strings.h>

#include "daemon/json/fields.h"
#include "daemon/json/points.h"
#include "daemon/scenarios/bare/session.h"
#include "lib/bare/characterize.h"
#include "lib/health/json.h"
#include "lib/text/text.h"

struct options {
    uint32_t wanted;
    double warn_s;
};

static int add_point(const struct step_source *source, const json_t *name, uint32_t *wanted)
{
    const struct bq_chip *chip = source->bench->gauge.chip;
    char names[ERROR_TEXT_SIZE] = "";

    for (int id = 0; id < BQ_POINT_COUNT; id++) {
        if (!(characterize_testable(chip) >> id & 1))
            continue;
        text_list_add(names, sizeof(names), bq_point_at(id)->name);
        if (json_is_string(name) &&
            strcasecmp(json_string_value(name), bq_point_at(id)->name) == 0) {
            *wanted |= UINT32_C(1) << id;
            return 0;
        }
    }
    return error_set(source->error,
                     "\"characterize\" takes true, or a list of the %s's experiments: %s",
                     chip->name, names);
}

static int parse(const struct step_source *source, struct step *step)
{
    struct options *options = step->options;

    if (json_is_true(source->value))
        options->wanted = characterize_testable(source->bench->gauge.chip);
    else if (json_array_size(source->value) == 0 &&
             add_point(source, source->value, &options->wanted) < 0)
        return -1;
    for (size_t i = 0; i < json_array_size(source->value); i++)
        if (add_point(source, json_array_get(source->value, i), &options->wanted) < 0)
            return -1;
    words_add(&step->sentence, "Settle %d of the chip's open points",
              __builtin_popcount(options->wanted));
    return session_parse(source, step, CHARACTERIZE_LIMIT_S, &options->warn_s);
}

/* A chip that follows no known choice may seem faulty for that alone, so its findings stand. */
static json_t *advise(const struct snapshot *now, const char *line)
{
    const struct health *health = &now->compare.health;
    const bool faulty = health->state == HEALTH_FAULTY;

    if (!line[0])
        return json_string("No open point was settled.");
    return json_sprintf("%s%sFor this %s%s, set gauge.open_points = %s", faulty ? health->text : "",
                        faulty ? " So what it does may not hold for a healthy one. " : "",
                        snapshot_dut_is_imitated(now) ? "simulated " : "", now->gauge.chip->name,
                        line);
}

/* Gives the run its results, and returns them for the findings. */
static json_t *report(struct play *play, const struct characterization *result)
{
    const bool simulated = snapshot_dut_is_imitated(&play->now);
    const char *chip = play->now.gauge.chip->name;
    json_t *points = json_object(), *seen = json_object(), *line = points_to_line(&result->settled),
           *findings;

    for (int id = 0; id < BQ_POINT_COUNT; id++) {
        const struct bq_point *point = bq_point_at(id);
        const struct observation *it = &result->of[id];

        if (!(result->tried >> id & 1))
            continue;
        json_object_set_new(points, point->name,
                            it->choice == NO_CHOICE ? json_null()
                                                    : json_string(point->choices[it->choice].name));
        json_object_set_new(seen, point->name, json_string(it->seen));
    }
    findings = json_pack("{s:O, s:O, s:O, s:o}", "open_points", points, "seen", seen, "line", line,
                         "health", health_to_json(&play->now.compare.health));
    play_result(play, "open_points", points);
    play_result(play, "characterization",
                json_pack("{s:o, s:O, s:s, s:b, s:o}", "text",
                          advise(&play->now, json_string_value(line)), "line", line, "chip", chip,
                          "simulated", simulated, "seen", seen));
    json_decref(line);
    return findings;
}

static enum outcome conclude(const struct session *session, const struct characterization *result)
{
    const int tried = __builtin_popcount(result->tried),
              settled = __builtin_popcount(result->settled.fixed);
    char unsettled[ERROR_TEXT_SIZE / 2] = "";

    for (int id = 0; id < BQ_POINT_COUNT; id++)
        if ((result->tried & ~result->settled.fixed) >> id & 1)
            text_list_add(unsettled, sizeof(unsettled), bq_point_at(id)->name);
    return play_end(session->play, settled ? OUTCOME_PASSED : OUTCOME_ERROR,
                    "%d of %d open points were settled%s%s. %s", settled, tried,
                    unsettled[0] ? "; the findings say what was seen of " : "", unsettled,
                    session_aftermath(session, true, result->restored).text);
}

static enum outcome play_characterize(struct play *play, const struct step *step)
{
    const struct options *options = step->options;
    struct characterization result = {0};
    struct session session;
    const char *misfit;
    bool written;

    session_begin(&session, play, options->warn_s);
    misfit = probe_misfit(&session.probe);
    written = !misfit && !session.probe.failed;
    if (written)
        characterize(&session.probe, options->wanted, &result);
    session_end(&session, report(play, &result));
    if (session.probe.failed)
        return session_fail(&session, written, result.restored);
    if (misfit)
        return play_end(play, OUTCOME_ERROR,
                        "The chip is not a %s with these straps, so nothing was written. %s",
                        session.probe.chip->name, misfit);
    return conclude(&session, &result);
}

const struct step_kind step_characterize = {{"characterize", "warn_s"},
                                            .is_check = true,
                                            .options_size = sizeof(struct options),
                                            .parse = parse,
                                            .play = play_characterize};
