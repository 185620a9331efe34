#include "lib/compare/envelope.h"

#include <stddef.h>
#include <string.h>

/* A long hold is taken in stretches that are short enough to keep the ranges tight. */
#define STRETCH_COUNTS 512.0
#define STRETCH_DECAY 0.01
#define MAX_STRETCHES 100000

/* A reset or a write reaches the chip and the emulation this far apart. */
#define WRITE_SKEW_S 1.0
#define SYNC_SKEW_S (COMPARE_MAX_READING_SPAN_US / 1e6)
/* DCR cannot be read back, so in a gap it is allowed this discharge rate, in C. */
#define GAP_DCR_C 10.0

double envelope_counts_in(const struct envelope *envelope, double seconds)
{
    return bounds_get(&envelope->bounds, SENSED_COUNTS_PER_S, true).high * seconds;
}

void envelope_start(struct envelope *envelope, const struct allowance *allowance,
                    const struct bq_gauge *emu, bool same_state, int64_t now_us)
{
    const double skew_s = same_state ? WRITE_SKEW_S : SYNC_SKEW_S;

    envelope->time_us = now_us;
    envelope->gap_end_us = INT64_MIN;
    envelope->lost = NULL;
    bq_gauge_registers(emu, &envelope->fixed);
    bounds_start(&envelope->bounds, allowance, emu, same_state);
    hypotheses_start(&envelope->hypotheses, allowance, emu, same_state,
                     envelope_counts_in(envelope, skew_s));
    if (!same_state && envelope->bounds.has_inputs && !envelope->bounds.surely_present)
        hypotheses_doubt_removal(&envelope->hypotheses);
}

void envelope_allow_kept(struct envelope *envelope, struct range dmf, struct range vts)
{
    struct bounds *bounds = &envelope->bounds;

    if (!allowance_has(bounds->allowance, BQ_POINT_RST_EXTRAS, RST_EXTRAS_KEPT))
        return;
    bounds->dmf = range_hull(bounds->dmf, dmf);
    bounds->vts = range_hull(bounds->vts, vts);
    for (unsigned i = 0; i < envelope->hypotheses.count; i++)
        envelope->hypotheses.at[i].of[COUNTER_FULLS].high = UINT8_MAX * FULLS_PER_FULCNT;
}

/* DMF and VTS are seldom changed, so without a reading they are taken to be as after a reset. */
void envelope_forget(struct envelope *envelope, uint32_t absent)
{
    struct bounds *bounds = &envelope->bounds;

    if (absent >> BQ_DMF & 1)
        bounds->dmf = range_at(bounds->chip->rules->reset_dmf);
    if (absent >> BQ_VTS & 1)
        bounds->vts = range_at(bounds->chip->rules->reset_vts);
    hypotheses_forget(&envelope->hypotheses, absent, envelope_counts_in(envelope, SYNC_SKEW_S));
}

void envelope_copy(struct envelope *to, const struct envelope *from)
{
    memcpy(to, from, offsetof(struct envelope, hypotheses));
    hypotheses_copy(&to->hypotheses, &from->hypotheses);
}

static void take_write(struct envelope *envelope, struct bq_write write)
{
    struct bounds *bounds = &envelope->bounds;
    const struct bq_register *reg = bq_chip_register_at(bounds->chip, write.address);

    if (!reg || !reg->writable)
        return;
    if (reg->id == BQ_DMF && write.value) {
        bounds->dmf = range_at(write.value);
        bounds->steady_s = 0;
    } else if (reg->id == BQ_VTS) {
        bounds->vts = range_at(write.value);
    } else if (reg->id == BQ_NACH || reg->id == BQ_LMD || reg->id == BQ_RST) {
        const struct range was_reset =
            hypotheses_write(&envelope->hypotheses, bounds, reg->id, write.value,
                             envelope_counts_in(envelope, WRITE_SKEW_S));

        bounds->charged = 0;
        bounds->odometer.of[SUM_BREAKS]++;
        if (was_reset.high)
            bounds_reset(bounds, was_reset.low != 0, true);
    }
}

static void sense(struct envelope *envelope, const struct hold *hold, double seconds,
                  struct stretch *stretch)
{
    bounds_take(&envelope->bounds, hold, seconds,
                hypotheses_hull(&envelope->hypotheses, COUNTER_LMD),
                hypotheses_hull(&envelope->hypotheses, COUNTER_NAC), stretch);
}

/* Returns how long the next stretch may be. */
static double take_stretch(struct envelope *envelope, const struct hold *hold, double seconds)
{
    struct stretch stretch;

    /* A reset changes thresholds and timers, and so what this very stretch comes to. */
    if (hypotheses_any_removed(&envelope->hypotheses))
        bounds_reset(&envelope->bounds, false, false);
    sense(envelope, hold, seconds, &stretch);
    hypotheses_take(&envelope->hypotheses, &envelope->bounds, &stretch);
    return seconds / greater(greater(stretch.gain.high, stretch.loss.high) / STRETCH_COUNTS,
                             greater(stretch.decay.high / STRETCH_DECAY, 1e-6));
}

static void take_hold(struct envelope *envelope, const struct hold *hold, double seconds)
{
    double done_s = lesser(seconds, bounds_settle_s(&envelope->bounds));
    double next_s = take_stretch(envelope, hold, done_s);

    for (int stretches = 0; done_s < seconds; stretches++) {
        const double stretch_s = lesser(next_s, seconds - done_s);
        struct hypotheses before;

        hypotheses_copy(&before, &envelope->hypotheses);
        next_s = take_stretch(envelope, hold, stretch_s);
        done_s = stretch_s < seconds - done_s ? done_s + stretch_s : seconds;
        if (stretches == MAX_STRETCHES)
            envelope->lost = "Too much time passed in one step to follow the chip";
        if (done_s < seconds &&
            (envelope->lost || (stretches && hypotheses_same(&before, &envelope->hypotheses) &&
                                (hold->temp_known || done_s > DIE_STEP_LASTS_S)))) {
            /* Nothing changes any more, so only the sums need the rest of the time. */
            sense(envelope, hold, seconds - done_s, &(struct stretch){0});
            break;
        }
    }
    if (envelope->hypotheses.overflowed || !envelope->hypotheses.count)
        envelope->lost = "The inputs stayed near the chip's thresholds for too long to follow it";
}

static void take_gap(struct envelope *envelope, const struct hold *hold, double seconds)
{
    const double dcr_counts = envelope->bounds.config.pfc * GAP_DCR_C * seconds / 3600;

    if (envelope->bounds.in_gap_s + seconds > MAX_GAP_S)
        envelope->lost = "The inputs were missing for too long to know what the chip counted";
    take_hold(envelope, hold, lesser(seconds, MAX_GAP_S));
    for (unsigned i = 0; i < envelope->hypotheses.count; i++)
        envelope->hypotheses.at[i].of[COUNTER_DCR].high += dcr_counts;
}

void envelope_play(struct envelope *envelope, const struct happenings *happenings, int64_t until_us)
{
    for (; envelope->played < happenings->count; envelope->played++) {
        const struct happening *next = &happenings->at[envelope->played % HAPPENINGS_SIZE];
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
