/* A stored run's charge, energy and means, between the samples within a range. */
#include "daemon/records/totals.h"

#include <math.h>

#include "daemon/storage/internal.h"

/*
 * SR's mean was stored. SB is taken to run straight, but to a value that the interval did have,
 * since a sample that marks a change has the voltage after it.
 */
static void count_interval(struct totals *totals, const struct sample *before,
                           const struct sample *after)
{
    const double end_uv = after->inputs_ok ? after->inputs.sb_uv : before->inputs.sb_uv;
    const double sb_uv =
        (before->inputs.sb_uv + fmin(fmax(end_uv, after->sb_min_uv), after->sb_max_uv)) / 2;

    if (before->inputs_ok && after->has_mean && after->seq == before->seq + 1)
        totals_count(totals, after->sr_mean_uv, sb_uv,
                     before->temp_known ? (double)before->inputs.temp_mc : NAN,
                     after->time_us - before->time_us);
}

static json_t *add_up(sqlite3 *db, int64_t id, struct chart_range range,
                      const struct run_setup *setup, struct error *error)
{
    sqlite3_stmt *select =
        sql_prepare(db, "SELECT " SAMPLE_COLUMNS " FROM samples" IN_RANGE " ORDER BY time_us, seq",
                    SQL_VALUES(id, range.from_us, range.to_us), error);
    struct totals first = {.time_us = -1}, last = {0};
    struct sample before = {0}, sample;

    while (select && sqlite3_step(select) == SQLITE_ROW) {
        rows_read_sample(select, &sample);
        count_interval(&last, &before, &sample);
        before = sample;
        last.time_us = sample.time_us;
        if (first.time_us < 0)
            first = last;
    }
    if (sql_finish(select, error) < 0)
        return NULL;
    return totals_view(first.time_us < 0 ? NULL : &first, &last, &setup->units, setup->pack.cells);
}

json_t *store_get_totals(struct store *store, int64_t id, struct chart_range range,
                         struct error *error)
{
    return runs_draw(store, id, range, add_up, error);
}
