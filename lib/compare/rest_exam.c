/* The chip at rest: an offset inside the dead band counts nothing, and self-discharge a little. */
#include "lib/compare/counter_exam.h"
#include "lib/compare/estimate.h"

#define S_PER_DAY 86400.0
/* The offset is good once it is known to be within this: the widest dead band, and a little. */
#define GOOD_OFFSET_UV 550.0
/* Self-discharge is good once it is known this well, so that twice the rate would have shown. */
#define GOOD_SELF_SHARE 0.45
/* With self-discharge strapped off, it is the nickel chips' rate that would have shown. */
#define USUAL_SELF_DAYS 80.0
#define LEAST_FACTOR 0.65
/* A failed rest is put into words again once it is this much longer. */
#define REVISE_AT 1.25

static struct range narrowed(struct range known, struct range news)
{
    const struct range both = range_overlap(known, news);

    return range_is_empty(both) ? news : both;
}

void rest_exam_narrow(struct counter_exam *exam, const struct sitting *sitting,
                      struct range offset_uv)
{
    struct casebook *casebook = sitting->casebook;
    const double before_uv = range_reach(exam->known_uv);
    double reach_uv;

    exam->known_uv = narrowed(exam->known_uv, offset_uv);
    reach_uv = range_reach(exam->known_uv);
    /* A dead counter, too, counts nothing at rest. */
    if (reach_uv <= GOOD_OFFSET_UV && casebook_counts(casebook) &&
        (!casebook_passed(casebook, HEALTH_OFFSET) ||
         (reach_uv < before_uv && ceil(reach_uv / 10) < ceil(before_uv / 10))))
        casebook_set(casebook, HEALTH_OFFSET, HEALTH_GOOD,
                     "No false current has shown: the offset is under %.0f uV, which is %s.",
                     10 * ceil(reach_uv / 10),
                     terms_current(sitting->terms, 10 * ceil(reach_uv / 10)).text);
}

/* With the bench's SR within `sr_uv`, the chip was or was not past its dead band that way. */
static void note_edge(struct counter_exam *exam, const struct sitting *sitting, enum way way,
                      struct range sr_uv, bool past)
{
    const struct bounds *bounds = sitting->bounds;
    const bool positive = (bounds->chip->discharge_sign > 0) == (way == WAY_DISCHARGE);
    const struct range edge_uv = flow_edge_uv(bounds->chip, bounds->dmf, way);
    const struct range along_uv =
        range_scale(positive ? sr_uv : range_negate(sr_uv), bounds->allowance->adc);
    struct range offset_uv = past ? (struct range){edge_uv.low - along_uv.high, INFINITY}
                                  : (struct range){-INFINITY, edge_uv.high - along_uv.low};

    if (!positive)
        offset_uv = range_negate(offset_uv);
    exam->dead_band_uv = narrowed(exam->dead_band_uv, offset_uv);
    rest_exam_narrow(exam, sitting, offset_uv);
}

void rest_exam_take_flag(struct counter_exam *exam, const struct sitting *sitting, bool charging,
                         bool lagging)
{
    const struct range sr_uv = bounds_get(sitting->bounds, SENSED_BENCH_SR_UV, lagging);

    /* A flag that is only just due proves nothing, and pulses may pass unseen. */
    if (!range_is_empty(sr_uv) && range_width(sr_uv) < FAINT_UV && sitting->bounds->in_gap_s == 0)
        note_edge(exam, sitting, WAY_CHARGE, sr_uv, charging);
}

/* The least that the chip counts in this rest if it is past its dead band that way. */
static double least_false_counts(const struct sitting *sitting, const struct rate_span *rest,
                                 enum way way)
{
    const struct bounds *bounds = sitting->bounds;

    return flow_edge_uv(bounds->chip, bounds->dmf, way).low *
           fabs(rest->expected.of[SUM_BARE_PER_UV]) * (1 - bounds->gain) *
           (way == WAY_CHARGE ? LEAST_FACTOR : 1);
}

static void credit(struct counter_exam *exam, const struct sitting *sitting,
                   const struct rate_span *rest)
{
    const double *sum = rest->expected.of;
    const double drift = rate_by_current(rest), blur = rest->slack + sum[SUM_SELF_DOUBT];
    const bool strapped_off = !sitting->terms->config.self_discharge_days;
    const double telling =
        strapped_off ? rest->exposure / (USUAL_SELF_DAYS * S_PER_DAY) : sum[SUM_SELF];

    for (enum way way = 0; way < WAY_COUNT; way++)
        if (least_false_counts(sitting, rest, way) > blur + fabs(drift) &&
            (way == WAY_DISCHARGE || exam->rate.mark.nac + PAGE_COUNTS < exam->rate.mark.full))
            note_edge(exam, sitting, way, range_at(sum[SUM_SR_UV_S] / sum[SUM_SECONDS]), false);
    if (rate_error(rest) > GOOD_SELF_SHARE * telling ||
        casebook_passed(sitting->casebook, HEALTH_SELF_DISCHARGE))
        return;
    if (!strapped_off)
        casebook_set(sitting->casebook, HEALTH_SELF_DISCHARGE, HEALTH_GOOD,
                     "The chip allowed %s for self-discharge in %s at rest, where %s is due.",
                     terms_charge(sitting->terms, rest->counted).text,
                     terms_duration(sum[SUM_SECONDS]).text,
                     terms_charge(sitting->terms, sum[SUM_SELF]).text);
    else if (casebook_counts(sitting->casebook))
        casebook_set(sitting->casebook, HEALTH_SELF_DISCHARGE, HEALTH_GOOD,
                     "The chip lost nothing in %s at rest, as its straps ask.",
                     terms_duration(sum[SUM_SECONDS]).text);
}

bool rest_exam_take(struct counter_exam *exam, const struct sitting *sitting)
{
    const struct rate_span *rest = &exam->rate.rest;
    const double seconds = rest->expected.of[SUM_SECONDS];
    const bool fits = !seconds || fabs(rate_by_current(rest)) <= rate_error(rest);

    if (fits || seconds < exam->drifted_at_s)
        exam->drifted_at_s = 0;
    if (fits) {
        if (seconds)
            credit(exam, sitting, rest);
        return false;
    }
    if (!exam->drifted_at_s)
        exam->drifted_at_s = seconds;
    /* The rest may have ended already, for an ADC that takes instants sees a ripple late. */
    if (seconds < exam->drifted_at_s + sitting->bounds->allowance->bench.timing_s)
        return false;
    if (seconds < REVISE_AT * exam->drift.expected.of[SUM_SECONDS])
        return false;
    exam->drift = *rest;
    return true;
}

/*
 * An offset takes as much from an empty pack as from a full one, and self-discharge does not. This
 * is how much of what self-discharge would do shows between two spans, or NAN if none can tell.
 */
static double share_by_level(const struct counter_exam *exam, double per_exposure)
{
    const struct rate_span *spans[WAY_COUNT * RATE_SPANS + 1];
    const size_t count = rate_check_spans(&exam->rate, spans);
    double best = 2, share = NAN;

    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            const double *a = spans[i]->expected.of, *b = spans[j]->expected.of;
            const double rates = a[SUM_COUNTS] / a[SUM_SECONDS] - b[SUM_COUNTS] / b[SUM_SECONDS];
            const double seen = rate_by_current(spans[i]) / a[SUM_SECONDS] -
                                rate_by_current(spans[j]) / b[SUM_SECONDS] - rates;
            const double due = -per_exposure * (spans[i]->exposure / a[SUM_SECONDS] -
                                                spans[j]->exposure / b[SUM_SECONDS]);
            const double error = rate_error(spans[i]) / a[SUM_SECONDS] +
                                 rate_error(spans[j]) / b[SUM_SECONDS] +
                                 fabs(rates) * a[SUM_LEEWAY] / a[SUM_MOVED];

            if (fabs(due) > best * error) {
                best = fabs(due) / error;
                share = seen / due;
            }
        }
    }
    return share;
}

static void blame_offset(struct counter_exam *exam, const struct sitting *sitting)
{
    const struct rate_span *drift = &exam->drift;

    exam->blamed_uv = estimate_offsets(drift);
    exam->blamed_by_fit = false;
    exam->drain_per_exposure = 0;
    casebook_withdraw(sitting->casebook, SYMPTOM_SELF_DISCHARGE);
    casebook_revise(sitting->casebook, SYMPTOM_OFFSET, HEALTH_OFFSET,
                    "The chip counts a %s of about %s when none flows: its offset is near %.0f uV, "
                    "where 150 is allowed. Check the ground path to its sense resistor.",
                    drift->counted > 0 ? "charge" : "discharge",
                    terms_current(sitting->terms, range_middle(exam->blamed_uv)).text,
                    range_middle(exam->blamed_uv));
}

void rest_exam_blame(struct counter_exam *exam, const struct sitting *sitting)
{
    const struct rate_span *drift = &exam->drift;
    const double *sum = drift->expected.of;
    const double drain = -rate_by_current(drift);
    const bool may_be_offset =
        drain + rate_error(drift) >= least_false_counts(sitting, drift, WAY_DISCHARGE);
    double share, to_pct;

    if (!sum[SUM_SECONDS])
        return;
    /* A false charge holds a full chip there. */
    if (drain < 0 && drift->counted <= drift->slack &&
        (casebook_has(sitting->casebook, SYMPTOM_DEAD_BAND) ||
         casebook_has(sitting->casebook, SYMPTOM_OFFSET))) {
        exam->drain_per_exposure = 0;
        casebook_withdraw(sitting->casebook, SYMPTOM_SELF_DISCHARGE);
        return;
    }
    share =
        may_be_offset && drift->exposure > 0 ? share_by_level(exam, drain / drift->exposure) : NAN;
    if (drift->counted > drift->slack || share < 0.5 || !(drift->exposure > 0)) {
        blame_offset(exam, sitting);
        return;
    }
    exam->drain_per_exposure = drain / drift->exposure;
    if (!exam->blamed_by_fit || share >= 0.5) {
        exam->blamed_uv = RANGE_EMPTY;
        casebook_withdraw(sitting->casebook, SYMPTOM_OFFSET);
    }
    to_pct = 100 * S_PER_DAY / sum[SUM_SECONDS] / (drift->exposure / sum[SUM_WARM_S]);
    casebook_revise(sitting->casebook, SYMPTOM_SELF_DISCHARGE, HEALTH_SELF_DISCHARGE,
                    "At rest the chip takes off %.1f %% of its charge a day, where self-discharge "
                    "should take %.1f %%.%s",
                    greater(-drift->counted, 0) * to_pct, sum[SUM_SELF] * to_pct,
                    may_be_offset && isnan(share)
                        ? " An offset could do the same: a steady discharge would tell."
                        : "");
}
