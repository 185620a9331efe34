/* The daemon's settings: an INI file, then --set options. They never change while it runs. */
#ifndef DAEMON_SETTINGS_SETTINGS_H
#define DAEMON_SETTINGS_SETTINGS_H

#include <jansson.h>
#include <netinet/in.h>

#include "hal/adc/sampler.h"
#include "hal/dac/dac.h"
#include "hal/dq/wiring.h"
#include "lib/compare/compare.h"
#include "lib/setup/pack.h"
#include "lib/setup/points.h"

#define SETTING_TEXT_SIZE 256
#define MAX_OUTPUTS 8
#define OUTPUT_NAME_SIZE 24
#define MAX_CLOCK_SPEED 1e6
#define MAX_CELLS 200
#define MIN_TEMP_C (-55.0)
#define MAX_TEMP_C 150.0

/* Outputs with a meaning of their own. */
#define OUTPUT_CHARGER "charger"
#define OUTPUT_LOAD "load"
#define OUTPUT_DISP "disp"

/* An optional choice that was not made. An optional number that was not set is NAN. */
#define NOT_CHOSEN (-1)

union listen_address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

/* The chip's pin = (the ADC's pin - offset) x scale. */
struct front_end {
    double sr_scale, sr_offset_uv, sb_scale;
};

struct limits {
    double cell_max_v, cell_min_v, cell_detect_v, temp_max_c, current_max_ma, on_max_s;
};

struct dq_setting {
    enum { DQ_OFF, DQ_SIMULATED, DQ_ON_GPIO, DQ_ON_SERIAL, DQ_LISTENING } mode;
    struct dq_wiring wiring;
    char device[SETTING_TEXT_SIZE];
};

struct output_setting {
    char name[OUTPUT_NAME_SIZE];
    struct gpio_spec line;
};

enum source_type { SOURCE_SIMULATED, SOURCE_ADC, SOURCE_NONE };

/* What the ADC's SB pin, times the front end's `sb_scale`, gives. */
enum sb_tap {
    SB_TAP_PIN,    /* the chip's SB pin, and the settings give no scale */
    SB_TAP_SCALED, /* that, by a scale that may hold only for the settings' pack */
    SB_TAP_PACK,   /* the whole pack's voltage */
};

enum temp_source { TEMP_FIXED, TEMP_FILE, TEMP_CHIP, TEMP_ASSUMED, TEMP_SIMULATED };
extern const char *const temp_source_names[];

struct settings {
    struct {
        union listen_address listen;
        char token_file[SETTING_TEXT_SIZE];
        char tls_cert_file[SETTING_TEXT_SIZE], tls_key_file[SETTING_TEXT_SIZE];
        char hosts[SETTING_TEXT_SIZE];
        char web_dir[SETTING_TEXT_SIZE];
    } http;
    struct {
        char dir[SETTING_TEXT_SIZE];
        double max_mb;
    } store;
    const struct bq_chip *chip;
    struct bq_straps straps;
    struct open_points open_points;
    struct pack_wiring pack;
    int chemistry; /* enum chemistry, or NOT_CHOSEN */
    double capacity_mah;
    enum source_type source;
    struct adc_config adc; /* without SOURCE_ADC, only its `gpio_chip` has a meaning */
    struct front_end front_end;
    enum sb_tap sb_tap;
    bool has_stimulus;
    struct dac_config dac;
    struct {
        int source; /* enum temp_source */
        char file[SETTING_TEXT_SIZE];
        double fixed_c;
    } temperature;
    struct dq_setting host, slave;
    struct gpio_spec listen_line;
    int reply_delay_us;
    bool poll;
    unsigned output_count;
    struct output_setting outputs[MAX_OUTPUTS];
    struct gpio_spec led_lines[BQ_MAX_LEDS], empty_line;
    struct limits limits;              /* as set: see settings_limits() */
    struct compare_allowances compare; /* but for `timing_s`, which is the source's */
    double clock_speed;

    json_t *given; /* key: {"value", "origin"}, for each setting that the user named */
};

void settings_init(struct settings *settings);
void settings_free(struct settings *settings);

/* These collect settings; a later source overrides an earlier. An error names the file and line. */
int settings_add_file(struct settings *settings, const char *path, struct error *error);
int settings_add_ini(struct settings *settings, const char *name, const char *text,
                     struct error *error);
int settings_add_option(struct settings *settings, const char *assignment, struct error *error);

/*
 * Fills in the struct from what was collected, and checks the whole. It reports the first error
 * but takes every value that it can, so that outputs can be made safe from a file with a mistake.
 */
int settings_resolve(struct settings *settings, struct error *error);

/* The pack that the settings describe, if it had this chip and these straps. */
struct pack settings_pack(const struct settings *settings, const struct bq_chip *chip,
                          const struct bq_straps *straps);
/* The pack that a simulation builds round a chip: `present` if that has it, or else the above. */
struct pack settings_pack_round(const struct settings *settings, const struct pack *present,
                                const struct bq_chip *chip, const struct bq_straps *straps);
/* A limit that the settings give holds for their own pack, and no other pack can loosen it. */
struct limits settings_limits(const struct settings *settings, const struct pack *pack);

/* Whether a Pi may switch on outputs[index] while it boots; if so, with a warning for the user. */
bool settings_boot_hazard(const struct settings *settings, unsigned index, struct error *warning);

/* A new object of each setting that was given or has a fixed default, as text. */
json_t *settings_view(const struct settings *settings);
bool output_switches_power(const char *name); /* the charger or the load */

#endif
