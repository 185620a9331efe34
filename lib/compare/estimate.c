#include "lib/compare/estimate.h"

#include "gauge/tolerances.h"

#define WORST_GAIN_UNCERTAINTY 0.10
/* A chip that counts on its offset alone does so at a factor that is not known. */
#define FACTOR_DOUBT 0.35

struct range estimate_counts(const struct rate_span *span, struct range offset_uv)
{
    const double *sum = span->expected.of;
    const struct range shift = range_hull(range_at(offset_uv.low * sum[SUM_COUNTS_PER_UV]),
                                          range_at(offset_uv.high * sum[SUM_COUNTS_PER_UV]));

    return range_widen(range_add(shift, range_at(sum[SUM_COUNTS])),
                       sum[SUM_LEEWAY] + rate_error(span));
}

struct range estimate_offsets(const struct rate_span *span)
{
    const double *sum = span->expected.of;
    double seen_uv;

    if (sum[SUM_MOVED])
        return range_widen(
            range_at((rate_by_current(span) - sum[SUM_COUNTS]) / sum[SUM_COUNTS_PER_UV]),
            (sum[SUM_LEEWAY] + rate_error(span)) / fabs(sum[SUM_COUNTS_PER_UV]));
    seen_uv = rate_by_current(span) / sum[SUM_BARE_PER_UV];
    return range_widen(range_at(seen_uv - sum[SUM_SR_UV_S] / sum[SUM_SECONDS]),
                       FACTOR_DOUBT * fabs(seen_uv) +
                           (sum[SUM_SELF_DOUBT] + span->slack) / fabs(sum[SUM_BARE_PER_UV]));
}

/*
 * Weighted least squares for counted = scale x counts + shift x counts_per_uv, where scale is
 * 1 + gain and shift is scale x offset. The uncertainty is the worst case, not a standard error:
 * every span is taken to be off by its whole error, and by its residual, in the worst direction.
 */
struct fit {
    double scale, shift, scale_error, shift_error;
};

static struct fit fit_spans(const struct rate_span *const *spans, size_t count, double wander,
                            bool with_offset)
{
    double aa = 0, ab = 0, bb = 0, offset_leak = 0, determinant;
    struct {
        double a, b, error, for_scale, for_shift;
    } terms[ESTIMATE_MOST_SPANS];
    struct fit fit = {0};

    for (size_t i = 0; i < count; i++) {
        const double *sum = spans[i]->expected.of;
        const double error = rate_error(spans[i]) +
                             (wander > 0 ? wander * sum[SUM_MOVED] + sum[SUM_WARM_LEEWAY] : 0);

        terms[i].a = sum[SUM_COUNTS];
        terms[i].b = sum[SUM_COUNTS_PER_UV];
        terms[i].error = error;
        aa += terms[i].a * terms[i].a / (error * error);
        ab += terms[i].a * terms[i].b / (error * error);
        bb += terms[i].b * terms[i].b / (error * error);
    }
    determinant = aa * bb - ab * ab;
    if (aa <= 0 || (with_offset && determinant <= 1e-9 * aa * bb))
        return (struct fit){1, 0, INFINITY, INFINITY};
    for (size_t i = 0; i < count; i++) {
        const double a = terms[i].a, b = terms[i].b, variance = terms[i].error * terms[i].error;

        terms[i].for_scale = (with_offset ? (a * bb - b * ab) / determinant : a / aa) / variance;
        terms[i].for_shift = (with_offset ? (b * aa - a * ab) / determinant : 0) / variance;
        fit.scale += terms[i].for_scale * rate_by_current(spans[i]);
        fit.shift += terms[i].for_shift * rate_by_current(spans[i]);
        offset_leak += terms[i].for_scale * b;
    }
    for (size_t i = 0; i < count; i++) {
        const double residual =
            rate_by_current(spans[i]) - fit.scale * terms[i].a - fit.shift * terms[i].b;
        const double error = terms[i].error * greater(fabs(fit.scale), 1) + fabs(residual);

        fit.scale_error += fabs(terms[i].for_scale) * error;
        fit.shift_error += fabs(terms[i].for_shift) * error;
    }
    fit.scale_error += fabs(offset_leak * fit.scale) * LIMIT_OFFSET_UV;
    return fit;
}

static struct compare_estimate gain_of(const struct fit *fit)
{
    return (struct compare_estimate){true, 100 * (fit->scale - 1), 100 * fit->scale_error};
}

bool estimate_both(const struct rate_span *const *spans, size_t count, double wander,
                   struct compare_estimate *gain_pct, struct compare_estimate *offset_uv)
{
    const struct fit fit = fit_spans(spans, count, wander, true);
    double offset;

    if (!(fit.scale > fit.scale_error))
        return false;
    offset = fit.shift / fit.scale;
    *gain_pct = gain_of(&fit);
    *offset_uv = (struct compare_estimate){true, offset,
                                           (fit.shift_error + fabs(offset) * fit.scale_error) /
                                               (fit.scale - fit.scale_error)};
    return true;
}

void estimate_errors(const struct rate_span *const *spans, size_t count,
                     struct compare_estimate *gain_pct, struct compare_estimate *offset_uv)
{
    /* One current cannot tell the two apart, so the offset is then taken to be within its limits.
     */
    if (!estimate_both(spans, count, 0, gain_pct, offset_uv) ||
        offset_uv->uncertainty >= LIMIT_OFFSET_UV) {
        const struct fit fit = fit_spans(spans, count, 0, false);

        *gain_pct = gain_of(&fit);
        *offset_uv = (struct compare_estimate){0};
    }
    if (!(gain_pct->uncertainty < 100 * WORST_GAIN_UNCERTAINTY))
        *gain_pct = (struct compare_estimate){0};
}
