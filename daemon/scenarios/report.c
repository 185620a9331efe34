#include "daemon/scenarios/report.h"

#include "daemon/json/fields.h"
#include "daemon/scenarios/results.h"
#include "daemon/scenarios/trips.h"
#include "hal/clock.h"

static int count_checks(const struct scenario *scenario)
{
    int checks = 0;

    for (size_t i = 0; i < scenario->step_count; i++)
        checks += scenario->steps[i].kind->is_check;
    return checks;
}

static json_t *pack_view(const struct pack *pack)
{
    return json_pack("{s:o, s:s, s:s, s:o}", "pack_id",
                     pack->id ? json_integer(pack->id) : json_null(), "pack_chip", pack->chip->name,
                     "chemistry", chemistry_names[pack->chemistry], "rated_mah",
                     json_rounded(pack->capacity_mah, 3));
}

static json_t *setup_view(const struct run_request *run, const struct snapshot *before)
{
    const struct front_end *front_end = &before->inputs.front_end;
    char straps[SETUP_STRAPS_TEXT_SIZE];
    struct snapshot bench = *before; /* as the run will have it */
    json_t *view;

    if (run->gauge.chip)
        snapshot_power_on(&bench, run->gauge.chip, &run->gauge.straps);
    setup_format_straps(bench.gauge.chip, &bench.gauge.straps, straps);
    view = json_pack("{s:s, s:s, s:f, s:i, s:f, s:b, s:b, s:{s:f, s:f, s:f}}", "chip",
                     bench.gauge.chip->name, "straps", straps, "sense_mohm",
                     bench.pack.wiring.sense_mohm, "cells", bench.pack.wiring.cells,
                     "mah_per_count", snapshot_mah_per_count(&bench), "inputs_simulated",
                     bench.inputs.simulated, "dut_simulated", snapshot_dut_is_imitated(&bench),
                     "front_end", "sr_scale", front_end->sr_scale, "sr_offset_uv",
                     front_end->sr_offset_uv, "sb_scale", front_end->sb_scale);
    json_object_update_new(view, pack_view(&bench.pack));
    json_object_set_new(view, "temp_source",
                        json_string(temp_source_names[bench.inputs.temp_source]));
    json_object_set_new(view, "adc_instants", json_boolean(bench.inputs.takes_instants));
    return view;
}

json_t *report_summary(const struct scenario *scenario, const struct snapshot *bench)
{
    const struct run_request *run = &scenario->run;
    json_t *summary = json_pack(
        "{s:s, s:s, s:s, s:n, s:o, s:n, s:o, s:i, s:i, s:i, s:i, s:n, s:n}", "name",
        run->state.name, "kind", run->state.is_scenario ? "scenario" : "recording", "state",
        "running", "reason", "started_at", json_timestamp(clock_unix_s()), "ended_at", "period_s",
        json_seconds(run->period_us), "step", 0, "step_count", (int)scenario->step_count, "checks",
        count_checks(scenario), "checks_passed", 0, "verdict", "first_divergence");
    json_t *results = results_new();

    json_object_update_new(summary, setup_view(run, bench));
    json_object_update_new(summary, results_view(results));
    json_object_update_new(summary, trips_view(&(struct trips){0}));
    json_object_set_new(summary, "warnings", json_array());
    json_decref(results);
    return summary;
}

json_t *report_detail(const struct scenario *scenario, json_t *body,
                      const struct settings *settings)
{
    json_t *steps = json_array();

    for (size_t i = 0; i < scenario->step_count; i++) {
        const struct step *step = &scenario->steps[i];

        json_array_append_new(
            steps, json_pack("{s:s, s:s, s:s, s:b, s:s, s:n, s:n, s:n, s:n, s:n, s:n}", "action",
                             step->kind->keys[0], "text", step->text, "sentence",
                             step->sentence.text, "check", step->kind->is_check, "state", "pending",
                             "began_s", "ended_s", "doing", "message", "finding", "result"));
    }
    return json_pack("{s:o, s:o, s:o}", "steps", steps, "scenario", json_deep_copy(body),
                     "settings", settings_view(settings));
}

json_t *report_ending(const struct snapshot *bench, const char *state, const char *reason,
                      const char *divergence)
{
    /* The simulated ADC may have been changed since the start. */
    return json_pack("{s:s, s:s, s:o, s:s, s:o, s:o*}", "state", state, "reason", reason,
                     "ended_at", json_timestamp(clock_unix_s()), "verdict",
                     compare_verdict_name(bench->compare.verdict), "first_divergence",
                     json_text_or_null(divergence), "adc_instants",
                     bench->inputs.takes_instants ? json_true() : NULL);
}
