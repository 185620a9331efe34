#include "lib/compare/rate_check.h"

#include <string.h>

#include "lib/compare/estimate.h"

/* Spans end at the long size, or from the short size on when the current changes. */
#define LONG_SPAN 4096.0
#define SHORT_SPAN 1024.0
#define SPAN_PER_SLACK 64.0 /* coarse readings need longer ones */
#define CURRENT_CHANGE 0.25
/* A valid charge may cost up to a page, which would swamp a step shorter than this. */
#define SLIP_WORTH 2048.0
/* Of each end of a span, for the fractions that NAC hides. */
#define END_COUNTS (FUZZ_COUNTS / 2)
#define STOPPED_COUNTS 48.0

/* Even a chip that counts backwards, or drifts at this rate, does not leap. */
#define LEAP_FLOWS 2.2
#define LEAP_COUNTS 12.0
#define DRIFT_COUNTS_PER_S 2.0
#define DRIFT_UV 2000.0
/* Leaps that are this alike, one after the other, are the chip's rate. */
#define LEAPS_ALIKE 0.3
/* How much faster than any healthy chip a chip may count, and still be followed through a slip. */
#define SLIP_REACH 1.25

static double moved(const struct rate_span *span)
{
    return span->expected.of[SUM_MOVED];
}

static void add_step(struct rate_span *span, const struct rate_span *step)
{
    odometer_add(&span->expected, &step->expected, 1);
    span->counted += step->counted;
    span->exposure += step->exposure;
}

static void close_span(struct rate_check *check, bool carries_on)
{
    if (moved(&check->open) >= RATE_LEAST_COUNTS) {
        struct rate_span *closed = check->closed[rate_way(&check->open)];

        /* A scrap at the end of a leg says less than the span before it. */
        if (moved(&check->open) >= SHORT_SPAN || moved(&closed[0]) < SHORT_SPAN) {
            memmove(closed + 1, closed, (RATE_SPANS - 1) * sizeof(*closed));
            closed[0] = check->open;
        }
    }
    check->before = carries_on ? check->open : (struct rate_span){0};
    check->open = (struct rate_span){0};
    check->settled_slack = check->first_slack = 0;
}

void rate_check_cut(struct rate_check *check)
{
    close_span(check, true);
}

static void interrupt(struct rate_check *check)
{
    close_span(check, false);
    check->rest = (struct rate_span){0};
    check->breaks++;
}

void rate_check_break(struct rate_check *check)
{
    interrupt(check);
    check->has_mark = false;
    check->still_counts[WAY_CHARGE] = check->still_counts[WAY_DISCHARGE] = 0;
}

static bool ends_span(const struct rate_span *open, const struct rate_span *step)
{
    const double *span = open->expected.of, *more = step->expected.of;
    const double span_uv = span[SUM_COUNTS] * more[SUM_COUNTS_PER_UV];
    const double step_uv = more[SUM_COUNTS] * span[SUM_COUNTS_PER_UV];

    if (span[SUM_MOVED] < SHORT_SPAN)
        return span[SUM_COUNTS] * more[SUM_COUNTS] < 0;
    return span[SUM_MOVED] >= greater(LONG_SPAN, SPAN_PER_SLACK * open->slack) ||
           !more[SUM_MOVED] || fabs(step_uv - span_uv) > CURRENT_CHANGE * fabs(span_uv);
}

static void count_step(struct rate_check *check, const struct rate_span *step,
                       const struct rate_mark *to)
{
    const double from_slack = check->mark.slack + END_COUNTS, to_slack = to->slack + END_COUNTS;

    add_step(&check->total, step);
    check->total.slack = 2 * to_slack;
    if (moved(step)) {
        check->rest = (struct rate_span){0};
    } else {
        if (!check->rest.expected.of[SUM_SECONDS])
            check->rest_first_slack = from_slack;
        add_step(&check->rest, step);
        check->rest.slack = check->rest_first_slack + to_slack + to->unseen;
    }
    if (ends_span(&check->open, step))
        close_span(check, true);
    /* A pause stays in the span only if it is brief. */
    if (!moved(step) &&
        (!moved(&check->open) ||
         check->rest.expected.of[SUM_SECONDS] > 2 * check->open.expected.of[SUM_SECONDS] / 3)) {
        if (moved(&check->open))
            close_span(check, true);
        return;
    }
    if (!check->first_slack)
        check->first_slack = from_slack;
    add_step(&check->open, step);
    check->open.slack = check->settled_slack + 2 * greater(check->first_slack, to_slack);
}

/* The span goes on after a step that is left out, with two more ends. */
static void skip_step(struct rate_check *check)
{
    check->settled_slack = check->open.slack;
    check->first_slack = 0;
    check->rest = (struct rate_span){0};
    check->breaks++;
}

/* Whether NAC may have been zeroed, or stood at the bottom, where it does not count. */
static bool at_empty(const struct rate_mark *to, const double *sum)
{
    const double reach = SLIP_REACH * sum[SUM_MOST_GAINED] + to->slack + END_COUNTS;

    if (sum[SUM_MOST_LOST] || !sum[SUM_MOVED])
        return to->nac < PAGE_COUNTS + reach;
    return sum[SUM_SLIPPERY_S] && to->nac <= reach;
}

static bool at_full(const struct rate_mark *from, const struct rate_mark *to, const double *sum)
{
    return sum[SUM_MOST_GAINED] &&
           greater(from->nac + sum[SUM_MOST_GAINED], to->nac) + to->slack + FUZZ_COUNTS >=
               lesser(from->full, to->full);
}

/* The most that clearing NACL can have cost. It has not, unless NACL is still near 0. */
static double slip_in(const struct rate_mark *to, const double *sum)
{
    const double slack = to->slack + END_COUNTS, nacl = fmod(to->nac, PAGE_COUNTS);
    const double lost = sum[SUM_MOST_LOST] + sum[SUM_SELF] + sum[SUM_SELF_DOUBT];

    if (!sum[SUM_SLIPPERY_S] ||
        (nacl > SLIP_REACH * sum[SUM_MOST_GAINED] + slack && nacl < PAGE_COUNTS - lost - slack))
        return 0;
    return (PAGE_COUNTS - 1) * greater(sum[SUM_ACTIONS], 1);
}

static double leap_in(const struct rate_check *check, const struct rate_span *step,
                      const struct rate_mark *to, double slip)
{
    const double *sum = step->expected.of;
    const double miss = rate_by_current(step) - sum[SUM_COUNTS];
    const double reach =
        LEAP_FLOWS * (sum[SUM_MOST_GAINED] + sum[SUM_MOST_LOST]) + LEAP_COUNTS +
        sum[SUM_SELF_DOUBT] +
        greater(DRIFT_COUNTS_PER_S * sum[SUM_SECONDS], DRIFT_UV * fabs(sum[SUM_BARE_PER_UV])) +
        check->mark.slack + to->slack + to->unseen;

    return miss > reach || miss < -reach - slip ? miss : 0;
}

static void note_stillness(struct rate_check *check, const struct rate_span *step)
{
    const double *sum = step->expected.of;
    const double least = sum[SUM_MOVED] - sum[SUM_DOUBT] - sum[SUM_LEEWAY] -
                         LIMIT_OFFSET_UV * fabs(sum[SUM_COUNTS_PER_UV]) -
                         (sum[SUM_MOVED] - fabs(sum[SUM_COUNTS]));

    /* Self-discharge can hold NAC still against a weak charge. */
    if (sum[SUM_MOVED] > RATE_SURE_UV * fabs(sum[SUM_COUNTS_PER_UV]) &&
        least > 2 * (sum[SUM_SELF] + sum[SUM_SELF_DOUBT]))
        check->still_counts[rate_way(step)] += least;
}

/* False if the reading is to be passed over. */
static bool take_step(struct rate_check *check, const struct rate_mark *to)
{
    const struct rate_mark *from = &check->mark;
    struct rate_span step = {.expected = to->odometer, .counted = to->nac - from->nac};
    const double *sum = step.expected.of;
    const double earlier = check->leap_flow ? check->leap / check->leap_flow : 0;
    /* NAC may have moved unseen if the last reading was a coarser one. */
    const bool still = !step.counted && from->slack <= to->slack + STOPPED_COUNTS / 2;
    double slip, leap;

    odometer_add(&step.expected, &from->odometer, -1);
    if (!sum[SUM_SECONDS] && !step.counted)
        return true;
    step.exposure = sum[SUM_WARM_S] * (from->nac + to->nac) / 2;
    slip = at_empty(to, sum) ? UINT16_MAX : slip_in(to, sum);
    leap = sum[SUM_BREAKS] ? 0 : leap_in(check, &step, to, slip);
    check->doubted = leap && to->on_wire && !check->doubted && !check->leap;
    if (check->doubted)
        return false;
    check->leap = leap;
    check->leap_flow = sum[SUM_MOVED];
    check->unmoved_counts = step.counted ? 0 : check->unmoved_counts + sum[SUM_MOVED];
    if (!still || sum[SUM_BREAKS])
        check->still_counts[WAY_CHARGE] = check->still_counts[WAY_DISCHARGE] = 0;
    if (leap && !(fabs(leap - earlier * sum[SUM_MOVED]) < LEAPS_ALIKE * fabs(leap))) {
        check->last_leap = leap;
        interrupt(check);
    } else if (sum[SUM_BREAKS] || at_full(from, to, sum)) {
        interrupt(check);
    } else if (slip && (slip >= UINT16_MAX || sum[SUM_MOVED] < SLIP_WORTH * slip / PAGE_COUNTS)) {
        /* One valid charge may put NAC back where it was, but not again and again. */
        if (still && check->unmoved_counts > sum[SUM_MOVED] && !sum[SUM_MOST_LOST] &&
            !sum[SUM_ACTIONS])
            note_stillness(check, &step);
        skip_step(check);
    } else {
        step.expected.of[SUM_DOUBT] += slip / 2;
        step.counted += slip / 2;
        if (still)
            note_stillness(check, &step);
        count_step(check, &step, to);
    }
    return true;
}

void rate_check_take(struct rate_check *check, const struct rate_mark *mark)
{
    if (check->has_mark && !take_step(check, mark))
        return;
    check->mark = *mark;
    check->has_mark = true;
}

bool rate_check_stopped(const struct rate_check *check, enum way way)
{
    return check->still_counts[way] >= STOPPED_COUNTS + 2 * check->mark.slack;
}

static struct rate_verdict judge_span(const struct rate_check *check, const struct rate_span *span)
{
    const struct range allowed_uv = {-LIMIT_OFFSET_UV, LIMIT_OFFSET_UV};
    const struct rate_span *opposite = &check->closed[!rate_way(span)][0];
    struct rate_verdict verdict = {.known = moved(span) >= RATE_LEAST_COUNTS};
    struct range offset_uv = allowed_uv;

    if (!verdict.known)
        return verdict;
    verdict.span = *span;
    /* One offset cannot excuse a gain error in charge and in discharge too. */
    if (moved(opposite) >= RATE_LEAST_COUNTS &&
        !range_is_empty(range_overlap(estimate_offsets(span), allowed_uv))) {
        const struct range left_uv = range_overlap(estimate_offsets(opposite), allowed_uv);

        verdict.needs_both = !range_is_empty(left_uv);
        if (verdict.needs_both)
            offset_uv = left_uv;
    }
    verdict.allowed = estimate_counts(span, offset_uv);
    verdict.too_far = !range_has(range_widen(verdict.allowed, 1), rate_by_current(span));
    return verdict;
}

struct rate_verdict rate_check_judge(const struct rate_check *check)
{
    const struct rate_verdict open = judge_span(check, &check->open);

    /* A span that has only just begun cannot clear the one before it. */
    if (open.too_far || moved(&check->open) >= SHORT_SPAN ||
        moved(&check->before) < RATE_LEAST_COUNTS)
        return open;
    return judge_span(check, &check->before);
}

size_t rate_check_spans(const struct rate_check *check,
                        const struct rate_span *spans[WAY_COUNT * RATE_SPANS + 1])
{
    size_t count = 0;

    if (moved(&check->open) >= RATE_LEAST_COUNTS)
        spans[count++] = &check->open;
    for (size_t way = 0; way < WAY_COUNT; way++)
        for (size_t i = 0; i < RATE_SPANS && moved(&check->closed[way][i]) > 0; i++)
            spans[count++] = &check->closed[way][i];
    return count;
}
