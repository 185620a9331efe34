/* Measurements over time, thinned for drawing in a way that keeps their peaks. */
#ifndef DAEMON_RECORDS_CHART_H
#define DAEMON_RECORDS_CHART_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "gauge/bqgauge.h"

#define CHART_MAX_POINTS 4000

/* The store's overview has a pair of columns for each up to SERIES_TEMP, in this order. */
enum series {
    SERIES_EMU_NAC, /* counts */
    SERIES_DUT_NAC,
    SERIES_NAC_LOW, /* the allowance for the chip's NAC */
    SERIES_NAC_HIGH,
    SERIES_SR, /* microvolts */
    SERIES_SB,
    SERIES_TEMP,    /* thousandths of a degree */
    SERIES_EMU_LMD, /* counts */
    SERIES_DUT_LMD,
    SERIES_NAC_DIFFERENCE, /* the chip's less the emulation's */
    SERIES_COUNT
};

/* The extremes of each series over a stretch of time that starts at `time_us`. */
struct chart_span {
    int64_t time_us;
    int32_t min[SERIES_COUNT], max[SERIES_COUNT];
};

void chart_span_clear(struct chart_span *span, int64_t time_us);
bool chart_span_has(const struct chart_span *span, enum series series);
void chart_span_note(struct chart_span *span, enum series series, int32_t value);
/* Every series that comes from the registers at one moment. `dut` is NULL if it was not read. */
void chart_span_note_gauges(struct chart_span *span, const struct bq_registers *emu,
                            const struct bq_registers *dut);
void chart_span_merge(struct chart_span *span, const struct chart_span *other);

/* From a series' own units to those of the API. */
struct chart_units {
    double mah_per_count, ma_per_sr_uv, cell_v_per_sb_uv;
};

struct chart_range {
    int64_t from_us, to_us;
    unsigned points; /* 1 to CHART_MAX_POINTS */
};

struct chart;

struct chart *chart_new(const struct chart_range *range); /* NULL without memory */
/* Spans come in order of time. Those outside the range are passed over. */
void chart_add(struct chart *chart, const struct chart_span *span);
/* Whether a span of this time would be the first of a point. */
bool chart_starts_point(const struct chart *chart, int64_t time_us);
/* Frees the chart, and returns it as a new object. */
json_t *chart_finish(struct chart *chart, const struct chart_units *units);

#endif
