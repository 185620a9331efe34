/* What the gauge makes of NAC for people: CAC, SAE, the sixteenths in GG, and the LEDs. */
#include "gauge/state.h"

#define SEGMENTS_TO_FULL 5
#define LOW_PART 10 /* SEG1 blinks below this part of full */

uint16_t bqi_cac(const struct bq_gauge *gauge)
{
    const struct bq_rules *rules = gauge->chip->rules;
    const struct bq_state *state = &gauge->state;
    const struct bq_anode *anode = gauge->config.graphite ? rules->graphite : rules->coke;
    const uint32_t rate_factor = state->flags2 & FLGS2_DR ? anode->rate_factor : FACTOR_ONE;
    const uint32_t divisor = rate_factor * anode->temp_factor[state->temp_step];
    const uint32_t half =
        bqi_chosen(state, BQ_POINT_CAC_ROUNDS) == CAC_ROUNDS_NEAREST ? divisor / 2 : 0;

    return (uint16_t)(((uint32_t)state->nac * FACTOR_ONE * FACTOR_ONE + half) / divisor);
}

uint16_t bqi_sae(const struct bq_gauge *gauge)
{
    const struct bq_state *state = &gauge->state;
    const uint64_t sum_uv =
        state->sb_uv + (bqi_chosen(state, BQ_POINT_SAE_VOLTAGE) == SAE_VOLTAGE_PRESENT
                            ? state->sb_uv
                            : (uint64_t)bqi_edv_uv(gauge->chip->rules, state->vts));

    return (uint16_t)(bqi_cac(gauge) * sum_uv / 2 / SB_SCALE_UV);
}

static uint32_t full_reference(const struct bq_gauge *gauge)
{
    return gauge->config.absolute ? gauge->config.pfc : bqi_full(&gauge->state);
}

/* The usable charge, in quarters of a count. */
static uint32_t usable_quarters(const struct bq_gauge *gauge)
{
    const struct bq_state *state = &gauge->state;

    if (!full_reference(gauge))
        return 0;
    if (gauge->chip->rules->coke)
        return 4U * (bqi_cac(gauge) &
                     (bqi_chosen(state, BQ_POINT_GG_FROM) == GG_FROM_CACH ? 0xFF00U : 0xFFFFU));
    return state->nac * (state->temp_step < STEP_MINUS_20_C ? 2U : state->cold ? 3U : 4U);
}

uint8_t bqi_gg(const struct bq_gauge *gauge)
{
    const uint32_t reference = full_reference(gauge);

    return reference ? (uint8_t)bqi_clamp(4 * usable_quarters(gauge) / reference, 0, TMPGG_GG) : 0;
}

void bq_gauge_press(struct bq_gauge *gauge)
{
    gauge->state.button_us = BUTTON_US;
}

static bool display_active(const struct bq_gauge *gauge)
{
    const struct bq_state *state = &gauge->state;
    const uint8_t disp = gauge->straps.level[gauge->chip->pin_count - 1];

    if (disp == BQ_LEVEL_H || state->flags1 & FLGS1_EDVF)
        return false;
    if (disp != BQ_LEVEL_L)
        return state->showing ||
               (state->button_us && bqi_chosen(state, BQ_POINT_BUTTON_TIME) != BUTTON_WHILE_HELD);
    if (gauge->chip->rules->disp_low_stays_on)
        return state->button_us || bqi_chosen(state, BQ_POINT_DISP_HELD_LOW) != DISP_HELD_LOW_4S;
    return state->button_us && bqi_chosen(state, BQ_POINT_DISP_TIED_LOW) != DISP_TIED_LOW_DARK;
}

static enum bq_led segment(const struct bq_gauge *gauge, unsigned index)
{
    const struct bq_state *state = &gauge->state;
    const uint32_t reference = full_reference(gauge);
    const uint32_t halves =
        2 * index +
        (bqi_chosen(state, BQ_POINT_LED_LIGHTS) == LED_LIGHTS_AT_HALF && index < SEGMENTS_TO_FULL);
    const bool one_lights = bqi_chosen(state, BQ_POINT_OCTL_LIGHTS) == OCTL_LIGHTS_WITH_ONE;

    if (index >= gauge->chip->led_count)
        return BQ_LED_OFF;
    if (state->octl & OCTL_OCE)
        return (bool)(state->octl & OCTL_SEG1 << index) == one_lights ? BQ_LED_ON : BQ_LED_OFF;
    if (!display_active(gauge) || (index == SEGMENTS_TO_FULL && !gauge->config.absolute))
        return BQ_LED_OFF;
    if (index == 0 && (state->flags1 & FLGS1_EDV || (gauge->chip->rules->blinks_when_low &&
                                                     (uint32_t)state->nac * LOW_PART < reference)))
        return BQ_LED_BLINK;
    return usable_quarters(gauge) * SEGMENTS_TO_FULL > 2 * halves * reference ? BQ_LED_ON
                                                                              : BQ_LED_OFF;
}

void bq_gauge_leds(const struct bq_gauge *gauge, enum bq_led leds[BQ_MAX_LEDS])
{
    for (unsigned index = 0; index < BQ_MAX_LEDS; index++)
        leds[index] = segment(gauge, index);
}

bool bq_gauge_empty(const struct bq_gauge *gauge)
{
    return gauge->chip->has_empty_pin && gauge->state.flags1 & FLGS1_EDVF;
}
