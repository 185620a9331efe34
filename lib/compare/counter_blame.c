#include "lib/compare/counter_blame.h"

#include <stdio.h>

#include "lib/compare/identity.h"

/* The data sheets' non-repeatability: the gain may wander this far from one span to another. */
#define WANDER 0.02
/* Further than this from the right rate, the chip sees another current. */
#define SCALE_APART 1.45
/* An offset that a board may well have. */
#define LIKELY_OFFSET_UV 1000.0
/* Of two errors that only show together, the smaller is blamed too from this share of the other. */
#define ALIKE 0.7
#define SELF_DOUBT 0.3

static void blame_scale(const struct sitting *sitting, const struct rate_span *span)
{
    const enum way way = rate_way(span);
    const double ratio = ratio_of(span), mohm = sitting->terms->sense_mohm;
    const double times = fabs(ratio - 2) < 0.2 ? 2 : fabs(ratio - 0.5) < 0.05 ? 0.5 : ratio;
    const struct phrase others = identity_by_rate(sitting->terms, ratio);
    char how[32], resistor[48] = "the sense resistor another", chips[96] = "";

    snprintf(how, sizeof(how), times == 2 ? "twice" : times == 0.5 ? "half" : "%.2g times", times);
    if (mohm > 0)
        snprintf(resistor, sizeof(resistor), "the sense resistor %.2g mOhm", mohm * times);
    if (others.text[0])
        snprintf(chips, sizeof(chips), ", or is the chip a %s", others.text);
    if (ratio < 0)
        casebook_revise(sitting->casebook, SYMPTOM_REVERSED, check_of(way),
                        "The chip counts %s as %s: is SR wired the wrong way round%s?",
                        way_name(way), way_name(!way), chips);
    else
        casebook_revise(sitting->casebook, SYMPTOM_DISCHARGE_SCALE + way, check_of(way),
                        "The chip sees %s the current: is %s%s?", how, resistor, chips);
}

/* Whether the offset or the self-discharge that has been blamed would also make the chip count so.
 */
static bool is_explained(const struct counter_exam *exam, const struct sitting *sitting,
                         struct rate_span span)
{
    const double drain = exam->drain_per_exposure * span.exposure;

    /* An offset takes a faint current in or out of the dead band, which no straight line fits. */
    if (mean_uv(&span) < RATE_SURE_UV && (casebook_has(sitting->casebook, SYMPTOM_OFFSET) ||
                                          casebook_has(sitting->casebook, SYMPTOM_DEAD_BAND)))
        return true;
    if (!range_is_empty(range_overlap(estimate_offsets(&span), exam->blamed_uv)))
        return true;
    span.expected.of[SUM_SELF] += drain;
    span.expected.of[SUM_SELF_DOUBT] += SELF_DOUBT * fabs(drain);
    return drain != 0 &&
           !range_is_empty(range_overlap(estimate_offsets(&span),
                                         (struct range){-LIMIT_OFFSET_UV, LIMIT_OFFSET_UV}));
}

static void blame_span(const struct counter_exam *exam, const struct sitting *sitting,
                       const struct rate_span *span, bool gain_is_known)
{
    const enum way way = rate_way(span);
    const double ratio = ratio_of(span);
    const struct range offset_uv = estimate_offsets(span);
    const bool may_be_offset = !gain_is_known && fabs(range_middle(offset_uv)) < LIKELY_OFFSET_UV &&
                               !range_is_empty(range_overlap(offset_uv, exam->dead_band_uv));
    char hedge[HEALTH_TEXT_SIZE] = "";

    if (!may_be_offset && (ratio > SCALE_APART || ratio < 1 / SCALE_APART) && fabs(ratio) > 0.05) {
        blame_scale(sitting, span);
        return;
    }
    if (may_be_offset)
        snprintf(hedge, sizeof(hedge),
                 " At %s, an offset of %.0f uV could do the same: another current would tell.",
                 terms_current(sitting->terms, mean_uv(span)).text, range_middle(offset_uv));
    casebook_revise(sitting->casebook, SYMPTOM_DISCHARGE_GAIN + way, check_of(way),
                    "The chip counts %s %.0f %% %s.%s", way_name(way), 100 * fabs(ratio - 1),
                    ratio > 1 ? "high" : "low", hedge);
}

/* Returns whether it blames the offset, from spans at different currents. */
static bool blame_fitted_offset(struct counter_exam *exam, const struct sitting *sitting,
                                struct compare_estimate gain_pct, struct compare_estimate offset_uv)
{
    const struct allowance *allowance = sitting->bounds->allowance;
    const struct range fitted_uv = range_widen(range_at(offset_uv.value), offset_uv.uncertainty);

    /* A wrong count one way only looks like half of it in gain, and half in offset. */
    if (fabs(offset_uv.value) - offset_uv.uncertainty <= LIMIT_OFFSET_UV ||
        fabs(gain_pct.value) / 100 > (1 + allowance->gain) * allowance->adc.high - 1 + WANDER / 4 ||
        range_is_empty(range_overlap(fitted_uv, exam->dead_band_uv)) ||
        exam->drain_per_exposure != 0)
        return false;
    exam->blamed_uv = fitted_uv;
    exam->blamed_by_fit = true;
    casebook_revise(
        sitting->casebook, SYMPTOM_OFFSET, HEALTH_OFFSET,
        "The chip adds a false %s of %s to every current: its offset is %.0f uV, where 150 is "
        "allowed, or it counts one way wrongly. Check the ground path to its sense resistor.",
        offset_uv.value * sitting->terms->chip->discharge_sign > 0 ? "discharge" : "charge",
        terms_current(sitting->terms, offset_uv.value).text, offset_uv.value);
    return true;
}

void counter_blame_weigh(struct counter_exam *exam, const struct sitting *sitting)
{
    const struct rate_span *spans[WAY_COUNT * RATE_SPANS + 1];
    const size_t count = rate_check_spans(&exam->rate, spans);
    struct compare_estimate gain_pct, offset_uv;
    const bool fitted = estimate_both(spans, count, WANDER, &gain_pct, &offset_uv);
    bool stands, unexplained = false;

    exam->weighed_moved = exam->rate.total.expected.of[SUM_MOVED];
    estimate_errors(spans, count, &exam->gain_pct, &exam->offset_uv);
    rest_exam_blame(exam, sitting);
    stands = fitted && blame_fitted_offset(exam, sitting, gain_pct, offset_uv);
    for (enum way way = 0; way < WAY_COUNT; way++)
        unexplained |= exam->failed[way].expected.of[SUM_MOVED] &&
                       !is_explained(exam, sitting, exam->failed[way]);
    if (exam->blamed_by_fit && !stands && unexplained) {
        exam->blamed_by_fit = false;
        exam->blamed_uv = RANGE_EMPTY;
        casebook_withdraw(sitting->casebook, SYMPTOM_OFFSET);
    }
    for (enum way way = 0; way < WAY_COUNT; way++) {
        if (!exam->failed[way].expected.of[SUM_MOVED])
            continue;
        if (is_explained(exam, sitting, exam->failed[way])) {
            casebook_withdraw(sitting->casebook, SYMPTOM_DISCHARGE_GAIN + way);
            casebook_withdraw(sitting->casebook, SYMPTOM_DISCHARGE_SCALE + way);
        } else {
            blame_span(exam, sitting, &exam->failed[way],
                       fitted && offset_uv.uncertainty < LIKELY_OFFSET_UV / 2);
        }
    }
}

/* True if it is the first that way. A later span tells more, unless it is a scrap or faint. */
static bool keep_failed(struct counter_exam *exam, const struct rate_span *span)
{
    struct rate_span *kept = &exam->failed[rate_way(span)];
    const bool first = !kept->expected.of[SUM_MOVED];

    if (first || (mean_uv(span) > mean_uv(kept) / 2 &&
                  span->expected.of[SUM_MOVED] >=
                      lesser(kept->expected.of[SUM_MOVED], 8 * RATE_LEAST_COUNTS)))
        *kept = *span;
    return first;
}

bool counter_blame_keep(struct counter_exam *exam)
{
    const struct rate_span *span = &exam->verdict.span,
                           *opposite = &exam->rate.closed[!rate_way(span)][0];
    const double error = fabs(ratio_of(span) - 1);
    const double opposite_error = exam->verdict.needs_both ? fabs(ratio_of(opposite) - 1) : 0;
    bool first = opposite_error > ALIKE * error && keep_failed(exam, opposite);

    if (error >= ALIKE * opposite_error)
        first |= keep_failed(exam, span);
    /* The fault may have begun within this span, so the next is the one to measure it by. */
    if (first)
        rate_check_cut(&exam->rate);
    return first;
}

static void blame_stop(struct counter_exam *exam, const struct sitting *sitting, enum way way)
{
    const struct rate_mark *mark = &exam->rate.mark;

    if (way == WAY_CHARGE) {
        exam->stopped_at = range_hull(exam->stopped_at, range_at(mark->nac));
        exam->counted_since_stop = false;
        casebook_withdraw(sitting->casebook, SYMPTOM_EARLY_FULL);
    }
    if (way == WAY_CHARGE && mark->nac >= mark->full / 4 &&
        casebook_passed(sitting->casebook, HEALTH_CHARGE_COUNT))
        casebook_note(sitting->casebook, SYMPTOM_CHARGE_STOPPED, HEALTH_CHARGE_COUNT,
                      "The chip does not count charge past %.0f %% of its capacity: it takes that "
                      "for full, or its counter is dead. A discharge would tell which.",
                      100 * mark->nac / greater(mark->full, 1));
    else
        casebook_note(sitting->casebook, SYMPTOM_DISCHARGE_STOPPED + way, check_of(way),
                      "The chip does not count %s: NAC stood still while %s flowed. Its counter is "
                      "dead, or its SR pin is not connected%s.",
                      way_name(way), terms_charge(sitting->terms, exam->rate.unmoved_counts).text,
                      mark->nac < PAGE_COUNTS || mark->nac >= mark->full
                          ? " or is wired the wrong way round"
                          : "");
}

/* A charge that is counted up to one level, and no further, by a counter that lives on. */
static void blame_early_full(struct counter_exam *exam, const struct sitting *sitting)
{
    const double full = exam->rate.mark.full;

    if (!casebook_has(sitting->casebook, SYMPTOM_CHARGE_STOPPED) || !exam->counted_since_stop ||
        !casebook_passed(sitting->casebook, HEALTH_CHARGE_COUNT) || exam->stopped_at.low < full / 4)
        return;
    casebook_withdraw(sitting->casebook, SYMPTOM_CHARGE_STOPPED);
    casebook_revise(
        sitting->casebook, SYMPTOM_EARLY_FULL, HEALTH_FULL,
        "The chip never reads full: it stops counting charge at %s, %.0f %% of its capacity.",
        terms_charge(sitting->terms, exam->stopped_at.high).text,
        100 * exam->stopped_at.high / greater(full, 1));
}

static void blame_leap(const struct counter_exam *exam, const struct sitting *sitting)
{
    const struct rate_check *rate = &exam->rate;
    const int bit = (int)lround(log2(fabs(rate->leap)));
    const double blur = FUZZ_COUNTS + 2 * rate->mark.slack + rate->leap_flow / 4;

    if (fabs(fabs(rate->leap) - ldexp(1, bit)) <= blur && ldexp(1, bit) > 8 * blur)
        casebook_note(sitting->casebook, SYMPTOM_STUCK_BIT, HEALTH_MEMORY,
                      "The chip's charge jumped %s by %s with no current to explain it: bit %d of "
                      "%s is probably stuck.",
                      rate->leap > 0 ? "up" : "down", terms_charge(sitting->terms, rate->leap).text,
                      bit % 8, bit < 8 ? "NACL" : "NACH");
    else
        casebook_note(sitting->casebook, SYMPTOM_LEAP, HEALTH_MEMORY,
                      "The chip's charge jumped %s by %s with no current to explain it: unless "
                      "another host wrote to it, it loses its registers.",
                      rate->leap > 0 ? "up" : "down",
                      terms_charge(sitting->terms, rate->leap).text);
}

void counter_blame_jolts(struct counter_exam *exam, const struct sitting *sitting)
{
    if (exam->rate.leap && !exam->rate.doubted)
        blame_leap(exam, sitting);
    for (enum way way = 0; way < WAY_COUNT; way++)
        if (rate_check_stopped(&exam->rate, way))
            blame_stop(exam, sitting, way);
    blame_early_full(exam, sitting);
}
