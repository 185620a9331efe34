/*
 * The passing of time. The gauge is defined microsecond by microsecond: sense the inputs, add each
 * rate to its fraction, and take the counts that fall due. The code jumps from count to count, and
 * over any number of counts that change nothing, and gets exactly what that definition would.
 */
#include "gauge/take.h"

/* NAC is never taken as balanced further than this from where the rates are equal. */
#define BALANCE_REACH 3

/* `span_us`, or less if the fraction is whole before that. */
static inline uint64_t until_count(uint64_t fraction, uint64_t rate, uint64_t span_us)
{
    const uint64_t lacking = ONE_COUNT - fraction;
    uint64_t gained;

    if (!rate || (!__builtin_mul_overflow(rate, span_us, &gained) && gained < lacking))
        return span_us;
    return (lacking + rate - 1) / rate;
}

/* Adds rate x span_us, however large, and returns the whole counts. Rates are below ONE_COUNT. */
static uint64_t accumulate(uint64_t *fraction, uint64_t rate, uint64_t span_us)
{
    uint64_t counts = 0, rest;

    if (__builtin_mul_overflow(rate, span_us, &rest) || rest > UINT64_MAX - ONE_COUNT) {
        rest = 0;
        for (int bit = 63; bit >= 0; bit--) {
            rest = 2 * rest + (span_us >> bit & 1 ? rate : 0);
            counts = 2 * counts + rest / ONE_COUNT;
            rest %= ONE_COUNT;
        }
    }
    rest += *fraction;
    *fraction = rest % ONE_COUNT;
    return counts + rest / ONE_COUNT;
}

static inline bool near_balance(const struct drive *drive, int32_t nac, int64_t within)
{
    const int64_t gap = (int64_t)nac * drive->self_slope - (int64_t)drive->rate;

    return gap <= within * drive->self_slope && -gap <= within * drive->self_slope;
}

/* While both fractions grow alike, NAC is this or one more. */
static inline int32_t balance_floor(const struct bq_state *state)
{
    return state->nac - (state->charge_fraction < state->self_fraction);
}

/*
 * A weak charge into a warm pack settles where self-discharge takes all of it, and would then cost
 * two counts a cycle for ever. Within a count of that level, the two rates are taken as equal.
 */
static inline bool is_balanced(const struct bq_state *state, const struct drive *drive)
{
    const int32_t lower = balance_floor(state);

    if (drive->flow != FLOW_CHARGE || !near_balance(drive, state->nac, BALANCE_REACH) ||
        !drive->rate || state->action_count < VALID_CHARGE_COUNT)
        return false;
    if (state->balanced && lower >= 0 && lower + 1 < bqi_full(state) &&
        near_balance(drive, lower, 2))
        return true;
    return state->nac > 0 && state->nac + 1 < bqi_full(state) && near_balance(drive, state->nac, 1);
}

static void run_balanced(struct bq_state *state, const struct drive *drive, uint64_t span_us)
{
    const uint64_t gained = accumulate(&state->charge_fraction, drive->rate, span_us);
    const uint64_t lost = accumulate(&state->self_fraction, drive->rate, span_us);

    state->nac = (uint16_t)(state->nac + gained - lost);
    record_self_discharge(state, drive, lost);
    bqi_note_nac(state, (uint32_t)balance_floor(state));
}

/* At or above full: whether further charge counts would change nothing. */
static inline bool is_saturated(const struct bq_state *state)
{
    return state->action_count == VALID_CHARGE_COUNT &&
           (state->nac > bqi_full(state) || (state->full_counted && !state->dcr &&
                                             !state->self_count && !(state->flags1 & FLGS1_BRP)));
}

/* Whether NAC is as low as discharge and self-discharge take it. */
static inline bool is_drained(const struct bq_state *state, const struct drive *drive)
{
    return state->nac <=
           (drive->flow == FLOW_CHARGE ? 0 : bqi_nac_floor(chosen(drive, BQ_POINT_NAC_STOPS)));
}

/* Where it is chosen to run, a count that the charge makes up is taken as never lost. */
static inline bool self_pauses(const struct bq_state *state, const struct drive *drive)
{
    if (drive->flow != FLOW_CHARGE || state->nac < bqi_full(state))
        return false;
    return chosen(drive, BQ_POINT_SELF_AT_FULL) != SELF_AT_FULL_RUNS ||
           (state->nac == bqi_full(state) &&
            (int64_t)drive->rate >= ((int64_t)state->nac - BALANCE_REACH) * drive->self_slope);
}

static inline unsigned take_due_counts(struct bq_gauge *gauge, const struct drive *drive)
{
    struct bq_state *state = &gauge->state;
    unsigned events = 0;

    if (state->charge_fraction >= ONE_COUNT) {
        state->charge_fraction -= ONE_COUNT;
        events = take_charge(gauge, drive);
    } else if (state->discharge_fraction >= ONE_COUNT) {
        state->discharge_fraction -= ONE_COUNT;
        lower_nac(state, drive);
        record_discharge(state, drive, 1);
    }
    if (state->self_fraction < ONE_COUNT)
        return events;
    if (is_drained(state, drive) || self_pauses(state, drive)) {
        /* The count above has just stopped self-discharge, so this one waits. */
        state->self_fraction = ONE_COUNT - 1;
    } else {
        state->self_fraction -= ONE_COUNT;
        lower_nac(state, drive);
        record_self_discharge(state, drive, 1);
    }
    return events;
}

/* Runs to the next count that matters, or for all of `span_us`. Returns the time that passed. */
static inline uint64_t run(struct bq_gauge *gauge, const struct drive *drive, uint64_t span_us,
                           unsigned *events)
{
    struct bq_state *state = &gauge->state;
    const bool charging = drive->flow == FLOW_CHARGE;
    const uint64_t self_rate =
        self_pauses(state, drive) ? 0 : (uint64_t)state->nac * drive->self_slope;
    uint64_t *fraction = charging ? &state->charge_fraction : &state->discharge_fraction;

    state->balanced = is_balanced(state, drive);
    if (state->balanced) {
        run_balanced(state, drive, span_us);
        return span_us;
    }
    if (!charging && is_drained(state, drive)) {
        record_discharge(state, drive, accumulate(fraction, drive->rate, span_us));
        return span_us;
    }
    span_us = until_count(state->self_fraction, self_rate, span_us);
    if (charging && state->nac >= bqi_full(state) && is_saturated(state)) {
        accumulate(fraction, drive->rate, span_us);
    } else {
        span_us = until_count(*fraction, drive->rate, span_us);
        *fraction += drive->rate * span_us;
    }
    state->self_fraction += self_rate * span_us;
    if (*fraction >= ONE_COUNT || state->self_fraction >= ONE_COUNT)
        *events |= take_due_counts(gauge, drive);
    return span_us;
}

/* Whether discharge is running out the filter, after which the direction has turned. */
static inline bool is_filtering(const struct bq_state *state, const struct drive *drive)
{
    return drive->flow == FLOW_DISCHARGE &&
           (state->action_us ||
            (chosen(drive, BQ_POINT_NACL_CLEARS) && bqi_const_extra(state)->nacl_cleared));
}

static inline bool is_pause_timed(const struct drive *drive)
{
    return chosen(drive, BQ_POINT_CHARGE_PAUSE) != PAUSE_UNLIMITED;
}

/*
 * The usual sample, in one go: no timer runs, NAC stays between empty and full, and neither a valid
 * charge nor a count of self-discharge falls due. False, with nothing changed, for any other.
 */
static inline bool run_plain(struct bq_state *state, const struct drive *drive, uint64_t span_us)
{
    const bool charging = drive->flow == FLOW_CHARGE;
    uint64_t *fraction = charging ? &state->charge_fraction : &state->discharge_fraction;
    const uint64_t nac = state->nac;
    uint64_t total, counts, most_self_rate, most_self, counted_us = 0;

    if (state->blind_us | state->button_us ||
        (charging ? state->fast_us || turns_upward(state, drive)
                  : (state->action_us && is_pause_timed(drive)) || is_filtering(state, drive)) ||
        __builtin_mul_overflow(drive->rate, span_us, &total) || total > UINT64_MAX - ONE_COUNT)
        return false;
    total += *fraction;
    counts = total / ONE_COUNT;
    most_self_rate = (nac + counts + BALANCE_REACH) * drive->self_slope;
    if (__builtin_mul_overflow(most_self_rate, span_us, &most_self) ||
        most_self >= ONE_COUNT - state->self_fraction)
        return false;
    if (charging) {
        if (nac + counts >= bqi_full(state) || drive->rate <= most_self_rate)
            return false;
        if (state->action_count < VALID_CHARGE_COUNT) {
            if (state->action_count + counts >= VALID_CHARGE_COUNT)
                return false;
            state->action_count += (uint16_t)counts;
        }
        state->nac = (uint16_t)(nac + counts);
    } else {
        const unsigned floor = bqi_nac_floor(chosen(drive, BQ_POINT_NAC_STOPS));

        if ((floor && nac <= floor) ||
            (counts && (counts + floor >= nac || nac >= bqi_full(state))))
            return false;
        state->nac = (uint16_t)(nac - counts);
        record_discharge(state, drive, counts);
        if (counts)
            bqi_note_nac(state, state->nac);
    }
    /* Self-discharge goes by NAC, so it needs the time for which each count stood. */
    while (drive->rate && total >= ONE_COUNT) {
        total -= ONE_COUNT;
        counted_us += total / drive->rate;
    }
    *fraction = total;
    state->self_fraction +=
        drive->self_slope * (nac * span_us + (charging ? counted_us : -counted_us));
    state->balanced = false;
    return true;
}

/* ---- Timers ---- */

static inline uint64_t until_timer(uint32_t left_us, uint64_t span_us)
{
    return left_us && left_us < span_us ? left_us : span_us;
}

/* True if it has just run out. */
static inline bool run_timer(uint32_t *left_us, uint64_t span_us)
{
    if (!*left_us)
        return false;
    *left_us = span_us < *left_us ? *left_us - (uint32_t)span_us : 0;
    return !*left_us;
}

static inline void run_filter(struct bq_state *state, const struct drive *drive, uint64_t span_us)
{
    struct bq_extra *extra = bqi_extra(state);

    extra->against_us += (uint32_t)span_us;
    /* Pulses that are each less than a count do not make the next full another one. */
    if (until_count(0, drive->rate, FILTER_US + 1) <= extra->against_us)
        state->full_counted = false;
    if (extra->against_us < FILTER_US)
        return;
    extra->against_us = 0;
    extra->nacl_cleared = false;
    state->action_us = 0;
}

/* The flags have stood for `span_us`, so it is all one which of its refreshes took them. */
static inline void run_refresh(struct bq_state *state, const struct drive *drive, uint64_t span_us)
{
    const uint32_t period_us = bqi_refresh_us(chosen(drive, BQ_POINT_FLAG_REFRESH));
    struct bq_extra *extra = bqi_extra(state);

    if (!period_us)
        return;
    if (span_us < period_us - extra->refresh_us) {
        extra->refresh_us += (uint32_t)span_us;
        return;
    }
    extra->refresh_us = (uint32_t)((extra->refresh_us + span_us % period_us) % period_us);
    bqi_refresh_flags(state);
}

/* One stretch in which `drive` stands. True if the inputs must be sensed again at its end. */
static inline bool run_stretch(struct bq_gauge *gauge, const struct drive *drive, uint64_t *left_us,
                               unsigned *events)
{
    struct bq_state *state = &gauge->state;
    const bool filtering = is_filtering(state, drive);
    uint32_t no_timer = 0;
    uint32_t *charge_timer = drive->flow == FLOW_CHARGE ? &state->fast_us
                             : is_pause_timed(drive)    ? &state->action_us
                                                        : &no_timer;
    uint64_t span_us = until_timer(*charge_timer, *left_us), passed_us = 0;
    bool expired;

    if (!drive->overload)
        span_us = until_timer(state->blind_us, span_us);
    if (filtering)
        span_us = until_timer(FILTER_US - bqi_extra(state)->against_us, span_us);
    do
        passed_us += run(gauge, drive, span_us - passed_us, events);
    while (passed_us < span_us && !*events);

    *left_us -= passed_us;
    run_timer(&state->button_us, passed_us);
    expired = run_timer(charge_timer, passed_us);
    if (!drive->overload)
        expired |= run_timer(&state->blind_us, passed_us);
    if (filtering)
        run_filter(state, drive, passed_us);
    run_refresh(state, drive, passed_us);
    return expired || (filtering && *left_us && !*events) || *events & BQ_EVENT_VALID_CHARGE;
}

static inline uint64_t run_until_event(struct bq_gauge *gauge, const struct bq_inputs *inputs,
                                       bool usual, uint64_t duration_us, unsigned *events)
{
    uint64_t left_us = duration_us;
    bool again;

    do {
        struct drive drive;

        *events |= sense(gauge, inputs, usual, &drive);
        again = left_us && !*events && run_stretch(gauge, &drive, &left_us, events);
    } while (again);
    return duration_us - left_us;
}

/* These two are kept out of line, so that the usual sample does not pay for their registers. */
__attribute__((noinline, flatten)) static uint64_t step_in_stretches(struct bq_gauge *gauge,
                                                                     const struct bq_inputs *inputs,
                                                                     uint64_t duration_us,
                                                                     unsigned *events)
{
    return run_until_event(gauge, inputs, true, duration_us, events);
}

__attribute__((noinline, flatten)) static uint64_t step_with_choices(struct bq_gauge *gauge,
                                                                     const struct bq_inputs *inputs,
                                                                     uint64_t duration_us,
                                                                     unsigned *events)
{
    struct drive drive;

    *events = sense(gauge, inputs, false, &drive);
    if (*events)
        return 0;
    if (!run_plain(&gauge->state, &drive, duration_us))
        return run_until_event(gauge, inputs, false, duration_us, events);
    run_refresh(&gauge->state, &drive, duration_us);
    return duration_us;
}

static inline uint64_t step(struct bq_gauge *restrict gauge,
                            const struct bq_inputs *restrict inputs, uint64_t duration_us,
                            unsigned *restrict events)
{
    struct drive drive;

    if (bqi_extra(&gauge->state)->choices | (uint32_t)gauge->trim.reserved[TRIM_DEAD_BAND_PPM])
        return step_with_choices(gauge, inputs, duration_us, events);
    *events = sense(gauge, inputs, true, &drive);
    if (*events)
        return 0;
    if (run_plain(&gauge->state, &drive, duration_us))
        return duration_us;
    return step_in_stretches(gauge, inputs, duration_us, events);
}

__attribute__((flatten)) uint64_t bq_gauge_step(struct bq_gauge *gauge,
                                                const struct bq_inputs *inputs,
                                                uint64_t duration_us, unsigned *events)
{
    *events = 0;
    return duration_us ? step(gauge, inputs, duration_us, events) : 0;
}

__attribute__((flatten)) unsigned
bq_gauge_advance(struct bq_gauge *gauge, const struct bq_inputs *inputs, uint64_t duration_us)
{
    unsigned all = 0, events;

    while (duration_us) {
        duration_us -= step(gauge, inputs, duration_us, &events);
        all |= events;
    }
    return all;
}
