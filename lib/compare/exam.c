#include "lib/compare/exam.h"

#include "lib/compare/identity.h"
#include "lib/compare/misfits.h"
#include "lib/setup/registers.h"

#define LONG_AGO_US (INT64_MIN / 2)
/* Within this time, one thing follows on another. */
#define LATELY_US (4 * (int64_t)COMPARE_MAX_READING_SPAN_US)
/* A current that an ADC of instants has yet to see is taken to be no more than this, in C. */
#define UNSEEN_C 3.0
/* The LEDs are never judged. */
#define DISPLAY_POINTS                                                                             \
    (1U << BQ_POINT_LED_LIGHTS | 1U << BQ_POINT_OCTL_LIGHTS | 1U << BQ_POINT_DISP_TIED_LOW |       \
     1U << BQ_POINT_DISP_HELD_LOW | 1U << BQ_POINT_BUTTON_TIME)

static void forget_merits(struct exam *exam, bool alone)
{
    exam->merits = (struct merits){0};
    exam->counter.advice[WAY_CHARGE] = exam->counter.advice[WAY_DISCHARGE] = 0;
    exam->counter.known_uv = exam->counter.dead_band_uv = RANGE_ALL;
    exam->alone = alone;
    merits_advise(&exam->casebook, &exam->terms, alone);
}

/* The open points under which a healthy chip might show this symptom, were they wrongly fixed. */
static uint32_t points_behind(enum symptom symptom)
{
    switch (symptom) {
    case SYMPTOM_OTHER_CHIP:
    case SYMPTOM_STRAPS:
    case SYMPTOM_LMD_ZERO:
    case SYMPTOM_TEMPERATURE:
    case SYMPTOM_REVERSED:
        return 0;
    case SYMPTOM_RESET:
        return 1U << BQ_POINT_REMOVAL | 1U << BQ_POINT_RST_NEEDS;
    default:
        return ~DISPLAY_POINTS;
    }
}

/* To fix a point allows less, so a finding falls only with a choice that was fixed and is no more.
 */
static void reread(struct exam *exam, const struct open_points *points)
{
    struct casebook *casebook = &exam->casebook;
    uint32_t given_up = exam->points.fixed & ~points->fixed;

    for (enum bq_point_id id = 0; id < BQ_POINT_COUNT; id++)
        if (points->choices.of[id] != exam->points.choices.of[id])
            given_up |= exam->points.fixed & 1U << id;
    for (enum symptom symptom = 0; symptom < SYMPTOM_COUNT; symptom++)
        if (casebook->of[symptom].premises & given_up & points_behind(symptom))
            casebook_withdraw(casebook, symptom);
}

/* The chip has the emulation's state, so what no reset gives was put there. */
static void take_as_written(struct exam *exam)
{
    const uint8_t *value = exam->fitted.value;

    exam->written = (struct written){0};
    if (value[BQ_LMD] != exam->terms.config.pfc >> 8)
        written_add(&exam->written, BQ_LMD, value[BQ_LMD]);
    if (value[BQ_DMF] != exam->terms.chip->rules->reset_dmf)
        written_add(&exam->written, BQ_DMF, value[BQ_DMF]);
    if (value[BQ_VTS] != exam->terms.chip->rules->reset_vts)
        written_add(&exam->written, BQ_VTS, value[BQ_VTS]);
}

void exam_start(struct exam *exam, const struct bq_gauge *emu, enum compare_origin origin,
                const struct tracker *tracker)
{
    const struct envelope *envelope = &tracker->envelope;
    const bool same_state = origin == COMPARE_TOGETHER || origin == COMPARE_RESET;
    const bool keeps =
        (origin == COMPARE_RESET || origin == COMPARE_REREAD) && exam->terms.chip == emu->chip;
    const struct open_points points = open_points_of(emu);

    exam->terms = (struct terms){emu->chip, emu->straps, emu->config, exam->terms.sense_mohm};
    exam->lapse = tracker->standing == STANDING_UNSYNCED ? LAPSE_ADRIFT : LAPSE_NONE;
    exam->lapse_us = tracker->since_us;
    exam->lmd_written &= origin == COMPARE_REREAD;
    exam->just_reset =
        origin == COMPARE_RESET || (exam->just_reset && (keeps || origin == COMPARE_SYNCED));
    exam->has_last = false;
    exam->fitted_us = tracker->since_us;
    exam->qualified_us = LONG_AGO_US;
    exam->unloaded_us = tracker->since_us;
    bq_gauge_registers(emu, &exam->fitted);
    if (same_state)
        take_as_written(exam);
    if (keeps) {
        rate_check_break(&exam->counter.rate);
        reread(exam, &points);
        /* Whether the same chip came back can no longer be told. */
        if (exam->was_away)
            forget_merits(exam, exam->alone);
    } else {
        const struct health_finding link = exam->casebook.otherwise[HEALTH_LINK];

        exam->casebook =
            (struct casebook){.otherwise[HEALTH_LINK] =
                                  link.state == HEALTH_GOOD ? (struct health_finding){0} : link};
        counter_exam_start(&exam->counter);
        forget_merits(exam, exam->alone);
    }
    exam->was_away = false;
    exam->points = points;
    exam->casebook.premises = points.fixed;
    exam->casebook.now_us = tracker->since_us;
    /* The emulation's own registers are the first mark, so that one reading gives an estimate. */
    if (same_state)
        rate_check_take(&exam->counter.rate,
                        &(struct rate_mark){.odometer = envelope->bounds.odometer,
                                            .nac = bq_gauge_nac(emu),
                                            .full = registers_full(&exam->fitted),
                                            .slack = range_width(hypotheses_hull(
                                                &envelope->hypotheses, COUNTER_NAC))});
}

void exam_note_write(struct exam *exam, enum bq_register_id id)
{
    exam->lmd_written |= id == BQ_LMD;
    exam->just_reset &= id != BQ_LMD;
    exam->merits.after_write = true;
}

void exam_note_reset(struct exam *exam)
{
    exam->written = (struct written){0};
    exam->just_reset = true;
    exam->checked = false;
}

void exam_note_lapse(struct exam *exam, enum lapse lapse, int64_t now_us)
{
    if (lapse == LAPSE_OUTAGE) {
        exam->was_away = true;
        exam->just_reset = false;
    }
    if (lapse < exam->lapse)
        return;
    exam->lapse = lapse;
    exam->lapse_us = now_us;
}

/* Whether the registers that seldom change read as they did the last time. */
static bool is_repeated(const struct exam *exam, const struct compare_reading *reading)
{
    static const uint8_t steady[BQ_REGISTER_COUNT] = {[BQ_FLGS1] = FLGS1_BRP | FLGS1_CI,
                                                      [BQ_TMPGG] = TMPGG_TMP,
                                                      [BQ_LMD] = 0xFF,
                                                      [BQ_PPD] = 0xFF,
                                                      [BQ_PPU] = 0xFF,
                                                      [BQ_CPI] = 0xFF,
                                                      [BQ_DMF] = 0xFF,
                                                      [BQ_VTS] = 0xFF};
    unsigned changed = !exam->has_last;

    for (size_t id = 0; id < BQ_REGISTER_COUNT; id++)
        changed |= (reading->registers.value[id] ^ exam->last.registers.value[id]) & steady[id];
    return !changed;
}

static void check_for_sense(struct exam *exam, const struct compare_reading *reading,
                            bool temp_known)
{
    const int step = reading->registers.value[BQ_TMPGG] >> TMPGG_TMP_SHIFT;

    identity_check(&exam->casebook, &exam->terms, reading, &exam->written, exam->just_reset);
    exam->just_reset &= reading->registers.value[BQ_LMD] != exam->terms.config.pfc >> 8;
    if (!(reading->absent >> BQ_LMD & 1) && !reading->registers.value[BQ_LMD] && !exam->lmd_written)
        casebook_note(&exam->casebook, SYMPTOM_LMD_ZERO, HEALTH_MEMORY,
                      "The chip has lost its capacity: LMD is 0, so it can count no charge. Write "
                      "LMD, or reset the chip.");
    if (reading->absent >> BQ_TMPGG & 1 || temp_known)
        return;
    if (step == 0)
        casebook_note(&exam->casebook, SYMPTOM_TEMPERATURE, HEALTH_TEMPERATURE,
                      "The chip reads below -30 C, at which it can never learn. Unless the pack "
                      "really is that cold, which a thermometer would show, its sensor is broken.");
    else if (!casebook_passed(&exam->casebook, HEALTH_TEMPERATURE))
        casebook_set(&exam->casebook, HEALTH_TEMPERATURE, HEALTH_UNTESTED,
                     "The chip reads %s. Whether that is right needs a thermometer on the pack.",
                     terms_step(step).text);
}

/* On a real wire one reading may be damaged, so values are looked at when they come again. */
static void take_values(struct exam *exam, const struct compare_reading *reading, bool on_wire,
                        bool temp_known)
{
    const bool repeated = is_repeated(exam, reading);

    if (!repeated)
        exam->checked = false;
    if (!exam->checked && (repeated || !on_wire)) {
        check_for_sense(exam, reading, temp_known);
        exam->checked = true;
    }
    if (exam->casebook.otherwise[HEALTH_LINK].state != HEALTH_GOOD)
        casebook_set(&exam->casebook, HEALTH_LINK, HEALTH_GOOD, "The chip answers.");
    exam->last = *reading;
    exam->has_last = true;
}

static void take_nac(struct exam *exam, const struct sitting *sitting,
                     const struct envelope *envelope, const struct judgement *judgement)
{
    const struct compare_reading *reading = judgement->reading;
    const bool coarse = reading->absent >> BQ_NACL & 1;
    const double half_page = coarse ? PAGE_COUNTS / 2 : 0;
    const double full = reading->absent >> BQ_LMD & 1
                            ? hypotheses_hull(&envelope->hypotheses, COUNTER_LMD).low * PAGE_COUNTS
                            : registers_full(&reading->registers);

    counter_exam_take(&exam->counter, sitting,
                      &(struct rate_mark){.odometer = judgement->odometer,
                                          .nac = judgement->nac->row.dut + half_page,
                                          .full = full,
                                          .slack = judgement->nac_slack + half_page,
                                          .unseen = UNSEEN_C * exam->terms.config.pfc *
                                                    envelope->bounds.allowance->bench.timing_s /
                                                    3600,
                                          .on_wire = judgement->timing_s > 0});
}

static bool history_is_confirmed(const struct judgement *judgement)
{
    for (size_t i = 0; i < judgement->count; i++)
        if (judgement->findings[i].row.verdict == COMPARE_DIVERGED &&
            judgement->findings[i].confirmed && judgement->findings[i].from_history)
            return true;
    return false;
}

static void keep_fitted(struct exam *exam, const struct compare_reading *reading)
{
    for (size_t id = 0; id < BQ_REGISTER_COUNT; id++)
        if (!(reading->absent >> id & 1))
            exam->fitted.value[id] = reading->registers.value[id];
}

static void take_fit(struct exam *exam, const struct sitting *sitting,
                     const struct envelope *envelope, const struct judgement *judgement)
{
    const struct finding *flags1 = judgement_find(judgement, BQ_FLGS1);

    merits_take(&exam->merits, sitting, envelope, judgement, &exam->fitted);
    if (flags1 && flags1->row.verdict == COMPARE_MATCH && !judgement->echo)
        rest_exam_take_flag(&exam->counter, sitting, flags1->row.dut & FLGS1_CHGS,
                            judgement->timing_s > 0);
    if (flags1 && bqi_may_learn((unsigned)flags1->row.dut))
        exam->qualified_us = judgement->last_us;
    if (envelope->bounds.last.inputs.sr_uv * (double)exam->terms.chip->discharge_sign < FAINT_UV)
        exam->unloaded_us = judgement->last_us;
}

/* After an outage, only a reading that fits a known past shows that it is the same chip. */
static bool may_be_another(const struct exam *exam, const struct judgement *judgement, bool lost)
{
    const struct compare_reading *reading = judgement->reading;

    return exam->was_away &&
           (lost || judgement->too_wide ||
            (exam->has_last && !((reading->absent | exam->last.absent) >> BQ_BATID & 1) &&
             reading->registers.value[BQ_BATID] != exam->last.registers.value[BQ_BATID]));
}

static void end_lapse(struct exam *exam)
{
    exam->lapse = LAPSE_NONE;
    exam->was_away = false;
    exam->casebook.changed |= exam->casebook.gone;
    exam->casebook.gone = false;
}

bool exam_take(struct exam *exam, const struct tracker *tracker, const struct judgement *judgement)
{
    const struct envelope *envelope = &tracker->envelope;
    const struct sitting sitting = {&exam->casebook, &exam->terms, &envelope->bounds};
    const bool doubted = judgement->doubt || exam->lapse != LAPSE_NONE;
    const bool misfit = doubted ? judgement->history_misfits : history_is_confirmed(judgement);
    const bool lost = misfit || envelope->lost || exam->lapse == LAPSE_ADRIFT;
    const bool was_astray = casebook_has(&exam->casebook, SYMPTOM_TEMPERATURE);

    if (exam->lapse != LAPSE_NONE && judgement->first_us < exam->lapse_us)
        return false;
    exam->casebook.now_us = judgement->last_us;
    if (exam->alone || may_be_another(exam, judgement, lost))
        forget_merits(exam, false);
    take_values(exam, judgement->reading, judgement->timing_s > 0,
                envelope->bounds.last.temp_known || !envelope->bounds.has_inputs);
    /* What was counted up to here went by the thermometer. */
    if (exam->lapse != LAPSE_NONE || (envelope->bounds.die.astray && !was_astray))
        rate_check_break(&exam->counter.rate);
    /* A sync's own reading is older than its time says, unless it was all taken at once. */
    if (judgement->nac &&
        !(judgement->echo && (judgement->timing_s > 0 || judgement->reading->absent)))
        take_nac(exam, &sitting, envelope, judgement);
    if (exam->lapse != LAPSE_ADRIFT && (judgement->history_misfits || judgement->inputs_misfit))
        misfits_note(&sitting, judgement,
                     &(struct antecedents){&exam->fitted,
                                           judgement->last_us - exam->qualified_us < LATELY_US ||
                                               bqi_may_learn(exam->fitted.value[BQ_FLGS1]),
                                           envelope->bounds.last.inputs.sr_uv *
                                                       (double)exam->terms.chip->discharge_sign >=
                                                   FAINT_UV &&
                                               exam->unloaded_us >= exam->fitted_us - LATELY_US,
                                           &exam->counter.rate},
                     misfit && !doubted);
    if (!lost && (judgement->history_misfits || judgement->undecided))
        return false;
    if (!lost)
        take_fit(exam, &sitting, envelope, judgement);
    exam->merits.after_write = lost;
    keep_fitted(exam, judgement->reading);
    exam->fitted_us = judgement->last_us;
    end_lapse(exam);
    return lost;
}

void exam_take_alone(struct exam *exam, const struct compare_reading *reading, int64_t now_us)
{
    const uint8_t *now = reading->registers.value, *was = exam->fitted.value;
    const bool follows = exam->has_last && exam->lapse == LAPSE_NONE && exam->alone;
    const bool repeated = is_repeated(exam, reading);

    exam->casebook.now_us = now_us;
    if (!exam->alone || exam->was_away)
        forget_merits(exam, true);
    take_values(exam, reading, reading->time_us[BQ_FLGS1] != reading->time_us[BQ_NACH], false);
    if (follows && !repeated)
        return;
    if (follows && now[BQ_FLGS1] & ~was[BQ_FLGS1] & FLGS1_BRP && !exam->merits.after_write) {
        exam->merits = (struct merits){0};
        casebook_set(&exam->casebook, HEALTH_MEMORY, HEALTH_UNTESTED,
                     "The chip was reset. That is a fault unless its cells were taken out, which "
                     "cannot be told without an ADC.");
    } else if (follows) {
        merits_take_alone(&exam->merits, &exam->casebook, &exam->terms, reading, &exam->fitted);
    }
    exam->merits.after_write = false;
    keep_fitted(exam, reading);
    end_lapse(exam);
}
