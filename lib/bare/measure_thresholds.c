/* Thresholds, by halving. Only what the ADC measured narrows the answer. */
#include <math.h>

#include "lib/bare/measure.h"

#define MOST_TRIES 16
#define LONGEST_SEARCH_S 300
#define SMALL_LMD 8
#define LOWEST_SB_UV 400000 /* still no battery's removal */
#define HIGHEST_SB_UV 2390000
#define SLOWEST_COUNT_S 35

/* Applies `*uv`, puts what was measured in its place, and says whether that is above the threshold.
 */
typedef bool trial(struct probe *probe, enum measured which, double *uv);

static bool charge_shows(struct probe *probe, enum measured which, double *uv)
{
    (void)which;
    probe_set_sr(probe, CHARGE * *uv);
    *uv = CHARGE * probe_wait_mean_uv(probe, PROBE_NOTICE_S);
    return probe_flag(probe, FLGS1_CHGS);
}

/* The longest that a count takes, once a healthy chip counts discharge at all. */
static double slowest_count_s(const struct probe *probe)
{
    const struct bq_rules *rules = probe->chip->rules;

    return 1.15 * rules->reset_dmf / rules->discharge_uv / probe_counts_per_uvs(probe, DISCHARGE);
}

/* No flag shows a discharge, so this waits for a count. */
static bool discharge_counts(struct probe *probe, enum measured which, double *uv)
{
    enum { LOOKS = 4 };
    double sum_uv = 0;
    bool counted = false;
    int nac, looks = 0;

    (void)which;
    probe_set_sr(probe, DISCHARGE * *uv);
    nac = probe_read_word(probe, BQ_NACH);
    for (; looks < LOOKS && !counted; looks++) {
        sum_uv += probe_wait_mean_uv(probe, slowest_count_s(probe) / LOOKS);
        counted = probe_read_word(probe, BQ_NACH) < nac;
    }
    *uv = sum_uv / looks;
    return counted;
}

static bool band_shows(struct probe *probe, enum measured which, double *uv)
{
    const struct bq_rules *rules = probe->chip->rules;
    const int level = (int)which - MEASURED_BAND + 1;
    int flags2;

    probe_set_sr(probe, DISCHARGE * *uv);
    *uv = probe_wait_mean_uv(probe,
                             PROBE_NOTICE_S + (level > rules->top_dr ? rules->blind_us / 1e6 : 0));
    flags2 = probe_read(probe, BQ_FLGS2);
    return level > rules->top_dr ? flags2 & FLGS2_OVLD
                                 : (flags2 & FLGS2_DR) >> FLGS2_DR_SHIFT >= level;
}

static bool not_empty(struct probe *probe, enum measured which, double *uv)
{
    const unsigned flag = which == MEASURED_EDV ? FLGS1_EDV : FLGS1_EDVF;

    if (probe_flag(probe, flag))
        probe_start(probe, SMALL_LMD, 2);
    /* Set once only, since the flag would latch on a try that was not the one measured. */
    probe->asked_sb_uv = *uv;
    probe_set_sr(probe, 0);
    probe_wait(probe, PROBE_NOTICE_S);
    *uv = probe_look(probe).sb_uv;
    return !probe_flag(probe, flag);
}

static bool mcv_shows(struct probe *probe, enum measured which, double *uv)
{
    (void)which;
    probe_set_sb(probe, *uv);
    /* A chip may look at SB slowly, and then refresh the flag slowly too. */
    probe_wait(probe, PROBE_NOTICE_S);
    *uv = probe_look(probe).sb_uv;
    return probe_flag(probe, FLGS1_MCV);
}

/* Leaves an end infinite if the threshold lies beyond `from` or `to`. */
static void search(struct probe *probe, trial *is_above, enum measured which, double from,
                   double to, struct measurement *it)
{
    const double fine = (it->max - it->min) / 10, until_s = probe_time_s(probe) + LONGEST_SEARCH_S;

    for (int tries = 0; tries < MOST_TRIES && it->high - it->low > fine && !probe->failed;
         tries++) {
        const double low = fmax(it->low, from), high = fmin(it->high, to);
        const bool at_end = high - low <= fine;
        double uv = !at_end ? (low + high) / 2 : isinf(it->low) ? from : to;

        if (is_above(probe, which, &uv))
            it->high = fmin(it->high, uv);
        else
            it->low = fmax(it->low, uv);
        if (measure_is_known(it) ? probe_time_s(probe) > until_s : at_end)
            break;
    }
    /* Noise can cross them over. */
    if (it->low > it->high) {
        const double low = it->high;

        it->high = it->low;
        it->low = low;
    }
    it->why_not = measure_is_known(it) ? NULL : "It lies beyond what the stimulus was set to.";
}

/* A count of self-discharge passes for one of discharge, and would leave the answer too low. */
static void search_discharge(struct probe *probe, enum measured which, double from, double to,
                             struct measurement *it)
{
    double uv;

    search(probe, discharge_counts, which, from, to, it);
    if (isinf(it->high))
        return;
    uv = it->high + (it->max - it->min) / 10;
    if (discharge_counts(probe, which, &uv) || uv <= it->high)
        return;
    it->low = uv;
    it->high = INFINITY;
    search(probe, discharge_counts, which, from, to, it);
}

void measure_threshold(struct probe *probe, enum measured which, struct measurement *it)
{
    const double margin = (it->max - it->min) / 2, from = it->min - margin, to = it->max + margin;
    const bool is_band = which >= MEASURED_BAND && which < MEASURED_EDV;

    if (which == MEASURED_DISCHARGE_DEAD_BAND && slowest_count_s(probe) > SLOWEST_COUNT_S) {
        it->why_not =
            "With these straps, so small a discharge counts too slowly; try PROG3=L PROG4=Z.";
        return;
    }
    if (is_band)
        probe_start(probe, measure_band_lmd(probe), 0);
    else
        probe_start(probe, SMALL_LMD, 2);
    if (is_band)
        search(probe, band_shows, which,
               fmin(fmax(from, it->min / 2), probe_most_uv(probe, DISCHARGE)),
               fmin(to, probe_most_uv(probe, DISCHARGE)), it);
    else if (which == MEASURED_CHARGE_DEAD_BAND)
        search(probe, charge_shows, which, from, to, it);
    else if (which == MEASURED_DISCHARGE_DEAD_BAND)
        search_discharge(probe, which, from, to, it);
    else if (which == MEASURED_MCV)
        search(probe, mcv_shows, which, from, fmin(to, HIGHEST_SB_UV), it);
    else if (which == MEASURED_EDV)
        search(probe, not_empty, which, LOWEST_SB_UV, probe_healthy_sb_uv(probe), it);
    else
        search(probe, not_empty, which, from, to, it);
}
