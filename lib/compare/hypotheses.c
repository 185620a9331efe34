/* The set of hypotheses. */
#include "lib/compare/hypotheses.h"

#include <string.h>

#define NO_CHANGE 1e-6

static int find(const struct hypotheses *hypotheses, const struct hypothesis *hypothesis)
{
    for (unsigned i = 0; i < hypotheses->count; i++)
        if (memcmp(&hypotheses->at[i].is, &hypothesis->is, sizeof(hypothesis->is)) == 0)
            return (int)i;
    return -1;
}

void hypotheses_clear(struct hypotheses *hypotheses)
{
    hypotheses->count = 0;
    hypotheses->overflowed = false;
}

void hypotheses_add(struct hypotheses *hypotheses, const struct hypothesis *hypothesis)
{
    const int index = find(hypotheses, hypothesis);

    if (index >= 0) {
        for (size_t i = 0; i < COUNTER_COUNT; i++)
            hypotheses->at[index].of[i] =
                range_hull(hypotheses->at[index].of[i], hypothesis->of[i]);
    } else if (hypotheses->count < MAX_HYPOTHESES) {
        hypotheses->at[hypotheses->count++] = *hypothesis;
    } else {
        hypotheses->overflowed = true;
    }
}

void hypotheses_add_placed(struct hypotheses *hypotheses, struct hypothesis hypothesis, double fuzz)
{
    const struct range full = hypothesis_full(&hypothesis), nac = hypothesis.of[COUNTER_NAC];
    const struct range reach = range_clamp(range_widen(nac, fuzz), 0, UINT16_MAX);
    struct range *lmd = &hypothesis.of[COUNTER_LMD];

    if (reach.low < full.high) {
        hypothesis.is.fullness = BELOW_FULL;
        hypothesis.of[COUNTER_NAC] = range_clamp(nac, 0, full.high);
        hypotheses_add(hypotheses, &hypothesis);
    }
    /* Of an LMD that is not well known, only so much can have been reached. */
    lmd->high =
        greater(lesser(lmd->high, floor((reach.high + FUZZ_COUNTS) / PAGE_COUNTS)), lmd->low);
    if (reach.high > full.low) {
        hypothesis.is.fullness = ABOVE_FULL;
        hypothesis.of[COUNTER_NAC] = range_clamp(nac, full.low, UINT16_MAX);
        hypotheses_add(hypotheses, &hypothesis);
    }
    if (reach.low <= full.high && reach.high >= full.low) {
        hypothesis.is.fullness = AT_FULL;
        hypothesis.of[COUNTER_NAC] = hypothesis_full(&hypothesis);
        hypothesis.of[COUNTER_DCR] = range_at(0);
        hypotheses_add(hypotheses, &hypothesis);
    }
}

void hypotheses_copy(struct hypotheses *to, const struct hypotheses *from)
{
    to->count = from->count;
    to->overflowed = from->overflowed;
    memcpy(to->at, from->at, from->count * sizeof(from->at[0]));
}

static bool near(double a, double b)
{
    return a == b || fabs(a - b) < NO_CHANGE;
}

bool hypotheses_same(const struct hypotheses *a, const struct hypotheses *b)
{
    if (a->count != b->count)
        return false;
    for (unsigned i = 0; i < a->count; i++) {
        const int index = find(b, &a->at[i]);

        if (index < 0)
            return false;
        for (size_t j = 0; j < COUNTER_COUNT; j++)
            if (!near(a->at[i].of[j].low, b->at[index].of[j].low) ||
                !near(a->at[i].of[j].high, b->at[index].of[j].high))
                return false;
    }
    return true;
}

bool hypotheses_any_removed(const struct hypotheses *hypotheses)
{
    for (unsigned i = 0; i < hypotheses->count; i++)
        if (hypotheses->at[i].is.removed)
            return true;
    return false;
}

struct range hypotheses_hull(const struct hypotheses *hypotheses, enum counter counter)
{
    struct range hull = RANGE_EMPTY;

    for (unsigned i = 0; i < hypotheses->count; i++)
        hull = range_hull(hull, hypotheses->at[i].of[counter]);
    return hull;
}

struct hypothesis hypothesis_after_reset(const struct bq_config *config)
{
    return (struct hypothesis){
        .is = {.flags = FLGS1_BRP | FLGS1_CI,
               .fullness = config->full_on_reset ? AT_FULL : BELOW_FULL},
        .of = {[COUNTER_NAC] = range_at(config->full_on_reset ? config->pfc : 0),
               [COUNTER_LMD] = range_at(config->pfc / PAGE_COUNTS)},
    };
}
