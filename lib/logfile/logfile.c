/* Settles how a log is to be read, and then gives its readings as rows that hold until the next. */
#include "lib/logfile/logfile.h"

#include <math.h>
#include <stdlib.h>

#include "lib/logfile/describe.h"
#include "lib/logfile/fit.h"
#include "lib/logfile/survey.h"

struct logfile {
    struct timeline line;
    struct direction direction;
    struct audit audit;
    struct reading open; /* the next to be given, once it is known when it ends */
    struct reading *run, *run_end;
    const struct extra *given;
    bool plain; /* each row is just its reading */
    bool finished, failed;
    struct error failure;
};

/* 1 if readings are waiting, 0 at the end, -1 for an error. */
static int fetch(struct logfile *log, struct error *error)
{
    const int count = timeline_read(&log->line, &log->run, error);

    if (count <= 0)
        return count;
    log->run_end = log->run + count;
    return direction_apply(&log->direction, log->run, count, error) < 0 ? -1 : 1;
}

static int prepare(struct logfile *log, int fd, const struct logfile_options *options,
                   struct error *error)
{
    struct timeline *line = &log->line;

    if (!(line->queue = malloc(TIMELINE_QUEUE * sizeof(line->queue[0]))))
        return error_no_memory(error);
    if (rows_open(&line->rows, fd, options, error) < 0 || fit_units(line, error) < 0)
        return -1;
    direction_init(&log->direction, &line->rows);
    if (survey_log(line, &log->direction, error) < 0 || timeline_start(line, true, error) < 0)
        return -1;
    direction_start(&log->direction, line->queue, line->tail);
    audit_start(&log->audit, line);
    log->plain = !log->audit.wanted && !line->rows.extras && options->gaps == LOGFILE_GAPS_HOLD &&
                 line->interval == LOGFILE_INTERVAL_AFTER;
    /* A log without a row is an error. */
    if (fetch(log, error) <= 0)
        return -1;
    log->open = *log->run++;
    return 0;
}

struct logfile *logfile_open(int fd, const struct logfile_options *options, struct error *error)
{
    struct logfile *log = calloc(1, sizeof(*log));

    if (!log) {
        error_no_memory(error);
        return NULL;
    }
    if (prepare(log, fd, options, error) == 0)
        return log;
    logfile_close(log);
    return NULL;
}

void logfile_close(struct logfile *log)
{
    if (!log)
        return;
    rows_close(&log->line.rows);
    direction_close(&log->direction);
    free(log->line.queue);
    free(log);
}

/* Member by member: gcc builds a compound literal on the stack, and stalls on reading it back. */
static inline void fill_row(struct logfile_row *row, const struct reading *from,
                            const struct reading *values)
{
    row->time_us = from->time_us;
    row->current_ma = values->current_ma;
    row->voltage_v = values->voltage_v;
    row->temp_c = values->temp_c;
    row->gap = from->lost;
    row->line = values->line;
    row->setup = NULL;
}

static void make_row(struct logfile *log, const struct reading *from, const struct reading *to,
                     struct logfile_row *row)
{
    const struct reading *values = log->line.interval == LOGFILE_INTERVAL_BEFORE ? to : from;

    fill_row(row, from, values);
    if (log->line.rows.options.registers && values->held >> LOGFILE_VOLTAGE & 1)
        row->voltage_v = NAN;
    if (log->line.rows.options.registers && values->held >> LOGFILE_TEMP & 1)
        row->temp_c = NAN;
    if (from->lost)
        notes_count(&log->line.rows.notes, NOTE_LOST, from->line);
    if (to->after_gap && to != from && log->line.rows.options.gaps != LOGFILE_GAPS_HOLD) {
        row->gap = log->line.rows.options.gaps == LOGFILE_GAPS_SKIP;
        row->current_ma = 0;
    }
    if (from->extra) {
        log->given = from->extra;
        row->setup = from->extra->has_setup ? &from->extra->setup : NULL;
    }
    audit_add(&log->audit, from, to, row->current_ma);
}

static int finish(struct logfile *log, struct error *error)
{
    struct rows *rows = &log->line.rows;

    if (rows->samples_lost)
        error_set(notes_remark(&rows->notes),
                  "this export is incomplete: the run lost %lld samples, so the result is that of "
                  "the part that was kept",
                  (long long)rows->samples_lost);
    if (rows->calendar.inferred)
        error_set(notes_remark(&rows->notes),
                  "the dates are read with the %s first, since that makes the second day follow "
                  "the first (see --date-order)",
                  rows->calendar.order == LOGFILE_DATE_DMY ? "day" : "month");
    if (timeline_finish(&log->line, error) < 0 ||
        direction_finish(&log->direction, rows, error) < 0)
        return -1;
    return audit_finish(&log->audit, rows, error);
}

static int read_rows(struct logfile *log, struct logfile_row *rows, int most, struct error *error)
{
    const struct reading *from = &log->open;
    struct reading *to;
    int count = 0, found = 1;

    if (log->run == log->run_end && (found = fetch(log, error)) < 0)
        return -1;
    if (!found) {
        make_row(log, from, from, rows);
        log->finished = true;
        return finish(log, error) < 0 ? -1 : 1;
    }
    to = log->run;
    if (log->plain) {
        const struct reading *end = log->run_end - to < most ? log->run_end : to + most;

        size_add_many(&log->audit.size, from, to, (int)(end - to));
        for (; to < end; from = to++)
            fill_row(&rows[count++], from, from);
    }
    while (to < log->run_end && count < most) {
        const bool last = from->extra;

        make_row(log, from, to, &rows[count++]);
        from = to++;
        if (last)
            break;
    }
    log->run = to;
    log->open = *from;
    return count;
}

int logfile_read(struct logfile *log, struct logfile_row *rows, int most, struct error *error)
{
    const int count = log->failed     ? -1
                      : log->finished ? 0
                                      : read_rows(log, rows, most, &log->failure);

    if (count < 0) {
        log->failed = true;
        *error = log->failure;
    }
    return count;
}

int logfile_next(struct logfile *log, struct logfile_row *row, struct error *error)
{
    return logfile_read(log, row, 1, error);
}

const struct logfile_registers *logfile_registers(const struct logfile *log)
{
    return &log->given->chip;
}

json_t *logfile_describe(const struct logfile *log)
{
    return describe_log(&log->line, &log->direction, &log->audit);
}

uint64_t logfile_bytes_read(const struct logfile *log)
{
    return log->line.rows.input.bytes_read;
}
