#include "lib/setup/pack.h"

#include <math.h>
#include <string.h>

const char *const chemistry_names[] = {"nicd", "nimh", "li-ion", NULL};

enum chemistry pack_usual_chemistry(const struct bq_chip *chip)
{
    return chip->lithium ? CHEMISTRY_LI_ION : CHEMISTRY_NICD;
}

double pack_pfc_mah(const struct pack *pack)
{
    struct bq_config config;

    if (!bq_chip_configure(pack->chip, &pack->straps, &config))
        return NAN;
    return config.pfc * setup_mah_per_count(&config, &pack->wiring);
}

double pack_nominal_mah(const struct pack *pack)
{
    return isnan(pack->capacity_mah) ? pack_pfc_mah(pack) : pack->capacity_mah;
}

double pack_current_ma(const struct pack *pack, double sr_uv)
{
    return setup_current_ma(pack->chip, &pack->wiring, sr_uv);
}

double pack_cell_v(const struct pack *pack, double sb_uv)
{
    return setup_cell_v(pack->chip, sb_uv);
}

int pack_sb_ratio(const struct pack *pack)
{
    return pack->wiring.cells * pack->chip->sb_divisor;
}

bool pack_has_gauge(const struct pack *pack, const struct bq_chip *chip,
                    const struct bq_straps *straps)
{
    return pack->chip == chip && memcmp(&pack->straps, straps, sizeof(*straps)) == 0;
}
