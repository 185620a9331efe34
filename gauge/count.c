/*
 * The passing of time. The gauge is defined microsecond by microsecond: sense the inputs, add each
 * rate to its fraction, and take the counts that fall due. The code jumps from count to count, and
 * over any number of counts that change nothing, and gets exactly what that definition would.
 */
#include "gauge/sense.h"

/* NAC is never taken as balanced further than this from where the rates are equal. */
#define BALANCE_REACH 3
/* Any rate of self-discharge times this fits in 63 bits. */
#define PLAIN_SPAN_US 100000000

/* ---- What a count does ---- */

static uint16_t add_up_to(uint16_t counter, uint64_t counts, uint16_t limit)
{
    return counts < (uint64_t)(limit - counter) ? (uint16_t)(counter + counts) : limit;
}

static unsigned take_valid_charge(struct bq_gauge *gauge)
{
    const struct bq_rules *rules = gauge->chip->rules;
    struct bq_state *state = &gauge->state;
    const bool top_up = rules->top_up_counts_once &&
                        (uint32_t)state->nac * 100 > (uint32_t)bqi_full(state) * TOP_UP_PCT;
    unsigned events = BQ_EVENT_VALID_CHARGE;

    if (!top_up || !state->topped_up)
        state->cpi = (uint8_t)add_up_to(state->cpi, 1, UINT8_MAX);
    state->topped_up |= top_up;
    if (state->cpi >= CPI_INACCURATE)
        state->flags1 |= FLGS1_CI;
    state->nac &= 0xFF00;
    if (state->flags1 & FLGS1_EDV) {
        if (state->flags1 & FLGS1_VDQ && state->dcr >> 8) {
            state->lmd = (uint8_t)(state->dcr >> 8);
            state->cpi = 0;
            state->flags1 &= ~FLGS1_CI;
            events |= BQ_EVENT_LEARNED;
        }
        state->nac = 0;
        if (!rules->edv_clears_brp)
            state->flags1 &= ~FLGS1_BRP;
    }
    state->flags1 &= ~(FLGS1_VDQ | FLGS1_EDV | FLGS1_EDVF);
    bqi_note_nac(state, state->nac);
    return events;
}

static unsigned take_full(struct bq_state *state)
{
    state->dcr = 0;
    state->self_count = 0;
    state->flags1 &= ~FLGS1_BRP;
    if (state->full_counted)
        return 0;
    state->full_counted = true;
    state->fulls = add_up_to(state->fulls, 1, UINT8_MAX * FULLS_PER_FULCNT);
    return BQ_EVENT_FULL;
}

static unsigned take_charge(struct bq_gauge *gauge)
{
    struct bq_state *state = &gauge->state;
    unsigned events = 0;

    if (state->nac < bqi_full(state))
        state->nac++;
    if (state->action_count < VALID_CHARGE_COUNT && ++state->action_count == VALID_CHARGE_COUNT)
        events = take_valid_charge(gauge);
    if (state->nac == bqi_full(state))
        events |= take_full(state);
    return events;
}

static void lower_nac(struct bq_state *state)
{
    if (state->nac == bqi_full(state)) {
        state->flags1 |= FLGS1_VDQ;
        state->dcr = 0;
        state->self_count = 0;
    }
    state->nac--;
    bqi_note_nac(state, state->nac);
}

static void record_discharge(struct bq_state *state, uint64_t counts)
{
    state->dcr = add_up_to(state->dcr, counts, UINT16_MAX);
    if (counts)
        state->full_counted = false;
}

static void record_self_discharge(struct bq_state *state, uint64_t counts)
{
    state->dcr = add_up_to(state->dcr, counts, UINT16_MAX);
    state->self_count = add_up_to(state->self_count, counts, SELF_COUNT_LIMIT);
    if (counts && state->self_count == SELF_COUNT_LIMIT)
        state->flags1 &= ~FLGS1_VDQ;
}

/* ---- Counting ---- */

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

static void run_balanced(struct bq_state *state, uint64_t rate, uint64_t span_us)
{
    const uint64_t gained = accumulate(&state->charge_fraction, rate, span_us);
    const uint64_t lost = accumulate(&state->self_fraction, rate, span_us);

    state->nac = (uint16_t)(state->nac + gained - lost);
    record_self_discharge(state, lost);
    bqi_note_nac(state, (uint32_t)balance_floor(state));
}

/* At or above full: whether further charge counts would change nothing. */
static inline bool is_saturated(const struct bq_state *state)
{
    return state->action_count == VALID_CHARGE_COUNT &&
           (state->nac > bqi_full(state) || (state->full_counted && !state->dcr &&
                                             !state->self_count && !(state->flags1 & FLGS1_BRP)));
}

static unsigned take_due_counts(struct bq_gauge *gauge, const struct drive *drive)
{
    struct bq_state *state = &gauge->state;
    unsigned events = 0;

    if (state->charge_fraction >= ONE_COUNT) {
        state->charge_fraction -= ONE_COUNT;
        events = take_charge(gauge);
    } else if (state->discharge_fraction >= ONE_COUNT) {
        state->discharge_fraction -= ONE_COUNT;
        lower_nac(state);
        record_discharge(state, 1);
    }
    if (state->self_fraction < ONE_COUNT)
        return events;
    if (!state->nac || (drive->flow == FLOW_CHARGE && state->nac >= bqi_full(state))) {
        /* The count above has just stopped self-discharge, so this one waits. */
        state->self_fraction = ONE_COUNT - 1;
    } else {
        state->self_fraction -= ONE_COUNT;
        lower_nac(state);
        record_self_discharge(state, 1);
    }
    return events;
}

/* Runs to the next count that matters, or for all of `span_us`. Returns the time that passed. */
static inline uint64_t run(struct bq_gauge *gauge, const struct drive *drive, uint64_t span_us,
                           unsigned *events)
{
    struct bq_state *state = &gauge->state;
    const bool charging = drive->flow == FLOW_CHARGE;
    const bool held = charging && state->nac >= bqi_full(state);
    const uint64_t self_rate = held ? 0 : (uint64_t)state->nac * drive->self_slope;
    uint64_t *fraction = charging ? &state->charge_fraction : &state->discharge_fraction;

    state->balanced = is_balanced(state, drive);
    if (state->balanced) {
        run_balanced(state, drive->rate, span_us);
    } else if (held && is_saturated(state)) {
        accumulate(fraction, drive->rate, span_us);
    } else if (!charging && !state->nac) {
        record_discharge(state, accumulate(fraction, drive->rate, span_us));
    } else {
        span_us = until_count(*fraction, drive->rate, span_us);
        span_us = until_count(state->self_fraction, self_rate, span_us);
        *fraction += drive->rate * span_us;
        state->self_fraction += self_rate * span_us;
        if (*fraction >= ONE_COUNT || state->self_fraction >= ONE_COUNT)
            *events |= take_due_counts(gauge, drive);
    }
    return span_us;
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
    uint64_t total, counts, most_self_rate, counted_us = 0;

    if (span_us > PLAIN_SPAN_US || state->blind_us | state->button_us ||
        (charging ? state->fast_us : state->action_us) ||
        __builtin_mul_overflow(drive->rate, span_us, &total) || total > UINT64_MAX - ONE_COUNT)
        return false;
    total += *fraction;
    counts = total / ONE_COUNT;
    most_self_rate = (nac + counts + BALANCE_REACH) * drive->self_slope;
    if (state->self_fraction + most_self_rate * span_us >= ONE_COUNT)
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
        if (counts && (counts >= nac || nac >= bqi_full(state)))
            return false;
        state->nac = (uint16_t)(nac - counts);
        record_discharge(state, counts);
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

/* One stretch in which `drive` stands. True if the inputs must be sensed again at its end. */
static inline bool run_stretch(struct bq_gauge *gauge, const struct drive *drive, uint64_t *left_us,
                               unsigned *events)
{
    struct bq_state *state = &gauge->state;
    uint32_t *charge_timer = drive->flow == FLOW_CHARGE ? &state->fast_us : &state->action_us;
    uint64_t span_us = until_timer(*charge_timer, *left_us), passed_us = 0;
    bool expired;

    if (!drive->overload)
        span_us = until_timer(state->blind_us, span_us);
    do
        passed_us += run(gauge, drive, span_us - passed_us, events);
    while (passed_us < span_us && !*events);

    *left_us -= passed_us;
    run_timer(&state->button_us, passed_us);
    expired = run_timer(charge_timer, passed_us);
    if (!drive->overload)
        expired |= run_timer(&state->blind_us, passed_us);
    return expired || *events & BQ_EVENT_VALID_CHARGE;
}

/* Kept out of line, so that the usual sample does not pay for its registers. */
__attribute__((noinline)) static uint64_t run_until_event(struct bq_gauge *gauge,
                                                          const struct bq_inputs *inputs,
                                                          uint64_t duration_us, unsigned *events)
{
    uint64_t left_us = duration_us;
    bool again;

    do {
        struct drive drive;

        *events |= sense(gauge, inputs, &drive);
        again = left_us && !*events && run_stretch(gauge, &drive, &left_us, events);
    } while (again);
    return duration_us - left_us;
}

__attribute__((flatten)) uint64_t bq_gauge_step(struct bq_gauge *restrict gauge,
                                                const struct bq_inputs *restrict inputs,
                                                uint64_t duration_us, unsigned *restrict events)
{
    struct drive drive;

    *events = duration_us ? sense(gauge, inputs, &drive) : 0;
    if (*events || !duration_us)
        return 0;
    if (run_plain(&gauge->state, &drive, duration_us))
        return duration_us;
    return run_until_event(gauge, inputs, duration_us, events);
}

unsigned bq_gauge_advance(struct bq_gauge *gauge, const struct bq_inputs *inputs,
                          uint64_t duration_us)
{
    unsigned all = 0, events;

    while (duration_us) {
        duration_us -= bq_gauge_step(gauge, inputs, duration_us, &events);
        all |= events;
    }
    return all;
}
