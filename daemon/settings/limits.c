/* The settings' pack, and the limits for any pack. */
#include <math.h>

#include "daemon/settings/settings.h"

/* Well above any charger, and above the loads of a learning cycle. */
#define DEFAULT_CURRENT_MAX_C 4

/* A lead that is off reads near 0 V. A Li-ion cell under 2 V is not safe to charge anyway. */
static const struct limits nickel = {.cell_max_v = 1.8, .cell_min_v = 0.8, .cell_detect_v = 0.2};
static const struct limits lithium = {.cell_max_v = 4.2, .cell_min_v = 2.7, .cell_detect_v = 2.0};

struct pack settings_pack(const struct settings *settings, const struct bq_chip *chip,
                          const struct bq_straps *straps)
{
    return (struct pack){
        .chip = chip,
        .straps = *straps,
        .wiring = settings->pack,
        .chemistry = settings->chemistry == NOT_CHOSEN ? pack_usual_chemistry(chip)
                                                       : (enum chemistry)settings->chemistry,
        .capacity_mah = settings->capacity_mah,
    };
}

struct pack settings_pack_round(const struct settings *settings, const struct pack *present,
                                const struct bq_chip *chip, const struct bq_straps *straps)
{
    return pack_has_gauge(present, chip, straps) ? *present : settings_pack(settings, chip, straps);
}

static const struct limits *usual_limits(const struct pack *pack)
{
    return pack->chemistry == CHEMISTRY_LI_ION ? &lithium : &nickel;
}

static double as_set(double set, double usual)
{
    return isnan(set) ? usual : set;
}

/* fmin() and fmax() pass over a limit that is not set. */
struct limits settings_limits(const struct settings *settings, const struct pack *pack)
{
    const struct pack own = settings_pack(settings, settings->chip, &settings->straps);
    const struct limits *usual = usual_limits(pack);
    double (*const upper)(double, double) = pack->id ? fmin : as_set;
    double (*const lower)(double, double) = pack->id ? fmax : as_set;
    struct limits limits = settings->limits;

    limits.cell_max_v = upper(limits.cell_max_v, usual->cell_max_v);
    limits.cell_min_v = lower(limits.cell_min_v, usual->cell_min_v);
    limits.current_max_ma =
        upper(limits.current_max_ma, DEFAULT_CURRENT_MAX_C * pack_nominal_mah(pack));
    /* This one is lowered to wake flat packs, which holds for any pack of the same kind. */
    limits.cell_detect_v =
        (usual == usual_limits(&own) ? as_set : lower)(limits.cell_detect_v, usual->cell_detect_v);
    return limits;
}
