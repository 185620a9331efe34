/* A stored run as a chart. Long stretches come from the overview table, so any run opens quickly.
 */
#include "daemon/storage/internal.h"

/* Fewer rows of the overview than this would draw too coarsely, and their samples read fast. */
#define MIN_OVERVIEW_ROWS 500

/* The overview lacks LMD and the difference, which move slowly; a block's first sample has them. */
static void add_first_sample(sqlite3_stmt *select, struct chart_span *span)
{
    struct sample sample;

    sqlite3_bind_int64(select, 2, span->time_us);
    if (sqlite3_step(select) == SQLITE_ROW) {
        rows_read_sample(select, &sample);
        chart_span_note_gauges(span, &sample.emu, sample.has_dut ? &sample.dut : NULL);
    }
    sqlite3_reset(select);
}

/* Adds the overview's rows, and moves `from_us` to the last of them. */
static int add_overview(sqlite3 *db, int64_t id, int64_t *from_us, int64_t to_us,
                        struct chart *chart, struct error *error)
{
    sqlite3_stmt *first =
        sql_prepare(db, "SELECT " SAMPLE_COLUMNS " FROM samples WHERE run = ? AND time_us = ?",
                    SQL_VALUES(id), error);
    sqlite3_stmt *select = first ? sql_prepare(db,
                                               "SELECT " OVERVIEW_COLUMNS " FROM overview" IN_RANGE
                                               " ORDER BY time_us",
                                               SQL_VALUES(id, *from_us, to_us), error)
                                 : NULL;
    struct chart_span span;

    while (select && sqlite3_step(select) == SQLITE_ROW) {
        rows_read_overview(select, &span);
        if (chart_starts_point(chart, span.time_us))
            add_first_sample(first, &span);
        chart_add(chart, &span);
        *from_us = span.time_us;
    }
    sqlite3_finalize(first);
    return sql_finish(select, error);
}

static int add_samples(sqlite3 *db, int64_t id, int64_t from_us, int64_t to_us, struct chart *chart,
                       struct error *error)
{
    sqlite3_stmt *select =
        sql_prepare(db, "SELECT " SAMPLE_COLUMNS " FROM samples" IN_RANGE " ORDER BY time_us",
                    SQL_VALUES(id, from_us, to_us), error);
    struct sample sample;
    struct chart_span span;

    while (select && sqlite3_step(select) == SQLITE_ROW) {
        rows_read_sample(select, &sample);
        sample_to_span(&sample, &span);
        chart_add(chart, &span);
    }
    return sql_finish(select, error);
}

static int query(sqlite3 *db, const char *sql, int64_t id, const struct chart_range *range,
                 int64_t *value, struct error *error)
{
    return sql_integer(sql_prepare(db, sql, SQL_VALUES(id, range->from_us, range->to_us), error),
                       value, error);
}

/* The overview covers whole blocks; the samples before the first and in the last fill in the ends.
 */
static int fill(sqlite3 *db, int64_t id, const struct chart_range *range, struct chart *chart,
                struct error *error)
{
    int64_t rows, first_us, rest_us = range->from_us;

    if (query(db, "SELECT count(*) FROM overview" IN_RANGE, id, range, &rows, error) < 0)
        return -1;
    if (rows >= MIN_OVERVIEW_ROWS &&
        (query(db, "SELECT min(time_us) FROM overview" IN_RANGE, id, range, &first_us, error) < 0 ||
         add_samples(db, id, range->from_us, first_us, chart, error) < 0 ||
         add_overview(db, id, &rest_us, range->to_us, chart, error) < 0))
        return -1;
    return add_samples(db, id, rest_us, range->to_us, chart, error);
}

static json_t *draw(sqlite3 *db, int64_t id, struct chart_range range,
                    const struct run_setup *setup, struct error *error)
{
    json_t *view, *events;
    struct chart *chart;
    int result;

    if (query(db, "SELECT coalesce(max(time_us), ?2) FROM samples" IN_RANGE, id, &range,
              &range.to_us, error) < 0)
        return NULL;
    chart = chart_new(&range);
    if (!chart) {
        error_no_memory(error);
        return NULL;
    }
    result = fill(db, id, &range, chart, error);
    view = chart_finish(chart, &setup->units);
    events = json_array();
    if (result == 0)
        result = runs_collect_events(
            sql_prepare(db, "SELECT " EVENT_COLUMNS " FROM events" IN_RANGE " ORDER BY id LIMIT ?4",
                        SQL_VALUES(id, range.from_us, range.to_us, STORE_MAX_EVENTS_LISTED), error),
            events, error);
    json_object_set_new(view, "events", events);
    if (result == 0)
        return view;
    json_decref(view);
    return NULL;
}

json_t *store_get_history(struct store *store, int64_t id, struct chart_range range,
                          struct error *error)
{
    return runs_draw(store, id, range, draw, error);
}
