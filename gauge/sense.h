/* From the inputs to flags and rates. It runs for every sample, so it is inline, in count.c. */
#ifndef GAUGE_SENSE_H
#define GAUGE_SENSE_H

#include "gauge/state.h"

#define PPM 1000000
#define QUARTER_DAYS_US (UINT64_C(86400000000) * 4)

enum flow { FLOW_NONE, FLOW_CHARGE, FLOW_DISCHARGE };

/* What the inputs come to. It stands until they change, a timer runs out or an event happens. */
struct drive {
    /* Copies of the gauge's, so that the compiler can drop what the defaults do not need. */
    uint64_t choices;
    int32_t dead_band_ppm;

    enum flow flow;
    bool overload;
    uint64_t rate;       /* of the charge or the discharge */
    uint32_t self_slope; /* the rate of self-discharge for each count in NAC */
};

static inline unsigned chosen(const struct drive *drive, enum bq_point_id id)
{
    return bqi_choice(drive->choices, id);
}

/* Uncompensated, in uV x counts per mVh. */
static inline uint64_t raw_rate(const struct bq_gauge *gauge, int32_t size_uv)
{
    const uint64_t rate = (uint64_t)size_uv * gauge->config.counts_per_mvh;

    if (!gauge->trim.gain_ppm)
        return rate;
    return rate * (uint64_t)(PPM + bqi_clamp(gauge->trim.gain_ppm, -PPM, PPM)) / PPM;
}

static inline unsigned discharge_level(const struct bq_gauge *gauge, const struct bq_rules *rules,
                                       int32_t size_uv)
{
    /* 1 C is full / counts_per_mvh mV; both sides are multiplied out to stay exact. */
    const int64_t per_uv = rules->bands_follow_lmd ? gauge->config.counts_per_mvh : 1;
    const int64_t per_start = rules->bands_follow_lmd ? bqi_full(&gauge->state) : 1;
    unsigned level = 0;

    while (level < rules->band_count && ((int64_t)size_uv - gauge->trim.band_uv[level]) * per_uv >=
                                            rules->bands[level].start * per_start)
        level++;
    return level;
}

/* Each of these two returns FLGS2. */
static inline unsigned sense_charge(struct bq_gauge *gauge, const struct bq_rules *rules,
                                    int32_t size_uv, unsigned step, struct drive *drive)
{
    struct bq_state *state = &gauge->state;
    const uint64_t rate = raw_rate(gauge, size_uv);
    const unsigned pause = chosen(drive, BQ_POINT_CHARGE_PAUSE);
    bool fast;

    if (!state->action_us) {
        /* An action that is valid sooner starts further on. */
        state->action_count =
            (uint16_t)(VALID_CHARGE_COUNT - bqi_valid_count(chosen(drive, BQ_POINT_NACL_CLEARS)));
        state->fast_us = bqi_fast_start_us(chosen(drive, BQ_POINT_FAST_START));
    }
    state->action_us = (pause == PAUSE_UNLIMITED ? ACTION_PAUSE_US : bqi_pause_us(pause)) + 1;
    bqi_extra(state)->against_us = 0;
    fast = state->fast_us || rate >= FAST_RATE;
    state->showing = size_uv >= rules->show_charge_uv;
    drive->flow = FLOW_CHARGE;
    drive->rate = rate * RATE_SCALE * (fast ? rules->fast_factor : rules->trickle_factor)[step];
    return fast && rules->has_cr ? FLGS2_CR : 0;
}

static inline unsigned sense_discharge(struct bq_gauge *gauge, const struct bq_rules *rules,
                                       int32_t size_uv, unsigned step, struct drive *drive)
{
    struct bq_state *state = &gauge->state;
    const unsigned level = discharge_level(gauge, rules, size_uv);
    const unsigned dr = (level < rules->top_dr ? level : rules->top_dr) << FLGS2_DR_SHIFT;

    if (chosen(drive, BQ_POINT_SHORT_DISCHARGE) == SHORT_DISCHARGE_ENDS_CHARGE)
        state->action_us = 0;
    state->showing = size_uv >= rules->show_discharge_uv;
    drive->flow = FLOW_DISCHARGE;
    drive->rate = raw_rate(gauge, size_uv) * RATE_SCALE * bqi_discharge_factor(rules, level, step);
    if (level < rules->overload_level)
        return dr;
    drive->overload = true;
    state->blind_us = rules->blind_us;
    return dr | FLGS2_OVLD;
}

static inline int32_t dead_band(const struct drive *drive, int32_t typical)
{
    return typical + (int32_t)(typical * bqi_clamp(drive->dead_band_ppm, -PPM, PPM) / PPM);
}

static inline void sense_sr(struct bq_gauge *gauge, const struct bq_rules *rules, int32_t sr_uv,
                            unsigned step, struct drive *drive)
{
    struct bq_state *state = &gauge->state;
    const int32_t out_uv =
        (int32_t)bqi_clamp((int64_t)sr_uv + gauge->trim.offset_uv,
                           bqi_least_sr_uv(chosen(drive, BQ_POINT_SR_RANGE)), SR_LIMIT_UV) *
        gauge->chip->discharge_sign;
    unsigned flags2 = 0;

    if (out_uv * state->dmf > dead_band(drive, rules->discharge_uv))
        flags2 = sense_discharge(gauge, rules, out_uv, step, drive);
    else if (-out_uv * state->dmf > dead_band(drive, rules->charge_uv))
        flags2 = sense_charge(gauge, rules, -out_uv, step, drive);
    else
        state->showing = false;
    if (state->blind_us && rules->overload_held)
        flags2 |= FLGS2_OVLD;
    state->flags2 = (uint8_t)flags2;
}

/* Returns the step. */
static inline unsigned sense_temperature(struct bq_gauge *gauge, const struct bq_rules *rules,
                                         int32_t sensed_mc, struct drive *drive)
{
    struct bq_state *state = &gauge->state;
    const int64_t temp_mc = (int64_t)sensed_mc + gauge->trim.temp_offset_mc;
    const uint32_t days = gauge->config.self_discharge_days;
    const unsigned step = bqi_temp_step(temp_mc);

    state->temp_step = (uint8_t)step;
    if (temp_mc < 0)
        state->cold = true;
    else if (temp_mc >= rules->cold_hysteresis_mc)
        state->cold = false;
    if (days)
        drive->self_slope = (uint32_t)(ONE_COUNT / QUARTER_DAYS_US) * bqi_self_weight(step) / days;
    return step;
}

/* Returns the MCV or BRM flag. */
static inline unsigned sense_battery(struct bq_gauge *gauge, const struct bq_rules *rules,
                                     int32_t sb_uv, unsigned removal, unsigned *events)
{
    struct bq_state *state = &gauge->state;
    const bool high = (int64_t)sb_uv - gauge->trim.mcv_uv > rules->mcv_uv && rules->mcv_uv;
    bool out;

    state->sb_uv = (uint32_t)bqi_clamp(sb_uv, 0, SB_SCALE_UV);
    if (!high && sb_uv >= bqi_removed_uv(removal) && !state->removed)
        return 0;
    out = rules->detects_removal &&
          (sb_uv < bqi_removed_uv(removal) || (high && rules->mcv_is_removal));
    if (out) {
        state->removed = true;
    } else if (state->removed && sb_uv >= bqi_replaced_uv(removal)) {
        state->removed = false;
        if (removal != REMOVAL_NO_RESET) {
            bqi_reset(gauge);
            *events |= BQ_EVENT_RESET;
        }
    }
    return (rules->mcv_is_removal ? out : high) ? FLGS1_MCV : 0;
}

static inline unsigned sense_edv(struct bq_gauge *gauge, const struct bq_rules *rules,
                                 int32_t sb_uv, const struct drive *drive)
{
    struct bq_state *state = &gauge->state;
    const int64_t below_uv = (int64_t)bqi_edv_uv(rules, state->vts) + gauge->trim.edv_uv - sb_uv;
    unsigned events = 0;

    if (below_uv <= 0 || state->blind_us)
        return 0;
    if (!(state->flags1 & FLGS1_EDV)) {
        state->flags1 = (uint8_t)bqi_flags_at_edv(rules, chosen(drive, BQ_POINT_BRP_CLEARS),
                                                  state->flags1, state->temp_step);
        if (chosen(drive, BQ_POINT_AFTER_EDV) == AFTER_EDV_NAC_ZEROED) {
            state->nac = 0;
            bqi_note_nac(state, 0);
        }
        events = BQ_EVENT_EDV;
    }
    if (rules->edvf_gap_uv && below_uv > rules->edvf_gap_uv && !(state->flags1 & FLGS1_EDVF)) {
        state->flags1 |= FLGS1_EDVF;
        events |= BQ_EVENT_EDVF;
    }
    return events;
}

/*
 * Doing this twice over changes nothing, which is why time can be cut anywhere. `usual` promises
 * the default choices and dead bands.
 */
static inline unsigned sense(struct bq_gauge *gauge, const struct bq_inputs *inputs, bool usual,
                             struct drive *drive)
{
    const struct bq_rules *rules = gauge->chip->rules;
    struct bq_state *state = &gauge->state;
    unsigned events = 0, flags1, step;

    *drive = (struct drive){.choices = usual ? 0 : bqi_extra(state)->choices,
                            .dead_band_ppm = usual ? 0 : gauge->trim.reserved[TRIM_DEAD_BAND_PPM]};
    flags1 = sense_battery(gauge, rules, inputs->sb_uv, chosen(drive, BQ_POINT_REMOVAL), &events);
    step = sense_temperature(gauge, rules, inputs->temp_mc, drive);
    sense_sr(gauge, rules, inputs->sr_uv, step, drive);
    if (drive->flow == FLOW_CHARGE)
        flags1 |= FLGS1_CHGS;
    state->flags1 = (uint8_t)((state->flags1 & ~(FLGS1_CHGS | FLGS1_MCV)) | flags1);
    return events | sense_edv(gauge, rules, inputs->sb_uv, drive);
}

#endif
