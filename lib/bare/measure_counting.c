/* Gain and offset: from a large discharge, a small one, and a large charge. */
#include <math.h>

#include "lib/bare/measure.h"

#define START_NACH 0x20
#define SMALL_UV 1200
#define SLOWEST_COUNT_S 12
#define LOOK_S 0.05
/* The small discharge lasts this long for each uV, which times its offset to about 10 uV. */
#define SMALL_S_PER_UV 0.025

/* Both are positive in the direction that was asked for. */
struct pace {
    double size_uv, counts_per_s;
    double doubt_per_s;
};

static void conclude(struct measurement *measurement, double value, double doubt)
{
    measurement->low = value - doubt;
    measurement->high = value + doubt;
    measurement->why_not = NULL;
}

/* As large as stays in every healthy chip's lowest band, where that has its own factor. */
static double large_uv(const struct probe *probe, const struct measurement *first_band,
                       enum direction direction)
{
    const struct bq_rules *rules = probe->chip->rules;
    const double most_uv =
        fmin(probe_most_uv(probe, direction), 60 / probe_counts_per_uvs(probe, direction));

    if (direction == DISCHARGE &&
        (rules->discharge_factor[1] != FACTOR_ONE || rules->cold_discharge))
        return fmin(most_uv, 0.9 * first_band->min);
    return most_uv;
}

/* From rest to rest, so that neither the reads' timing nor the stimulus's matters. */
static struct pace large_pace(struct probe *probe, enum direction direction, double size_uv)
{
    const double per_s = size_uv * probe_counts_per_uvs(probe, direction);
    const double seconds = fmin(fmax(60 * per_s, 250), 1000) / per_s;
    double from_uvs, mean_uv, on_s;
    int nac, tries = 0;

    /* With NACL at 0, clearing it costs a charge one count at most. */
    do {
        probe_start(probe, UINT8_MAX, START_NACH);
        nac = probe_read_word(probe, BQ_NACH);
    } while (nac & UINT8_MAX && ++tries < 3);
    from_uvs = probe_look(probe).sr_uvs;
    probe_set_sr(probe, direction * size_uv);
    mean_uv = probe_wait_mean_uv(probe, seconds);
    probe_rest(probe);
    on_s = (probe_look(probe).sr_uvs - from_uvs) / mean_uv;
    return (struct pace){direction * mean_uv,
                         direction * (nac - probe_read_word(probe, BQ_NACH)) / on_s,
                         (direction == CHARGE ? 2 + (nac & UINT8_MAX) : 1) / on_s};
}

struct edge {
    struct probe_look look; /* just after it */
    double time_s, doubt_s;
    int nacl;
};

/* The moment of the next count. */
static bool find_edge(struct probe *probe, double patience_s, struct edge *edge)
{
    const int nacl = probe_read(probe, BQ_NACL);
    const double began_s = probe_time_s(probe);
    double last_s = began_s;

    while (last_s < began_s + patience_s && !probe->failed) {
        probe_wait(probe, LOOK_S);
        edge->nacl = probe_read(probe, BQ_NACL);
        edge->look = probe_look(probe);
        edge->time_s = (last_s + edge->look.time_s) / 2;
        edge->doubt_s = (edge->look.time_s - last_s) / 2 + LOOK_S;
        if (edge->nacl != nacl)
            return true;
        last_s = edge->look.time_s;
    }
    return false;
}

/* From one count to another, since there are few. False if the chip does not count. */
static bool small_pace(struct probe *probe, struct pace *pace)
{
    const double per_uvs = probe_counts_per_uvs(probe, DISCHARGE);
    const double size_uv = fmax(SMALL_UV, 1 / per_uvs / SLOWEST_COUNT_S);
    const double patience_s = 1 + 2.5 / per_uvs / size_uv;
    struct edge from, to;
    int roughly, counts;
    double seconds;

    probe_start(probe, UINT8_MAX, START_NACH / 4);
    probe_set_sr(probe, DISCHARGE * size_uv);
    if (!find_edge(probe, patience_s, &from))
        return false;
    roughly = probe_read_word(probe, BQ_NACH);
    probe_wait(probe, SMALL_S_PER_UV * size_uv);
    if (!find_edge(probe, patience_s, &to))
        return false;
    roughly -= probe_read_word(probe, BQ_NACH);
    counts = from.nacl - to.nacl;
    counts += 256 * (int)lround((roughly - counts) / 256.0);
    seconds = to.time_s - from.time_s;
    *pace =
        (struct pace){(to.look.sr_uvs - from.look.sr_uvs) / (to.look.time_s - from.look.time_s),
                      counts / seconds, counts / seconds * (from.doubt_s + to.doubt_s) / seconds};
    return counts > 0;
}

/* `offset_uv` adds to this direction. */
static void conclude_gain(const struct probe *probe, enum direction direction, struct pace pace,
                          double offset_uv, double offset_doubt_uv, struct measurement *gain)
{
    const double typical_per_s =
        (pace.size_uv + offset_uv) * probe_counts_per_uvs(probe, direction);
    const double ratio = pace.counts_per_s / typical_per_s;

    conclude(gain, 100 * (ratio - 1),
             100 *
                 (pace.doubt_per_s / typical_per_s + fabs(ratio) * offset_doubt_uv / pace.size_uv));
}

bool measure_counting(struct probe *probe, struct measurement all[MEASURED_COUNT])
{
    const struct pace large =
        large_pace(probe, DISCHARGE, large_uv(probe, &all[MEASURED_BAND], DISCHARGE));
    double offset_uv = 0, doubt_uv = 2 * SMALL_UV;
    struct pace small, charge;

    if (probe_read(probe, BQ_LMD) != UINT8_MAX)
        return false;
    all[MEASURED_OFFSET].why_not = "The chip did not count a small discharge.";
    if (small_pace(probe, &small) && large.counts_per_s > small.counts_per_s) {
        const double apart = large.counts_per_s - small.counts_per_s;
        const double seen_uv = small.counts_per_s * (large.size_uv - small.size_uv) / apart;

        offset_uv = seen_uv - small.size_uv;
        doubt_uv = seen_uv * (small.doubt_per_s / small.counts_per_s +
                              (large.doubt_per_s + small.doubt_per_s) / apart);
        conclude(&all[MEASURED_OFFSET], offset_uv * probe->chip->discharge_sign, doubt_uv);
    }
    conclude_gain(probe, DISCHARGE, large, offset_uv, doubt_uv, &all[MEASURED_DISCHARGE_GAIN]);
    charge = large_pace(probe, CHARGE, large_uv(probe, &all[MEASURED_BAND], CHARGE));
    if (probe_read(probe, BQ_LMD) != UINT8_MAX)
        return false;
    conclude_gain(probe, CHARGE, charge, -offset_uv, doubt_uv, &all[MEASURED_CHARGE_GAIN]);
    return true;
}
