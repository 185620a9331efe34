/* {"examine": true}: a bare chip's health and figures. */
#include <math.h>

#include "daemon/scenarios/bare/session.h"
#include "lib/bare/examine.h"
#include "lib/bare/wording.h"
#include "lib/health/json.h"

static int parse(const struct step_source *source, struct step *step)
{
    if (!json_is_true(source->value))
        return error_set(source->error, "\"examine\" must be true");
    words_add(&step->sentence, "Test each function of the bare chip, and measure its thresholds");
    return session_parse(source, step, EXAMINE_LIMIT_S, step->options);
}

/* The chip cannot vouch for its own temperature. */
static double bench_temp_c(const struct inputs_state *inputs)
{
    return inputs->temp_known && inputs->temp_source != TEMP_CHIP ? inputs->pins.temp_mc / 1e3
                                                                  : NAN;
}

static enum outcome play_examine(struct play *play, const struct step *step)
{
    struct examination result;
    struct session session;
    json_t *findings;

    session_begin(&session, play, *(const double *)step->options);
    examine(&session.probe, &play->now.settings->compare, bench_temp_c(&play->now.inputs), &result);
    findings = json_pack("{s:o, s:o}", "health", health_to_json(&result.health), "measurements",
                         wording_json(result.of, result.bench_pct));
    play_result(play, "health", json_deep_copy(json_object_get(findings, "health")));
    play_result(play, "measurements", json_deep_copy(json_object_get(findings, "measurements")));
    session_end(&session, findings);
    if (session.probe.failed)
        return session_fail(&session, result.written, result.restored);
    return play_end(play,
                    result.health.state == HEALTH_GOOD     ? OUTCOME_PASSED
                    : result.health.state == HEALTH_FAULTY ? OUTCOME_FAILED
                                                           : OUTCOME_ERROR,
                    "%s %s", result.health.text,
                    session_aftermath(&session, result.written, result.restored).text);
}

const struct step_kind step_examine = {{"examine", "warn_s"},
                                       .is_check = true,
                                       .options_size = sizeof(double),
                                       .parse = parse,
                                       .play = play_examine};
