#include "lib/compare/pace.h"

#include <string.h>

#include "lib/compare/tolerance.h"

/* Spans end at the long size, or from the short size on when the current changes. */
#define LONG_SPAN 4096.0
#define SHORT_SPAN 1024.0
#define LEAST_SPAN 128.0
#define CURRENT_CHANGE 0.25
/* A valid charge may cost up to a page, which would swamp a step shorter than this. */
#define SLIP_WORTH 2048.0
#define WORST_GAIN_UNCERTAINTY 0.10

static void add_scaled(struct odometer *sum, const struct odometer *more, double sign)
{
    sum->counts += sign * more->counts;
    sum->counts_per_uv += sign * more->counts_per_uv;
    sum->moved += sign * more->moved;
    sum->self += sign * more->self;
    sum->doubt += sign * more->doubt;
    sum->early_s += sign * more->early_s;
}

static bool usable(const struct span *span)
{
    return span->expected.moved >= LEAST_SPAN;
}

static double by_current(const struct span *span)
{
    return span->counted + span->expected.self;
}

static double error_of(const struct span *span)
{
    return span->expected.doubt + span->slack;
}

static void close_span(struct pace *pace, bool carries_on)
{
    if (usable(&pace->open)) {
        struct span *closed = pace->closed[pace->open.expected.counts > 0];

        /* A scrap at the end of a leg says less than the span before it. */
        if (pace->open.expected.moved >= SHORT_SPAN || closed[0].expected.moved < SHORT_SPAN) {
            memmove(closed + 1, closed, (PACE_SPANS - 1) * sizeof(*closed));
            closed[0] = pace->open;
        }
    }
    pace->before = carries_on ? pace->open : (struct span){0};
    pace->open = (struct span){0};
}

static bool current_changed(const struct odometer *span, const struct odometer *step)
{
    const double span_uv = span->counts * step->counts_per_uv;
    const double step_uv = step->counts * span->counts_per_uv;

    return fabs(step_uv - span_uv) > CURRENT_CHANGE * fabs(span_uv);
}

/* Whether NAC may have stood at either end of its range, where it does not count. */
static bool at_an_end(const struct pace_mark *from, const struct pace_mark *to,
                      const struct odometer *step)
{
    const bool charged = step->moved + step->counts > 1e-6 * step->moved;

    return to->nac < PAGE_COUNTS || (from->nac > 0 && from->nac < PAGE_COUNTS) ||
           (charged && to->nac + FUZZ_COUNTS >= to->full);
}

static void take_step(struct pace *pace, const struct pace_mark *from, const struct pace_mark *to)
{
    struct odometer step = to->odometer;
    double counted = to->nac - from->nac, slip = to->slip;

    add_scaled(&step, &from->odometer, -1);
    if (step.early_s > 0)
        slip = greater(slip, from->empty ? UINT16_MAX : PAGE_COUNTS - 1);
    pace->still_counts = counted ? 0 : pace->still_counts + step.moved;
    pace->rest_drift = step.moved ? 0 : pace->rest_drift + counted + step.self;

    if (fabs(counted + step.self) > 2 * (step.moved + step.doubt) + slip + LEAST_SPAN) {
        pace->jump = counted;
        close_span(pace, false);
    } else if (at_an_end(from, to, &step) || slip >= PAGE_COUNTS ||
               (slip && step.moved < SLIP_WORTH)) {
        close_span(pace, false);
    } else if (step.moved || pace->open.expected.moved) {
        if (pace->open.expected.moved >= LONG_SPAN ||
            (pace->open.expected.moved >= SHORT_SPAN &&
             (!step.moved || current_changed(&pace->open.expected, &step)))) {
            close_span(pace, true);
            if (!step.moved)
                return;
        }
        step.doubt += slip / 2;
        add_scaled(&pace->open.expected, &step, 1);
        pace->open.counted += counted + slip / 2;
        pace->open.slack = greater(pace->open.slack, from->slack + to->slack);
    }
}

void pace_take(struct pace *pace, const struct pace_mark *mark)
{
    if (pace->has_mark)
        take_step(pace, &pace->mark, mark);
    pace->mark = *mark;
    pace->has_mark = true;
}

/* How far a span may be off for reasons other than the offset. Gain may differ from span to span.
 */
static double leeway(const struct span *span)
{
    const double offset_counts = OFFSET_TOLERANCE_UV * fabs(span->expected.counts_per_uv);

    return GAIN_TOLERANCE * (span->expected.moved + offset_counts) + error_of(span);
}

/* The offsets, in the sense that adds to NAC, that would excuse this span. */
static struct range excusing_offsets(const struct span *span)
{
    const double per_uv = fabs(span->expected.counts_per_uv);
    const double miss = by_current(span) - span->expected.counts;

    return (struct range){(miss - leeway(span)) / per_uv, (miss + leeway(span)) / per_uv};
}

static struct pace_verdict judge_span(const struct pace *pace, const struct span *span)
{
    const struct range allowed_uv = {-OFFSET_TOLERANCE_UV, OFFSET_TOLERANCE_UV};
    const struct span *opposite = &pace->closed[span->expected.counts <= 0][0];
    struct pace_verdict verdict = {
        .known = usable(span), .counted = by_current(span), .due = span->expected.counts};
    struct range offset_uv = allowed_uv;

    if (!verdict.known)
        return verdict;
    if (usable(opposite) && range_width(range_overlap(excusing_offsets(span), allowed_uv)) >= 0) {
        const struct range left_uv = range_overlap(excusing_offsets(opposite), allowed_uv);

        verdict.needs_both = range_width(left_uv) >= 0;
        if (verdict.needs_both)
            offset_uv = left_uv;
    }
    verdict.allowed = range_widen(
        (struct range){verdict.due + offset_uv.low * fabs(span->expected.counts_per_uv),
                       verdict.due + offset_uv.high * fabs(span->expected.counts_per_uv)},
        leeway(span));
    verdict.too_far = !range_has(range_widen(verdict.allowed, 1), verdict.counted);
    return verdict;
}

struct pace_verdict pace_judge(const struct pace *pace)
{
    const struct pace_verdict open = judge_span(pace, &pace->open);
    const struct pace_verdict before = judge_span(pace, &pace->before);

    /* A span that has only just begun cannot clear the one before it. */
    if (open.too_far || pace->open.expected.moved >= SHORT_SPAN || !before.known)
        return open;
    return before;
}

/*
 * Weighted least squares for counted = scale x counts + shift x counts_per_uv, where scale is
 * 1 + gain and shift is scale x offset. The uncertainty is the worst case, not a standard error:
 * every span is taken to be off by its whole error, and by its residual, in the worst direction.
 */
struct fit {
    double scale, shift, scale_error, shift_error;
};

static struct fit fit_spans(const struct span *const *spans, size_t count, bool with_offset)
{
    double aa = 0, ab = 0, bb = 0, weights[2 * PACE_SPANS + 1][2], offset_leak = 0;
    struct fit fit = {0};

    for (size_t i = 0; i < count; i++) {
        const double a = spans[i]->expected.counts / error_of(spans[i]);
        const double b = spans[i]->expected.counts_per_uv / error_of(spans[i]);

        aa += a * a;
        ab += a * b;
        bb += b * b;
    }
    if (aa <= 0 || (with_offset && aa * bb - ab * ab <= 1e-9 * aa * bb))
        return (struct fit){1, 0, INFINITY, INFINITY};
    for (size_t i = 0; i < count; i++) {
        const double a = spans[i]->expected.counts, b = spans[i]->expected.counts_per_uv;
        const double variance = error_of(spans[i]) * error_of(spans[i]);

        weights[i][0] = (with_offset ? (a * bb - b * ab) / (aa * bb - ab * ab) : a / aa) / variance;
        weights[i][1] = (with_offset ? (b * aa - a * ab) / (aa * bb - ab * ab) : 0) / variance;
        fit.scale += weights[i][0] * by_current(spans[i]);
        fit.shift += weights[i][1] * by_current(spans[i]);
        offset_leak += weights[i][0] * b;
    }
    for (size_t i = 0; i < count; i++) {
        const double residual = by_current(spans[i]) - fit.scale * spans[i]->expected.counts -
                                fit.shift * spans[i]->expected.counts_per_uv;
        const double error = error_of(spans[i]) * greater(fabs(fit.scale), 1) + fabs(residual);

        fit.scale_error += fabs(weights[i][0]) * error;
        fit.shift_error += fabs(weights[i][1]) * error;
    }
    fit.scale_error += fabs(offset_leak * fit.scale) * OFFSET_TOLERANCE_UV;
    return fit;
}

void pace_estimate(const struct pace *pace, struct compare_estimate *gain_pct,
                   struct compare_estimate *offset_uv)
{
    const struct span *spans[2 * PACE_SPANS + 1];
    size_t count = 0;
    struct fit fit;

    if (usable(&pace->open))
        spans[count++] = &pace->open;
    for (size_t way = 0; way < 2; way++)
        for (size_t i = 0; i < PACE_SPANS && usable(&pace->closed[way][i]); i++)
            spans[count++] = &pace->closed[way][i];

    *gain_pct = *offset_uv = (struct compare_estimate){0};
    fit = fit_spans(spans, count, true);
    if (fit.scale > fit.scale_error) {
        const double offset = fit.shift / fit.scale;
        const double error =
            (fit.shift_error + fabs(offset) * fit.scale_error) / (fit.scale - fit.scale_error);

        if (error < OFFSET_TOLERANCE_UV)
            *offset_uv = (struct compare_estimate){true, offset, error};
    }
    /* One current cannot tell the two apart, so the offset is then taken to be within its limits.
     */
    if (!offset_uv->known)
        fit = fit_spans(spans, count, false);
    if (fit.scale_error < WORST_GAIN_UNCERTAINTY)
        *gain_pct = (struct compare_estimate){true, 100 * (fit.scale - 1), 100 * fit.scale_error};
}
