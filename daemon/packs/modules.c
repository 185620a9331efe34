#include "daemon/packs/modules.h"

#include "lib/text/text.h"

#define AS_ORDERED " Each was strapped to order, so check the straps and the resistor on the board."

/* From the modules' data sheets; the sense resistor is the one that they call standard. */
static const struct module {
    const char *name, *help, *chip, *chemistry;
    const char *pin, *level; /* a strap that every such board has, or NULL */
    int cells_min, cells_max;
    double sense_mohm;
} modules[] = {
    {"bq2110", "A bq2010 board for NiCd or NiMH, with contacts for six LEDs." AS_ORDERED, "bq2010",
     "nicd", NULL, NULL, 3, 12, 100},
    {"bq2110L", "A bq2010 board for NiCd or NiMH, with six LEDs on it." AS_ORDERED, "bq2010",
     "nicd", NULL, NULL, 3, 12, 100},
    {"bq2111L",
     "A bq2011 board for NiCd under heavy loads, with five LEDs that show charge against the "
     "full count. Its sense resistor is off the board, and its PFC strap was set to order.",
     "bq2011", "nicd", "MODE", "LED", 4, 12, 5},
};

json_t *modules_view(void)
{
    json_t *list = json_array();

    for (const struct module *row = modules; row < modules + COUNT_OF(modules); row++)
        json_array_append_new(
            list, json_pack("{s:s, s:s, s:i, s:i, s:{s:s, s:o, s:s, s:f}}", "name", row->name,
                            "help", row->help, "cells_min", row->cells_min, "cells_max",
                            row->cells_max, "pack", "chip", row->chip, "straps",
                            row->pin ? json_pack("{s:s}", row->pin, row->level) : json_object(),
                            "chemistry", row->chemistry, "sense_mohm", row->sense_mohm));
    return list;
}
