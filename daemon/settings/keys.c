/* The table of settings, and the way from their text into struct settings. */
#include <math.h>
#include <string.h>

#include "daemon/settings/internal.h"
#include "hal/dq/slave.h"
#include "lib/text/text.h"

#define FIELD(member)                                                                              \
    .offset = offsetof(struct settings, member), .size = sizeof(((struct settings *)0)->member)
#define RANGE(from, to) .low = (from), .high = (to)

const char *const temp_source_names[] = {
    [TEMP_FIXED] = "fixed",     [TEMP_FILE] = "file",           [TEMP_CHIP] = "chip",
    [TEMP_ASSUMED] = "assumed", [TEMP_SIMULATED] = "simulated",
};

/* Those that can be chosen. */
static const char *const temp_sources[] = {
    [TEMP_FIXED] = "fixed", [TEMP_FILE] = "file", [TEMP_CHIP] = "chip", NULL};

/* The keys of one section stand together. One with no parser needs others: see resolve.c. */
static const struct key keys[] = {
    {"http.listen", "127.0.0.1:2011", parse_listen, FIELD(http.listen)},
    {"http.token_file", NULL, parse_text, FIELD(http.token_file)},
    {"http.tls_cert_file", NULL, parse_text, FIELD(http.tls_cert_file)},
    {"http.tls_key_file", NULL, parse_text, FIELD(http.tls_key_file)},
    {"http.hosts", NULL, parse_text, FIELD(http.hosts)},
    {"http.web_dir", NULL, parse_text, FIELD(http.web_dir)},
    {"store.dir", NULL, parse_text, FIELD(store.dir)},
    {"store.max_mb", "1024", parse_number, FIELD(store.max_mb), RANGE(1, 1e6)},
    {"gauge.chip", "bq2011", parse_chip, .offset = offsetof(struct settings, chip)},
    {.name = "gauge.straps"},
    {.name = "gauge.open_points"},
    {"pack.sense_mohm", "5", parse_number, FIELD(pack.sense_mohm), RANGE(0.01, 1e4)},
    {"pack.cells", "6", parse_count, FIELD(pack.cells), RANGE(1, MAX_CELLS)},
    {"pack.chemistry", NULL, parse_choice, FIELD(chemistry), .choices = chemistry_names},
    {"pack.capacity_mah", NULL, parse_number, FIELD(capacity_mah), RANGE(1, 1e7)},
    {"source.type", "sim", parse_source, FIELD(adc.type)},
    {"source.device", NULL, parse_text, FIELD(adc.device)},
    {"source.sr_channel", NULL, parse_text, FIELD(adc.sr_channel)},
    {"source.sb_channel", NULL, parse_text, FIELD(adc.sb_channel)},
    {"source.sr_scale", "1", parse_scale, FIELD(front_end.sr_scale), RANGE(-1e3, 1e3)},
    {"source.sr_offset_uv", "0", parse_number, FIELD(front_end.sr_offset_uv), RANGE(-1e7, 1e7)},
    {"source.sb_scale", "1", parse_scale, FIELD(front_end.sb_scale), RANGE(1e-3, 1e3)},
    {"source.pack_scale", NULL, parse_scale, FIELD(front_end.sb_scale), RANGE(1e-3, 1e4)},
    {"source.vref_v", NULL, parse_number, FIELD(adc.vref_v), RANGE(0.25, 5.5)},
    {"source.drdy", "none", parse_line, FIELD(adc.drdy)},
    {"source.cs", "none", parse_line, FIELD(adc.cs)},
    {"source.address", NULL, parse_i2c_address, FIELD(adc.address)},
    {"stimulus.type", "none", parse_stimulus, FIELD(dac.type)},
    {"stimulus.device", NULL, parse_text, FIELD(dac.device)},
    {"stimulus.cs", "none", parse_line, FIELD(dac.cs)},
    {"stimulus.sr_channel", NULL, parse_text, FIELD(dac.paths[DAC_SR].channel)},
    {"stimulus.sb_channel", NULL, parse_text, FIELD(dac.paths[DAC_SB].channel)},
    {"stimulus.vref_v", "3.3", parse_number, FIELD(dac.vref_v), RANGE(0.25, 20)},
    {"stimulus.sr_zero_v", "1.38", parse_number, FIELD(dac.paths[DAC_SR].zero_v), RANGE(-20, 20)},
    {"stimulus.sr_scale", "0.2", parse_scale, FIELD(dac.paths[DAC_SR].scale), RANGE(-10, 10)},
    {"stimulus.sb_zero_v", "0.275", parse_number, FIELD(dac.paths[DAC_SB].zero_v), RANGE(-20, 20)},
    {"stimulus.sb_scale", "1", parse_scale, FIELD(dac.paths[DAC_SB].scale), RANGE(-10, 10)},
    {"temperature.source", NULL, parse_choice, FIELD(temperature.source), .choices = temp_sources},
    {"temperature.file", NULL, parse_text, FIELD(temperature.file)},
    {"temperature.fixed_c", "25", parse_number, FIELD(temperature.fixed_c),
     RANGE(MIN_TEMP_C, MAX_TEMP_C)},
    {"gpio.chip", NULL, parse_text, FIELD(adc.gpio_chip)},
    {"dq.host", NULL, parse_dq_host, FIELD(host)},
    {"dq.slave", "off", parse_dq_slave, FIELD(slave)},
    {"dq.reply_delay_us", "4800", parse_count, FIELD(reply_delay_us),
     RANGE(DQ_MIN_REPLY_DELAY_US, DQ_MAX_REPLY_DELAY_US)},
    {"dq.listen", "off", parse_line, FIELD(listen_line)},
    {"dq.poll", "on", parse_switch, FIELD(poll)},
    {.name = OUTPUTS_PREFIX "NAME"},
    {"leds.seg1", NULL, parse_line, FIELD(led_lines[0])},
    {"leds.seg2", NULL, parse_line, FIELD(led_lines[1])},
    {"leds.seg3", NULL, parse_line, FIELD(led_lines[2])},
    {"leds.seg4", NULL, parse_line, FIELD(led_lines[3])},
    {"leds.seg5", NULL, parse_line, FIELD(led_lines[4])},
    {"leds.seg6", NULL, parse_line, FIELD(led_lines[5])},
    {"leds.empty", NULL, parse_line, FIELD(empty_line)},
    {"limits.cell_max_v", NULL, parse_number, FIELD(limits.cell_max_v), RANGE(0.5, 5)},
    {"limits.cell_min_v", NULL, parse_number, FIELD(limits.cell_min_v), RANGE(0, 5)},
    {"limits.cell_detect_v", NULL, parse_number, FIELD(limits.cell_detect_v), RANGE(0, 5)},
    {"limits.temp_max_c", "50", parse_number, FIELD(limits.temp_max_c), RANGE(0, 100)},
    {"limits.current_max_ma", NULL, parse_number, FIELD(limits.current_max_ma), RANGE(1, 1e6)},
    {"limits.on_max_s", "57600", parse_number, FIELD(limits.on_max_s), RANGE(0.1, 1e7)},
    {"compare.adc_gain_pct", "1", parse_number, FIELD(compare.adc_gain_pct), RANGE(0, 10)},
    {"compare.divider_pct", "2", parse_number, FIELD(compare.divider_pct), RANGE(0, 20)},
    {"compare.temp_gap_c", "10", parse_number, FIELD(compare.temp_gap_c), RANGE(0, 60)},
    {"compare.chip_supply_v", "4.25", parse_number, FIELD(compare.chip_supply_v), RANGE(2.5, 7)},
    {"compare.sb_dip_pct", "10", parse_number, FIELD(compare.sb_dip_pct), RANGE(0, 50)},
    {"clock.speed", "1", parse_number, FIELD(clock_speed), RANGE(0, MAX_CLOCK_SPEED)},
};

static bool is_output(const char *name)
{
    return strncmp(name, OUTPUTS_PREFIX, strlen(OUTPUTS_PREFIX)) == 0;
}

static int check_output_name(const char *name, struct error *error)
{
    const size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_-");

    if (length == 0 || length >= OUTPUT_NAME_SIZE || name[length] != '\0')
        return error_set(error, "the output name \"%.60s\" must be 1 to %d letters, digits, _ or -",
                         name, OUTPUT_NAME_SIZE - 1);
    return 0;
}

int keys_check_name(const char *name, struct error *error)
{
    char in_section[ERROR_TEXT_SIZE] = "", sections[ERROR_TEXT_SIZE] = "";

    if (is_output(name))
        return check_output_name(name + strlen(OUTPUTS_PREFIX), error);
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const size_t length = strcspn(keys[i].name, ".") + 1;
        char section[SETTING_TEXT_SIZE];

        if (strcmp(keys[i].name, name) == 0)
            return 0;
        if (strncmp(keys[i].name, name, length) == 0)
            text_list_add(in_section, sizeof(in_section), keys[i].name + length);
        text_copy(section, length, keys[i].name);
        if (i == 0 || strncmp(keys[i].name, keys[i - 1].name, length) != 0)
            text_list_add(sections, sizeof(sections), section);
    }
    if (in_section[0])
        return error_set(error, "%.80s is not a setting; its section has %s", name, in_section);
    return error_set(error, "%.80s is not a setting; the sections are %s", name, sections);
}

static const char *given_text(const struct settings *settings, const char *name, const char *part)
{
    return json_string_value(json_object_get(json_object_get(settings->given, name), part));
}

/* An empty value, as in `--set http.token_file=`, gives the default back. */
const char *given_value(const struct settings *settings, const char *name)
{
    const char *value = given_text(settings, name, "value");

    return value && value[0] ? value : NULL;
}

int given_blame(const struct settings *settings, const char *name, struct error *error)
{
    const char *origin = given_text(settings, name, "origin");

    return origin ? error_prefix(error, "%s: %s", origin, name) : error_prefix(error, "%s", name);
}

int given_locate(const struct settings *settings, struct error *error)
{
    const char *origin = error->subject ? given_text(settings, error->subject, "origin") : NULL;

    return origin ? error_prefix(error, "%s", origin) : -1;
}

static int apply_output(struct settings *settings, const char *name, struct error *error)
{
    const char *value = given_value(settings, name);
    struct output_setting output = {0};

    if (value && parse_line(NULL, value, &output.line, error) < 0)
        return -1;
    if (!output.line.used)
        return 0;
    if (settings->output_count == MAX_OUTPUTS)
        return error_set(error, "there can be at most %d outputs", MAX_OUTPUTS);
    text_copy(output.name, sizeof(output.name), name + strlen(OUTPUTS_PREFIX));
    settings->outputs[settings->output_count++] = output;
    return 0;
}

static int apply_key(struct settings *settings, const struct key *key, struct error *error)
{
    const char *given = given_value(settings, key->name), *text = given ? given : key->fallback;

    return text && key->parse ? key->parse(key, text, (char *)settings + key->offset, error) : 0;
}

int keys_apply(struct settings *settings, struct error *error)
{
    struct error later;
    const char *name;
    json_t *entry;
    int result = 0;

    settings->chemistry = settings->temperature.source = NOT_CHOSEN;
    settings->capacity_mah = settings->limits.current_max_ma = NAN;
    settings->limits.cell_max_v = settings->limits.cell_min_v = settings->limits.cell_detect_v =
        NAN;
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (apply_key(settings, &keys[i], result ? &later : error) < 0 && !result)
            result = given_blame(settings, keys[i].name, error);
    json_object_foreach (settings->given, name, entry)
        if (is_output(name) && apply_output(settings, name, result ? &later : error) < 0 && !result)
            result = given_blame(settings, name, error);
    return result;
}

json_t *settings_view(const struct settings *settings)
{
    json_t *view = json_object(), *entry;
    const char *name;

    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i].fallback)
            json_object_set_new(view, keys[i].name, json_string(keys[i].fallback));
    json_object_foreach (settings->given, name, entry)
        if (given_value(settings, name))
            json_object_set_new(view, name, json_string(given_value(settings, name)));
    return view;
}
