#include "daemon/records/history.h"

#include <math.h>

#include "tests/unit/unit.h"

static double extreme(const json_t *view, const char *which, double (*pick)(double, double))
{
    const json_t *values =
        json_object_get(json_object_get(json_object_get(view, "series"), "current_ma"), which);
    double found = NAN;

    for (size_t i = 0; i < json_array_size(values); i++)
        found = pick(found, json_number_value(json_array_get(values, i)));
    return found;
}

TEST_EACH(a_chart_of_any_length_keeps_the_peaks_within_its_points, 20)
{
    static struct history history;
    const struct chart_units units = {1, -1, 1};
    double low = INFINITY, high = -INFINITY;
    struct chart_range range = {0};
    struct chart *chart;
    json_t *view;

    unit_seed(_i);
    history_clear(&history);
    for (int64_t left = unit_between(1, 20000), stride_us = unit_between(1, 200000000); left > 0;
         left--) {
        const int32_t value = (int32_t)unit_between(-2000000, 2000000);
        struct chart_span span;

        range.to_us += unit_between(0, stride_us);
        chart_span_clear(&span, range.to_us);
        chart_span_note(&span, SERIES_SR, value);
        history_add(&history, &span, &(struct totals){0});
        low = fmin(low, -value);
        high = fmax(high, -value);
    }
    range.points = (unsigned)unit_between(1, CHART_MAX_POINTS);
    chart = chart_new(&range);
    history_draw(&history, 0, chart);
    view = chart_finish(chart, &units);
    ck_assert_uint_le(json_array_size(json_object_get(view, "time_s")), range.points);
    ck_assert_double_eq(extreme(view, "min", fmin), low);
    ck_assert_double_eq(extreme(view, "max", fmax), high);
    json_decref(view);
}
