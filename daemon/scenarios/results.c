#include "daemon/scenarios/results.h"

#include "lib/text/text.h"

/* A number's sentence is around it. An object gives its own, as "text". */
static const struct result {
    const char *key;
    const char *before;
    int decimals;
    const char *after;
} known[] = {
    {"capacity_mah", "The pack gave ", 0, " mAh."},
    {"rated_pct", "That is ", 0, " % of its rated capacity."},
    {"energy_wh", "Its energy was ", 2, " Wh."},
    {"resistance_mohm", "Its DC resistance is ", 0, " mOhm."},
    {.key = "cells"},
    {.key = "discharge"},
    {"lmd_before_mah", "Before, the gauge took a full pack for ", 0, " mAh."},
    {"lmd_after_mah", "Afterwards, the gauge took a full pack for ", 0, " mAh."},
    {.key = "belief"},
    {.key = "health"},
    {.key = "measurements"},
    {.key = "open_points"},
    {.key = "characterization"},
};

json_t *results_new(void)
{
    json_t *results = json_object();

    for (size_t i = 0; i < COUNT_OF(known); i++)
        json_object_set_new(results, known[i].key, json_null());
    return results;
}

json_t *results_view(const json_t *results)
{
    json_t *findings = json_array();

    for (const struct result *row = known; row < known + COUNT_OF(known); row++) {
        const json_t *value = json_object_get(results, row->key);
        const char *text = json_string_value(json_object_get(value, "text"));

        if (text)
            json_array_append_new(findings, json_string(text));
        else if (row->before && json_is_number(value))
            json_array_append_new(findings, json_sprintf("%s%.*f%s", row->before, row->decimals,
                                                         json_number_value(value), row->after));
    }
    return json_pack("{s:o, s:o}", "results", json_deep_copy(results), "findings", findings);
}
