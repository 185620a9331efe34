#include "lib/compare/tracker.h"

#include <stddef.h>
#include <string.h>

#define CHANGED_IN_SYNC "The chip changed while the sync was reading it"
#define NOT_ALL_SYNCED "Some of these registers had not been read at the sync"
#define CHANGED_IN_GAP "The chip changed while the inputs were missing"

#define TRIAL_US (3 * (int64_t)COMPARE_MAX_READING_SPAN_US)

void tracker_start(struct tracker *tracker, const struct allowance *allowance,
                   const struct happenings *happenings, const struct bq_gauge *gauge,
                   enum standing standing, const char *why)
{
    envelope_play(&tracker->envelope, happenings, happenings->now_us);
    envelope_start(&tracker->envelope, allowance, gauge, standing == STANDING_FOLLOWING,
                   happenings->now_us);
    tracker->standing = standing;
    tracker->why_unsynced = why;
    tracker->since_us = happenings->now_us;
    tracker->start_is_known = standing == STANDING_FOLLOWING;
    tracker->guessed = tracker->fits = 0;
    for (size_t id = 0; id < BQ_REGISTER_COUNT; id++)
        tracker->misfit_since_us[id] = INT64_MAX;
}

void tracker_forget(struct tracker *tracker, uint32_t absent)
{
    tracker->start_is_known = true;
    tracker->guessed = absent & (1U << BQ_FLGS1 | 1U << BQ_DMF | 1U << BQ_VTS);
    if (absent)
        envelope_forget(&tracker->envelope, absent);
}

void tracker_copy(struct tracker *to, const struct tracker *from)
{
    memcpy(to, from, offsetof(struct tracker, envelope));
    envelope_copy(&to->envelope, &from->envelope);
}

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
    return word ? registers->value[word->high] << 8 | registers->value[word->low]
                : registers->value[reg->id];
}

void judgement_begin(struct judgement *judgement, const struct bq_gauge *emu,
                     const struct compare_reading *reading)
{
    const struct bq_chip *chip = emu->chip;
    struct bq_registers registers;

    bq_gauge_registers(emu, &registers);
    judgement->reading = reading;
    judgement->count = 0;
    judgement->first_us = INT64_MAX;
    judgement->last_us = INT64_MIN;
    for (size_t i = 0; i < chip->register_count; i++) {
        const struct bq_register *reg = &chip->registers[i];
        const struct bq_word *word = word_with(chip, reg->id);
        const int64_t time_us = reading->time_us[reg->id];
        uint16_t mask = reg->used_mask;

        if (!reg->readable || (word && word->low == reg->id) || reading->absent >> reg->id & 1)
            continue;
        if (word)
            mask = reading->absent >> word->low & 1 ? 0xFF00 : UINT16_MAX;
        judgement->findings[judgement->count++] =
            (struct finding){.reg = reg,
                             .time_us = time_us,
                             .read_mask = mask,
                             .row = {.name = word ? word->name : reg->name,
                                     .emu = value_in(&registers, reg, word) & mask,
                                     .dut = value_in(&reading->registers, reg, word) & mask}};
        judgement->first_us = time_us < judgement->first_us ? time_us : judgement->first_us;
        judgement->last_us = time_us > judgement->last_us ? time_us : judgement->last_us;
    }
}

const struct finding *judgement_find(const struct judgement *judgement, enum bq_register_id id)
{
    for (size_t i = 0; i < judgement->count; i++)
        if (judgement->findings[i].reg->id == id)
            return &judgement->findings[i];
    return NULL;
}

/* By time. At one time, what narrows the hypotheses goes before what is worked out from them. */
static bool goes_before(const struct finding *a, const struct finding *b)
{
    static const uint8_t turn[BQ_REGISTER_COUNT] = {[BQ_NACH] = 1, [BQ_TMPGG] = 2, [BQ_CACH] = 3};

    return a->time_us != b->time_us ? a->time_us < b->time_us : turn[a->reg->id] < turn[b->reg->id];
}

/* A real chip may see a change a moment before the bench's inputs show it. */
static void look_ahead(const struct tracker *tracker, const struct happenings *happenings,
                       struct judgement *judgement, struct finding *finding)
{
    const struct envelope *envelope = &tracker->envelope;
    const int64_t until_us = envelope->time_us + (int64_t)(judgement->timing_s * 1e6);
    const int64_t patience_us = (int64_t)(envelope->bounds.allowance->bench.timing_s * 1e6);
    /* If these are out because NAC has just gone out, the next reading will name NAC. */
    const bool follows_nac = finding->reg->id == BQ_CACH || finding->reg->id == BQ_TMPGG;
    struct finding later = *finding;
    struct envelope ahead;

    envelope_copy(&ahead, envelope);
    envelope_play(&ahead, happenings, until_us);
    rows_judge(&ahead, &later, judgement->timing_s);
    finding->confirmed =
        finding->time_us - patience_us > tracker->misfit_since_us[finding->reg->id];
    if (later.row.verdict == COMPARE_MATCH) {
        *finding = later;
    } else if (!finding->confirmed &&
               (until_us > happenings->now_us || follows_nac || patience_us)) {
        finding->row.verdict = COMPARE_NO_DATA;
        judgement->undecided = true;
    }
}

static void judge_finding(struct tracker *tracker, const struct happenings *happenings,
                          struct judgement *judgement, struct finding *finding)
{
    struct envelope *envelope = &tracker->envelope;
    int64_t *since_us = &tracker->misfit_since_us[finding->reg->id];

    if (envelope->played < happenings->count)
        envelope_play(envelope, happenings, finding->time_us);
    rows_judge(envelope, finding, judgement->timing_s);
    finding->confirmed = finding->row.verdict == COMPARE_DIVERGED;
    if (finding->confirmed) {
        if (judgement->timing_s > 0)
            look_ahead(tracker, happenings, judgement, finding);
        *since_us = finding->time_us < *since_us ? finding->time_us : *since_us;
    }
    if (finding->row.verdict == COMPARE_MATCH)
        *since_us = INT64_MAX;
    judgement->too_wide |= finding->too_wide;
    if (finding->reg->id == BQ_NACH) {
        judgement->nac = finding;
        judgement->nac_slack =
            judgement->timing_s > 0 ? envelope_counts_in(envelope, judgement->timing_s) : 0;
        judgement->odometer = envelope->bounds.odometer;
    }
}

/* The time up to the reading is then counted by the chip's own temperature. */
static void foresee_step(struct envelope *envelope, const struct happenings *happenings,
                         const struct judgement *judgement)
{
    const struct finding *tmpgg = judgement_find(judgement, BQ_TMPGG);
    const struct hold *then = &envelope->bounds.last;

    for (uint64_t n = happenings->count; n > envelope->played && then == &envelope->bounds.last;
         n--) {
        const struct happening *happening = &happenings->at[(n - 1) % HAPPENINGS_SIZE];

        if (!happening->is_write && !happening->hold.missing)
            then = &happening->hold;
    }
    if (tmpgg)
        die_foresee(&envelope->bounds.die, tmpgg->row.dut >> TMPGG_TMP_SHIFT, then,
                    (double)(tmpgg->time_us - envelope->time_us) / 1e6);
}

static void sort_misfits(const struct tracker *tracker, struct judgement *judgement)
{
    const struct finding *lmd = judgement_find(judgement, BQ_LMD);
    const bool bands_moved = tracker->envelope.bounds.chip->rules->bands_follow_lmd && lmd &&
                             lmd->row.verdict != COMPARE_MATCH;

    for (size_t i = 0; i < judgement->count; i++) {
        struct finding *finding = &judgement->findings[i];

        finding->from_history |= bands_moved && finding->reg->id == BQ_FLGS2;
        if (finding->row.verdict == COMPARE_DIVERGED) {
            judgement->history_misfits |= finding->from_history;
            judgement->inputs_misfit |= !finding->from_history;
        }
    }
}

static const char *find_doubt(const struct tracker *tracker, const struct judgement *judgement)
{
    if (tracker->envelope.lost)
        return tracker->envelope.lost;
    if (tracker->standing == STANDING_UNSYNCED)
        return tracker->why_unsynced;
    if (tracker->guessed & ~judgement->reading->absent)
        return NOT_ALL_SYNCED;
    if (tracker->envelope.gap_end_us != INT64_MIN)
        return CHANGED_IN_GAP;
    if (tracker->standing == STANDING_ON_TRIAL && judgement->timing_s > 0 &&
        judgement->first_us < tracker->since_us + TRIAL_US)
        return CHANGED_IN_SYNC;
    return NULL;
}

void tracker_judge(struct tracker *tracker, const struct happenings *happenings,
                   struct judgement *judgement)
{
    struct finding *order[BQ_REGISTER_COUNT];
    const size_t count = judgement->count;

    judgement->undecided = judgement->history_misfits = judgement->inputs_misfit = false;
    judgement->too_wide = false;
    judgement->nac = NULL;
    /* A sync's own reading comes first. */
    if (!tracker->start_is_known)
        tracker_forget(tracker, judgement->reading->absent);
    foresee_step(&tracker->envelope, happenings, judgement);
    for (size_t i = 0; i < count; i++) {
        size_t place = i;

        for (; place && goes_before(&judgement->findings[i], order[place - 1]); place--)
            order[place] = order[place - 1];
        order[place] = &judgement->findings[i];
    }
    for (size_t i = 0; i < count; i++)
        judge_finding(tracker, happenings, judgement, order[i]);
    sort_misfits(tracker, judgement);
    judgement->doubt = find_doubt(tracker, judgement);
}

bool tracker_bear_out(struct tracker *tracker, const struct judgement *judgement)
{
    struct envelope *envelope = &tracker->envelope;
    const bool in_doubt = envelope->gap_end_us != INT64_MIN ||
                          tracker->standing == STANDING_ON_TRIAL ||
                          tracker->standing == STANDING_UNSYNCED;

    tracker->guessed &= judgement->reading->absent;
    if (!in_doubt)
        return true;
    if (judgement->echo)
        return false;
    /* Registers that were read one by one can fit by chance, so that takes two readings. */
    tracker->fits = judgement->first_us < envelope->gap_end_us ? 0 : tracker->fits + 1;
    if (tracker->fits < (judgement->timing_s > 0 ? 2U : 1U))
        return false;
    /* Even now NAC is known only as well as one reading can tell, and NACL may not have counted. */
    for (unsigned i = 0; i < envelope->hypotheses.count && judgement->nac; i++) {
        struct range *nac = &envelope->hypotheses.at[i].of[COUNTER_NAC];

        if (envelope->hypotheses.at[i].is.fullness == AT_FULL)
            continue;
        if (judgement->nac->row.dut < PAGE_COUNTS)
            *nac = (struct range){0, greater(nac->high, PAGE_COUNTS)};
        *nac = range_clamp(range_widen(*nac, FUZZ_COUNTS + judgement->nac_slack), 0, UINT16_MAX);
    }
    envelope->gap_end_us = INT64_MIN;
    tracker->fits = 0;
    if (tracker->standing != STANDING_DIVERGED)
        tracker->standing = STANDING_FOLLOWING;
    return true;
}
