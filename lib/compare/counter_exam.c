#include "lib/compare/counter_exam.h"

#include "lib/compare/counter_blame.h"

/* A counting check is good only once an error of this size would have shown. */
#define TELLING_GAIN 0.15
/* The spans are weighed again after this many counts. */
#define WEIGH_COUNTS 128.0
/* Of TELLING_GAIN, the advice leaves this for the measurement. It also asks for this many C. */
#define ADVISED_ERROR 0.035
#define ADVISED_C 0.3
/* A good check quotes a later measurement if its error is under this share of the earlier one's. */
#define FINER 0.8

enum advice { ADVICE_NONE, ADVICE_START, ADVICE_MEASURING, ADVICE_UNSTEADY };

void counter_exam_start(struct counter_exam *exam)
{
    *exam = (struct counter_exam){.stopped_at = RANGE_EMPTY,
                                  .dead_band_uv = RANGE_ALL,
                                  .known_uv = RANGE_ALL,
                                  .blamed_uv = RANGE_EMPTY};
}

/* No chip that is TELLING_GAIN out counts so, and on an otherwise typical one it would be blamed.
 */
static bool is_telling(const struct rate_span *span, struct range adc)
{
    const double error = rate_error(span) / fabs(span->expected.of[SUM_COUNTS]);
    const double offset = LIMIT_OFFSET_UV / mean_uv(span), ratio = ratio_of(span);
    const double allowed = gain_allowed(span) + offset;

    return allowed + 2 * error < TELLING_GAIN && fabs(ratio - 1) <= allowed &&
           (ratio + error) / (adc.low - offset) < 1 + TELLING_GAIN &&
           (ratio - error) / (adc.high + offset) > 1 - TELLING_GAIN;
}

static void credit(struct counter_exam *exam, const struct sitting *sitting,
                   const struct rate_span *span)
{
    const enum way way = rate_way(span);
    const double error_pct = 100 * rate_error(span) / fabs(span->expected.of[SUM_COUNTS]);

    exam->counted_since_stop = true;
    if (casebook_passed(sitting->casebook, check_of(way)) &&
        error_pct > FINER * exam->credited_pct[way])
        return;
    exam->credited_pct[way] = error_pct;
    casebook_set(sitting->casebook, check_of(way), HEALTH_GOOD,
                 "The chip counted %s of %s at %s to within %.1f %%, give or take %.1f.",
                 terms_charge(sitting->terms, span->expected.of[SUM_COUNTS]).text, way_name(way),
                 terms_current(sitting->terms, mean_uv(span)).text, 100 * fabs(ratio_of(span) - 1),
                 error_pct);
}

static void advise(struct counter_exam *exam, const struct sitting *sitting, enum way way)
{
    static const char *const verbs[WAY_COUNT] = {"draw", "charge with"};
    const struct bq_config *config = &sitting->terms->config;
    const struct rate_span *open = &exam->rate.open;
    const double offset_share = greater(TELLING_GAIN - ADVISED_ERROR - sitting->bounds->gain, 0.02);
    const double least_uv =
        500 * ceil(greater(LIMIT_OFFSET_UV / offset_share,
                           ADVISED_C * 1000 * config->pfc / config->counts_per_mvh) /
                   500);
    enum advice advice = ADVICE_START;

    if (open->expected.of[SUM_MOVED] > 0 && rate_way(open) == way &&
        mean_uv(open) >= least_uv * 0.95 && !exam->rate.rest.expected.of[SUM_SECONDS])
        advice = open->expected.of[SUM_MOVED] < 8 * RATE_LEAST_COUNTS &&
                         exam->advice[way] != ADVICE_UNSTEADY
                     ? ADVICE_MEASURING
                     : ADVICE_UNSTEADY;
    if (exam->advice[way] == (int)advice && exam->advised_uv[way] == least_uv)
        return;
    exam->advice[way] = (int)advice;
    exam->advised_uv[way] = least_uv;
    if (advice == ADVICE_START)
        casebook_set(sitting->casebook, check_of(way), HEALTH_UNTESTED,
                     "The chip has not been seen to count %s: %s at least %s for a few minutes, "
                     "with the pack part full.",
                     way_name(way), verbs[way], terms_current(sitting->terms, least_uv).text);
    else if (advice == ADVICE_MEASURING)
        casebook_set(sitting->casebook, check_of(way), HEALTH_UNTESTED,
                     "The chip's count of %s is being measured: keep the current on.",
                     way_name(way));
    else
        casebook_set(sitting->casebook, check_of(way), HEALTH_UNTESTED,
                     "The chip's count of %s is not yet known finely enough: keep on, or use a "
                     "steadier or larger current, with the pack near room temperature.",
                     way_name(way));
}

void counter_exam_take(struct counter_exam *exam, const struct sitting *sitting,
                       const struct rate_mark *mark)
{
    const struct rate_verdict *verdict = &exam->verdict;
    bool due;

    rate_check_take(&exam->rate, mark);
    exam->verdict = rate_check_judge(&exam->rate);
    due = exam->rate.total.expected.of[SUM_MOVED] >= exam->weighed_moved + WEIGH_COUNTS;
    if (verdict->too_far) {
        /* A counter that is coming to a stop is named as that in a moment. */
        if (!exam->rate.still_counts[rate_way(&verdict->span)])
            due |= counter_blame_keep(exam);
    } else if (verdict->known) {
        if ((due || !casebook_passed(sitting->casebook, check_of(rate_way(&verdict->span)))) &&
            !exam->rate.unmoved_counts &&
            is_telling(&verdict->span, sitting->bounds->allowance->adc))
            credit(exam, sitting, &verdict->span);
        rest_exam_narrow(exam, sitting, estimate_offsets(&verdict->span));
    }
    counter_blame_jolts(exam, sitting);
    if (rest_exam_take(exam, sitting) || due)
        counter_blame_weigh(exam, sitting);
    for (enum way way = 0; way < WAY_COUNT; way++)
        if (!casebook_passed(sitting->casebook, check_of(way)))
            advise(exam, sitting, way);
}
