/* The status, and those of its parts that have routes of their own. */
#include <math.h>

#include "daemon/http/views.h"
#include "daemon/json/fields.h"
#include "daemon/json/straps.h"
#include "hal/clock.h"
#include "lib/health/json.h"

static json_t *view_held(const struct inputs_state *inputs)
{
    static const char *const names[INPUT_COUNT] = {"sr_mv", "sb_v", "temp_c"};
    json_t *held = json_array();

    for (int input = 0; input < INPUT_COUNT; input++)
        if (inputs->held[input])
            json_array_append_new(held, json_string(names[input]));
    return held;
}

static json_t *view_replay(const struct inputs_state *inputs)
{
    if (inputs->mode != PACK_REPLAY)
        return json_null();
    return json_pack("{s:o, s:o}", "at_s", json_seconds(inputs->replay_at_us), "duration_s",
                     json_seconds(inputs->replay_length_us));
}

static json_t *view_driven_pin(const struct stimulus_state *stimulus, enum dac_pin pin,
                               double unit_uv)
{
    return json_members(
        MEMBERS({"asked", json_rounded(stimulus->servo.asked_uv[pin] / unit_uv, 6)},
                {"within", json_rounded(stimulus->servo.tolerance_uv[pin] / unit_uv, 6)},
                {"min", json_real(stimulus->ranges[pin].low_uv / unit_uv)},
                {"max", json_real(stimulus->ranges[pin].high_uv / unit_uv)}));
}

static json_t *view_stimulus(const struct snapshot *bench)
{
    static const char *const states[] = {
        [LOOP_SETTLING] = "settling", [LOOP_SETTLED] = "settled", [LOOP_STOPPED] = "stopped"};
    const struct stimulus_state *stimulus = &bench->stimulus;

    if (!stimulus->present)
        return json_null();
    return json_members(MEMBERS({"type", json_string(bench->settings->dac.type)},
                                {"state", json_string(states[stimulus->servo.state])},
                                {"problem", json_text_or_null(stimulus->servo.problem)},
                                {"sr_mv", view_driven_pin(stimulus, DAC_SR, 1e3)},
                                {"sb_v", view_driven_pin(stimulus, DAC_SB, 1e6)}));
}

static const char *mode_name(const struct snapshot *bench)
{
    if (bench->can.set_pins)
        return pack_mode_names[bench->inputs.mode];
    return bench->can.measure ? "adc" : "none";
}

json_t *view_inputs(const struct snapshot *bench)
{
    const struct inputs_state *inputs = &bench->inputs;
    const double if_ok = inputs->ok ? 1 : NAN, cell_v = snapshot_cell_v(bench) * if_ok;
    /* An assumed temperature is shown, and named so; the last word of a failed sensor is not. */
    const bool show_temp = inputs->temp_known || inputs->temp_source == TEMP_ASSUMED;

    return json_members(MEMBERS(
        {"ok", json_boolean(inputs->ok)}, {"simulated", json_boolean(inputs->simulated)},
        {"clipped", json_boolean(inputs->clipped)}, {"age_s", json_rounded(inputs->age_s, 3)},
        {"sr_mv", json_rounded(inputs->pins.sr_uv / 1e3 * if_ok, 3)},
        {"sb_v", json_rounded(inputs->pins.sb_uv / 1e6 * if_ok, 6)},
        {"current_ma", json_rounded(snapshot_current_ma(bench, inputs->pins.sr_uv) * if_ok, 3)},
        {"average_current_ma",
         json_rounded(snapshot_current_ma(bench, inputs->average_sr_uv) * if_ok, 1)},
        {"cell_v", json_rounded(cell_v, 6)},
        {"pack_v", json_rounded(cell_v * bench->pack.wiring.cells, 6)},
        {"temp_c", json_rounded(show_temp ? inputs->pins.temp_mc / 1e3 : NAN, 3)},
        {"temp_source", json_string(temp_source_names[inputs->temp_source])},
        {"gap_s", json_seconds(inputs->gap_us)},
        {"problem", json_text_or_null(bench->problems[PROBLEM_INPUTS])},
        {"mode", json_string(mode_name(bench))}, {"held", view_held(inputs)},
        {"replay", view_replay(inputs)}, {"stimulus", view_stimulus(bench)}));
}

json_t *view_clock(const struct snapshot *bench)
{
    return json_pack("{s:o, s:f, s:b}", "time_s", json_seconds(bench->time_us), "speed",
                     bench->speed, "simulated", bench->inputs.simulated);
}

json_t *view_output(const struct snapshot *bench, unsigned index)
{
    const struct output_state *output = &bench->outputs[index];
    const bool guarded = output_switches_power(output->name);

    return json_members(MEMBERS(
        {"name", json_string(output->name)}, {"on", json_boolean(output->on)},
        {"simulated", json_boolean(output->simulated)},
        {"line", output->simulated ? json_null() : json_integer(output->line.offset)},
        {"interlocked", json_boolean(guarded)}, {"tripped", json_boolean(output->tripped)},
        {"reason", json_text_or_null(output->reason)},
        {"warning", json_text_or_null(guarded && !bench->inputs.temp_protected
                                          ? "Temperature is unprotected: there is no sensor."
                                          : "")}));
}

static json_t *view_output_list(const struct snapshot *bench)
{
    json_t *list = json_array();

    for (unsigned i = 0; i < bench->output_count; i++)
        json_array_append_new(list, view_output(bench, i));
    return list;
}

json_t *view_outputs(const struct snapshot *bench)
{
    const struct limits *limits = &bench->limits;

    return json_pack("{s:o, s:b, s:{s:f, s:f, s:f, s:f, s:o, s:f}}", "outputs",
                     view_output_list(bench), "temperature_protected", bench->inputs.temp_protected,
                     "limits", "cell_max_v", limits->cell_max_v, "cell_min_v", limits->cell_min_v,
                     "cell_detect_v", limits->cell_detect_v, "temp_max_c", limits->temp_max_c,
                     "current_max_ma", json_rounded(limits->current_max_ma, 1), "on_max_s",
                     limits->on_max_s);
}

json_t *view_lease(const struct lease *lease)
{
    const int64_t now_ns = clock_now_ns();

    if (!lease_is_held(lease, now_ns))
        return json_pack("{s:b, s:n, s:n, s:n}", "held", false, "holder", "until", "remaining_s");
    return json_pack("{s:b, s:s, s:o, s:o}", "held", true, "holder", lease->holder, "until",
                     clock_is_set() ? json_timestamp(lease->until_unix_s) : json_null(),
                     "remaining_s", json_rounded((double)(lease->until_ns - now_ns) / NS_PER_S, 1));
}

json_t *view_problems(const struct snapshot *bench)
{
    json_t *list = json_array();

    for (int problem = 0; problem < PROBLEM_COUNT; problem++)
        if (bench->problems[problem][0])
            json_array_append_new(list, json_pack("{s:s, s:s}", "name", problem_names[problem],
                                                  "text", bench->problems[problem]));
    return list;
}

json_t *view_calibration(const struct snapshot *bench)
{
    const struct front_end *front_end = &bench->inputs.front_end;

    return json_pack("{s:b, s:o, s:o, s:o}", "calibrated", bench->inputs.calibrated, "sr_scale",
                     json_rounded(front_end->sr_scale, 7), "sr_offset_uv",
                     json_rounded(front_end->sr_offset_uv, 2), "sb_scale",
                     json_rounded(front_end->sb_scale, 7));
}

static json_t *view_run(const struct run_state *run)
{
    if (!run->active || run->id == 0)
        return json_null();
    return json_pack("{s:I, s:s, s:s, s:b, s:i, s:i}", "id", (json_int_t)run->id, "name", run->name,
                     "kind", run->is_scenario ? "scenario" : "recording", "exclusive",
                     run->exclusive, "step", (int)run->step, "step_count", (int)run->step_count);
}

json_t *view_status(const struct snapshot *bench)
{
    return json_members(MEMBERS(
        {"chip", json_string(bench->gauge.chip->name)},
        {"straps", straps_to_json(bench->gauge.chip, &bench->gauge.straps)},
        {"pack",
         json_pack("{s:o, s:o}", "id", bench->pack.id ? json_integer(bench->pack.id) : json_null(),
                   "name", json_text_or_null(bench->pack.name))},
        {"pack_chip", json_string(bench->pack.chip->name)},
        {"simulated", json_boolean(bench->inputs.simulated || bench->dut.simulated)},
        {"time_s", json_seconds(bench->time_us)}, {"speed", json_real(bench->speed)},
        {"started_at", bench->date_known ? json_timestamp(bench->started_unix_s) : json_null()},
        {"inputs", view_inputs(bench)}, {"emu", view_emu(bench)}, {"dut", view_dut(bench)},
        {"slave", json_boolean(bench->has_slave)}, {"compare", view_compare_brief(bench)},
        {"health", health_to_json(&bench->compare.health)}, {"outputs", view_output_list(bench)},
        {"run", view_run(&bench->run)}, {"lease", view_lease(&bench->lease)},
        {"problems", view_problems(bench)}));
}
