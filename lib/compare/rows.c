#include "lib/compare/rows.h"

/* A NAC that may be anywhere in more than this share of the capacity is not being judged. */
#define WIDEST_SHARE 0.5
/* A NAC that fits draws the allowance in to this share of the capacity either side of it. */
#define ANCHOR_SHARE 0.1

struct trial {
    struct envelope *envelope;
    struct finding *finding;
    double timing_s;
};

static struct range sensed(const struct trial *trial, enum sensed what)
{
    return bounds_get(&trial->envelope->bounds, what, trial->timing_s > 0);
}

static void keep_hypotheses(struct hypotheses *hypotheses, const bool *keep)
{
    unsigned kept = 0;

    for (unsigned i = 0; i < hypotheses->count; i++)
        if (keep[i])
            hypotheses->at[kept++] = hypotheses->at[i];
    hypotheses->count = kept;
}

static bool judge_number(struct compare_row *row, struct range allowed)
{
    row->is_number = true;
    row->low = (int32_t)floor(allowed.low);
    row->high = (int32_t)ceil(allowed.high);
    if (row->dut < row->low || row->dut > row->high)
        row->verdict = COMPARE_DIVERGED;
    return row->verdict == COMPARE_MATCH;
}

/* ---- Flags and fields. In these rows `low` and `high` hold each field's least and greatest. ----
 */

static void judge_field(struct finding *finding, uint8_t mask, struct range allowed)
{
    struct compare_row *row = &finding->row;
    const int unit = mask & -mask, value = (row->dut & mask) / unit;

    if (!(mask & finding->reg->used_mask))
        return;
    row->low |= (int)allowed.low * unit;
    row->high |= (int)allowed.high * unit;
    if (!range_has(allowed, value)) {
        finding->wrong_bits |= mask;
        row->verdict = COMPARE_DIVERGED;
    } else if (allowed.low != allowed.high) {
        row->mask &= ~mask;
    }
}

/* The flags that it has, but may not show. */
static uint8_t open_flags(const struct trial *trial, const struct hypothesis *hypothesis)
{
    const bool may_hide =
        allowance_has(trial->envelope->bounds.allowance, BQ_POINT_VDQ_SETS, VDQ_SETS_BY_DISCHARGE);

    return may_hide && !hypothesis_surely_drawn(hypothesis) ? hypothesis->is.flags & FLGS1_VDQ : 0;
}

static void judge_flags1(const struct trial *trial)
{
    struct hypotheses *hypotheses = &trial->envelope->hypotheses;
    struct finding *finding = trial->finding;
    unsigned always = LATCHED_FLAGS, ever = 0, nearest = LATCHED_FLAGS;
    bool keep[MAX_HYPOTHESES];

    for (unsigned i = 0; i < hypotheses->count; i++) {
        const unsigned flags = hypotheses->at[i].is.flags,
                       open = open_flags(trial, &hypotheses->at[i]);
        const unsigned wrong = (flags ^ (unsigned)finding->row.dut) & LATCHED_FLAGS & ~open;

        always &= flags & ~open;
        ever |= flags;
        keep[i] = !wrong;
        if (__builtin_popcount(wrong) < __builtin_popcount(nearest))
            nearest = wrong;
    }
    for (unsigned bit = 1; bit <= LATCHED_FLAGS; bit <<= 1)
        if (bit & LATCHED_FLAGS)
            judge_field(finding, (uint8_t)bit, (struct range){!!(always & bit), !!(ever & bit)});
    if (!nearest) {
        keep_hypotheses(hypotheses, keep);
    } else if (!finding->wrong_bits) {
        /* Each flag is possible, but not all of them together. */
        finding->wrong_bits = (uint8_t)nearest;
        finding->row.mask |= nearest;
        finding->row.verdict = COMPARE_DIVERGED;
    }
    finding->from_history = nearest != 0;
    judge_field(finding, FLGS1_CHGS, sensed(trial, SENSED_CHGS));
    judge_field(finding, FLGS1_MCV, sensed(trial, SENSED_MCV));
}

static void judge_flags2(const struct trial *trial)
{
    judge_field(trial->finding, FLGS2_CR, sensed(trial, SENSED_CR));
    judge_field(trial->finding, FLGS2_DR, sensed(trial, SENSED_DR));
    judge_field(trial->finding, FLGS2_OVLD, sensed(trial, SENSED_OVLD));
}

/* ---- NAC, and what is worked out from it ---- */

static struct range readable_nac(const struct trial *trial, struct range nac)
{
    const double late =
        trial->timing_s > 0 ? envelope_counts_in(trial->envelope, trial->timing_s) : 0;

    nac = range_clamp(range_widen(nac, FUZZ_COUNTS + late), 0, UINT16_MAX);
    /* NACL is not judged while NACH is 0: an open point. */
    return (struct range){nac.low < PAGE_COUNTS ? 0 : floor(nac.low),
                          greater(ceil(nac.high), PAGE_COUNTS - 1)};
}

/* Of a counter whose low byte was not read, the high byte alone counts. */
static struct range as_read(const struct trial *trial, struct range counter)
{
    if (!(trial->finding->read_mask & UINT8_MAX))
        counter.low = floor(counter.low / PAGE_COUNTS) * PAGE_COUNTS;
    return counter;
}

static struct range any_nac(const struct trial *trial)
{
    return readable_nac(trial, hypotheses_hull(&trial->envelope->hypotheses, COUNTER_NAC));
}

/* Leaves out those that have only just had a valid charge, which the next reading will settle. */
static struct range settled_nac(const struct hypotheses *hypotheses)
{
    struct range hull = RANGE_EMPTY;
    unsigned fewest = UINT8_MAX;

    for (unsigned i = 0; i < hypotheses->count; i++) {
        const struct hypothesis *hypothesis = &hypotheses->at[i];

        if (hypothesis->is.charges < fewest) {
            fewest = hypothesis->is.charges;
            hull = RANGE_EMPTY;
        }
        if (hypothesis->is.charges == fewest)
            hull = range_hull(hull, hypothesis->of[COUNTER_NAC]);
    }
    return hull;
}

static void judge_nac(const struct trial *trial)
{
    struct hypotheses *hypotheses = &trial->envelope->hypotheses;
    struct compare_row *row = &trial->finding->row;
    const double capacity = greater(trial->envelope->bounds.config.pfc,
                                    hypotheses_hull(hypotheses, COUNTER_LMD).low * PAGE_COUNTS);
    const struct range anchor = range_widen(range_at(row->dut), capacity * ANCHOR_SHARE);
    struct range nearest = RANGE_EMPTY;
    double least_miss = INFINITY;
    bool keep[MAX_HYPOTHESES];

    for (unsigned i = 0; i < hypotheses->count; i++) {
        const struct range allowed =
            as_read(trial, readable_nac(trial, hypotheses->at[i].of[COUNTER_NAC]));
        const double miss = greater(allowed.low - row->dut, row->dut - allowed.high);

        keep[i] = miss <= 0;
        if (miss < least_miss) {
            least_miss = miss;
            nearest = allowed;
        }
    }
    if (row->dut < PAGE_COUNTS)
        row->mask = 0xFF00;
    if (!judge_number(row, as_read(trial, any_nac(trial))) ||
        (least_miss > 0 && !judge_number(row, nearest)))
        return;
    keep_hypotheses(hypotheses, keep);
    trial->finding->too_wide = range_width(settled_nac(hypotheses)) > capacity * WIDEST_SHARE;
    for (unsigned i = 0; i < hypotheses->count; i++)
        if (hypotheses->at[i].is.fullness != AT_FULL)
            hypotheses->at[i].of[COUNTER_NAC] =
                range_clamp(hypotheses->at[i].of[COUNTER_NAC], anchor.low, anchor.high);
}

static struct range any_cac(const struct trial *trial)
{
    const struct bounds *bounds = &trial->envelope->bounds;
    const struct bq_rules *rules = bounds->chip->rules;
    const struct bq_anode *anode = bounds->config.graphite ? rules->graphite : rules->coke;
    const struct range dr = sensed(trial, SENSED_DR), step = sensed(trial, SENSED_STEP);
    const double least =
        (dr.low ? anode->rate_factor : FACTOR_ONE) * anode->temp_factor[(size_t)step.high];
    const double most =
        (dr.high ? anode->rate_factor : FACTOR_ONE) * anode->temp_factor[(size_t)step.low];
    const double one = FACTOR_ONE * FACTOR_ONE;

    return range_times(any_nac(trial), (struct range){one / most, one / least});
}

static struct range any_gg(const struct trial *trial)
{
    const struct envelope *envelope = trial->envelope;
    const struct range step = sensed(trial, SENSED_STEP), cold = sensed(trial, SENSED_COLD);
    struct range full =
        range_times(hypotheses_hull(&envelope->hypotheses, COUNTER_LMD), range_at(PAGE_COUNTS));
    struct range usable;

    if (envelope->bounds.config.absolute)
        full = range_at(envelope->bounds.config.pfc);
    if (envelope->bounds.chip->rules->coke) {
        /* Whether GG takes CACL into account is an open point. */
        usable = any_cac(trial);
        usable.low = floor(usable.low / PAGE_COUNTS) * PAGE_COUNTS;
    } else {
        usable = range_times(any_nac(trial),
                             (struct range){step.low < STEP_MINUS_20_C ? 0.5 : 1 - cold.high / 4,
                                            step.high < STEP_MINUS_20_C ? 0.5 : 1 - cold.low / 4});
    }
    return range_clamp(
        (struct range){full.low ? floor(16 * usable.low / full.high) : 0,
                       full.high ? floor(16 * usable.high / greater(full.low, 1)) : 0},
        0, TMPGG_GG);
}

static void judge_tmpgg(const struct trial *trial)
{
    struct bounds *bounds = &trial->envelope->bounds;
    const int step = trial->finding->row.dut >> TMPGG_TMP_SHIFT;

    judge_field(trial->finding, TMPGG_TMP, sensed(trial, SENSED_STEP_EXPECTED));
    trial->finding->from_history = !trial->finding->wrong_bits;
    /* All else goes by the chip's own step, right or wrong. */
    die_note_step(&bounds->die, step, &bounds->last, trial->finding->wrong_bits != 0);
    if (step < STEP_COUNT)
        bounds->now.of[SENSED_STEP] = range_hull(bounds->now.of[SENSED_STEP], range_at(step));
    judge_field(trial->finding, TMPGG_GG, any_gg(trial));
}

/* ---- The other numbers ---- */

/* A register that shows `counter` divided by `unit`. */
static void judge_counter(const struct trial *trial, enum counter counter, double unit)
{
    struct hypotheses *hypotheses = &trial->envelope->hypotheses;
    struct compare_row *row = &trial->finding->row;
    const struct range hull = hypotheses_hull(hypotheses, counter);
    const struct range shown = {row->dut * unit, (row->dut + 1) * unit - 1};
    struct range nearest = hull;
    double least_miss = INFINITY;
    bool keep[MAX_HYPOTHESES];

    for (unsigned i = 0; i < hypotheses->count; i++) {
        const double miss = -range_width(range_overlap(hypotheses->at[i].of[counter], shown));

        keep[i] = miss <= 0;
        if (miss < least_miss) {
            least_miss = miss;
            nearest = hypotheses->at[i].of[counter];
        }
    }
    if (least_miss <= 0 || !range_has(hull, shown.low))
        nearest = hull;
    if (!judge_number(row, (struct range){floor(nearest.low / unit), floor(nearest.high / unit)}))
        return;
    keep_hypotheses(hypotheses, keep);
    for (unsigned i = 0; i < hypotheses->count; i++) {
        struct hypothesis *hypothesis = &hypotheses->at[i];

        hypothesis->of[counter] = range_overlap(hypothesis->of[counter], shown);
        if (hypothesis->is.fullness == AT_FULL && counter == COUNTER_LMD)
            hypothesis->of[COUNTER_NAC] = hypothesis_full(hypothesis);
    }
}

static void judge_setting(struct compare_row *row, struct range *setting)
{
    if (judge_number(row, *setting))
        *setting = range_at(row->dut);
}

static void judge_vsb(const struct trial *trial)
{
    /* The sheet gives no limits for VSB, so it has those of the threshold that shares its scale. */
    const struct bq_spread spread = trial->envelope->bounds.chip->rules->edv_spread;
    const struct range sb_uv =
        range_widen(sensed(trial, SENSED_SB_UV), greater(spread.below_uv, spread.above_uv));

    judge_number(&trial->finding->row, range_clamp((struct range){floor(sb_uv.low / SB_STEP_UV),
                                                                  floor(sb_uv.high / SB_STEP_UV)},
                                                   0, UINT8_MAX));
}

void rows_judge(struct envelope *envelope, struct finding *finding, double timing_s)
{
    const struct trial trial = {envelope, finding, timing_s};
    const enum bq_register_id id = finding->reg->id;
    struct compare_row *row = &finding->row;

    row->verdict = COMPARE_MATCH;
    row->low = row->high = 0;
    row->mask = finding->read_mask;
    finding->inputs = envelope->bounds.last.inputs;
    finding->temp_known = envelope->bounds.last.temp_known;
    finding->wrong_bits = 0;
    finding->from_history = id != BQ_FLGS2 && id != BQ_VSB && id != BQ_PPD && id != BQ_PPU;
    switch (id) {
    case BQ_FLGS1:
        judge_flags1(&trial);
        break;
    case BQ_FLGS2:
        judge_flags2(&trial);
        break;
    case BQ_TMPGG:
        judge_tmpgg(&trial);
        break;
    case BQ_NACH:
        judge_nac(&trial);
        break;
    case BQ_CACH:
        judge_number(row, as_read(&trial, any_cac(&trial)));
        break;
    case BQ_LMD:
        judge_counter(&trial, COUNTER_LMD, 1);
        break;
    case BQ_CPI:
        judge_counter(&trial, COUNTER_CPI, 1);
        break;
    case BQ_FULCNT:
        judge_counter(&trial, COUNTER_FULLS, FULLS_PER_FULCNT);
        break;
    case BQ_DMF:
        judge_setting(row, &envelope->bounds.dmf);
        break;
    case BQ_VTS:
        judge_setting(row, &envelope->bounds.vts);
        break;
    case BQ_VSB:
        judge_vsb(&trial);
        break;
    case BQ_BATID: /* the pack maker's own, with no default and no effect */
    case BQ_SAEH:  /* how it is worked out is an open point */
        judge_number(row, (struct range){0, id == BQ_SAEH ? UINT16_MAX : UINT8_MAX});
        row->mask = 0;
        row->verdict = COMPARE_NO_DATA;
        break;
    default:
        judge_number(row, range_at(envelope->fixed.value[id]));
    }
}
