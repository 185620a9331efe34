#include "lib/identify/resistor.h"

#include <math.h>

#include "lib/identify/model.h"

#define METER_ERROR 0.02
#define ADC_ERROR 0.01
#define ADC_OFFSET_UV 20
#define CHIP_ERROR 0.05 /* the data sheets' 4 %, and 1 % for the supply */
#define LEAST_DOUBTS 5  /* the rate must be this many times its doubt */
#define MOST_SR_UV 300000
#define HALVINGS 20

static const struct resistor unknown = {NAN, NAN, false};

/* The size of SR at which the model counts this fast. Its rate only rises with SR. */
static double sr_for_rate(const struct bq_gauge *model, double counts_per_s)
{
    const int sign = model->chip->discharge_sign * (counts_per_s > 0 ? -1 : 1);
    double low_uv = 0, high_uv = MOST_SR_UV;

    for (int i = 0; i < HALVINGS; i++) {
        const double middle_uv = (low_uv + high_uv) / 2;

        *(fabs(model_counts_per_s(model, sign * middle_uv)) < fabs(counts_per_s) ? &low_uv
                                                                                 : &high_uv) =
            middle_uv;
    }
    return high_uv < MOST_SR_UV ? high_uv : NAN;
}

static struct resistor by_chip(const struct evidence *seen, const struct candidate *candidate)
{
    const struct bq_gauge model = model_new(seen, candidate->chip, &candidate->straps);
    const double rate = seen->counts_per_s, share = seen->rate_doubt / fabs(rate);
    const double sr_uv = sr_for_rate(&model, rate);
    const double low_uv = sr_for_rate(&model, rate * (1 - share) / (1 + CHIP_ERROR));
    const double high_uv = sr_for_rate(&model, rate * (1 + share) / (1 - CHIP_ERROR));
    const double doubt_uv =
        fmax(high_uv - sr_uv, sr_uv - low_uv) + MODEL_OFFSET_UV + METER_ERROR * sr_uv;

    if (isnan(high_uv))
        return unknown;
    return (struct resistor){sr_uv / seen->meter_ma, doubt_uv / seen->meter_ma, true};
}

struct resistor resistor_measure(const struct evidence *seen, const struct candidate *candidate)
{
    const double sr_uv = fabs(seen->mean_sr_uv);

    if (!(seen->meter_ma > 0))
        return unknown;
    if (sr_uv >= EVIDENCE_LEAST_SR_UV)
        return (struct resistor){
            sr_uv / seen->meter_ma,
            ((METER_ERROR + ADC_ERROR) * sr_uv + ADC_OFFSET_UV) / seen->meter_ma, false};
    if (isnan(sr_uv) && candidate && candidate->config.counts_per_mvh &&
        fabs(seen->counts_per_s) >= LEAST_DOUBTS * seen->rate_doubt)
        return by_chip(seen, candidate);
    return unknown;
}

struct resistor resistor_conclude(const struct evidence *seen, const struct identity *identity)
{
    const size_t count = identify_best_count(identity);
    struct resistor whole = resistor_measure(seen, count ? identity->candidates : NULL);

    for (size_t i = 1; whole.by_chip && i < count; i++) {
        const struct candidate *other = &identity->candidates[i];

        if (other->chip != identity->candidates[0].chip ||
            other->config.counts_per_mvh != identity->candidates[0].config.counts_per_mvh)
            return unknown;
    }
    return whole;
}
