/* What charge, discharge and self-discharge make of one hypothesis. */
#include "lib/compare/counting.h"

/* Discharge and self-discharge may each hold just under a count before NAC shows it. */
#define HIDDEN_DRAIN 2.0

/* The self-discharge of a NAC anywhere in `nac`, as the stretch moves it. */
static struct range self_discharge(const struct stretch *stretch, struct range nac)
{
    if (nac.high < PAGE_COUNTS && stretch->loss.low >= PAGE_COUNTS)
        return range_at(0);
    return (struct range){stretch->decay.low * greater(nac.low - stretch->loss.high, 0) *
                              (1 - stretch->decay.high),
                          stretch->decay.high * (nac.high + stretch->gain.high)};
}

static struct range move_nac(const struct stretch *stretch, struct range nac)
{
    const double low =
        nac.low - stretch->loss.high - self_discharge(stretch, range_at(nac.low)).high;
    const double high =
        nac.high - stretch->loss.low - self_discharge(stretch, range_at(nac.high)).low;

    /* NACL may stop once NACH is 0: an open point. */
    return (struct range){greater(low + stretch->gain.low, 0),
                          greater(high, lesser(nac.high, PAGE_COUNTS - 1)) + stretch->gain.high};
}

static void add_with_self_limit(struct hypotheses *out, const struct stretch *stretch,
                                struct hypothesis hypothesis)
{
    const struct range self = hypothesis.of[COUNTER_SELF];

    if (hypothesis.is.flags & FLGS1_VDQ && self.low - FUZZ_COUNTS < SELF_COUNT_LIMIT) {
        hypotheses_add(out, &hypothesis);
        if (!stretch->decay.high || self.high + FUZZ_COUNTS < SELF_COUNT_LIMIT)
            return;
    }
    /* Without VDQ these two no longer matter. */
    hypothesis.is.flags &= ~FLGS1_VDQ;
    hypothesis.of[COUNTER_DCR] = hypothesis.of[COUNTER_SELF] = range_at(0);
    hypotheses_add(out, &hypothesis);
}

static void add_below_full(struct hypotheses *out, const struct stretch *stretch,
                           struct hypothesis hypothesis)
{
    struct range *nac = &hypothesis.of[COUNTER_NAC];
    const double full = hypothesis_full(&hypothesis).high;

    if (nac->low - FUZZ_COUNTS >= full || !full)
        return;
    hypothesis.is.fullness = BELOW_FULL;
    nac->high = greater(lesser(nac->high, full), nac->low);
    add_with_self_limit(out, stretch, hypothesis);
}

static void add_at_full(struct hypotheses *out, struct hypothesis hypothesis, double drained)
{
    hypothesis.is.fullness = AT_FULL;
    hypothesis.of[COUNTER_NAC] = hypothesis_full(&hypothesis);
    hypothesis.of[COUNTER_DCR] = range_at(drained);
    hypothesis.of[COUNTER_SELF] = range_at(0);
    hypotheses_add(out, &hypothesis);
}

/* A charge count leaves NAC at full. */
static void add_filled(struct hypotheses *out, const struct allowance *allowance,
                       struct hypothesis hypothesis)
{
    if (!hypothesis.is.valid &&
        allowance_has(allowance, BQ_POINT_FULL_NEEDS, FULL_NEEDS_VALID_CHARGE))
        add_at_full(out, hypothesis, 0);
    hypothesis.is.flags &= ~FLGS1_BRP;
    if (!hypothesis.is.full_counted)
        counter_add(&hypothesis.of[COUNTER_FULLS], range_at(1), UINT8_MAX * FULLS_PER_FULCNT);
    hypothesis.is.full_counted = true;
    hypothesis.of[COUNTER_GUESSED] = range_at(0);
    add_at_full(out, hypothesis, 0);
}

/* NAC has gone down through full, by `lost` counts. */
static void add_left_full(struct hypotheses *out, const struct stretch *stretch,
                          struct hypothesis hypothesis, struct range lost, struct range self)
{
    const struct range full = hypothesis_full(&hypothesis);

    hypothesis.is.flags |= FLGS1_VDQ;
    hypothesis.of[COUNTER_NAC] =
        range_clamp((struct range){full.low - lost.high, full.high - lost.low}, 0, UINT16_MAX);
    hypothesis.of[COUNTER_NAC].high =
        greater(hypothesis.of[COUNTER_NAC].high, lesser(full.high, PAGE_COUNTS - 1));
    hypothesis.of[COUNTER_DCR] =
        (struct range){hypothesis.is.flags & FLGS1_EDV ? 0 : lost.low, lost.high};
    hypothesis.of[COUNTER_SELF] = self;
    hypothesis.of[COUNTER_GUESSED] = range_at(0);
    add_below_full(out, stretch, hypothesis);
}

static void count_below_full(struct hypotheses *out, const struct allowance *allowance,
                             const struct stretch *stretch, struct hypothesis hypothesis)
{
    const struct range self = self_discharge(stretch, hypothesis.of[COUNTER_NAC]);
    const struct range nac = move_nac(stretch, hypothesis.of[COUNTER_NAC]);
    const double pages = floor((nac.high + FUZZ_COUNTS) / PAGE_COUNTS);
    struct range lost = range_add(stretch->loss, self);

    if (hypothesis.is.flags & FLGS1_EDV && allowance_has_other(allowance, BQ_POINT_AFTER_EDV, 0))
        lost.low = 0;
    hypothesis.of[COUNTER_NAC] = nac;
    counter_add(&hypothesis.of[COUNTER_DCR], lost, UINT16_MAX);
    counter_add(&hypothesis.of[COUNTER_SELF], self, 2 * SELF_COUNT_LIMIT);
    add_below_full(out, stretch, hypothesis);
    if (stretch->gain.high && pages >= hypothesis.of[COUNTER_LMD].low) {
        hypothesis.of[COUNTER_LMD].high = lesser(hypothesis.of[COUNTER_LMD].high, pages);
        add_filled(out, allowance, hypothesis);
    }
}

static void count_at_full(struct hypotheses *out, const struct allowance *allowance,
                          const struct stretch *stretch, struct hypothesis hypothesis)
{
    struct range self = self_discharge(stretch, hypothesis_full(&hypothesis)), lost;

    if (stretch->gain.high) {
        /* That a charge stops self-discharge here is an open point. */
        self.low = hypothesis.of[COUNTER_DCR].low = 0;
        add_filled(out, allowance, hypothesis);
    }
    lost = range_add(range_add(stretch->loss, self), range_at(hypothesis.of[COUNTER_DCR].low));
    if (self.high && stretch->gain.low > self.high) {
        /* A count that it does take is put straight back, and leaves only VDQ behind. */
        struct hypothesis dipped = hypothesis;

        dipped.is.flags |= FLGS1_VDQ;
        add_filled(out, allowance, dipped);
    } else if (stretch->loss.high || self.high) {
        add_left_full(out, stretch, hypothesis, lost, self);
    }
    if (!stretch->surely_charged && (lost.low < HIDDEN_DRAIN || !hypothesis.of[COUNTER_LMD].low))
        add_at_full(out, hypothesis, lesser(lost.low, HIDDEN_DRAIN));
}

static void count_above_full(struct hypotheses *out, const struct stretch *stretch,
                             struct hypothesis hypothesis)
{
    const struct range full = hypothesis_full(&hypothesis);
    struct stretch draining = *stretch;
    struct range nac, self;

    draining.gain = range_at(0);
    if (stretch->gain.high)
        draining.decay.low = 0;
    self = self_discharge(&draining, hypothesis.of[COUNTER_NAC]);
    nac = move_nac(&draining, hypothesis.of[COUNTER_NAC]);
    if (nac.low - FUZZ_COUNTS <= full.high) {
        const struct range lost = {greater(full.low - nac.high, 0),
                                   greater(full.high - nac.low, 0)};

        if (lost.low <= FUZZ_COUNTS)
            add_at_full(out, hypothesis, 0);
        add_left_full(out, stretch, hypothesis, lost, (struct range){0, self.high});
    }
    if (nac.high + FUZZ_COUNTS > full.low) {
        hypothesis.of[COUNTER_NAC] = range_clamp(nac, full.low - FUZZ_COUNTS, UINT16_MAX);
        counter_add(&hypothesis.of[COUNTER_DCR], (struct range){0, stretch->loss.high + self.high},
                    UINT16_MAX);
        counter_add(&hypothesis.of[COUNTER_SELF], self, 2 * SELF_COUNT_LIMIT);
        add_with_self_limit(out, stretch, hypothesis);
    }
}

void counting_take(struct hypotheses *out, const struct allowance *allowance,
                   const struct stretch *stretch, struct hypothesis hypothesis)
{
    if (hypothesis.is.fullness == BELOW_FULL)
        count_below_full(out, allowance, stretch, hypothesis);
    else if (hypothesis.is.fullness == AT_FULL)
        count_at_full(out, allowance, stretch, hypothesis);
    else
        count_above_full(out, stretch, hypothesis);
}
