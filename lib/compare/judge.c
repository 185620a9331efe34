/* Takes a reading register by register, in the order in which they were read. */
#include "lib/compare/comparison.h"
#include "lib/compare/tolerance.h"

#define TIMING_TOLERANCE_US ((int64_t)(TIMING_TOLERANCE_S * 1e6))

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
    if (judgement->echo)
        return;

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

    judgement.echo = compare->sync_unchecked && judgement.last_us == report->since_us;
    judgement.lagging |= judgement.echo && compare->was_lagging;
    compare->was_lagging = judgement.lagging;
    judge_rows(compare, &judgement);
    report->row_count = (unsigned)judgement.count;
    for (size_t i = 0; i < judgement.count; i++)
        report->rows[i] = judgement.findings[i].row;
    report->moved_counts = compare->envelope.senses.odometer.moved;
    report->dcr_unknown = courses_hull(&compare->envelope.courses, COUNTER_GUESSED).high != 0;
    pace_estimate(&compare->pace, &report->gain_error_pct, &report->offset_error_uv);
    comparison_conclude(compare, &judgement);
}
