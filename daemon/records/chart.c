#include "daemon/records/chart.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/json/fields.h"
#include "lib/setup/registers.h"

struct chart {
    struct chart_range range;
    int64_t bin_us, last_bin;
    unsigned count;
    struct chart_span points[];
};

void chart_span_clear(struct chart_span *span, int64_t time_us)
{
    span->time_us = time_us;
    for (int series = 0; series < SERIES_COUNT; series++) {
        span->min[series] = INT32_MAX;
        span->max[series] = INT32_MIN;
    }
}

bool chart_span_has(const struct chart_span *span, enum series series)
{
    return span->min[series] <= span->max[series];
}

void chart_span_note(struct chart_span *span, enum series series, int32_t value)
{
    if (value < span->min[series])
        span->min[series] = value;
    if (value > span->max[series])
        span->max[series] = value;
}

void chart_span_note_gauges(struct chart_span *span, const struct bq_registers *emu,
                            const struct bq_registers *dut)
{
    chart_span_note(span, SERIES_EMU_NAC, registers_nac(emu));
    chart_span_note(span, SERIES_EMU_LMD, registers_full(emu));
    if (!dut)
        return;
    chart_span_note(span, SERIES_DUT_NAC, registers_nac(dut));
    chart_span_note(span, SERIES_DUT_LMD, registers_full(dut));
    chart_span_note(span, SERIES_NAC_DIFFERENCE, registers_nac(dut) - registers_nac(emu));
}

void chart_span_merge(struct chart_span *span, const struct chart_span *other)
{
    for (int series = 0; series < SERIES_COUNT; series++) {
        if (!chart_span_has(other, series))
            continue;
        chart_span_note(span, series, other->min[series]);
        chart_span_note(span, series, other->max[series]);
    }
}

struct chart *chart_new(const struct chart_range *range)
{
    struct chart *chart = malloc(sizeof(*chart) + range->points * sizeof(chart->points[0]));
    const int64_t length_us = range->to_us > range->from_us ? range->to_us - range->from_us : 0;

    if (chart)
        *chart = (struct chart){*range, length_us / range->points + 1, -1, 0};
    return chart;
}

bool chart_starts_point(const struct chart *chart, int64_t time_us)
{
    return (time_us - chart->range.from_us) / chart->bin_us > chart->last_bin;
}

void chart_add(struct chart *chart, const struct chart_span *span)
{
    const int64_t bin = (span->time_us - chart->range.from_us) / chart->bin_us;

    if (span->time_us < chart->range.from_us || span->time_us > chart->range.to_us)
        return;
    if (bin > chart->last_bin) {
        chart->points[chart->count++] = *span;
        chart->last_bin = bin;
    } else {
        chart_span_merge(&chart->points[chart->count - 1], span);
    }
}

static json_t *series_view(const struct chart *chart, enum series series, double scale,
                           int decimals)
{
    json_t *lows = json_array(), *highs = json_array();

    for (unsigned i = 0; i < chart->count; i++) {
        const struct chart_span *point = &chart->points[i];
        const double one = chart_span_has(point, series) ? point->min[series] * scale : NAN;
        const double other = chart_span_has(point, series) ? point->max[series] * scale : NAN;

        /* A negative scale, as from SR to current, swaps the extremes. */
        json_array_append_new(lows, json_rounded(fmin(one, other), decimals));
        json_array_append_new(highs, json_rounded(fmax(one, other), decimals));
    }
    return json_pack("{s:o, s:o}", "min", lows, "max", highs);
}

json_t *chart_finish(struct chart *chart, const struct chart_units *units)
{
    const struct {
        const char *name;
        double scale;
        int decimals;
    } views[SERIES_COUNT] = {
        [SERIES_EMU_NAC] = {"emu_nac_mah", units->mah_per_count, 2},
        [SERIES_DUT_NAC] = {"dut_nac_mah", units->mah_per_count, 2},
        [SERIES_NAC_LOW] = {"nac_low_mah", units->mah_per_count, 2},
        [SERIES_NAC_HIGH] = {"nac_high_mah", units->mah_per_count, 2},
        [SERIES_SR] = {"current_ma", units->ma_per_sr_uv, 2},
        [SERIES_SB] = {"cell_v", units->cell_v_per_sb_uv, 4},
        [SERIES_TEMP] = {"temp_c", 1e-3, 2},
        [SERIES_EMU_LMD] = {"emu_lmd_mah", units->mah_per_count, 2},
        [SERIES_DUT_LMD] = {"dut_lmd_mah", units->mah_per_count, 2},
        [SERIES_NAC_DIFFERENCE] = {"nac_difference_mah", units->mah_per_count, 2},
    };
    json_t *times = json_array(), *all = json_object(), *view;

    for (unsigned i = 0; i < chart->count; i++)
        json_array_append_new(times, json_seconds(chart->points[i].time_us));
    for (int series = 0; series < SERIES_COUNT; series++)
        json_object_set_new(
            all, views[series].name,
            series_view(chart, series, views[series].scale, views[series].decimals));
    view = json_pack("{s:o, s:o, s:o, s:o}", "from_s", json_seconds(chart->range.from_us), "to_s",
                     json_seconds(chart->range.to_us), "time_s", times, "series", all);
    free(chart);
    return view;
}
