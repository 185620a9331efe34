/* Reads the top level of a run's JSON. */
#include "daemon/scenarios/scenario.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/bench/requests.h"
#include "daemon/json/fields.h"
#include "daemon/scenarios/kinds.h"
#include "hal/clock.h"
#include "lib/text/text.h"

#define FORMAT_VERSION 1
#define MIN_PERIOD_S 0.1
#define MAX_PERIOD_S 86400
/* A scenario that races through simulated weeks gets a longer period, to stay near this. */
#define FAST_RUN_SAMPLES 40000

void scenario_free(struct scenario *scenario)
{
    if (!scenario)
        return;
    for (size_t i = 0; i < scenario->step_count; i++)
        step_clear(&scenario->steps[i]);
    free(scenario->steps);
    free(scenario);
}

static int parse_steps(const struct snapshot *bench, const json_t *steps, struct scenario *scenario,
                       struct error *error)
{
    const size_t count = json_array_size(steps);

    if (count == 0)
        return error_set(error, "\"steps\" must list at least one step; leave it out to record");
    if (count > SCENARIO_MAX_STEPS)
        return error_set_kind(error, ERROR_TOO_LARGE, "there are %zu steps, and the limit is %d",
                              count, SCENARIO_MAX_STEPS);
    scenario->steps = calloc(count, sizeof(*scenario->steps));
    if (!scenario->steps)
        return error_no_memory(error);
    scenario->step_count = count;
    for (size_t i = 0; i < count; i++)
        if (kinds_parse_step(bench, json_array_get(steps, i), &scenario->steps[i], error) < 0)
            return error_prefix(error, "step %zu", i + 1);
    return 0;
}

static int parse_scenario(const struct snapshot *present, const json_t *body,
                          struct scenario *scenario, struct error *error)
{
    const json_t *gauge = field_get(body, "gauge");
    struct run_request *run = &scenario->run;
    struct snapshot bench = *present; /* as the steps will find it */
    int64_t length_us = 0;

    if (fields_check(body,
                     NAMES("name", "description", "format", "gauge", "steps", "period_s", "speed",
                           "stop_on_trip"),
                     error) < 0 ||
        field_bool(body, "stop_on_trip", &scenario->stop_on_trip, error) < 0 ||
        field_number(body, "speed", 0, MAX_CLOCK_SPEED, &run->speed, error) < 0)
        return -1;
    if (gauge && request_gauge(present, gauge, &run->gauge, error) < 0)
        return error_prefix(error, "gauge");
    if (gauge)
        snapshot_power_on(&bench, run->gauge.chip, &run->gauge.straps);
    if (parse_steps(&bench, field_get(body, "steps"), scenario, error) < 0)
        return -1;
    run->state.exclusive = true;
    run->state.step_count = (unsigned)scenario->step_count;
    for (size_t i = 0; i < scenario->step_count; i++)
        length_us += scenario->steps[i].duration_us;
    if (present->can.race_clock)
        run->period_us += length_us / FAST_RUN_SAMPLES / US_PER_S * US_PER_S;
    return 0;
}

static int parse_recording(const json_t *body, struct run_request *run, struct error *error)
{
    double length_s = 0;

    if (fields_check(
            body,
            NAMES("name", "description", "format", "period_s", "duration_s", "exclusive", "steps"),
            error) < 0 ||
        field_number(body, "duration_s", MIN_PERIOD_S, MAX_ADVANCE_S, &length_s, error) < 0 ||
        field_bool(body, "exclusive", &run->state.exclusive, error) < 0)
        return error_prefix(error, "a run with no \"steps\" is a plain recording");
    run->length_us = llround(length_s * US_PER_S);
    return 0;
}

static int parse(const struct snapshot *bench, const json_t *body, struct scenario *scenario,
                 struct error *error)
{
    const json_t *format = field_get(body, "format"), *description = field_get(body, "description");
    struct run_request *run = &scenario->run;
    double period_s = 0;

    if (format && json_number_value(format) != FORMAT_VERSION)
        return error_set(error, "this release reads \"format\" %d only", FORMAT_VERSION);
    if (description && !json_is_string(description))
        return error_set(error, "\"description\" must be a string");
    run->state.is_scenario = field_get(body, "steps") != NULL;
    run->period_us = US_PER_S;
    if (field_text(body, "name", run->state.name, sizeof(run->state.name), error) < 0 ||
        field_number(body, "period_s", MIN_PERIOD_S, MAX_PERIOD_S, &period_s, error) < 0 ||
        (run->state.is_scenario ? parse_scenario(bench, body, scenario, error)
                                : parse_recording(body, run, error)) < 0)
        return -1;
    if (period_s > 0)
        run->period_us = llround(period_s * US_PER_S);
    if (!run->state.name[0])
        text_copy(run->state.name, RUN_NAME_SIZE,
                  run->state.is_scenario ? "scenario" : "recording");
    return 0;
}

struct scenario *scenario_parse(const struct snapshot *bench, const json_t *body,
                                struct error *error)
{
    struct scenario *scenario = calloc(1, sizeof(*scenario));

    if (!scenario)
        error_no_memory(error);
    else if (parse(bench, body, scenario, error) == 0)
        return scenario;
    scenario_free(scenario);
    return NULL;
}
