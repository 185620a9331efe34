/* Samples, events and reports as rows. The column lists in internal.h give the order. */
#include <string.h>

#include "daemon/storage/internal.h"
#include "lib/text/text.h"

#define OVERVIEW_SERIES (SERIES_TEMP + 1)

static void bind_if(sqlite3_stmt *insert, int index, bool present, int64_t value)
{
    if (present)
        sqlite3_bind_int64(insert, index, value);
    else
        sqlite3_bind_null(insert, index);
}

static void bind_bytes(sqlite3_stmt *insert, int index, const uint8_t *bytes, size_t size)
{
    sqlite3_bind_blob(insert, index, size ? bytes : NULL, (int)size, SQLITE_STATIC);
}

static bool has(sqlite3_stmt *row, int column)
{
    return sqlite3_column_type(row, column) != SQLITE_NULL;
}

static size_t read_bytes(sqlite3_stmt *row, int column, uint8_t *bytes, size_t room)
{
    const void *blob = sqlite3_column_blob(row, column);
    const size_t stored = (size_t)sqlite3_column_bytes(row, column);
    const size_t size = stored < room ? stored : room;

    if (size > 0)
        memcpy(bytes, blob, size);
    return size;
}

static void bind_sample(sqlite3_stmt *insert, const struct sample *sample)
{
    int at = 2; /* the run is first */

    sqlite3_bind_int64(insert, at++, sample->time_us);
    bind_if(insert, at++, sample->inputs_ok, sample->inputs.sr_uv);
    bind_if(insert, at++, sample->inputs_ok, sample->inputs.sb_uv);
    bind_if(insert, at++, sample->temp_known, sample->inputs.temp_mc);
    if (sample->has_mean)
        sqlite3_bind_double(insert, at++, sample->sr_mean_uv);
    else
        sqlite3_bind_null(insert, at++);
    bind_if(insert, at++, sample->has_mean, sample->sr_min_uv);
    bind_if(insert, at++, sample->has_mean, sample->sr_max_uv);
    bind_if(insert, at++, sample->has_mean, sample->sb_min_uv);
    bind_if(insert, at++, sample->has_mean, sample->sb_max_uv);
    bind_bytes(insert, at++, sample->emu.value, BQ_REGISTER_COUNT);
    bind_bytes(insert, at++, sample->dut.value, sample->has_dut ? BQ_REGISTER_COUNT : 0);
    bind_if(insert, at++, sample->has_allowance, sample->nac_low);
    bind_if(insert, at++, sample->has_allowance, sample->nac_high);
    sqlite3_bind_int(insert, at++, sample->verdict);
    bind_bytes(insert, at++, sample->state, sample->state_size);
    sqlite3_bind_int64(insert, at, sample->seq);
}

void rows_read_sample(sqlite3_stmt *row, struct sample *sample)
{
    int at = 0, verdict;

    *sample = (struct sample){.time_us = sqlite3_column_int64(row, at++)};
    sample->inputs_ok = has(row, at);
    sample->inputs.sr_uv = sqlite3_column_int(row, at++);
    sample->inputs.sb_uv = sqlite3_column_int(row, at++);
    sample->temp_known = has(row, at);
    sample->inputs.temp_mc = sqlite3_column_int(row, at++);
    sample->has_mean = has(row, at);
    sample->sr_mean_uv = sqlite3_column_double(row, at++);
    sample->sr_min_uv = sqlite3_column_int(row, at++);
    sample->sr_max_uv = sqlite3_column_int(row, at++);
    sample->sb_min_uv = sqlite3_column_int(row, at++);
    sample->sb_max_uv = sqlite3_column_int(row, at++);
    read_bytes(row, at++, sample->emu.value, BQ_REGISTER_COUNT);
    sample->has_dut = read_bytes(row, at++, sample->dut.value, BQ_REGISTER_COUNT) > 0;
    sample->has_allowance = has(row, at);
    sample->nac_low = sqlite3_column_int(row, at++);
    sample->nac_high = sqlite3_column_int(row, at++);
    verdict = sqlite3_column_int(row, at++);
    if (verdict == COMPARE_MATCH || verdict == COMPARE_DIVERGED)
        sample->verdict = verdict;
    sample->state_size = read_bytes(row, at++, sample->state, sizeof(sample->state));
    sample->seq = sqlite3_column_int64(row, at);
}

void sample_to_span(const struct sample *sample, struct chart_span *span)
{
    chart_span_clear(span, sample->time_us);
    chart_span_note_gauges(span, &sample->emu, sample->has_dut ? &sample->dut : NULL);
    if (sample->has_allowance) {
        chart_span_note(span, SERIES_NAC_LOW, sample->nac_low);
        chart_span_note(span, SERIES_NAC_HIGH, sample->nac_high);
    }
    if (sample->temp_known)
        chart_span_note(span, SERIES_TEMP, sample->inputs.temp_mc);
    if (sample->inputs_ok) {
        chart_span_note(span, SERIES_SR, sample->inputs.sr_uv);
        chart_span_note(span, SERIES_SB, sample->inputs.sb_uv);
    }
    if (sample->has_mean) {
        chart_span_note(span, SERIES_SR, sample->sr_min_uv);
        chart_span_note(span, SERIES_SR, sample->sr_max_uv);
        chart_span_note(span, SERIES_SB, sample->sb_min_uv);
        chart_span_note(span, SERIES_SB, sample->sb_max_uv);
    }
}

static int write_overview(sqlite3_stmt *insert, const struct progress *progress,
                          struct error *error)
{
    const struct chart_span *span = &progress->overview;
    int at = 2;

    sqlite3_bind_int64(insert, at++, progress->samples);
    sqlite3_bind_int64(insert, at++, span->time_us);
    for (int series = 0; series < OVERVIEW_SERIES; series++) {
        bind_if(insert, at++, chart_span_has(span, series), span->min[series]);
        bind_if(insert, at++, chart_span_has(span, series), span->max[series]);
    }
    return sql_step(insert, error);
}

void rows_read_overview(sqlite3_stmt *row, struct chart_span *span)
{
    chart_span_clear(span, sqlite3_column_int64(row, 0));
    for (int column = 1; column <= 2 * OVERVIEW_SERIES; column++)
        if (has(row, column))
            chart_span_note(span, (column - 1) / 2, sqlite3_column_int(row, column));
}

static int write_sample(sqlite3_stmt *insert, sqlite3_stmt *overview, const struct sample *sample,
                        struct progress *progress, struct error *error)
{
    struct chart_span span;

    bind_sample(insert, sample);
    if (sql_step(insert, error) < 0)
        return -1;
    sample_to_span(sample, &span);
    if (progress->samples++ % OVERVIEW_SAMPLES == 0)
        progress->overview = span;
    else
        chart_span_merge(&progress->overview, &span);
    return progress->samples % OVERVIEW_SAMPLES ? 0 : write_overview(overview, progress, error);
}

static int write_event(sqlite3_stmt *insert, const struct event *event, struct error *error)
{
    int at = 2;

    sqlite3_bind_int64(insert, at++, event->id);
    sqlite3_bind_int64(insert, at++, event->time_us);
    sqlite3_bind_text(insert, at++, event->type, -1, SQLITE_STATIC);
    sqlite3_bind_text(insert, at++, event->text, -1, SQLITE_STATIC);
    sqlite3_bind_int(insert, at++, event->lmd);
    sqlite3_bind_double(insert, at, event->mah);
    return sql_step(insert, error);
}

void rows_read_event(sqlite3_stmt *row, struct event *event)
{
    int at = 0;

    *event = (struct event){.id = sqlite3_column_int64(row, at++)};
    event->time_us = sqlite3_column_int64(row, at++);
    read_bytes(row, at++, (uint8_t *)event->type, sizeof(event->type) - 1);
    read_bytes(row, at++, (uint8_t *)event->text, sizeof(event->text) - 1);
    event->lmd = sqlite3_column_int(row, at++);
    event->mah = sqlite3_column_double(row, at);
    text_sanitize(event->text);
}

#define FIVE_VALUES ", ?, ?, ?, ?, ?"

int rows_write_batch(sqlite3 *db, int64_t run, const struct batch *batch, struct progress *progress,
                     struct error *error)
{
    sqlite3_stmt *sample = sql_prepare(db,
                                       "INSERT INTO samples (run, " SAMPLE_COLUMNS
                                       ") VALUES (?, ?" FIVE_VALUES FIVE_VALUES FIVE_VALUES ")",
                                       SQL_VALUES(run), error);
    sqlite3_stmt *overview = sql_prepare(db,
                                         "INSERT INTO overview (run, seq, " OVERVIEW_COLUMNS
                                         ") VALUES (?, ?" FIVE_VALUES FIVE_VALUES FIVE_VALUES ")",
                                         SQL_VALUES(run), error);
    sqlite3_stmt *event =
        sql_prepare(db, "INSERT INTO events (run, " EVENT_COLUMNS ") VALUES (?, ?" FIVE_VALUES ")",
                    SQL_VALUES(run), error);
    int result = sample && overview && event ? 0 : -1;

    for (size_t i = 0; result == 0 && i < batch->sample_count; i++)
        result = write_sample(sample, overview, &batch->samples[i], progress, error);
    for (size_t i = 0; result == 0 && i < batch->event_count; i++)
        result = write_event(event, &batch->events[i], error);
    sqlite3_finalize(sample);
    sqlite3_finalize(overview);
    sqlite3_finalize(event);
    return result;
}

int rows_write_json(sqlite3 *db, const char *sql, int64_t run, const json_t *value,
                    struct error *error)
{
    sqlite3_stmt *insert = sql_prepare(db, sql, SQL_VALUES(run), error);

    if (insert) {
        sql_bind_json(insert, 2, value);
        sqlite3_step(insert);
    }
    return sql_finish(insert, error);
}
