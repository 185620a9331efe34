/* From findings to a verdict: a misfit is a divergence unless the bench itself is in doubt. */
#include <stdio.h>

#include "lib/compare/comparison.h"
#include "lib/compare/explain.h"
#include "lib/compare/tolerance.h"
#include "lib/text/text.h"

#define CHANGED_IN_SYNC "The chip changed while the sync was reading it"
#define CHANGED_IN_GAP "The chip changed while the inputs were missing"
#define CHANGED_IN_PAUSE                                                                           \
    "The chip takes a short pause in a charge otherwise than the emulation, which the data sheet " \
    "leaves open"

static bool misfits(const struct judgement *judgement, enum bq_register_id id)
{
    for (size_t i = 0; i < judgement->count; i++)
        if (judgement->findings[i].reg->id == id)
            return judgement->findings[i].row.verdict == COMPARE_DIVERGED;
    return false;
}

/* Why a misfit may be no fault of the chip's, or NULL. */
static const char *find_excuse(const struct compare *compare, const struct judgement *judgement)
{
    const struct envelope *envelope = &compare->envelope;
    const bool bands_moved =
        envelope->senses.chip->rules->bands_follow_lmd && misfits(judgement, BQ_LMD);

    if (compare->unsynced || envelope->lost)
        return envelope->lost ? envelope->lost : compare->unsynced;
    for (size_t i = 0; i < judgement->count; i++) {
        const struct finding *finding = &judgement->findings[i];
        const bool from_history =
            finding->from_history || (bands_moved && finding->reg->id == BQ_FLGS2);

        if (finding->row.verdict == COMPARE_DIVERGED && (!from_history || compare->was_diverged))
            return NULL;
    }
    if (envelope->gap_end_us != INT64_MIN)
        return CHANGED_IN_GAP;
    if (compare->sync_unchecked && judgement->lagging &&
        judgement->first_us < compare->report.since_us + 3 * (int64_t)COMPARE_MAX_READING_SPAN_US)
        return CHANGED_IN_SYNC;
    return misfits(judgement, BQ_CPI) && envelope->senses.action_had_pause ? CHANGED_IN_PAUSE
                                                                           : NULL;
}

/*
 * Right after a sync, the courses allow for a valid charge at any moment. That could also hide an
 * emulation that is one valid charge out, so while in doubt the tallies must be the very same.
 */
static bool tallies_differ(const struct compare *compare, const struct judgement *judgement)
{
    if (!compare->unsynced && !(compare->sync_unchecked && judgement->lagging))
        return false;
    for (size_t i = 0; i < judgement->count; i++) {
        const struct finding *finding = &judgement->findings[i];

        if ((finding->reg->id == BQ_CPI || finding->reg->id == BQ_LMD) &&
            finding->row.dut != finding->row.emu)
            return true;
    }
    return false;
}

static void ask_for_sync(struct compare *compare, const char *reason)
{
    compare_withhold(compare, reason);
    snprintf(compare->report.explanation, COMPARE_TEXT_SIZE,
             "%s: sync to compare them from here on.", reason);
}

static void report_divergence(struct compare *compare, const struct evidence *evidence,
                              const struct finding *finding)
{
    struct compare_report *report = &compare->report;

    report->verdict = COMPARE_DIVERGED;
    explain(evidence, finding, report->explanation);
    if (report->has_first)
        return;
    report->has_first = true;
    report->first = (struct compare_divergence){
        .time_us = finding->time_us, .inputs = finding->inputs, .row = finding->row};
    text_copy(report->first.explanation, COMPARE_TEXT_SIZE, report->explanation);
}

/* True once readings have borne out the latest gap or sync, if there was one. */
static bool settle_doubts(struct compare *compare, const struct judgement *judgement)
{
    struct envelope *envelope = &compare->envelope;
    const bool after_gap = envelope->gap_end_us != INT64_MIN;

    if (!after_gap && !compare->sync_unchecked && !compare->unsynced)
        return true;
    if (judgement->echo)
        return false;
    /* Registers that were read one by one can fit by chance, so that takes two readings. */
    if (judgement->first_us < envelope->gap_end_us ||
        (judgement->lagging && !compare->fitted_once)) {
        compare->fitted_once = judgement->first_us >= envelope->gap_end_us;
        return false;
    }
    /* Even now NAC is known only as well as one reading can tell, and NACL may not have counted. */
    for (unsigned i = 0; i < envelope->courses.count; i++) {
        struct range *nac = &envelope->courses.at[i].of[COUNTER_NAC];

        if (envelope->courses.at[i].is.fullness == AT_FULL)
            continue;
        if (judgement->nac->dut < PAGE_COUNTS)
            *nac = (struct range){0, greater(nac->high, PAGE_COUNTS)};
        *nac = range_clamp(range_widen(*nac, judgement->nac_slack), 0, UINT16_MAX);
    }
    envelope->gap_end_us = INT64_MIN;
    compare->unsynced = NULL;
    compare->sync_unchecked = compare->fitted_once = false;
    return true;
}

static void report_match(struct compare *compare, const struct judgement *judgement)
{
    const struct compare_row *nac = judgement->nac;

    if (!settle_doubts(compare, judgement) && compare->unsynced) {
        ask_for_sync(compare, compare->unsynced);
        return;
    }

    compare->report.verdict = COMPARE_MATCH;
    snprintf(compare->report.explanation, COMPARE_TEXT_SIZE,
             "The chip is within the data sheet's tolerances: NAC reads %d where a healthy chip "
             "reads %d to %d.",
             nac->dut, nac->low, nac->high);
}

void comparison_conclude(struct compare *compare, const struct judgement *judgement)
{
    const struct evidence evidence = {judgement->emu, &judgement->reading->registers,
                                      &compare->pace, &compare->report};
    const struct finding *worst = explain_choose(&evidence, judgement->findings, judgement->count);
    const bool misfit = worst || compare->envelope.lost || tallies_differ(compare, judgement);
    const char *excuse = misfit ? find_excuse(compare, judgement) : NULL;

    if (excuse) {
        /* Start again from the emulation, so that the two are seen to agree if they ever do. */
        comparison_follow(compare, judgement->emu, false, compare->now_us);
        compare->unsynced = excuse;
        ask_for_sync(compare, excuse);
        return;
    }
    compare->was_diverged = worst != NULL;
    if (worst)
        report_divergence(compare, &evidence, worst);
    else if (compare->envelope.senses.in_gap_s > 0)
        compare_withhold(compare, "There are no inputs to judge the chip by.");
    else if (judgement->undecided && compare->unsynced)
        ask_for_sync(compare, compare->unsynced);
    else if (judgement->undecided)
        compare_withhold(compare, "The chip has just changed, and the next reading will tell why.");
    else if (judgement->too_wide)
        ask_for_sync(compare, "The allowance for NAC has grown past half the capacity");
    else
        report_match(compare, judgement);
}
