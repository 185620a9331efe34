/* The limits. */
#include "lib/bare/measure.h"

#include <math.h>

#include "gauge/tolerances.h"

static struct measurement around(double typical, double below, double above)
{
    return (struct measurement){true,      typical - below, typical + above,
                                -INFINITY, INFINITY,        "It was not reached."};
}

/* The chip's offset moves every threshold of SR. */
static struct measurement around_sr(double typical_uv, struct bq_spread spread)
{
    const double share_uv = spread.above_uv ? 0 : typical_uv * LIMIT_THRESHOLD_PCT / 100;

    return around(typical_uv, spread.below_uv + share_uv + LIMIT_OFFSET_UV,
                  spread.above_uv + share_uv + LIMIT_OFFSET_UV);
}

unsigned measure_band_lmd(const struct probe *probe)
{
    const struct bq_rules *rules = probe->chip->rules;
    const double reach = 0.8 * probe_most_uv(probe, DISCHARGE) * probe->config.counts_per_mvh /
                         rules->bands[rules->band_count - 1].start;

    return (unsigned)(rules->bands_follow_lmd ? fmin(probe->config.pfc, reach)
                                              : probe->config.pfc) >>
           8;
}

void measure_list(const struct probe *probe, double supply_v,
                  struct measurement all[MEASURED_COUNT])
{
    const struct bq_rules *rules = probe->chip->rules;
    const double step_middle_c = 10.0 * probe->temp_step - 35;
    const double gain_pct =
        LIMIT_GAIN_PCT +
        LIMIT_GAIN_PCT_PER_C * (fabs(step_middle_c - NOMINAL_TEMP_C) + 5 + LIMIT_TEMP_C) +
        LIMIT_GAIN_PCT_PER_V * fabs(supply_v - NOMINAL_SUPPLY_V);
    const double band_uv = rules->bands_follow_lmd
                               ? measure_band_lmd(probe) * 256.0 / probe->config.counts_per_mvh
                               : 1;
    const double edv_uv = bqi_edv_uv(rules, rules->reset_vts);

    for (int which = 0; which < MEASURED_COUNT; which++)
        all[which] = (struct measurement){0};
    all[MEASURED_DISCHARGE_GAIN] = all[MEASURED_CHARGE_GAIN] = around(0, gain_pct, gain_pct);
    all[MEASURED_OFFSET] = around(0, LIMIT_OFFSET_UV, LIMIT_OFFSET_UV);
    all[MEASURED_CHARGE_DEAD_BAND] =
        around_sr((double)rules->charge_uv / rules->reset_dmf, (struct bq_spread){0});
    all[MEASURED_DISCHARGE_DEAD_BAND] =
        around_sr((double)rules->discharge_uv / rules->reset_dmf, (struct bq_spread){0});
    for (int band = 0; band < rules->band_count; band++)
        all[MEASURED_BAND + band] =
            around_sr(rules->bands[band].start * band_uv, rules->bands[band].spread);
    all[MEASURED_EDV] = around(edv_uv, rules->edv_spread.below_uv, rules->edv_spread.above_uv);
    if (rules->edvf_gap_uv)
        all[MEASURED_EDVF] = around(edv_uv - rules->edvf_gap_uv, rules->edv_spread.below_uv,
                                    rules->edv_spread.above_uv);
    if (rules->mcv_uv)
        all[MEASURED_MCV] =
            around(rules->mcv_uv, rules->mcv_spread.below_uv, rules->mcv_spread.above_uv);
}

bool measure_is_out(const struct measurement all[MEASURED_COUNT], enum measured which,
                    double bench_pct)
{
    const struct measurement *it = &all[which];
    /* A gain is in percent already. The bench's zero is taken as good to a few uV. */
    const double slack = which < MEASURED_OFFSET ? bench_pct * (1 + it->max / 100)
                                                 : fabs(it->max) * bench_pct / 100 + 10;

    return it->exists && (it->low > it->max + slack || it->high < it->min - slack);
}

bool measure_is_known(const struct measurement *measurement)
{
    return measurement->exists && isfinite(measurement->low) && isfinite(measurement->high);
}
