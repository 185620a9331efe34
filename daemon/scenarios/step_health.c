/* The step that checks the chip's health, and may wait until it is known. */
#include <string.h>

#include "daemon/json/fields.h"
#include "daemon/scenarios/play.h"
#include "lib/text/text.h"

struct health_options {
    enum health_state wanted;
    unsigned checks; /* bit n: enum health_check n must be in that state too */
};

static int parse_checks(const struct step_source *source, struct step *step)
{
    struct health_options *options = step->options;
    const json_t *list = field_get(source->object, "checks");
    const char *names[HEALTH_CHECK_COUNT + 1] = {0};
    char choices[ERROR_TEXT_SIZE] = "";
    json_t *name;
    size_t i;

    for (enum health_check check = 0; check < HEALTH_CHECK_COUNT; check++) {
        names[check] = health_check_name(check);
        text_list_add(choices, sizeof(choices), names[check]);
    }
    if (list && !json_array_size(list))
        return error_set(source->error, "\"checks\" must be a list of some of %s", choices);
    json_array_foreach (list, i, name) {
        const int check = json_is_string(name) ? text_find(names, json_string_value(name)) : -1;

        if (check < 0)
            return error_set(source->error, "\"checks\" may name only %s", choices);
        options->checks |= 1U << check;
    }
    return 0;
}

static int parse(const struct step_source *source, struct step *step)
{
    struct health_options *options = step->options;
    const bool waits = field_get(source->object, "within_s");
    int index = 0;

    if (field_choice(source->object, "health",
                     NAMES(health_state_name(HEALTH_GOOD), health_state_name(HEALTH_FAULTY)),
                     &index, source->error) < 0 ||
        parse_checks(source, step) < 0 ||
        (waits && step_parse_duration(source, "within_s", 0, step) < 0))
        return -1;
    options->wanted = index == 0 ? HEALTH_GOOD : HEALTH_FAULTY;
    words_add(&step->sentence, "Check that the chip is %s", health_state_name(options->wanted));
    if (waits)
        words_add(&step->sentence, ", waiting up to %s to know",
                  words_duration(step->duration_us).text);
    return step_require_chip(source, step);
}

/* The state that the step goes by, and the words for it. */
static struct health_finding finding_for(const struct health_options *options,
                                         const struct health *health)
{
    struct health_finding whole = {.state = health->state};

    text_copy(whole.text, sizeof(whole.text), health->text);
    for (enum health_check check = 0; check < HEALTH_CHECK_COUNT; check++)
        if (whole.state == options->wanted && options->checks >> check & 1 &&
            health->checks[check].state != options->wanted)
            return health->checks[check];
    return whole;
}

static enum outcome play_health(struct play *play, const struct step *step)
{
    const struct health_options *options = step->options;
    const int64_t deadline_us = play->now.time_us + step->duration_us;
    const int64_t period_us = play_look_period_us(play, step->duration_us);
    char said[HEALTH_TEXT_SIZE] = "";

    while (play_look(play, step->target) == 0) {
        const struct health_finding found = finding_for(options, &play->now.compare.health);
        const int64_t left_us = deadline_us - play->now.time_us;

        if (found.state != HEALTH_UNTESTED || left_us <= 0 || !play->now.can.measure) {
            words_add(&play->finding, "%s", found.text);
            return play_end(play,
                            found.state == HEALTH_UNTESTED   ? OUTCOME_ERROR
                            : found.state == options->wanted ? OUTCOME_PASSED
                                                             : OUTCOME_FAILED,
                            "%s: %s", health_state_name(found.state), found.text);
        }
        if (strcmp(said, found.text) != 0)
            play_doing(play, "%s", found.text);
        text_copy(said, sizeof(said), found.text);
        if (play_wait(play, left_us < period_us ? left_us : period_us) < 0)
            break;
    }
    return OUTCOME_ERROR;
}

const struct step_kind step_health = {{"health", "within_s", "checks"},
                                      .is_check = true,
                                      .options_size = sizeof(struct health_options),
                                      .parse = parse,
                                      .play = play_health};
