/* From findings to a verdict: a misfit is a divergence unless the bench itself is in doubt. */
#include <stdio.h>
#include <string.h>

#include "lib/compare/comparison.h"
#include "lib/compare/estimate.h"
#include "lib/compare/explanation.h"
#include "lib/text/text.h"

void verdict_withhold(struct compare_report *report, const char *reason)
{
    report->verdict = COMPARE_NO_DATA;
    report->pending = false;
    for (unsigned i = 0; i < report->row_count; i++)
        report->rows[i].verdict = COMPARE_NO_DATA;
    text_copy(report->explanation, COMPARE_TEXT_SIZE, reason);
}

static void await_reading(struct compare_report *report)
{
    verdict_withhold(report, "The chip has just changed, and the next reading will tell why.");
    report->pending = true;
}

static void ask_for_sync(struct compare_report *report, const char *reason)
{
    verdict_withhold(report, reason);
    snprintf(report->explanation, COMPARE_TEXT_SIZE, "%s: sync to compare them from here on.",
             reason);
}

/*
 * Right after a sync, the hypotheses allow for a valid charge at any moment. That could also hide
 * an emulation that is one valid charge out, so while in doubt the tallies must be the very same.
 */
static bool tallies_differ(const struct tracker *tracker, const struct judgement *judgement)
{
    const struct finding *cpi = judgement_find(judgement, BQ_CPI),
                         *lmd = judgement_find(judgement, BQ_LMD);

    if (tracker->standing != STANDING_UNSYNCED &&
        !(tracker->standing == STANDING_ON_TRIAL && judgement->timing_s > 0))
        return false;
    return (cpi && cpi->row.dut != cpi->row.emu) || (lmd && lmd->row.dut != lmd->row.emu);
}

/* Why the misfits may be no fault of the chip's, or NULL. */
static const char *find_excuse(const struct tracker *tracker, const struct judgement *judgement)
{
    if (tracker->envelope.lost)
        return judgement->doubt;
    if (!judgement->history_misfits && !judgement->inputs_misfit)
        return tallies_differ(tracker, judgement) ? judgement->doubt : NULL;
    if (tracker->standing == STANDING_UNSYNCED)
        return judgement->doubt;
    return judgement->inputs_misfit || tracker->standing == STANDING_DIVERGED ? NULL
                                                                              : judgement->doubt;
}

/* NAC may be within its allowance, and yet have moved at a rate that no healthy chip does. */
static void apply_rate_check(const struct rate_verdict *rate, struct finding *nac)
{
    struct range allowed;

    if (!rate->too_far || !nac || nac->row.verdict != COMPARE_MATCH)
        return;
    allowed =
        range_clamp(range_add(rate->allowed, range_at(nac->row.dut - rate_by_current(&rate->span))),
                    0, UINT16_MAX);
    nac->row.low = (int32_t)lround(allowed.low);
    nac->row.high = (int32_t)lround(allowed.high);
    nac->row.verdict = COMPARE_DIVERGED;
}

static void report_divergence(struct compare_report *report, const struct evidence *evidence,
                              const struct finding *finding)
{
    report->verdict = COMPARE_DIVERGED;
    explanation_write(evidence, finding, report->explanation);
    if (report->has_first)
        return;
    report->has_first = true;
    report->first = (struct compare_divergence){.time_us = finding->time_us,
                                                .inputs = finding->inputs,
                                                .temp_known = finding->temp_known,
                                                .row = finding->row};
    text_copy(report->first.explanation, COMPARE_TEXT_SIZE, report->explanation);
}

/* Returns the new end. This runs for every reading, where printf() took a tenth of the time. */
static char *add_number(char *end, const char *words, int32_t number)
{
    int32_t unit = 1;

    end = stpcpy(end, words);
    while (number / unit >= 10)
        unit *= 10;
    for (; unit; unit /= 10)
        *end++ = (char)('0' + number / unit % 10);
    return end;
}

static void report_match(struct compare_report *report, const struct finding *nac)
{
    char *end = report->explanation;

    report->verdict = COMPARE_MATCH;
    if (nac) {
        end = add_number(end, "The chip is within the data sheet's tolerances: NAC reads ",
                         nac->row.dut);
        end = add_number(end, " where a healthy chip reads ", nac->row.low);
        end = add_number(end, " to ", nac->row.high);
    } else {
        end = stpcpy(end, "The registers that were read are within the data sheet's tolerances");
    }
    stpcpy(end, ".");
}

static void list_rows(struct compare *compare, const struct judgement *judgement)
{
    const struct envelope *envelope = &compare->with_emu.envelope;
    struct compare_report *report = &compare->report;

    report->row_count = (unsigned)judgement->count;
    for (size_t i = 0; i < judgement->count; i++)
        report->rows[i] = judgement->findings[i].row;
    report->moved_counts = envelope->bounds.odometer.of[SUM_MOVED] - compare->moved_from;
    report->dcr_unknown = hypotheses_hull(&envelope->hypotheses, COUNTER_GUESSED).high != 0;
}

const char *verdict_conclude(struct compare *compare, const struct bq_gauge *emu,
                             struct judgement *judgement)
{
    struct tracker *tracker = &compare->with_emu;
    struct compare_report *report = &compare->report;
    const struct evidence evidence = {
        emu,    &compare->exam.terms,  &judgement->reading->registers, &compare->exam.counter,
        report, compare->has_one_sided};
    const char *excuse = find_excuse(tracker, judgement);
    const bool blind = tracker->envelope.bounds.in_gap_s > 0;
    const struct finding *worst;

    if (!excuse && !judgement->history_misfits && !judgement->undecided && !blind)
        tracker_bear_out(tracker, judgement);
    if (!excuse && tracker->standing != STANDING_UNSYNCED)
        apply_rate_check(&compare->exam.counter.verdict, judgement->nac);
    list_rows(compare, judgement);
    if (excuse || tracker->standing == STANDING_UNSYNCED) {
        ask_for_sync(report, excuse ? excuse : tracker->why_unsynced);
        return excuse;
    }
    worst = explanation_choose(&evidence, judgement->findings, judgement->count);
    if (worst)
        tracker->standing = STANDING_DIVERGED;
    else if (tracker->standing == STANDING_DIVERGED)
        tracker->standing = STANDING_FOLLOWING;
    if (worst)
        report_divergence(report, &evidence, worst);
    else if (blind)
        verdict_withhold(report, "There are no inputs to judge the chip by.");
    else if (judgement->undecided)
        await_reading(report);
    else if (judgement->too_wide)
        ask_for_sync(report, "The allowance for NAC has grown past half the capacity");
    else
        report_match(report, judgement->nac);
    return NULL;
}
