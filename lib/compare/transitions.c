/*
 * The gauge's events, for ranges. Each stage turns a hypothesis into all that may follow from it.
 * To keep one too many costs sharpness; to lose one would condemn a healthy chip. What an event
 * makes of the flags comes from gauge/choices.h, as it does for the gauge itself.
 */
#include "lib/compare/counting.h"

/* Hypotheses that are further ahead than this in valid charges are not kept apart. */
#define MAX_CHARGES_APART 4
/* A learning tests the chip only if DCR is known to within this share of itself. */
#define TELLING_DCR_SHARE 0.5

struct pass {
    const struct allowance *allowance;
    const struct bq_config *config;
    const struct stretch *stretch;
    struct hypotheses *out;
};

typedef void stage_fn(const struct pass *pass, struct hypothesis hypothesis);

static void run_stage(struct pass pass, struct hypotheses *hypotheses, stage_fn *stage)
{
    struct hypotheses out;

    hypotheses_clear(&out);
    out.overflowed = hypotheses->overflowed;
    pass.out = &out;
    for (unsigned i = 0; i < hypotheses->count; i++)
        stage(&pass, hypotheses->at[i]);
    hypotheses_copy(hypotheses, &out);
}

/* ---- What SB does ---- */

static void add_maybe_removed(const struct pass *pass, struct hypothesis hypothesis)
{
    if (!hypothesis.is.removed && !pass->stretch->removed.low)
        hypotheses_add(pass->out, &hypothesis);
    if (hypothesis.is.removed || pass->stretch->removed.high) {
        hypothesis.is.removed = true;
        hypotheses_add(pass->out, &hypothesis);
    }
}

static void battery_stage(const struct pass *pass, struct hypothesis hypothesis)
{
    const struct range stays =
        allowance_follows(pass->allowance, BQ_POINT_REMOVAL, REMOVAL_NO_RESET);

    if (!hypothesis.is.removed || !pass->stretch->returned.low)
        add_maybe_removed(pass, hypothesis);
    if (!hypothesis.is.removed || !pass->stretch->returned.high)
        return;
    hypothesis.is.removed = false;
    if (stays.high)
        add_maybe_removed(pass, hypothesis);
    if (!stays.low)
        add_maybe_removed(pass, hypothesis_after_reset(pass->config));
}

static void add_maybe_edvf(const struct pass *pass, struct hypothesis hypothesis)
{
    if (hypothesis.is.flags & FLGS1_EDVF || !pass->stretch->edvf.low)
        hypotheses_add(pass->out, &hypothesis);
    if (pass->stretch->edvf.high) {
        hypothesis.is.flags |= FLGS1_EDVF;
        hypotheses_add(pass->out, &hypothesis);
    }
}

static void add_maybe_emptied(const struct pass *pass, struct hypothesis hypothesis)
{
    const struct range zeroes =
        allowance_follows(pass->allowance, BQ_POINT_AFTER_EDV, AFTER_EDV_NAC_ZEROED);

    if (!zeroes.low)
        add_maybe_edvf(pass, hypothesis);
    hypothesis.is.emptied = true;
    hypothesis.is.fullness = hypothesis.of[COUNTER_LMD].high ? BELOW_FULL : AT_FULL;
    hypothesis.of[COUNTER_NAC] = range_at(0);
    if (zeroes.high)
        add_maybe_edvf(pass, hypothesis);
}

static void edv_stage(const struct pass *pass, struct hypothesis hypothesis)
{
    const struct range freezing = pass->stretch->freezing;
    const unsigned flags = hypothesis.is.flags;

    if (flags & FLGS1_EDV) {
        add_maybe_edvf(pass, hypothesis);
        return;
    }
    if (!pass->stretch->edv.low)
        hypotheses_add(pass->out, &hypothesis);
    for (unsigned brp = 0; brp <= BRP_CLEARS_AT_EDV; brp++) {
        for (int cold = (int)freezing.low; cold <= (int)freezing.high; cold++) {
            hypothesis.is.flags = (uint8_t)bqi_flags_at_edv(pass->allowance->chip->rules, brp,
                                                            flags, STEP_0_C - (unsigned)cold);
            if (allowance_has(pass->allowance, BQ_POINT_BRP_CLEARS, brp))
                add_maybe_emptied(pass, hypothesis);
        }
    }
}

/* ---- A valid charge ---- */

/* Adds it with its NAC as the valid charge leaves it. */
static void add_cleared(const struct pass *pass, struct hypothesis hypothesis, bool was_empty,
                        bool learned)
{
    const struct range clears = allowance_follows(pass->allowance, BQ_POINT_NACL_CLEARS, 0);
    struct range *nac = &hypothesis.of[COUNTER_NAC];

    if (was_empty && !hypothesis.is.emptied) {
        *nac = range_at(0);
    } else if (hypothesis.is.fullness != AT_FULL) {
        if (clears.high)
            nac->low = floor(greater(nac->low - FUZZ_COUNTS, 0) / PAGE_COUNTS) * PAGE_COUNTS;
        if (clears.low)
            nac->high = floor((nac->high + FUZZ_COUNTS) / PAGE_COUNTS) * PAGE_COUNTS;
    }
    hypothesis.is.emptied = false;
    if (was_empty || learned || hypothesis.is.fullness == ABOVE_FULL)
        hypotheses_add_placed(pass->out, hypothesis, 0);
    else
        hypotheses_add(pass->out, &hypothesis);
}

static void add_maybe_learned(const struct pass *pass, struct hypothesis hypothesis)
{
    const struct bq_rules *rules = pass->allowance->chip->rules;
    const struct range dcr = range_widen(hypothesis.of[COUNTER_DCR], FUZZ_COUNTS);
    const struct range cpi = hypothesis.of[COUNTER_CPI];
    const unsigned flags = hypothesis.is.flags;
    const bool may_lack_vdq =
        !hypothesis_surely_drawn(&hypothesis) &&
        allowance_has(pass->allowance, BQ_POINT_VDQ_SETS, VDQ_SETS_BY_DISCHARGE);

    if (!bqi_may_learn(flags) || dcr.low < PAGE_COUNTS || may_lack_vdq) {
        hypothesis.is.flags =
            (uint8_t)bqi_flags_at_valid_charge(rules, flags, (unsigned)cpi.low, false);
        add_cleared(pass, hypothesis, flags & FLGS1_EDV, false);
        hypothesis.is.flags =
            (uint8_t)bqi_flags_at_valid_charge(rules, flags, (unsigned)cpi.high, false);
        add_cleared(pass, hypothesis, flags & FLGS1_EDV, false);
    }
    if (bqi_may_learn(flags) && dcr.high >= PAGE_COUNTS) {
        hypothesis.is.flags = (uint8_t)bqi_flags_at_valid_charge(rules, flags, 0, true);
        hypothesis.of[COUNTER_LMD] =
            range_clamp((struct range){floor(dcr.low / PAGE_COUNTS), floor(dcr.high / PAGE_COUNTS)},
                        1, UINT8_MAX);
        hypothesis.of[COUNTER_CPI] = range_at(0);
        hypothesis.of[COUNTER_LEARNED] =
            range_at(range_width(dcr) <= TELLING_DCR_SHARE * range_middle(dcr) + PAGE_COUNTS);
        add_cleared(pass, hypothesis, true, true);
    }
}

static void add_after_valid_charge(const struct pass *pass, struct hypothesis hypothesis)
{
    const bool maybe_top_up = pass->allowance->chip->rules->top_up_counts_once &&
                              (hypothesis.of[COUNTER_NAC].high + FUZZ_COUNTS) * 100 >
                                  hypothesis_full(&hypothesis).low * TOP_UP_PCT;

    hypothesis.is.valid = true;
    if (hypothesis.is.charges < MAX_CHARGES_APART)
        hypothesis.is.charges++;
    hypothesis.of[COUNTER_ACTION] = range_at(0);
    counter_add(&hypothesis.of[COUNTER_CPI], (struct range){!maybe_top_up, 1}, UINT8_MAX);
    add_maybe_learned(pass, hypothesis);
}

/* Counts up to the valid charge, takes it, and counts what is left of the stretch. */
static void count_across_valid_charge(const struct pass *pass, const struct hypothesis *hypothesis,
                                      struct range lacking)
{
    const struct stretch *whole = pass->stretch;
    struct stretch part = *whole;
    struct hypotheses some;

    hypotheses_clear(&some);
    part.surely_charged = false;
    part.decay.low = 0;
    part.gain = range_clamp(lacking, 0, whole->gain.high);
    counting_take(&some, pass->allowance, &part, *hypothesis);
    run_stage(*pass, &some, add_after_valid_charge);
    part.gain =
        range_clamp((struct range){whole->gain.low - lacking.high, whole->gain.high - lacking.low},
                    0, whole->gain.high);
    for (unsigned i = 0; i < some.count; i++)
        counting_take(pass->out, pass->allowance, &part, some.at[i]);
}

static void count_stage(const struct pass *pass, struct hypothesis hypothesis)
{
    const struct stretch *stretch = pass->stretch;
    struct range *action = &hypothesis.of[COUNTER_ACTION];
    const struct range valid_at =
        range_widen(range_at(VALID_CHARGE_COUNT), FUZZ_COUNTS + stretch->late_counts);
    const struct range lacking = {valid_at.low - action->high, valid_at.high - action->low};

    if (hypothesis.is.valid || !stretch->gain.high) {
        counting_take(pass->out, pass->allowance, stretch, hypothesis);
        return;
    }
    if (stretch->gain.high >= lacking.low)
        count_across_valid_charge(pass, &hypothesis, lacking);
    if (stretch->gain.low < lacking.high) {
        struct stretch short_of_it = *stretch;

        short_of_it.gain.high = lesser(stretch->gain.high, lacking.high);
        *action = range_clamp(range_add(*action, stretch->gain), -INFINITY, valid_at.high);
        counting_take(pass->out, pass->allowance, &short_of_it, hypothesis);
    }
}

/* ---- Changes of direction ---- */

static void add_maybe_drawn(const struct pass *pass, struct hypothesis hypothesis)
{
    if (!hypothesis.is.full_counted || !pass->stretch->surely_drawn)
        hypotheses_add(pass->out, &hypothesis);
    if (hypothesis.is.full_counted && (pass->stretch->loss.high || pass->stretch->surely_drawn)) {
        hypothesis.is.full_counted = false;
        hypotheses_add(pass->out, &hypothesis);
    }
}

static void action_stage(const struct pass *pass, struct hypothesis hypothesis)
{
    if (pass->stretch->ends_action.low)
        hypothesis.is.charges = 0;
    else
        add_maybe_drawn(pass, hypothesis);
    hypothesis.is.valid = false;
    hypothesis.of[COUNTER_ACTION] = range_at(0);
    add_maybe_drawn(pass, hypothesis);
}

/* NACL clears at the first count, which may be now or, at the dead band's edge, much later. */
static void turn_stage(const struct pass *pass, struct hypothesis hypothesis)
{
    struct range *nac = &hypothesis.of[COUNTER_NAC];

    if (hypothesis.is.fullness != AT_FULL)
        nac->low = greater(nac->low - (PAGE_COUNTS - 1), 0);
    if (hypothesis.is.fullness == ABOVE_FULL)
        hypotheses_add_placed(pass->out, hypothesis, 0);
    else
        hypotheses_add(pass->out, &hypothesis);
}

static void renumber_charges(struct hypotheses *hypotheses)
{
    uint8_t fewest = MAX_CHARGES_APART;

    for (unsigned i = 0; i < hypotheses->count; i++)
        if (hypotheses->at[i].is.charges < fewest)
            fewest = hypotheses->at[i].is.charges;
    for (unsigned i = 0; i < hypotheses->count; i++)
        hypotheses->at[i].is.charges -= fewest;
}

void hypotheses_take(struct hypotheses *hypotheses, const struct bounds *bounds,
                     const struct stretch *stretch)
{
    const struct pass pass = {bounds->allowance, &bounds->config, stretch, NULL};

    if (stretch->removed.high || hypotheses_any_removed(hypotheses))
        run_stage(pass, hypotheses, battery_stage);
    if (stretch->edv.high) {
        /* EDV may come before this stretch's counts, but is sure only by its end. */
        struct stretch start = *stretch;

        start.edv.low = start.edvf.low = 0;
        run_stage((struct pass){pass.allowance, pass.config, &start, NULL}, hypotheses, edv_stage);
    }
    if (stretch->ends_action.high)
        run_stage(pass, hypotheses, action_stage);
    else if (stretch->loss.high)
        run_stage(pass, hypotheses, add_maybe_drawn);
    if (stretch->turns_up &&
        allowance_has(pass.allowance, BQ_POINT_NACL_CLEARS, NACL_CLEARS_AT_START))
        run_stage(pass, hypotheses, turn_stage);
    run_stage(pass, hypotheses, count_stage);
    if (stretch->pulsed)
        run_stage(pass, hypotheses, action_stage);
    if (stretch->edv.high)
        run_stage(pass, hypotheses, edv_stage);
    renumber_charges(hypotheses);
}
