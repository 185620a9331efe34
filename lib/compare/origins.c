/* Where hypotheses come from: a start, and writes. */
#include "lib/compare/hypotheses.h"

/* The chip's NAC, `slop` either way, though counting never takes it past full. */
static struct range loosen(const struct hypothesis *hypothesis, double slop)
{
    const struct range nac = hypothesis->of[COUNTER_NAC];

    return range_clamp(range_widen(nac, slop), 0,
                       greater(nac.high, hypothesis_full(hypothesis).high));
}

/* True, with the hypothesis moved on, if a loosened NAC means that the chip may just have left
 * full. */
static bool leave_full(struct hypothesis *hypothesis)
{
    struct range *nac = &hypothesis->of[COUNTER_NAC];
    const double last_below = hypothesis_full(hypothesis).high - 1;

    if (nac->low > last_below || nac->high <= last_below)
        return false;
    hypothesis->is.flags |= FLGS1_VDQ;
    hypothesis->of[COUNTER_DCR] = (struct range){0, last_below + 1 - nac->low};
    nac->high = last_below;
    return true;
}

/* Adds the hypothesis with each value of the things that DQ does not show. */
static void add_with_hidden_state(struct hypotheses *hypotheses, const struct allowance *allowance,
                                  struct hypothesis hypothesis)
{
    const double fulls =
        floor(hypothesis.of[COUNTER_FULLS].low / FULLS_PER_FULCNT) * FULLS_PER_FULCNT;
    const unsigned flags = hypothesis.is.flags;
    const bool may_be_emptied = flags & FLGS1_EDV &&
                                hypothesis.of[COUNTER_NAC].low < 2 * PAGE_COUNTS &&
                                allowance_has(allowance, BQ_POINT_AFTER_EDV, AFTER_EDV_NAC_ZEROED);
    /* Where self-discharge alone does not show VDQ, the first discharge may yet. */
    const bool may_hide_vdq =
        allowance_has(allowance, BQ_POINT_VDQ_SETS, VDQ_SETS_BY_DISCHARGE) &&
        hypothesis.of[COUNTER_NAC].high + SELF_COUNT_LIMIT >= hypothesis_full(&hypothesis).low;

    hypothesis.of[COUNTER_DCR] = (struct range){0, UINT16_MAX};
    hypothesis.of[COUNTER_SELF] = (struct range){0, SELF_COUNT_LIMIT};
    hypothesis.of[COUNTER_ACTION] = (struct range){0, VALID_CHARGE_COUNT};
    hypothesis.of[COUNTER_FULLS] = (struct range){fulls, fulls + FULLS_PER_FULCNT - 1};
    hypothesis.of[COUNTER_GUESSED] = range_at(1);
    for (unsigned choice = 0; choice < 16; choice++) {
        hypothesis.is.valid = choice & 1;
        hypothesis.is.full_counted = choice & 2;
        hypothesis.is.emptied = choice & 4 && may_be_emptied;
        hypothesis.is.flags = (uint8_t)(choice & 8 && may_hide_vdq ? flags | FLGS1_VDQ : flags);
        hypotheses_add_placed(hypotheses, hypothesis, 0);
    }
}

void hypotheses_start(struct hypotheses *hypotheses, const struct allowance *allowance,
                      const struct bq_gauge *emu, bool same_state, double slop)
{
    const struct bq_state *state = &emu->state;
    const double action = state->action_us ? state->action_count : 0;
    struct hypothesis hypothesis = {
        .is = {.flags = state->flags1 & LATCHED_FLAGS,
               .valid = action == VALID_CHARGE_COUNT,
               .removed = state->removed,
               .full_counted = state->full_counted},
        .of = {[COUNTER_NAC] = range_at(state->nac),
               [COUNTER_DCR] = {greater(state->dcr - slop, 0), state->dcr + slop},
               [COUNTER_SELF] = range_at(state->self_count),
               [COUNTER_ACTION] = {action - slop, action + slop},
               [COUNTER_LMD] = range_at(state->lmd),
               [COUNTER_CPI] = range_at(state->cpi),
               [COUNTER_FULLS] = range_at(state->fulls)},
    };

    hypothesis.of[COUNTER_NAC] = loosen(&hypothesis, slop);
    hypotheses_clear(hypotheses);
    do {
        if (same_state)
            hypotheses_add_placed(hypotheses, hypothesis, 0);
        else
            add_with_hidden_state(hypotheses, allowance, hypothesis);
    } while (leave_full(&hypothesis));
}

static void forget_numbers(struct hypothesis *hypothesis, uint32_t absent, double slop)
{
    struct range *of = hypothesis->of;

    if (absent >> BQ_LMD & 1) {
        of[COUNTER_LMD] = (struct range){1, UINT8_MAX};
        /* The start held NAC under an LMD that was not the chip's. */
        of[COUNTER_NAC].high = lesser(of[COUNTER_NAC].high + slop, UINT16_MAX);
    }
    if (absent >> BQ_CPI & 1)
        of[COUNTER_CPI] = (struct range){0, UINT8_MAX};
    if (absent >> BQ_NACH & 1)
        of[COUNTER_NAC] = (struct range){0, UINT16_MAX};
    else if (absent >> BQ_NACL & 1)
        of[COUNTER_NAC] = range_clamp(range_widen(of[COUNTER_NAC], PAGE_COUNTS), 0, UINT16_MAX);
}

void hypotheses_forget(struct hypotheses *hypotheses, uint32_t absent, double slop)
{
    /* Of the flags, only these bear on a number. */
    static const uint8_t flags[] = {0, FLGS1_VDQ, FLGS1_EDV, FLGS1_VDQ | FLGS1_EDV};
    const bool flags_absent = absent >> BQ_FLGS1 & 1;
    struct hypotheses out;

    hypotheses_clear(&out);
    for (unsigned i = 0; i < hypotheses->count; i++) {
        struct hypothesis hypothesis = hypotheses->at[i];

        forget_numbers(&hypothesis, absent, slop);
        hypothesis.of[COUNTER_DCR] = (struct range){0, UINT16_MAX};
        for (unsigned choice = 0; choice < (flags_absent ? 8 : 2); choice++) {
            if (flags_absent) {
                hypothesis.is.flags = flags[choice / 2];
                hypothesis.is.emptied = choice & 1 && hypothesis.is.flags & FLGS1_EDV &&
                                        hypothesis.of[COUNTER_NAC].low < 2 * PAGE_COUNTS;
            } else if (choice && absent & (1U << BQ_LMD | 1U << BQ_NACH)) {
                hypothesis.is.flags |= FLGS1_VDQ;
            }
            hypotheses_add_placed(&out, hypothesis, 0);
        }
    }
    hypotheses_copy(hypotheses, &out);
}

void hypotheses_doubt_removal(struct hypotheses *hypotheses)
{
    for (unsigned i = 0, count = hypotheses->count; i < count; i++) {
        struct hypothesis other = hypotheses->at[i];

        other.is.removed = !other.is.removed;
        hypotheses_add(hypotheses, &other);
    }
}

static void write_nach(struct hypotheses *out, const struct allowance *allowance,
                       struct hypothesis hypothesis, uint8_t value, double slop)
{
    const double fuzz = slop + (hypothesis.is.fullness == AT_FULL ? 0 : FUZZ_COUNTS);
    const struct range nac =
        range_clamp(range_widen(hypothesis.of[COUNTER_NAC], fuzz), 0, UINT16_MAX);
    const double page = floor(nac.low / PAGE_COUNTS) * PAGE_COUNTS;
    struct range nacl = range_add(nac, range_at(-page));

    if (nacl.high >= PAGE_COUNTS)
        nacl = (struct range){0, PAGE_COUNTS - 1};
    hypothesis.of[COUNTER_NAC] = range_add(nacl, range_at(value * PAGE_COUNTS));
    hypothesis.of[COUNTER_NAC] = loosen(&hypothesis, slop);
    if (allowance_has(allowance, BQ_POINT_NACH_WRITE, NACH_WRITE_KEEPS_VDQ))
        hypotheses_add_placed(out, hypothesis, 0);
    hypothesis.is.flags &= ~FLGS1_VDQ;
    if (allowance_has_other(allowance, BQ_POINT_NACH_WRITE, NACH_WRITE_KEEPS_VDQ))
        hypotheses_add_placed(out, hypothesis, 0);
}

/* Returns whether it is reset, as a flag. */
static struct range write_rst(struct hypotheses *out, const struct bounds *bounds,
                              const struct hypothesis *before, double slop)
{
    const struct allowance *allowance = bounds->allowance;
    const struct bq_rules *rules = bounds->chip->rules;
    const struct range unguarded =
        allowance_follows(allowance, BQ_POINT_RST_NEEDS, RST_NEEDS_NOTHING);
    const struct range lmd = before->of[COUNTER_LMD];
    const struct range resets = {bqi_rst_resets(rules, unguarded.low != 0, (uint8_t)lmd.high),
                                 bqi_rst_resets(rules, unguarded.high != 0, (uint8_t)lmd.low)};
    struct hypothesis after = hypothesis_after_reset(&bounds->config);

    if (!resets.low)
        hypotheses_add(out, before);
    if (!resets.high)
        return resets;
    after.is.removed = before->is.removed;
    after.of[COUNTER_NAC] = loosen(&after, slop);
    after.of[COUNTER_ACTION] = range_widen(range_at(0), slop);
    if (allowance_has(allowance, BQ_POINT_RST_EXTRAS, RST_EXTRAS_KEPT))
        after.of[COUNTER_FULLS].high = before->of[COUNTER_FULLS].high;
    do
        hypotheses_add_placed(out, after, 0);
    while (leave_full(&after));
    return resets;
}

struct range hypotheses_write(struct hypotheses *hypotheses, const struct bounds *bounds,
                              enum bq_register_id id, uint8_t value, double slop)
{
    struct range was_reset = id == BQ_RST && value == RST_RESET ? RANGE_EMPTY : range_at(0);
    struct hypotheses out;

    hypotheses_clear(&out);
    out.overflowed = hypotheses->overflowed;
    for (unsigned i = 0; i < hypotheses->count; i++) {
        struct hypothesis hypothesis = hypotheses->at[i];

        if (id == BQ_NACH) {
            write_nach(&out, bounds->allowance, hypothesis, value, slop);
        } else if (id == BQ_LMD) {
            hypothesis.of[COUNTER_LMD] = range_at(value);
            hypotheses_add_placed(&out, hypothesis,
                                  hypothesis.is.fullness == AT_FULL ? 0 : FUZZ_COUNTS);
        } else if (value == RST_RESET) {
            was_reset = range_hull(was_reset, write_rst(&out, bounds, &hypothesis, slop));
        } else {
            hypotheses_add(&out, &hypothesis);
        }
    }
    hypotheses_copy(hypotheses, &out);
    return was_reset;
}
