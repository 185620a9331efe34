/* Puts the readings on one time line that never runs backwards. */
#include "lib/logfile/logfile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/logfile/describe.h"
#include "lib/logfile/direction.h"
#include "lib/logfile/rows.h"

#define QUEUE_SIZE 256
#define LOOK_AHEAD 16 /* the most rows in a run of stray times */
#define GAP_FACTOR 10 /* a gap is this many usual steps, and at least SHORTEST_GAP_US */
#define SHORTEST_GAP_US (60 * SECOND_US)
#define LONGEST_LOG_US (36525 * DAY_US)

struct logfile {
    struct rows rows;
    struct direction direction;
    int64_t time_us; /* of the reading at `head` */
    int64_t max_gap_us;
    int head, tail;
    bool drained, finished, failed;
    struct error failure;
    struct reading queue[QUEUE_SIZE];
    struct logfile_setup setups[QUEUE_SIZE], given_setup;
};

static void move(struct logfile *log, int to, int from)
{
    log->queue[to] = log->queue[from];
    if (log->queue[to].has_setup)
        log->setups[to] = log->setups[from];
}

static int refill(struct logfile *log, struct error *error)
{
    for (int i = log->head; i < log->tail; i++)
        move(log, i - log->head, i);
    log->tail -= log->head;
    log->head = 0;
    while (log->tail < QUEUE_SIZE && !log->drained) {
        int found;

        log->tail += scan_rows(&log->rows, log->queue + log->tail, QUEUE_SIZE - log->tail);
        if (log->tail == QUEUE_SIZE)
            break;
        found = rows_read(&log->rows, &log->queue[log->tail], &log->setups[log->tail], error);
        if (found < 0)
            return -1;
        log->drained = !found;
        log->tail += found;
    }
    return 0;
}

static int compare_steps(const void *a, const void *b)
{
    const int64_t left = *(const int64_t *)a, right = *(const int64_t *)b;

    return (left > right) - (left < right);
}

static int64_t usual_gap_us(const struct logfile *log)
{
    int64_t steps[QUEUE_SIZE], median;
    size_t count = 0;

    for (int i = 1; i < log->tail; i++)
        if (log->queue[i].time_us > log->queue[i - 1].time_us)
            steps[count++] = log->queue[i].time_us - log->queue[i - 1].time_us;
    if (count == 0)
        return SHORTEST_GAP_US;
    qsort(steps, count, sizeof(steps[0]), compare_steps);
    median = steps[(count - 1) / 2];
    if (median > LONGEST_LOG_US)
        return LONGEST_LOG_US;
    return median * GAP_FACTOR > SHORTEST_GAP_US ? median * GAP_FACTOR : SHORTEST_GAP_US;
}

struct logfile *logfile_open(int fd, const struct logfile_options *options, struct error *error)
{
    struct logfile *log = calloc(1, sizeof(*log));

    if (!log) {
        error_no_memory(error);
        return NULL;
    }
    if (rows_open(&log->rows, fd, options, error) < 0 || refill(log, error) < 0) {
        logfile_close(log);
        return NULL;
    }
    if (options->max_gap_s > 0)
        log->max_gap_us = rows_round_us(options->max_gap_s * 1e6);
    else /* An export marks its own gaps. */
        log->max_gap_us = log->rows.layout.exported ? LONGEST_LOG_US : usual_gap_us(log);
    log->rows.max_step_us = log->max_gap_us;
    direction_start(&log->direction, &log->rows, log->queue, log->tail);
    return log;
}

void logfile_close(struct logfile *log)
{
    if (log)
        input_close(&log->rows.input);
    free(log);
}

/* How many readings after the head have times that lie off the line which the next returns to. */
static int count_strays(const struct logfile *log)
{
    const struct reading *head = &log->queue[log->head];
    const double leap = (double)(head[1].time_us - head->time_us);

    for (int i = 2; i <= LOOK_AHEAD + 1 && log->head + i < log->tail; i++) {
        const double back = (double)(head[i - 1].time_us - head[i].time_us);

        if (head[i - 1].has_setup)
            break;
        /* Time that has started again also passes the head's, but not in one leap. */
        if (leap < 0 && head[i].time_us >= head->time_us)
            return back / leap >= 0.9 ? i - 1 : 0;
        /* After a true gap, a stray 0 falls back too, but to before the head. */
        if (leap > 0 && back > 0)
            return head[i].time_us >= head->time_us && back / leap >= 0.5 ? i - 1 : 0;
    }
    return 0;
}

static void note_step(struct logfile *log, enum note_kind kind, const struct reading *next,
                      int64_t step_us)
{
    struct error *example = notes_count(&log->rows.notes, kind, next->line);

    if (example)
        error_set(example, "%s%.10g s", step_us < 0 ? "back by " : "", fabs((double)step_us) / 1e6);
}

/* The time that passes from the head to the next reading, whose own time is earlier. */
static int64_t step_over_restart(struct logfile *log, int64_t step_us)
{
    const struct layout *layout = &log->rows.layout;
    const struct reading *head = &log->queue[log->head];
    enum note_kind kind = NOTE_RESTART;
    int64_t passed_us = 0;

    if (layout->time_is_clock && !layout_has(layout, LOGFILE_DATE) && head->time_us < DAY_US &&
        step_us < -DAY_US / 2 && step_us + DAY_US <= log->max_gap_us) {
        kind = NOTE_MIDNIGHT;
        passed_us = step_us + DAY_US;
    } else if (layout->column[LOGFILE_TIME].meaning.rank == RANK_STEP_TIME &&
               head[1].time_us >= 0) {
        kind = NOTE_STEP_RESTART;
        passed_us = head[1].time_us;
    }
    note_step(log, kind, &head[1], step_us);
    return passed_us;
}

/* Deals with a step that is backwards or long, and gives the time from `row` to the next. */
static int settle_step(struct logfile *log, struct logfile_row *row, int64_t *step_us,
                       struct error *error)
{
    const enum logfile_gaps gaps = log->rows.options.gaps;

    for (;;) {
        const struct reading *head;
        int strays;

        if (log->tail - log->head <= LOOK_AHEAD + 1 && refill(log, error) < 0)
            return -1;
        head = &log->queue[log->head];
        *step_us = head[1].time_us - head->time_us;
        if (*step_us >= 0 && *step_us <= log->max_gap_us)
            return 0;
        if ((strays = count_strays(log)) == 0)
            break;
        for (int i = 1; i <= strays; i++)
            note_step(log, NOTE_STRAY_TIME, &head[i], head[i].time_us - head->time_us);
        move(log, log->head + strays, log->head);
        log->head += strays;
    }
    if (*step_us < 0) {
        *step_us = step_over_restart(log, *step_us);
    } else if (!row->gap) {
        note_step(log, (enum note_kind)(NOTE_GAP_HELD + gaps), &log->queue[log->head + 1],
                  *step_us);
        row->gap = gaps == LOGFILE_GAPS_SKIP;
        row->current_ma = gaps == LOGFILE_GAPS_HOLD ? row->current_ma : 0;
    }
    return 0;
}

static int finish(struct logfile *log, struct error *error)
{
    if (log->finished)
        return 0;
    log->finished = true;
    if (log->rows.calendar.inferred)
        error_set(notes_remark(&log->rows.notes),
                  "the dates are read with the %s first, since that makes the second day follow "
                  "the first (see --date-order)",
                  log->rows.calendar.order == LOGFILE_DATE_DMY ? "day" : "month");
    return direction_finish(&log->direction, &log->rows, error);
}

static int next_row(struct logfile *log, struct logfile_row *row, struct error *error)
{
    const struct reading *head;
    int64_t step_us = 0;

    if (log->tail - log->head < 2) {
        if (refill(log, error) < 0)
            return -1;
        if (log->head == log->tail)
            return finish(log, error);
    }
    head = &log->queue[log->head];
    *row = (struct logfile_row){.time_us = log->time_us,
                                .current_ma = direction_apply(&log->direction, head),
                                .voltage_v = head->voltage_v,
                                .temp_c = head->temp_c,
                                .gap = head->lost,
                                .line = head->line};
    if (head->lost)
        notes_count(&log->rows.notes, NOTE_LOST, head->line);
    if (head->has_setup) {
        log->given_setup = log->setups[log->head];
        row->setup = &log->given_setup;
    }
    if (log->head + 1 < log->tail)
        step_us = head[1].time_us - head->time_us;
    if ((step_us < 0 || step_us > log->max_gap_us) && settle_step(log, row, &step_us, error) < 0)
        return -1;
    log->head++;
    if (step_us > LONGEST_LOG_US - log->time_us)
        return error_set(error,
                         "line %lld is more than 100 years after the first row; check --time-unit",
                         (long long)log->queue[log->head].line);
    log->time_us += step_us;
    return 1;
}

int logfile_next(struct logfile *log, struct logfile_row *row, struct error *error)
{
    const int result = log->failed ? -1 : next_row(log, row, &log->failure);

    if (result < 0) {
        log->failed = true;
        *error = log->failure;
    }
    return result;
}

json_t *logfile_describe(const struct logfile *log)
{
    return describe_log(&log->rows, &log->direction);
}

uint64_t logfile_bytes_read(const struct logfile *log)
{
    return log->rows.input.bytes_read;
}
