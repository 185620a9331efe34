/* The comparison's face: it takes what the bench reports, and hands each reading round. */
#include "lib/compare/compare.h"

#include <stdlib.h>
#include <string.h>

#include "lib/compare/comparison.h"
#include "lib/compare/estimate.h"
#include "lib/text/text.h"

#define NOT_SYNCED "The chip has a history that the emulation does not share"
#define NOT_READ "The chip has not been read yet."
/* One report adds at most this many happenings, with the block that a judgement ends. */
#define MOST_ADDED 3

struct compare *compare_new(void)
{
    struct compare *compare = calloc(1, sizeof(*compare));

    if (!compare)
        return NULL;
    compare->bench = COMPARE_DEFAULT_ALLOWANCES;
    health_clear(&compare->report.health, NOT_READ);
    compare_withhold(compare, NOT_READ);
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

void compare_withhold(struct compare *compare, const char *reason)
{
    verdict_withhold(&compare->report, reason);
}

static bool is_started(const struct compare *compare)
{
    return compare->allowance.chip;
}

static void play(struct compare *compare, int64_t until_us)
{
    envelope_play(&compare->with_emu.envelope, &compare->happenings, until_us);
    if (compare->parted)
        envelope_play(&compare->with_chip.envelope, &compare->happenings, until_us);
}

/* The envelopes wait for a reading, which tells the chip's temperature, for as long as they can. */
static void make_room(struct compare *compare)
{
    const struct happenings *happenings = &compare->happenings;
    const uint64_t oldest = happenings->count + MOST_ADDED - HAPPENINGS_SIZE;

    if (happenings->count + MOST_ADDED > HAPPENINGS_SIZE &&
        (compare->with_emu.envelope.played <= oldest ||
         (compare->parted && compare->with_chip.envelope.played <= oldest)))
        play(compare, happenings->at[oldest % HAPPENINGS_SIZE].end_us);
}

static void catch_up(struct compare *compare)
{
    happenings_close(&compare->happenings);
    play(compare, compare->happenings.now_us);
}

void compare_set_allowances(struct compare *compare, const struct compare_allowances *allowances)
{
    const struct compare_allowances *now = &compare->bench;

    if (now->adc_gain_pct == allowances->adc_gain_pct &&
        now->divider_pct == allowances->divider_pct && now->temp_gap_c == allowances->temp_gap_c &&
        now->chip_supply_v == allowances->chip_supply_v &&
        now->sb_dip_pct == allowances->sb_dip_pct && now->timing_s == allowances->timing_s)
        return;
    compare->bench = *allowances;
    if (!is_started(compare))
        return;
    catch_up(compare);
    allowance_set(&compare->allowance, compare->allowance.chip, &compare->bench, &compare->points);
}

void compare_set_sense_mohm(struct compare *compare, double sense_mohm)
{
    compare->exam.terms.sense_mohm = sense_mohm;
}

static void publish_health(struct compare *compare)
{
    const struct counter_exam *counter = &compare->exam.counter;
    struct compare_report *report = &compare->report;

    if (compare->aside[0])
        health_set_aside(&report->health, &compare->exam.casebook.otherwise[HEALTH_LINK],
                         compare->aside);
    else
        casebook_diagnose(&compare->exam.casebook, &report->health);
    report->gain_error_pct = counter->gain_pct;
    report->offset_error_uv = counter->offset_uv;
    report->counting = counter->rate.total;
    report->counting_breaks = counter->rate.breaks;
}

void compare_start(struct compare *compare, const struct bq_gauge *emu, enum compare_origin origin,
                   int64_t now_us)
{
    const bool unsynced = origin == COMPARE_UNSYNCED || origin == COMPARE_REREAD;
    const enum standing standing = origin == COMPARE_SYNCED ? STANDING_ON_TRIAL
                                   : unsynced               ? STANDING_UNSYNCED
                                                            : STANDING_FOLLOWING;
    const struct bq_registers before = compare->exam.fitted;
    struct tracker *tracker = &compare->with_emu;

    catch_up(compare);
    /* What it knows of the inputs and of the chip's temperature is the better. */
    if (compare->parted)
        tracker_copy(tracker, &compare->with_chip);
    compare->parted = compare->has_one_sided = false;
    compare->happenings.now_us = now_us;
    compare->points = open_points_of(emu);
    allowance_set(&compare->allowance, emu->chip, &compare->bench, &compare->points);
    tracker_start(tracker, &compare->allowance, &compare->happenings, emu, standing, NOT_SYNCED);
    if (origin == COMPARE_RESET)
        envelope_allow_kept(&tracker->envelope,
                            before.value[BQ_DMF] ? range_at(before.value[BQ_DMF]) : RANGE_EMPTY,
                            before.value[BQ_VTS] ? range_at(before.value[BQ_VTS]) : RANGE_EMPTY);
    compare->moved_from = tracker->envelope.bounds.odometer.of[SUM_MOVED];
    exam_start(&compare->exam, emu, origin, tracker);
    compare->report =
        (struct compare_report){.since_us = now_us, .dcr_unknown = standing != STANDING_FOLLOWING};
    compare->exam.casebook.changed = true;
    publish_health(compare);
    compare_withhold(compare, "The chip has not been read since the comparison started.");
}

void compare_advance(struct compare *compare, const struct bq_inputs *inputs, bool temp_known,
                     uint64_t duration_us)
{
    if (!is_started(compare) || !duration_us)
        return;
    make_room(compare);
    happenings_add_inputs(&compare->happenings, inputs, temp_known, duration_us);
}

void compare_skip(struct compare *compare, uint64_t duration_us)
{
    if (!is_started(compare) || !duration_us)
        return;
    make_room(compare);
    happenings_add_gap(&compare->happenings, duration_us);
}

static const struct bq_register *writable_at(const struct compare *compare, uint8_t address)
{
    const struct bq_register *reg =
        is_started(compare) ? bq_chip_register_at(compare->allowance.chip, address) : NULL;

    /* These two have no effect on any other. */
    return reg && reg->writable && reg->id != BQ_BATID && reg->id != BQ_OCTL ? reg : NULL;
}

void compare_write(struct compare *compare, uint8_t address, uint8_t value)
{
    const struct bq_register *reg = writable_at(compare, address);

    if (!reg)
        return;
    make_room(compare);
    happenings_add_write(&compare->happenings, (struct bq_write){address, value});
    exam_note_write(&compare->exam, reg->id);
    written_add(&compare->exam.written, reg->id, value);
}

void compare_note_one_side(struct compare *compare, uint8_t address)
{
    const struct bq_register *reg = writable_at(compare, address);

    if (!reg)
        return;
    compare->has_one_sided = true;
    exam_note_write(&compare->exam, reg->id);
    exam_note_lapse(&compare->exam, LAPSE_ADRIFT, compare->happenings.now_us);
}

void compare_write_chip(struct compare *compare, uint8_t address, uint8_t value)
{
    const struct bq_register *reg = writable_at(compare, address);

    if (!reg)
        return;
    compare_note_one_side(compare, address);
    written_add(&compare->exam.written, reg->id, value);
}

void compare_reset_chip(struct compare *compare)
{
    if (!is_started(compare))
        return;
    compare_note_one_side(compare, bq_chip_register(compare->allowance.chip, BQ_RST)->address);
    exam_note_reset(&compare->exam);
}

const struct written *compare_get_written(const struct compare *compare)
{
    return &compare->exam.written;
}

void compare_recall_written(struct compare *compare, const struct written *written)
{
    for (size_t row = 0; row < WRITTEN_COUNT; row++)
        for (size_t i = 0; i < sizeof(written->bits[row]); i++)
            compare->exam.written.bits[row][i] |= written->bits[row][i];
}

void compare_note_gone(struct compare *compare)
{
    struct casebook *casebook = &compare->exam.casebook;

    if (!is_started(compare) || casebook->gone)
        return;
    exam_note_lapse(&compare->exam, LAPSE_OUTAGE, compare->happenings.now_us);
    casebook->gone = casebook->changed = true;
    publish_health(compare);
}

void compare_set_aside(struct compare *compare, const char *reason)
{
    if (strncmp(compare->aside, reason, HEALTH_TEXT_SIZE - 1) == 0)
        return;
    text_copy(compare->aside, HEALTH_TEXT_SIZE, reason);
    compare->exam.casebook.changed = true;
    publish_health(compare);
}

void compare_note_link(struct compare *compare, enum health_state state, const char *text)
{
    struct casebook *casebook = &compare->exam.casebook;
    const struct health_finding *link = &casebook->otherwise[HEALTH_LINK];

    if (!is_started(compare))
        return;
    if (state != HEALTH_GOOD)
        exam_note_lapse(&compare->exam, LAPSE_OUTAGE, compare->happenings.now_us);
    if (link->state == state && strncmp(link->text, text, HEALTH_TEXT_SIZE - 1) == 0)
        return;
    casebook_set(casebook, HEALTH_LINK, state, "%s", text);
    publish_health(compare);
}

static void part(struct compare *compare)
{
    if (!compare->parted)
        tracker_copy(&compare->with_chip, &compare->with_emu);
    compare->parted = true;
}

/* After a fault, a gap or a write, health goes on from what the chip now says of itself. */
static void follow_chip(struct compare *compare, const struct bq_gauge *emu,
                        const struct compare_reading *reading)
{
    struct bq_gauge chip = *emu;

    part(compare);
    bq_gauge_adopt(&chip, &reading->registers);
    tracker_start(&compare->with_chip, &compare->allowance, &compare->happenings, &chip,
                  STANDING_ON_TRIAL, NULL);
    tracker_forget(&compare->with_chip, reading->absent);
}

static void examine(struct compare *compare, const struct bq_gauge *emu, struct tracker *tracker,
                    struct judgement *judgement)
{
    tracker_judge(tracker, &compare->happenings, judgement);
    if (exam_take(&compare->exam, tracker, judgement))
        follow_chip(compare, emu, judgement->reading);
    else if (tracker == &compare->with_chip && !judgement->history_misfits &&
             !judgement->undecided && !(tracker->envelope.bounds.in_gap_s > 0))
        tracker_bear_out(tracker, judgement);
    publish_health(compare);
}

/* False if part of it is from before the tracker last started, or has been judged already. */
static bool is_fresh(const struct tracker *tracker, const struct judgement *judgement)
{
    return judgement->first_us >= tracker->envelope.time_us - (int64_t)(WIRE_TIMING_S * 1e6);
}

void compare_judge(struct compare *compare, const struct bq_gauge *emu,
                   const struct compare_reading *reading)
{
    struct tracker *tracker = &compare->with_emu;
    struct judgement judgement;
    const char *excuse;
    bool on_wire;

    if (emu->chip != compare->allowance.chip)
        return;
    happenings_close(&compare->happenings);
    judgement_begin(&judgement, emu, reading);
    if (!judgement.count)
        return;
    if (judgement.first_us < compare->happenings.now_us - COMPARE_MAX_READING_SPAN_US) {
        compare_withhold(compare, "The chip's registers were read too long ago to be judged.");
        return;
    }
    if (judgement.first_us < compare->report.since_us || !is_fresh(tracker, &judgement))
        return;
    judgement.echo =
        tracker->standing == STANDING_ON_TRIAL && judgement.last_us == compare->report.since_us;
    on_wire = judgement.first_us != judgement.last_us || (judgement.echo && compare->timing_s > 0);
    compare->timing_s = judgement.timing_s =
        greater(on_wire * WIRE_TIMING_S, compare->bench.timing_s);

    if (!compare->parted) {
        examine(compare, emu, tracker, &judgement);
    } else {
        if (is_fresh(&compare->with_chip, &judgement))
            examine(compare, emu, &compare->with_chip, &judgement);
        tracker_judge(tracker, &compare->happenings, &judgement);
    }
    excuse = verdict_conclude(compare, emu, &judgement);
    compare->has_one_sided &= compare->report.verdict != COMPARE_MATCH;
    if (excuse || tracker->standing == STANDING_DIVERGED)
        part(compare);
    if (!excuse)
        return;
    /* Start again from the emulation, so that the two are seen to agree if they ever do. */
    tracker_start(tracker, &compare->allowance, &compare->happenings, emu, STANDING_UNSYNCED,
                  excuse);
    compare->moved_from = tracker->envelope.bounds.odometer.of[SUM_MOVED];
    compare->report.dcr_unknown = true;
}

void compare_judge_alone(struct compare *compare, const struct compare_reading *reading,
                         int64_t now_us)
{
    if (!is_started(compare))
        return;
    exam_take_alone(&compare->exam, reading, now_us);
    publish_health(compare);
}

enum compare_offset compare_offset_between(const struct compare_report *before,
                                           const struct compare_report *after,
                                           struct compare_estimate *offset_uv)
{
    struct rate_span span = after->counting;
    struct range found_uv;

    odometer_add(&span.expected, &before->counting.expected, -1);
    span.counted -= before->counting.counted;
    if (after->since_us != before->since_us || after->counting_breaks != before->counting_breaks ||
        !(span.expected.of[SUM_SECONDS] > 0))
        return COMPARE_OFFSET_SPOILED;
    if (span.expected.of[SUM_MOVED] < 2 * span.slack)
        span.expected.of[SUM_MOVED] = 0;
    if (fabs(rate_by_current(&span)) <= span.slack / 2 + span.expected.of[SUM_SELF_DOUBT])
        return span.expected.of[SUM_MOVED] ? COMPARE_OFFSET_NOT_COUNTED
                                           : COMPARE_OFFSET_IN_DEAD_BAND;
    found_uv = estimate_offsets(&span);
    *offset_uv = (struct compare_estimate){true, range_middle(found_uv), range_width(found_uv) / 2};
    return COMPARE_OFFSET_FOUND;
}
