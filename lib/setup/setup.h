/* A chip in a pack: from users' words to the gauge's tables, and from counts to units. */
#ifndef LIB_SETUP_SETUP_H
#define LIB_SETUP_SETUP_H

#include "gauge/bqgauge.h"
#include "lib/text/error.h"

#define SETUP_STRAPS_TEXT_SIZE 96

/* Names match in any case. An error names the valid choices. */
const struct bq_chip *setup_find_chip(const char *name, struct error *error);
/* Sets one pin, such as "PFC" to "L". */
int setup_set_strap(const struct bq_chip *chip, struct bq_straps *straps, const char *pin,
                    const char *level, struct error *error);
/* Refuses, by name, a combination that the data sheet's table lacks. */
int setup_check_straps(const struct bq_chip *chip, const struct bq_straps *straps,
                       struct error *error);
/* Parses and checks "PFC=L MODE=LED"; commas separate too. A pin left out is Z. */
int setup_parse_straps(const struct bq_chip *chip, const char *text, struct bq_straps *straps,
                       struct error *error);
/* Writes every pin, in the form that setup_parse_straps() reads. */
void setup_format_straps(const struct bq_chip *chip, const struct bq_straps *straps,
                         char text[SETUP_STRAPS_TEXT_SIZE]);
const char *setup_level_name(enum bq_level level); /* "Z", "L", "H" or "LED" */
const char *setup_led_name(enum bq_led led);       /* "off", "on" or "blink" */
/* By name or other name in any case, or by address as text_to_long() reads it; else NULL. */
const struct bq_register *setup_find_register(const struct bq_chip *chip, const char *name);

struct pack_wiring {
    double sense_mohm;
    int cells;
};

/* Current is positive into the pack; SR is in the chip's polarity. Integers saturate. */
int32_t setup_sr_uv(const struct bq_chip *chip, const struct pack_wiring *pack, double current_ma);
double setup_current_ma(const struct bq_chip *chip, const struct pack_wiring *pack, double sr_uv);
int32_t setup_sb_uv(const struct bq_chip *chip, double cell_v);
double setup_cell_v(const struct bq_chip *chip, double sb_uv);
double setup_mah_per_count(const struct bq_config *config, const struct pack_wiring *pack);

#endif
