/*
 * The passing of time. The gauge is defined microsecond by microsecond: sense the inputs, add each
 * rate to its fraction, and take the counts that fall due. The code jumps from count to count, and
 * over any number of counts that change nothing, and gets exactly what that definition would.
 */
#include "gauge/state.h"

#define PPM 1000000
#define QUARTER_DAYS_US (UINT64_C(86400000000) * 4)

enum flow { FLOW_NONE, FLOW_CHARGE, FLOW_DISCHARGE };

/* What the inputs come to. It stands until they change, a timer runs out or an event happens. */
struct drive {
    enum flow flow;
    bool overload;
    uint64_t rate;       /* of the charge or the discharge */
    uint32_t self_slope; /* the rate of self-discharge for each count in NAC */
};

/* ---- Sensing ---- */

/* Uncompensated, in uV x counts per mVh. */
static inline uint64_t raw_rate(const struct bq_gauge *gauge, int32_t size_uv)
{
    const uint64_t rate = (uint64_t)size_uv * gauge->config.counts_per_mvh;

    if (!gauge->trim.gain_ppm)
        return rate;
    return rate * (uint64_t)(PPM + bqi_clamp(gauge->trim.gain_ppm, -PPM, PPM)) / PPM;
}

static inline unsigned discharge_level(const struct bq_gauge *gauge, int32_t size_uv)
{
    const struct bq_rules *rules = gauge->chip->rules;
    /* 1 C is full / counts_per_mvh mV; both sides are multiplied out to stay exact. */
    const int64_t per_uv = rules->bands_follow_lmd ? gauge->config.counts_per_mvh : 1;
    const int64_t per_start = rules->bands_follow_lmd ? bqi_full(&gauge->state) : 1;
    unsigned level = 0;

    while (level < rules->band_count && ((int64_t)size_uv - gauge->trim.band_uv[level]) * per_uv >=
                                            rules->bands[level].start * per_start)
        level++;
    return level;
}

static inline void sense_charge(struct bq_gauge *gauge, int32_t size_uv, struct drive *drive)
{
    const struct bq_rules *rules = gauge->chip->rules;
    struct bq_state *state = &gauge->state;
    const uint64_t rate = raw_rate(gauge, size_uv);
    bool fast;

    if (!state->action_us) {
        state->action_count = 0;
        state->fast_us = FAST_START_US;
    }
    state->action_us = ACTION_PAUSE_US + 1;
    fast = state->fast_us || rate >= FAST_RATE;
    state->flags1 |= FLGS1_CHGS;
    state->flags2 = fast && rules->has_cr ? FLGS2_CR : 0;
    state->showing = size_uv >= rules->show_charge_uv;
    drive->flow = FLOW_CHARGE;
    drive->rate =
        rate * RATE_SCALE * (fast ? rules->fast_factor : rules->trickle_factor)[state->temp_step];
}

static inline void sense_discharge(struct bq_gauge *gauge, int32_t size_uv, struct drive *drive)
{
    const struct bq_rules *rules = gauge->chip->rules;
    struct bq_state *state = &gauge->state;
    const unsigned level = discharge_level(gauge, size_uv);

    state->action_us = 0;
    state->flags2 = (uint8_t)((level < rules->top_dr ? level : rules->top_dr) << FLGS2_DR_SHIFT);
    state->showing = size_uv >= rules->show_discharge_uv;
    drive->flow = FLOW_DISCHARGE;
    drive->overload = level >= rules->overload_level;
    drive->rate = raw_rate(gauge, size_uv) * RATE_SCALE *
                  bqi_discharge_factor(rules, level, state->temp_step);
}

static inline void sense_sr(struct bq_gauge *gauge, int32_t sr_uv, struct drive *drive)
{
    const struct bq_rules *rules = gauge->chip->rules;
    struct bq_state *state = &gauge->state;
    const int32_t out_uv =
        (int32_t)bqi_clamp((int64_t)sr_uv + gauge->trim.offset_uv, -SR_LIMIT_UV, SR_LIMIT_UV) *
        gauge->chip->discharge_sign;

    drive->flow = FLOW_NONE;
    drive->overload = false;
    drive->rate = 0;
    state->flags1 &= ~FLGS1_CHGS;
    state->flags2 = 0;
    state->showing = false;
    if (out_uv * state->dmf > rules->discharge_uv)
        sense_discharge(gauge, out_uv, drive);
    else if (-out_uv * state->dmf > rules->charge_uv)
        sense_charge(gauge, -out_uv, drive);

    if (drive->overload)
        state->blind_us = rules->blind_us;
    if (drive->overload || (state->blind_us && rules->overload_held))
        state->flags2 |= FLGS2_OVLD;
}

static inline void sense_temperature(struct bq_gauge *gauge, int32_t sensed_mc, struct drive *drive)
{
    struct bq_state *state = &gauge->state;
    const int64_t temp_mc = (int64_t)sensed_mc + gauge->trim.temp_offset_mc;
    const uint32_t days = gauge->config.self_discharge_days;

    state->temp_step = (uint8_t)bqi_temp_step(temp_mc);
    state->cold = temp_mc < (state->cold ? gauge->chip->rules->cold_hysteresis_mc : 0);
    drive->self_slope =
        days ? (uint32_t)(ONE_COUNT / QUARTER_DAYS_US) * bqi_self_weight(state->temp_step) / days
             : 0;
}

static inline unsigned sense_battery(struct bq_gauge *gauge, int32_t sb_uv)
{
    const struct bq_rules *rules = gauge->chip->rules;
    struct bq_state *state = &gauge->state;
    const bool high = rules->mcv_uv && (int64_t)sb_uv - gauge->trim.mcv_uv > rules->mcv_uv;
    const bool out =
        rules->detects_removal && (sb_uv < SB_REMOVED_UV || (high && rules->mcv_is_removal));
    unsigned events = 0;

    state->sb_uv = (uint32_t)bqi_clamp(sb_uv, 0, SB_SCALE_UV);
    if (out) {
        state->removed = true;
    } else if (state->removed && sb_uv >= SB_REPLACED_UV) {
        state->removed = false;
        bqi_reset(gauge);
        events = BQ_EVENT_RESET;
    }
    state->flags1 &= ~FLGS1_MCV;
    if (rules->mcv_is_removal ? out : high)
        state->flags1 |= FLGS1_MCV;
    return events;
}

static inline unsigned sense_edv(struct bq_gauge *gauge, int32_t sb_uv)
{
    const struct bq_rules *rules = gauge->chip->rules;
    struct bq_state *state = &gauge->state;
    const int64_t below_uv = (int64_t)bqi_edv_uv(rules, state->vts) + gauge->trim.edv_uv - sb_uv;
    unsigned events = 0;

    if (below_uv <= 0 || state->blind_us)
        return 0;
    if (!(state->flags1 & FLGS1_EDV)) {
        state->flags1 |= FLGS1_EDV;
        if (state->temp_step < STEP_0_C)
            state->flags1 &= ~FLGS1_VDQ;
        if (rules->edv_clears_brp)
            state->flags1 &= ~FLGS1_BRP;
        events = BQ_EVENT_EDV;
    }
    if (rules->edvf_gap_uv && below_uv > rules->edvf_gap_uv && !(state->flags1 & FLGS1_EDVF)) {
        state->flags1 |= FLGS1_EDVF;
        events |= BQ_EVENT_EDVF;
    }
    return events;
}

/* Doing this twice over changes nothing, which is why time can be cut anywhere. */
static inline unsigned sense(struct bq_gauge *gauge, const struct bq_inputs *inputs,
                             struct drive *drive)
{
    const unsigned events = sense_battery(gauge, inputs->sb_uv);

    sense_temperature(gauge, inputs->temp_mc, drive);
    sense_sr(gauge, inputs->sr_uv, drive);
    return events | sense_edv(gauge, inputs->sb_uv);
}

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

    if (drive->flow != FLOW_CHARGE || !near_balance(drive, state->nac, 3) || !drive->rate ||
        state->action_count < VALID_CHARGE_COUNT)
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

uint64_t bq_gauge_step(struct bq_gauge *gauge, const struct bq_inputs *inputs, uint64_t duration_us,
                       unsigned *events)
{
    uint64_t left_us = duration_us;
    unsigned found = 0;
    bool again = duration_us > 0;

    while (again) {
        struct drive drive;

        found |= sense(gauge, inputs, &drive);
        again = left_us && !found && run_stretch(gauge, &drive, &left_us, &found);
    }
    *events = found;
    return duration_us - left_us;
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
