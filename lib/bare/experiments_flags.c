/* Experiments on when flags change, and on SB. */
#include <math.h>

#include "lib/bare/experiments.h"

#define SOME_LMD 8
#define SMALL_UV 3000
/* Trials start at moments spread evenly over this, so that no refresh can hide in step with them.
 */
#define CYCLE_S 3.0
#define LOOK_S 0.05
#define READ_S 0.06 /* a value is at most this much older than the end of its read */
#define LONGEST_LAG_S 10

static void wait_for_phase(struct probe *probe, double origin_s, int trial, int trials)
{
    const double phase_s = origin_s + CYCLE_S * trial / trials;

    probe_wait_until(probe, phase_s + CYCLE_S * ceil((probe_time_s(probe) - phase_s) / CYCLE_S));
}

/* For how long CR shows in the next few seconds. */
static double time_cr(struct probe *probe)
{
    double last_s = probe->changed_s, shown_s = 0;

    while (!probe->failed && last_s < probe->changed_s + 1.2 + PROBE_NOTICE_S) {
        bool shown;

        probe_wait(probe, LOOK_S);
        shown = probe_read(probe, BQ_FLGS2) & FLGS2_CR;
        shown_s += shown ? probe_time_s(probe) - last_s : 0;
        last_s = probe_time_s(probe);
    }
    return shown_s;
}

/*
 * However slowly flags are refreshed, CR shows on average for as long as it is really set. The
 * chip's offset may leave little room between its dead band and a fast charge, so that is felt for.
 */
struct observation try_fast_start(struct probe *probe)
{
    enum { TRIALS = 12, MOST_MISSES = 12, NUDGE_UV = 60 };
    const struct bq_rules *rules = probe->chip->rules;
    const double fast_uv = (double)FAST_RATE / probe->config.counts_per_mvh;
    double size_uv = ((double)rules->charge_uv / rules->reset_dmf + fast_uv) / 2, total_s = 0,
           origin_s;
    int trial = 0, misses = 0;

    probe_start(probe, SOME_LMD, SOME_LMD / 2);
    origin_s = probe_time_s(probe);
    while (trial < TRIALS && !probe->failed) {
        double shown_s;
        bool fast;

        probe_set_sr(probe, DISCHARGE * SMALL_UV);
        probe_wait(probe, 0.3);
        wait_for_phase(probe, origin_s, trial, TRIALS);
        probe_set_sr(probe, CHARGE * size_uv);
        shown_s = time_cr(probe);
        fast = probe_read(probe, BQ_FLGS2) & FLGS2_CR;
        if (!fast && probe_flag(probe, FLGS1_CHGS)) {
            total_s += shown_s;
            trial++;
            continue;
        }
        if (++misses > MOST_MISSES)
            return observed(NO_CHOICE,
                            "No charge was found that sets CHGS and leaves CR clear after %.1f s.",
                            1.2 + PROBE_NOTICE_S);
        size_uv += fast ? -NUDGE_UV : NUDGE_UV;
        probe_set_sr(probe, DISCHARGE * SMALL_UV);
        probe_wait(probe, PROBE_NOTICE_S);
    }
    total_s /= TRIALS;
    return observed(total_s == 0              ? FAST_START_NONE
                    : fabs(total_s - 1) < 0.5 ? 0
                                              : NO_CHOICE,
                    "In %d trickle charges, CR was set for %.2f s on average.", TRIALS, total_s);
}

/* How long after a change CHGS was last seen not to be `wanted`. */
static double lag_of_chgs(struct probe *probe, bool wanted)
{
    double stale_s = 0;

    probe_set_sr(probe, (wanted ? CHARGE : DISCHARGE) * SMALL_UV);
    probe_wait(probe, LOOK_S);
    while (probe_flag(probe, FLGS1_CHGS) != wanted && !probe->failed && stale_s < LONGEST_LAG_S) {
        stale_s = fmax(probe_time_s(probe) - READ_S - probe->changed_s, LOOK_S);
        probe_wait(probe, LOOK_S);
    }
    return stale_s;
}

struct observation try_flag_refresh(struct probe *probe)
{
    enum { TRIALS = 24 };
    double origin_s, lag_s = 0;

    probe_start(probe, SOME_LMD, SOME_LMD / 2);
    origin_s = probe_time_s(probe);
    for (int trial = 0; trial < TRIALS && lag_s < LONGEST_LAG_S; trial++) {
        wait_for_phase(probe, origin_s, trial, TRIALS);
        lag_s = fmax(lag_s, lag_of_chgs(probe, trial % 2 == 0));
    }
    if (lag_s == 0)
        return observed(0, "In %d changes of direction, CHGS was right at the first read.", TRIALS);
    return observed(lag_s > 0.6 && lag_s < 1.2   ? REFRESH_1S
                    : lag_s > 2.5 && lag_s < 3.2 ? REFRESH_3S
                                                 : NO_CHOICE,
                    "CHGS was seen to lag a change of direction by up to %.2f s.", lag_s);
}

struct observation try_brp_clears(struct probe *probe)
{
    probe_start(probe, SOME_LMD, 1);
    if (!probe_flag(probe, FLGS1_BRP))
        return observed(NO_CHOICE, "A reset did not set BRP.");
    probe_set_sb(probe, probe_empty_sb_uv(probe));
    if (!probe_flag(probe, FLGS1_EDV))
        return observed(NO_CHOICE, "A low SB did not set EDV1.");
    if (!probe_flag(probe, FLGS1_BRP))
        return observed(BRP_CLEARS_AT_EDV, "BRP cleared as EDV1 set.");
    probe_set_sb(probe, probe_healthy_sb_uv(probe));
    probe_move(probe, CHARGE, PROBE_VALID_COUNTS);
    if (!probe_flag(probe, FLGS1_BRP))
        return observed(0, "BRP outlasted EDV1, and cleared with the next valid charge.");
    return observed(NO_CHOICE, "BRP outlasted both EDV1 and the next valid charge.");
}

static bool resets(struct probe *probe, double out_uv, double back_uv)
{
    probe_start(probe, SOME_LMD, 1);
    probe_set_sb(probe, out_uv);
    probe_set_sb(probe, back_uv);
    return probe_read(probe, BQ_LMD) != SOME_LMD;
}

struct observation try_removal(struct probe *probe)
{
    enum { BELOW_UV = 40000, BETWEEN_UV = 175000, ABOVE_UV = 330000 };
    const bool across = resets(probe, BELOW_UV, ABOVE_UV);
    const bool low = resets(probe, BELOW_UV, BETWEEN_UV);
    const bool high = resets(probe, BETWEEN_UV, ABOVE_UV);
    const bool wide = resets(probe, across ? ABOVE_UV : BELOW_UV, probe_healthy_sb_uv(probe));
    int choice = NO_CHOICE;

    if (!wide && across && !(low && high))
        choice = low ? REMOVAL_100MV : high ? REMOVAL_250MV : 0;
    if (!wide && !across && !low && !high)
        choice = REMOVAL_NO_RESET;
    return observed(choice,
                    "SB reset the chip going from 0.04 to 0.33 V: %s; from 0.04 to 0.175 V: %s; "
                    "from 0.175 to 0.33 V: %s; from %s V to a cell's: %s.",
                    across ? "yes" : "no", low ? "yes" : "no", high ? "yes" : "no",
                    across ? "0.33" : "0.04", wide ? "yes" : "no");
}
