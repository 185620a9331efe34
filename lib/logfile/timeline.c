#include "lib/logfile/timeline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LOOK_AHEAD 16 /* the most rows in a run of stray times */
#define GAP_FACTOR 10 /* a gap is this many usual steps, and at least SHORTEST_GAP_US */
#define FEW_ROWS 20
#define SHORTEST_GAP_US (60 * SECOND_US)
#define LONGEST_LOG_US (36525 * DAY_US)

static int refill(struct timeline *line, struct error *error)
{
    line->tail -= line->head;
    memmove(line->queue, line->queue + line->head, (size_t)line->tail * sizeof(line->queue[0]));
    line->head = 0;
    while (line->tail < TIMELINE_QUEUE && !line->drained) {
        int found;

        line->tail += scan_rows(&line->rows, line->queue + line->tail, TIMELINE_QUEUE - line->tail);
        if (line->tail == TIMELINE_QUEUE)
            break;
        if ((found = rows_read(&line->rows, &line->queue[line->tail], error)) < 0)
            return -1;
        line->drained = !found;
        line->tail += found;
    }
    return 0;
}

static int compare_steps(const void *a, const void *b)
{
    const int64_t left = *(const int64_t *)a, right = *(const int64_t *)b;

    return (left > right) - (left < right);
}

static int64_t usual_gap_us(const struct timeline *line)
{
    int64_t steps[TIMELINE_QUEUE], median;
    size_t count = 0;

    for (int i = 1; i < line->tail; i++)
        if (line->queue[i].time_us > line->queue[i - 1].time_us)
            steps[count++] = line->queue[i].time_us - line->queue[i - 1].time_us;
    if (count == 0)
        return SHORTEST_GAP_US;
    qsort(steps, count, sizeof(steps[0]), compare_steps);
    median = steps[(count - 1) / 2];
    if (median > LONGEST_LOG_US)
        return LONGEST_LOG_US;
    return median * GAP_FACTOR > SHORTEST_GAP_US ? median * GAP_FACTOR : SHORTEST_GAP_US;
}

int timeline_start(struct timeline *line, bool last, struct error *error)
{
    struct rows *rows = &line->rows;

    line->head = line->tail = 0;
    line->drained = false;
    if (rows_rewind(rows, last, error) < 0)
        return -1;
    scan_prepare(rows);
    if (refill(line, error) < 0)
        return -1;
    if (rows->options.max_gap_s > 0)
        rows->max_step_us = rows_round_us(rows->options.max_gap_s * 1e6);
    else /* An export marks its own gaps. */
        rows->max_step_us = rows->layout.exported ? LONGEST_LOG_US : usual_gap_us(line);
    line->time_us = 0;
    line->written_us = line->queue[0].time_us;
    return 0;
}

/* How many readings from the head have times that lie off the line which the next returns to. */
static int count_strays(const struct timeline *line)
{
    const struct reading *head = &line->queue[line->head];
    const double leap = (double)(head->time_us - line->written_us);

    for (int i = 1; i <= LOOK_AHEAD && line->head + i < line->tail; i++) {
        const double back = (double)(head[i - 1].time_us - head[i].time_us);

        if (head[i - 1].extra && head[i - 1].extra->has_setup)
            break;
        /* Time that has started again also passes the last good one, but not in one leap. */
        if (leap < 0 && head[i].time_us >= line->written_us)
            return back / leap >= 0.9 ? i : 0;
        /* After a true gap, a stray 0 falls back too, but to before the last good one. */
        if (leap > 0 && back > 0)
            return head[i].time_us >= line->written_us && back / leap >= 0.5 ? i : 0;
    }
    return 0;
}

static void note_step(struct timeline *line, enum note_kind kind, const struct reading *next)
{
    const int64_t step_us = next->time_us - line->written_us;
    struct error *example = notes_count(&line->rows.notes, kind, next->line);

    if (example && !line->rows.witnessing)
        error_set(example, "%s%.10g s", step_us < 0 ? "back by " : "", fabs((double)step_us) / 1e6);
}

/* The time that passes until the head, whose own time is earlier than the one before. */
static int64_t step_over_restart(struct timeline *line, int64_t step_us)
{
    const struct layout *layout = &line->rows.layout;
    const struct reading *head = &line->queue[line->head];
    enum note_kind kind = NOTE_RESTART;
    int64_t passed_us = 0;

    if (layout->time_is_clock && !layout_has(layout, LOGFILE_DATE) && line->written_us < DAY_US &&
        step_us < -DAY_US / 2 && step_us + DAY_US <= line->rows.max_step_us) {
        kind = NOTE_MIDNIGHT;
        passed_us = step_us + DAY_US;
    } else if (layout->column[LOGFILE_TIME].meaning.rank == RANK_STEP_TIME && head->time_us >= 0) {
        kind = NOTE_STEP_RESTART;
        passed_us = head->time_us;
    }
    if (kind == NOTE_RESTART && head->extra)
        head->extra->chip.joined = true;
    note_step(line, kind, head);
    return passed_us;
}

static enum note_kind gap_note(const struct timeline *line)
{
    const enum logfile_gaps gaps = line->rows.options.gaps;

    if (gaps == LOGFILE_GAPS_HOLD && line->interval == LOGFILE_INTERVAL_BEFORE)
        return NOTE_GAP_HELD_BACK;
    return (enum note_kind)(NOTE_GAP_HELD + gaps);
}

/* Deals with a step to the head that is backwards or long, and gives the time that passes. */
static int settle_step(struct timeline *line, int64_t *step_us, struct error *error)
{
    struct reading *head;

    for (;;) {
        int strays;

        if (line->tail - line->head <= LOOK_AHEAD && refill(line, error) < 0)
            return -1;
        head = &line->queue[line->head];
        *step_us = head->time_us - line->written_us;
        if (*step_us >= 0 && *step_us <= line->rows.max_step_us)
            return 0;
        if ((strays = count_strays(line)) == 0)
            break;
        for (int i = 0; i < strays; i++)
            note_step(line, NOTE_STRAY_TIME, &head[i]);
        line->head += strays;
    }
    if (*step_us < 0) {
        *step_us = step_over_restart(line, *step_us);
    } else if (!line->lost) {
        note_step(line, gap_note(line), head);
        head->after_gap = true;
    }
    return 0;
}

int timeline_read(struct timeline *line, struct reading **run, struct error *error)
{
    const uint64_t most_us = (uint64_t)line->rows.max_step_us;
    int64_t step_us, time_us = line->time_us, written_us;
    struct reading *next, *end;

    if (line->head == line->tail && refill(line, error) < 0)
        return -1;
    if (line->head == line->tail)
        return 0;
    step_us = line->queue[line->head].time_us - line->written_us;
    if ((uint64_t)step_us > most_us && settle_step(line, &step_us, error) < 0)
        return -1;
    *run = next = &line->queue[line->head];
    end = &line->queue[line->tail];
    do {
        if (step_us > LONGEST_LOG_US - time_us)
            return error_set(
                error, "line %lld is more than 100 years after the first row; check --time-unit",
                (long long)next->line);
        written_us = next->time_us;
        next->time_us = time_us += step_us;
    } while (++next < end && (uint64_t)(step_us = next->time_us - written_us) <= most_us);
    line->time_us = time_us;
    line->written_us = written_us;
    line->lost = next[-1].lost;
    line->head = (int)(next - line->queue);
    return (int)(next - *run);
}

int timeline_finish(const struct timeline *line, struct error *error)
{
    const struct rows *rows = &line->rows;
    const int64_t back =
        rows->notes.kinds[NOTE_STRAY_TIME].count + rows->notes.kinds[NOTE_RESTART].count;
    struct error fault = {.text = "never moves"};

    if (rows->count < FEW_ROWS || rows->layout.exported ||
        (line->time_us > 0 && back <= rows->count / 4))
        return 0;
    if (back)
        error_set(&fault, "is out of order in %lld of %lld rows", (long long)back,
                  (long long)rows->count);
    return error_set(error,
                     "the time in '%s' %s; if it is the time from row to row, add it up in a new "
                     "column, and name that with --time-column",
                     rows->layout.column[LOGFILE_TIME].name.text, fault.text);
}

int timeline_survey(struct timeline *line, timeline_look *look, void *context, struct error *error)
{
    struct reading *run = NULL, last = {.line = 0};
    int count;

    if (timeline_start(line, false, error) < 0)
        return -1;
    while ((count = timeline_read(line, &run, error)) > 0) {
        for (int i = !last.line; i < count; i++)
            if (!look(context, i ? &run[i - 1] : &last, &run[i]))
                return 0;
        last = run[count - 1];
    }
    if (count == 0)
        look(context, &last, &last);
    return count;
}
