#include "daemon/compare/compare.h"

#include <stdio.h>
#include <stdlib.h>

#include "common/text.h"
#include "daemon/compare/explain.h"
#include "daemon/compare/tolerance.h"

#define TIMING_TOLERANCE_US ((int64_t)(TIMING_TOLERANCE_S * 1e6))
#define END_OF_TIME_US (INT64_MAX / 2)

#define NOT_SYNCED "The chip has a history that the emulation does not share"
#define CHANGED_IN_SYNC "The chip changed while the sync was reading it"
#define CHANGED_IN_GAP "The chip changed while the inputs were missing"
#define CHANGED_IN_PAUSE                                                                           \
    "The chip takes a short pause in a charge otherwise than the emulation, which the data sheet " \
    "leaves open"

struct compare {
    struct compare_report report;
    int64_t now_us;
    bool started;
    const char *unsynced;  /* why the two cannot be compared until they agree, or NULL */
    bool sync_unchecked;   /* no reading has yet borne the latest sync out */
    bool was_diverged;     /* at the last judgement */
    bool fitted_once;      /* while in doubt, the last reading fitted */
    uint32_t suspect_rows; /* bit n: row n did not fit the last reading */
    struct pace pace;
    struct log log;
    struct envelope envelope;
    struct envelope ahead; /* scratch */
};

struct judgement {
    const struct bq_gauge *emu;
    const struct compare_reading *reading;
    struct finding findings[BQ_REGISTER_COUNT];
    size_t count;
    int64_t first_us, last_us;
    bool lagging;   /* the registers were read one by one, on a real wire */
    bool undecided; /* something does not fit, but the inputs may not have caught up with it */
    bool too_wide;
    const struct compare_row *nac;
    double nac_slack; /* for rounding and timing in that reading */
};

struct compare *compare_new(void)
{
    struct compare *compare = calloc(1, sizeof(*compare));

    if (compare)
        compare_withhold(compare, "The chip has not been read yet.");
    return compare;
}

void compare_free(struct compare *compare)
{
    free(compare);
}

const struct compare_report *compare_get_report(const struct compare *compare)
{
    return &compare->report;
}

const char *compare_verdict_name(enum compare_verdict verdict)
{
    return verdict == COMPARE_MATCH      ? "match"
           : verdict == COMPARE_DIVERGED ? "diverged"
                                         : "no_data";
}

static void withhold_rows(struct compare_report *report)
{
    report->verdict = COMPARE_NO_DATA;
    for (unsigned i = 0; i < report->row_count; i++)
        report->rows[i].verdict = COMPARE_NO_DATA;
}

void compare_withhold(struct compare *compare, const char *reason)
{
    withhold_rows(&compare->report);
    text_copy(compare->report.explanation, COMPARE_TEXT_SIZE, reason);
}

static void follow_from(struct compare *compare, const struct bq_gauge *emu, bool same_state,
                        int64_t now_us)
{
    envelope_play(&compare->envelope, &compare->log, compare->now_us);
    envelope_start(&compare->envelope, emu, same_state, now_us);
    compare->now_us = now_us;
    compare->pace = (struct pace){0};
    compare->suspect_rows = 0;
    compare->was_diverged = compare->fitted_once = false;
    compare->report.dcr_unknown = !same_state;
}

/* The emulation's own registers are the first mark, so that one reading gives an estimate. */
static void mark_start(struct compare *compare, const struct bq_gauge *emu)
{
    const struct range nac = courses_hull(&compare->envelope.courses, COUNTER_NAC);

    pace_take(&compare->pace, &(struct pace_mark){.nac = bq_gauge_nac(emu),
                                                  .empty = emu->state.flags1 & FLGS1_EDV,
                                                  .slack = FUZZ_COUNTS + range_width(nac)});
}

void compare_start(struct compare *compare, const struct bq_gauge *emu, enum compare_origin origin,
                   int64_t now_us)
{
    compare->report = (struct compare_report){.since_us = now_us};
    follow_from(compare, emu, origin == COMPARE_TOGETHER, now_us);
    if (origin != COMPARE_UNSYNCED)
        mark_start(compare, emu);
    compare->started = true;
    compare->unsynced = origin == COMPARE_UNSYNCED ? NOT_SYNCED : NULL;
    compare->sync_unchecked = origin == COMPARE_SYNCED;
    compare_withhold(compare, "The chip has not been read since the comparison started.");
}

static void record(struct compare *compare, struct happening happening, uint64_t duration_us)
{
    struct envelope *envelope = &compare->envelope;
    struct log *log = &compare->log;

    if (!compare->started || (!duration_us && !happening.is_write))
        return;
    compare->now_us = duration_us < (uint64_t)(END_OF_TIME_US - compare->now_us)
                          ? compare->now_us + (int64_t)duration_us
                          : END_OF_TIME_US;
    /* No reading can reach back to what is older than this, so the envelope may take it. */
    while (envelope->played < log->count) {
        const int64_t end_us = log->at[envelope->played % LOG_SIZE].end_us;

        if (end_us >= compare->now_us - COMPARE_MAX_READING_SPAN_US &&
            log->count - envelope->played < LOG_SIZE)
            break;
        envelope_play(envelope, log, end_us);
    }
    happening.end_us = compare->now_us;
    log->at[log->count++ % LOG_SIZE] = happening;
}

void compare_advance(struct compare *compare, const struct bq_inputs *inputs, bool temp_known,
                     uint64_t duration_us)
{
    record(compare, (struct happening){.hold = {.inputs = *inputs, .temp_known = temp_known}},
           duration_us);
}

void compare_skip(struct compare *compare, uint64_t duration_us)
{
    record(compare, (struct happening){.hold.missing = true}, duration_us);
}

void compare_write(struct compare *compare, uint8_t address, uint8_t value)
{
    record(compare, (struct happening){.is_write = true, .write = {address, value}}, 0);
}

/* ---- Judging ---- */

static const struct bq_word *word_with(const struct bq_chip *chip, uint8_t id)
{
    for (size_t i = 0; i < chip->word_count; i++)
        if (chip->words[i].high == id || chip->words[i].low == id)
            return &chip->words[i];
    return NULL;
}

static int32_t value_in(const struct bq_registers *registers, const struct bq_register *reg,
                        const struct bq_word *word)
{
    if (word)
        return registers->value[word->high] << 8 | registers->value[word->low];
    return registers->value[reg->id] & reg->used_mask;
}

static void list_findings(struct judgement *judgement)
{
    const struct bq_chip *chip = judgement->emu->chip;
    struct bq_registers emu;

    bq_gauge_registers(judgement->emu, &emu);
    judgement->first_us = INT64_MAX;
    judgement->last_us = INT64_MIN;
    for (size_t i = 0; i < chip->register_count; i++) {
        const struct bq_register *reg = &chip->registers[i];
        const struct bq_word *word = word_with(chip, reg->id);
        const int64_t time_us = judgement->reading->time_us[reg->id];

        if (!reg->readable || (word && word->low == reg->id))
            continue;
        judgement->findings[judgement->count++] =
            (struct finding){.reg = reg,
                             .time_us = time_us,
                             .row = {.name = word ? word->name : reg->name,
                                     .emu = value_in(&emu, reg, word),
                                     .dut = value_in(&judgement->reading->registers, reg, word)}};
        judgement->first_us = time_us < judgement->first_us ? time_us : judgement->first_us;
        judgement->last_us = time_us > judgement->last_us ? time_us : judgement->last_us;
    }
    judgement->lagging = judgement->first_us != judgement->last_us;
}

/* By time. At one time, what narrows the courses goes before what is worked out from them. */
static bool goes_before(const struct finding *a, const struct finding *b)
{
    static const uint8_t turn[BQ_REGISTER_COUNT] = {[BQ_NACH] = 1, [BQ_TMPGG] = 2, [BQ_CACH] = 3};

    return a->time_us != b->time_us ? a->time_us < b->time_us : turn[a->reg->id] < turn[b->reg->id];
}

/* A real chip may see a change a moment before the bench's inputs show it. */
static void look_ahead(struct compare *compare, struct judgement *judgement, size_t index)
{
    struct finding *finding = &judgement->findings[index], later = *finding;
    const int64_t until_us = compare->envelope.time_us + TIMING_TOLERANCE_US;
    /* If these are out because NAC has just gone out, the next reading will name NAC. */
    const bool follows_nac = finding->reg->id == BQ_CACH || finding->reg->id == BQ_TMPGG;

    compare->ahead = compare->envelope;
    envelope_play(&compare->ahead, &compare->log, until_us);
    rows_judge(&compare->ahead, &later, true);
    if (later.row.verdict == COMPARE_MATCH) {
        *finding = later;
    } else if ((until_us > compare->now_us || follows_nac) &&
               !(compare->suspect_rows >> index & 1)) {
        finding->row.verdict = COMPARE_NO_DATA;
        judgement->undecided = true;
    }
}

static void judge_pace(struct compare *compare, struct judgement *judgement,
                       struct compare_row *row)
{
    struct envelope *envelope = &compare->envelope;
    const uint8_t *dut = judgement->reading->registers.value;
    const double late = judgement->lagging ? envelope_counts_in(envelope, TIMING_TOLERANCE_S) : 0;
    struct pace_verdict verdict;

    judgement->nac = row;
    judgement->nac_slack = FUZZ_COUNTS + late;

    pace_take(&compare->pace,
              &(struct pace_mark){.odometer = envelope->senses.odometer,
                                  .nac = row->dut,
                                  .full = dut[BQ_LMD] * PAGE_COUNTS,
                                  .empty = dut[BQ_FLGS1] & FLGS1_EDV,
                                  .slip = courses_hull(&envelope->courses, COUNTER_SLIP).high,
                                  .slack = judgement->nac_slack});
    courses_widen(&envelope->courses, COUNTER_SLIP, range_at(-UINT16_MAX));
    verdict = pace_judge(&compare->pace);
    if (verdict.too_far && row->verdict == COMPARE_MATCH) {
        const struct range allowed = range_clamp(
            range_add(verdict.allowed, range_at(row->dut - verdict.counted)), 0, UINT16_MAX);

        row->low = (int32_t)lround(allowed.low);
        row->high = (int32_t)lround(allowed.high);
        row->verdict = COMPARE_DIVERGED;
    } else if (row->verdict == COMPARE_MATCH) {
        compare->pace.jump = 0;
    }
}

static void judge_rows(struct compare *compare, struct judgement *judgement)
{
    uint32_t done = 0, suspect = 0;

    for (size_t round = 0; round < judgement->count; round++) {
        size_t next = (size_t)__builtin_ctz(~done);
        struct finding *finding;

        for (size_t i = next + 1; i < judgement->count; i++)
            if (!(done >> i & 1) &&
                goes_before(&judgement->findings[i], &judgement->findings[next]))
                next = i;
        done |= 1U << next;
        finding = &judgement->findings[next];
        envelope_play(&compare->envelope, &compare->log, finding->time_us);
        rows_judge(&compare->envelope, finding, judgement->lagging);
        if (finding->row.verdict == COMPARE_DIVERGED) {
            suspect |= 1U << next;
            if (judgement->lagging)
                look_ahead(compare, judgement, next);
        }
        if (finding->reg->id == BQ_NACH)
            judge_pace(compare, judgement, &finding->row);
        judgement->too_wide |= finding->too_wide;
    }
    compare->suspect_rows = suspect;
}

/* Why a misfit may be no fault of the chip's, or NULL. */
static const char *find_excuse(const struct compare *compare, const struct judgement *judgement)
{
    const struct envelope *envelope = &compare->envelope;
    bool cpi_differs = false;

    if (compare->unsynced || envelope->lost)
        return envelope->lost ? envelope->lost : compare->unsynced;
    for (size_t i = 0; i < judgement->count; i++) {
        const struct finding *finding = &judgement->findings[i];

        if (finding->row.verdict != COMPARE_DIVERGED)
            continue;
        if (!finding->from_history || compare->was_diverged)
            return NULL;
        cpi_differs |= finding->reg->id == BQ_CPI;
    }
    if (envelope->gap_end_us != INT64_MIN)
        return CHANGED_IN_GAP;
    if (compare->sync_unchecked && judgement->lagging &&
        judgement->first_us < compare->report.since_us + 3 * (int64_t)COMPARE_MAX_READING_SPAN_US)
        return CHANGED_IN_SYNC;
    return cpi_differs && envelope->senses.action_had_pause ? CHANGED_IN_PAUSE : NULL;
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
    withhold_rows(&compare->report);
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
    /* Registers that were read one by one can fit by chance, so that takes two readings. */
    if (judgement->first_us < envelope->gap_end_us ||
        (judgement->lagging && !compare->fitted_once)) {
        compare->fitted_once = judgement->first_us >= envelope->gap_end_us;
        return false;
    }
    /* Even now NAC is known only as well as one reading can tell. */
    for (unsigned i = 0; i < envelope->courses.count; i++) {
        struct course *course = &envelope->courses.at[i];

        if (course->is.fullness != AT_FULL)
            course->of[COUNTER_NAC] = range_clamp(
                range_widen(course->of[COUNTER_NAC], judgement->nac_slack), 0, UINT16_MAX);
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

static void conclude(struct compare *compare, const struct judgement *judgement)
{
    const struct evidence evidence = {judgement->emu, &judgement->reading->registers,
                                      &compare->pace, &compare->report};
    const struct finding *worst = explain_choose(&evidence, judgement->findings, judgement->count);
    const bool misfit = worst || compare->envelope.lost || tallies_differ(compare, judgement);
    const char *excuse = misfit ? find_excuse(compare, judgement) : NULL;

    if (excuse) {
        /* Start again from the emulation, so that the two are seen to agree if they ever do. */
        follow_from(compare, judgement->emu, false, compare->now_us);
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

void compare_judge(struct compare *compare, const struct bq_gauge *emu,
                   const struct compare_reading *reading)
{
    struct compare_report *report = &compare->report;
    struct judgement judgement = {.emu = emu, .reading = reading};

    if (!compare->started || emu->chip != compare->envelope.senses.chip)
        return;
    list_findings(&judgement);
    if (judgement.first_us < compare->now_us - COMPARE_MAX_READING_SPAN_US) {
        compare_withhold(compare, "The chip's registers were read too long ago to be judged.");
        return;
    }
    /* Part of it is from before the start, or has been judged already: wait for a fresh one. */
    if (judgement.first_us < report->since_us ||
        judgement.first_us < compare->envelope.time_us - TIMING_TOLERANCE_US)
        return;

    judge_rows(compare, &judgement);
    report->row_count = (unsigned)judgement.count;
    for (size_t i = 0; i < judgement.count; i++)
        report->rows[i] = judgement.findings[i].row;
    report->moved_counts = compare->envelope.senses.odometer.moved;
    report->dcr_unknown = courses_hull(&compare->envelope.courses, COUNTER_GUESSED).high != 0;
    pace_estimate(&compare->pace, &report->gain_error_pct, &report->offset_error_uv);
    conclude(compare, &judgement);
}
