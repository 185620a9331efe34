/* Experiments on how NAC and DCR count. */
#include <math.h>
#include <stdlib.h>

#include "lib/bare/experiments.h"

#define PAGE 256
#define SMALL_LMD 8
/* One such charge is never valid, and two together always are. */
#define HALF_VALID_COUNTS 185
#define LONGEST_SELF_COUNT_S 900

/* Whether two half charges with this pause between them make a valid one; -1 if it cannot tell. */
static int survives(struct probe *probe, double pause_s)
{
    const double trial_s = pause_s + 2 * HALF_VALID_COUNTS / probe_brisk_counts_per_s(probe);

    for (int tries = 0; tries < 12 && probe_time_s(probe) + trial_s < probe->deadline_s; tries++) {
        double paused_s;

        probe_start(probe, SMALL_LMD, 0);
        probe_flow(probe, CHARGE, HALF_VALID_COUNTS);
        paused_s = probe_time_s(probe);
        if (pause_s > 0 && !probe_rest(probe))
            continue;
        probe_wait_until(probe, paused_s + pause_s);
        probe_move(probe, CHARGE, HALF_VALID_COUNTS);
        return probe_read(probe, BQ_CPI);
    }
    return -1;
}

struct observation try_charge_pause(struct probe *probe)
{
    static const double pauses_s[] = {0.5, 1.5, 2.6, 30};
    unsigned survived = 0;

    for (size_t i = 0; i < BQ_LENGTH(pauses_s); i++) {
        const int cpi = survives(probe, pauses_s[i]);

        if (cpi < 0)
            return observed(NO_CHOICE,
                            "Time ran out: the stimulus seldom came to rest at the first try.");
        if (cpi > 1)
            return observed(NO_CHOICE, "Two charges of %d counts raised CPI by %d.",
                            HALF_VALID_COUNTS, cpi);
        survived |= (unsigned)cpi << i;
    }
    if (!survived && survives(probe, 0) != 1)
        return observed(NO_CHOICE, "Even with no pause, %d counts of charge did not raise CPI.",
                        2 * HALF_VALID_COUNTS);
    return observed(survived == 0x3   ? 0
                    : survived == 0   ? PAUSE_NONE
                    : survived == 0xF ? PAUSE_UNLIMITED
                                      : NO_CHOICE,
                    "A charge went on over a pause of 0.5 s: %s; 1.5 s: %s; 2.6 s: %s; 30 s: %s.",
                    survived & 1 ? "yes" : "no", survived & 2 ? "yes" : "no",
                    survived & 4 ? "yes" : "no", survived & 8 ? "yes" : "no");
}

enum loss { LOSS_NONE, LOSS_NACL, LOSS_OTHER };

struct shortfall {
    enum loss loss;
    int nacl;
    long counts;
};

/* How far a charge of `counts` falls short, after `drawn` counts of discharge from a whole page. */
static struct shortfall charge_after(struct probe *probe, double drawn, double counts)
{
    const long within = lround(6 + 0.08 * counts);
    struct shortfall it = {.loss = LOSS_OTHER};
    int before;

    probe_start(probe, SMALL_LMD, SMALL_LMD / 2);
    probe_move(probe, DISCHARGE, drawn);
    before = probe_read_word(probe, BQ_NACH);
    it.nacl = before % PAGE;
    it.counts = before + lround(probe_move(probe, CHARGE, counts));
    it.counts -= probe_read_word(probe, BQ_NACH);
    if (it.nacl > 2 * within && labs(it.counts) <= within)
        it.loss = LOSS_NONE;
    if (it.nacl > 2 * within && labs(it.counts - it.nacl) <= within)
        it.loss = LOSS_NACL;
    return it;
}

/* Two valid charges, since a clearing at some other moment might cost one of them next to nothing.
 */
struct observation try_nacl_clears(struct probe *probe)
{
    const struct shortfall brief = charge_after(probe, 120, 40);
    const struct shortfall one = charge_after(probe, 120, PROBE_VALID_COUNTS);
    const struct shortfall other = charge_after(probe, 45, PROBE_VALID_COUNTS);
    const enum loss valid = one.loss == other.loss ? one.loss : LOSS_OTHER;
    int choice = NO_CHOICE;

    if (valid == LOSS_NACL && brief.loss != LOSS_OTHER)
        choice = brief.loss == LOSS_NACL ? NACL_CLEARS_AT_START : 0;
    if (valid == LOSS_NONE && brief.loss == LOSS_NONE)
        choice = NACL_CLEARS_NEVER;
    return observed(choice,
                    "From a NACL of %d, a brief charge fell short by %ld; from %d and %d, valid "
                    "ones did by %ld and %ld.",
                    brief.nacl, brief.counts, one.nacl, other.nacl, one.counts, other.counts);
}

struct observation try_full_needs(struct probe *probe)
{
    probe_start(probe, SMALL_LMD, SMALL_LMD);
    if (!probe_flag(probe, FLGS1_BRP))
        return observed(NO_CHOICE, "BRP was clear before any charge, so it cannot show a full.");
    probe_move(probe, CHARGE, 40);
    if (!probe_flag(probe, FLGS1_BRP))
        return observed(0, "With NAC at LMD, 40 counts of charge cleared BRP.");
    probe_move(probe, CHARGE, PROBE_VALID_COUNTS);
    if (!probe_flag(probe, FLGS1_BRP))
        return observed(FULL_NEEDS_VALID_CHARGE,
                        "With NAC at LMD, only a valid charge cleared BRP.");
    return observed(NO_CHOICE, "With NAC at LMD, not even a valid charge cleared BRP.");
}

/* Whether NAC leaves `nac` within the time that a count of self-discharge may take. */
static bool loses_a_count(struct probe *probe, int nac)
{
    const double until_s = probe_time_s(probe) + 1.05 * probe_self_count_s(probe, (unsigned)nac);

    while (!probe->failed && probe_time_s(probe) < until_s) {
        probe_wait(probe, 2);
        if (probe_read_word(probe, BQ_NACH) != nac)
            return true;
    }
    return false;
}

/* Sets `why` if a count of self-discharge takes too long to wait for. */
static bool is_too_slow(const struct probe *probe, double limit_s, struct observation *why)
{
    const double count_s = probe_self_count_s(probe, UINT8_MAX * PAGE);

    *why = isinf(count_s) ? observed(NO_CHOICE, "The straps turn self-discharge off.")
                          : observed(NO_CHOICE,
                                     "At this temperature a count of self-discharge takes up to "
                                     "%.0f minutes; warm the chip to over 20 C.",
                                     count_s / 60);
    return count_s > limit_s;
}

/* At full itself the charge would hide each count, so NAC starts above it. */
struct observation try_self_at_full(struct probe *probe)
{
    const int nac = UINT8_MAX * PAGE;
    struct observation why;

    probe_start(probe, 0x80, UINT8_MAX);
    if (is_too_slow(probe, LONGEST_SELF_COUNT_S / 3.0, &why))
        return why;
    probe_set_sr(probe, CHARGE * 1500);
    probe_wait(probe, PROBE_NOTICE_S);
    if (!probe_flag(probe, FLGS1_CHGS))
        return observed(NO_CHOICE, "1.5 mV of charge did not set CHGS.");
    if (loses_a_count(probe, nac)) {
        const int lost = nac - probe_read_word(probe, BQ_NACH);

        /* A valid charge may since have cleared NACL. */
        return observed(lost > 0 && (lost < 40 || lost == PAGE) ? SELF_AT_FULL_RUNS : NO_CHOICE,
                        "Above LMD and on charge, NAC fell by %d.", lost);
    }
    probe_rest(probe);
    if (loses_a_count(probe, nac))
        return observed(0, "Above LMD, NAC stood still on charge, and fell at rest.");
    return observed(NO_CHOICE, "Above LMD, NAC lost nothing on charge or at rest.");
}

struct observation try_vdq_sets(struct probe *probe)
{
    struct observation why;

    probe_start(probe, UINT8_MAX, UINT8_MAX);
    if (is_too_slow(probe, LONGEST_SELF_COUNT_S, &why))
        return why;
    probe_move(probe, CHARGE, PROBE_VALID_COUNTS);
    if (probe_flag(probe, FLGS1_VDQ) && probe_read_word(probe, BQ_NACH) == UINT8_MAX * PAGE)
        return observed(NO_CHOICE, "VDQ was set at full, before any count was lost.");
    if (!loses_a_count(probe, UINT8_MAX * PAGE))
        return observed(NO_CHOICE, "A full chip at rest lost no count to self-discharge.");
    if (probe_flag(probe, FLGS1_VDQ))
        return observed(0, "The first count of self-discharge set VDQ.");
    probe_move(probe, DISCHARGE, 20);
    if (probe_flag(probe, FLGS1_VDQ))
        return observed(VDQ_SETS_BY_DISCHARGE,
                        "Self-discharge left VDQ clear, and a discharge set it.");
    return observed(NO_CHOICE, "Neither self-discharge nor a discharge from full set VDQ.");
}

/* One and a half pages pass before EDV, and two more after it. */
struct observation try_after_edv(struct probe *probe)
{
    int at_edv, lmd, charged, choice = NO_CHOICE;

    probe_start_full(probe, SMALL_LMD);
    probe_move(probe, DISCHARGE, 1.45 * PAGE);
    probe_set_sb(probe, probe_empty_sb_uv(probe));
    if (!probe_flag(probe, FLGS1_EDV))
        return observed(NO_CHOICE, "A low SB did not set EDV.");
    at_edv = probe_read_word(probe, BQ_NACH);
    probe_move(probe, DISCHARGE, 2 * PAGE);
    probe_set_sb(probe, probe_healthy_sb_uv(probe));
    probe_move(probe, CHARGE, PROBE_VALID_COUNTS);
    lmd = probe_read(probe, BQ_LMD);
    charged = probe_read_word(probe, BQ_NACH);
    if (at_edv == 0 && lmd == 1)
        choice = AFTER_EDV_NAC_ZEROED;
    if (at_edv / PAGE == SMALL_LMD - 2 && charged < PAGE && (lmd == 1 || lmd == 3))
        choice = lmd == 1 ? AFTER_EDV_DCR_STOPS : 0;
    return observed(choice,
                    "EDV, some 370 counts below %d, left NAC at %d. After some 510 more, a valid "
                    "charge made LMD %d and NAC %d.",
                    SMALL_LMD * PAGE, at_edv, lmd, charged);
}

struct observation try_nac_stops(struct probe *probe)
{
    int nac;

    probe_start(probe, SMALL_LMD, 1);
    probe_move(probe, DISCHARGE, PROBE_VALID_COUNTS);
    nac = probe_read_word(probe, BQ_NACH);
    /* A chip that resets is left at 0 too. */
    if (probe_read(probe, BQ_LMD) != SMALL_LMD)
        return observed(NO_CHOICE, "The chip did not keep its LMD through the discharge.");
    return observed(nac == 0           ? 0
                    : nac == UINT8_MAX ? NAC_STOPS_AT_NACH_ZERO
                                       : NO_CHOICE,
                    "From 256, some %d counts of discharge left NAC at %d.", PROBE_VALID_COUNTS,
                    nac);
}
