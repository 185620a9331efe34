#include "lib/compare/envelope.h"

#include "lib/compare/compare.h"
#include "lib/compare/tolerance.h"

/* A long hold is taken in stretches that are short enough to keep the ranges tight. */
#define STRETCH_COUNTS 512.0
#define STRETCH_DECAY 0.01
#define MAX_STRETCHES 100000

/* A reset or a write reaches the chip and the emulation this far apart. */
#define WRITE_SKEW_S 1.0
/* DCR cannot be read back, so in a gap it is allowed this discharge rate, in C. */
#define GAP_DCR_C 10.0

double envelope_counts_in(const struct envelope *envelope, double seconds)
{
    return senses_get(&envelope->senses, SENSED_COUNTS_PER_S, true).high * seconds;
}

void envelope_start(struct envelope *envelope, const struct bq_gauge *emu, bool same_state,
                    int64_t now_us)
{
    const double skew_s = same_state ? WRITE_SKEW_S : COMPARE_MAX_READING_SPAN_US / 1e6;

    envelope->time_us = now_us;
    envelope->gap_end_us = INT64_MIN;
    envelope->lost = NULL;
    bq_gauge_registers(emu, &envelope->fixed);
    senses_start(&envelope->senses, emu, same_state);
    courses_start(&envelope->courses, emu, same_state, envelope_counts_in(envelope, skew_s));
    if (!same_state && envelope->senses.has_inputs && !envelope->senses.returned_s)
        courses_doubt_removal(&envelope->courses);
}

static void allow_for_reset(struct senses *senses)
{
    senses->dmf = range_hull(senses->dmf, range_at(senses->chip->rules->reset_dmf));
    senses->vts = range_hull(senses->vts, range_at(senses->chip->rules->reset_vts));
    senses->in_action_s = senses->charged = 0;
    senses->maybe_no_overload_s = SENSES_SETTLE_S;
}

static void take_write(struct envelope *envelope, struct bq_write write)
{
    struct senses *senses = &envelope->senses;
    const struct bq_register *reg = bq_chip_register_at(senses->chip, write.address);

    if (!reg || !reg->writable)
        return;
    if (reg->id == BQ_DMF && write.value) {
        senses->dmf = range_at(write.value);
        senses->steady_s = 0;
    } else if (reg->id == BQ_VTS) {
        senses->vts = range_at(write.value);
    } else if (reg->id == BQ_NACH || reg->id == BQ_LMD || reg->id == BQ_RST) {
        const struct range was_reset =
            courses_write(&envelope->courses, senses, reg->id, write.value,
                          envelope_counts_in(envelope, WRITE_SKEW_S));

        senses->charged = 0;
        if (was_reset.low)
            senses_reset(senses);
        else if (was_reset.high)
            allow_for_reset(senses);
    }
}

static void sense(struct envelope *envelope, const struct hold *hold, double seconds,
                  struct stretch *stretch)
{
    senses_take(&envelope->senses, hold, seconds, courses_hull(&envelope->courses, COUNTER_LMD),
                courses_hull(&envelope->courses, COUNTER_NAC), stretch);
}

/* Returns how long the next stretch may be. */
static double take_stretch(struct envelope *envelope, const struct hold *hold, double seconds)
{
    struct stretch stretch;

    /* A reset changes thresholds and timers, and so what this very stretch comes to. */
    if (courses_any_removed(&envelope->courses))
        allow_for_reset(&envelope->senses);
    sense(envelope, hold, seconds, &stretch);
    courses_take(&envelope->courses, envelope->senses.chip->rules, &envelope->senses.config,
                 &stretch);
    return seconds / greater(greater(stretch.gain.high, stretch.loss.high) / STRETCH_COUNTS,
                             greater(stretch.decay.high / STRETCH_DECAY, 1e-6));
}

static void take_hold(struct envelope *envelope, const struct hold *hold, double seconds)
{
    double done_s = lesser(seconds, SENSES_SETTLE_S);
    double next_s = take_stretch(envelope, hold, done_s);

    for (int stretches = 0; done_s < seconds; stretches++) {
        const double stretch_s = lesser(next_s, seconds - done_s);
        struct courses before;

        courses_copy(&before, &envelope->courses);
        next_s = take_stretch(envelope, hold, stretch_s);
        done_s = stretch_s < seconds - done_s ? done_s + stretch_s : seconds;
        if (stretches == MAX_STRETCHES)
            envelope->lost = "Too much time passed in one step to follow the chip";
        if (done_s < seconds &&
            (envelope->lost || (stretches && courses_same(&before, &envelope->courses) &&
                                (hold->temp_known || done_s > SENSES_STEP_LASTS_S)))) {
            /* Nothing changes any more, so only the sums need the rest of the time. */
            sense(envelope, hold, seconds - done_s, &(struct stretch){0});
            break;
        }
    }
    if (envelope->courses.overflowed || !envelope->courses.count)
        envelope->lost = "The inputs stayed near the chip's thresholds for too long to follow it";
}

static void take_gap(struct envelope *envelope, const struct hold *hold, double seconds)
{
    const double dcr_counts = envelope->senses.config.pfc * GAP_DCR_C * seconds / 3600;

    if (envelope->senses.in_gap_s + seconds > MAX_GAP_S)
        envelope->lost = "The inputs were missing for too long to know what the chip counted";
    take_hold(envelope, hold, lesser(seconds, MAX_GAP_S));
    for (unsigned i = 0; i < envelope->courses.count; i++) {
        struct course *course = &envelope->courses.at[i];

        course->of[COUNTER_DCR].high += dcr_counts;
        course->of[COUNTER_SLIP].high = UINT16_MAX;
    }
}

void envelope_play(struct envelope *envelope, const struct log *log, int64_t until_us)
{
    for (; envelope->played < log->count; envelope->played++) {
        const struct happening *next = &log->at[envelope->played % LOG_SIZE];
        const int64_t end_us = next->end_us < until_us ? next->end_us : until_us;
        const double seconds = (double)(end_us - envelope->time_us) / 1e6;

        if (seconds > 0) {
            if (next->hold.missing) {
                take_gap(envelope, &next->hold, seconds);
                envelope->gap_end_us = end_us;
            } else {
                take_hold(envelope, &next->hold, seconds);
            }
            envelope->time_us = end_us;
        }
        if (next->end_us > until_us)
            return;
        if (next->is_write)
            take_write(envelope, next->write);
    }
}
