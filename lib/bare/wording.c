#include "lib/bare/wording.h"

#include <math.h>
#include <stdio.h>

static const struct wording {
    const char *name, *label, *unit;
    double per_unit;
    int decimals;
} wordings[MEASURED_COUNT] = {
    {"discharge_gain", "The gain error in discharge", "%", 1, 1},
    {"charge_gain", "The gain error in charge", "%", 1, 1},
    {"offset", "The offset", "uV", 1, 0},
    {"charge_dead_band", "The dead band for charge", "uV", 1, 0},
    {"discharge_dead_band", "The dead band for discharge", "uV", 1, 0},
    {"band_1", "The start of discharge band 1", "mV", 1e3, 2},
    {"band_2", "The start of discharge band 2", "mV", 1e3, 2},
    {"band_3", "The start of discharge band 3", "mV", 1e3, 2},
    {"band_4", "The start of discharge band 4", "mV", 1e3, 2},
    {"edv", "The threshold for empty (EDV)", "V", 1e6, 3},
    {"edvf", "The final threshold for empty (EDVF)", "V", 1e6, 3},
    {"mcv", "The maximum cell voltage (MCV)", "V", 1e6, 3},
};

void wording_sentence(const struct measurement all[MEASURED_COUNT], enum measured which,
                      char text[WORDING_SIZE])
{
    const struct measurement *it = &all[which];
    const struct wording *way = &wordings[which];
    const bool known = measure_is_known(it);
    const double value = known ? (it->low + it->high) / 2 : isinf(it->low) ? it->high : it->low;

    if (isinf(value))
        snprintf(text, WORDING_SIZE, "%s was not measured. %s", way->label, it->why_not);
    else
        snprintf(text, WORDING_SIZE, "%s is %s%.*f %s; a healthy chip's is %.*f to %.*f %s.",
                 way->label,
                 known            ? ""
                 : isinf(it->low) ? "below "
                                  : "above ",
                 way->decimals, value / way->per_unit, way->unit, way->decimals,
                 it->min / way->per_unit, way->decimals, it->max / way->per_unit, way->unit);
}

/* One digit finer than in words; null if it is not finite. */
static json_t *figure(const struct wording *way, double value)
{
    const double scale = pow(10, way->decimals + 1);

    return isfinite(value) ? json_real(round(value / way->per_unit * scale) / scale) : json_null();
}

json_t *wording_json(const struct measurement all[MEASURED_COUNT], double bench_pct)
{
    json_t *items = json_array();
    int within = 0, outside = 0;

    for (int which = 0; which < MEASURED_COUNT; which++) {
        const struct measurement *it = &all[which];
        const struct wording *way = &wordings[which];
        const bool out = measure_is_out(all, which, bench_pct), known = measure_is_known(it);
        char text[WORDING_SIZE];

        if (!it->exists)
            continue;
        within += known && !out;
        outside += out;
        wording_sentence(all, which, text);
        json_array_append_new(
            items,
            json_pack("{s:s, s:s, s:s, s:o, s:o, s:o, s:o, s:o, s:s}", "name", way->name, "label",
                      way->label, "unit", way->unit, "value", figure(way, (it->low + it->high) / 2),
                      "uncertainty", figure(way, (it->high - it->low) / 2), "min",
                      figure(way, it->min), "max", figure(way, it->max), "within",
                      out || known ? json_boolean(!out) : json_null(), "text", text));
    }
    return json_pack(
        "{s:o, s:o}", "text",
        json_sprintf(
            "Of the chip's %zu figures, %d were measured within their limits, and %d outside them.",
            json_array_size(items), within, outside),
        "items", items);
}
