#include "lib/setup/thresholds.h"

#include <math.h>

#include "gauge/rules.h"

/* For a band that has no limits of its own. */
#define BAND_MARGIN 0.95

double thresholds_end_cell_v(const struct bq_chip *chip, uint8_t vts)
{
    return setup_cell_v(chip, bqi_edv_uv(chip->rules, vts ? vts : chip->rules->reset_vts));
}

double thresholds_plain_load_ma(const struct bq_chip *chip, const struct pack_wiring *wiring)
{
    const struct bq_band *first = &chip->rules->bands[0];

    if (chip->rules->bands_follow_lmd)
        return INFINITY;
    return BAND_MARGIN * (first->start - first->spread.below_uv) / wiring->sense_mohm;
}
