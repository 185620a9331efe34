/* A physical pack. Volts, amps and every limit follow from it, whatever chip is emulated. */
#ifndef LIB_SETUP_PACK_H
#define LIB_SETUP_PACK_H

#include "lib/setup/setup.h"

#define PACK_NAME_SIZE 128

enum chemistry { CHEMISTRY_NICD, CHEMISTRY_NIMH, CHEMISTRY_LI_ION };
/* "nicd", "nimh", "li-ion", NULL */
extern const char *const chemistry_names[];

/* Plain data. */
struct pack {
    int64_t id;                 /* of its record; 0 for the pack that the settings describe */
    char name[PACK_NAME_SIZE];  /* "" without a record */
    const struct bq_chip *chip; /* the one really in it */
    struct bq_straps straps;
    struct pack_wiring wiring;
    enum chemistry chemistry;
    double capacity_mah; /* rated, or NAN if that is not known */
};

/* The chemistry that a chip was made for. */
enum chemistry pack_usual_chemistry(const struct bq_chip *chip);
/* What its chip takes for full after a reset. */
double pack_pfc_mah(const struct pack *pack);
/* The rated capacity, or else that. */
double pack_nominal_mah(const struct pack *pack);
/* From the voltages at its own chip's pins. Current is positive into the pack. */
double pack_current_ma(const struct pack *pack, double sr_uv);
double pack_cell_v(const struct pack *pack, double sb_uv);
/* The pack's voltage over that at its chip's SB pin. */
int pack_sb_ratio(const struct pack *pack);
bool pack_has_gauge(const struct pack *pack, const struct bq_chip *chip,
                    const struct bq_straps *straps);

#endif
