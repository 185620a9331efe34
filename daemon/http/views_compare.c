/* The comparison. */
#include "daemon/http/views.h"
#include "daemon/json/fields.h"
#include "lib/health/json.h"

static json_t *view_row(const struct compare_row *row)
{
    return json_members(MEMBERS({"name", json_string(row->name)}, {"emu", json_integer(row->emu)},
                                {"dut", json_integer(row->dut)},
                                {"low", row->is_number ? json_integer(row->low) : json_null()},
                                {"high", row->is_number ? json_integer(row->high) : json_null()},
                                {"mask", json_integer(row->mask)},
                                {"verdict", json_string(compare_verdict_name(row->verdict))}));
}

static json_t *view_first(const struct snapshot *bench)
{
    const struct compare_divergence *first = &bench->compare.first;

    if (!bench->compare.has_first)
        return json_null();
    return json_pack(
        "{s:o, s:s, s:o, s:{s:o, s:o, s:o, s:o, s:b}}", "time_s", json_seconds(first->time_us),
        "explanation", first->explanation, "register", view_row(&first->row), "inputs", "sr_mv",
        json_rounded(first->inputs.sr_uv / 1e3, 3), "current_ma",
        json_rounded(snapshot_current_ma(bench, first->inputs.sr_uv), 3), "sb_v",
        json_rounded(first->inputs.sb_uv / 1e6, 6), "temp_c",
        json_rounded(first->inputs.temp_mc / 1e3, 3), "temp_assumed", !first->temp_known);
}

static json_t *view_estimate(const struct compare_estimate *estimate, int decimals)
{
    if (!estimate->known)
        return json_null();
    return json_pack("{s:o, s:o}", "value", json_rounded(estimate->value, decimals), "uncertainty",
                     json_rounded(estimate->uncertainty, decimals));
}

json_t *view_compare_brief(const struct snapshot *bench)
{
    const struct compare_report *report = &bench->compare;
    json_t *diverged = json_array();

    for (unsigned i = 0; i < report->row_count; i++)
        if (report->rows[i].verdict == COMPARE_DIVERGED)
            json_array_append_new(diverged, json_string(report->rows[i].name));
    return json_pack("{s:s, s:s, s:o}", "verdict", compare_verdict_name(report->verdict),
                     "explanation", report->explanation, "diverged", diverged);
}

json_t *view_compare(const struct snapshot *bench)
{
    const struct compare_report *report = &bench->compare;
    json_t *view = view_compare_brief(bench), *rows = json_array();

    for (unsigned i = 0; i < report->row_count; i++)
        json_array_append_new(rows, view_row(&report->rows[i]));
    json_object_update_new(
        view,
        json_members(MEMBERS(
            {"simulated", json_boolean(bench->inputs.simulated || snapshot_dut_is_imitated(bench))},
            {"time_s", json_seconds(bench->time_us)}, {"since_s", json_seconds(report->since_us)},
            {"moved_mah", json_rounded(report->moved_counts * snapshot_mah_per_count(bench), 1)},
            {"unknown", report->dcr_unknown ? json_pack("[s]", "DCR") : json_array()},
            {"health", health_to_json(&report->health)}, {"registers", rows},
            {"first_divergence", view_first(bench)},
            {"gain_error_pct", view_estimate(&report->gain_error_pct, 2)},
            {"offset_error_uv", view_estimate(&report->offset_error_uv, 1)})));
    return view;
}
