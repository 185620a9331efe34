/* The defaults and checks that involve more than one setting. */
#include <arpa/inet.h>
#include <math.h>
#include <string.h>

#include "daemon/settings/internal.h"

#define MAX_LINES (MAX_OUTPUTS + BQ_MAX_LEDS + 9)

static int refuse(const struct settings *settings, const char *name, const char *reason,
                  struct error *error)
{
    error_set(error, "%s", reason);
    return given_blame(settings, name, error);
}

static bool is_loopback(const union listen_address *address)
{
    if (address->any.sa_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
    return ntohl(address->v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

static int check_http(struct settings *settings, struct error *error)
{
    if (!is_loopback(&settings->http.listen) && !settings->http.token_file[0])
        return refuse(settings, "http.listen",
                      "any address but loopback needs a token: set http.token_file", error);
    if (!settings->http.tls_cert_file[0] != !settings->http.tls_key_file[0])
        return refuse(settings,
                      settings->http.tls_key_file[0] ? "http.tls_key_file" : "http.tls_cert_file",
                      "TLS needs both http.tls_cert_file and http.tls_key_file", error);
    return 0;
}

static int resolve_gauge(struct settings *settings, struct error *error)
{
    const char *straps = given_value(settings, "gauge.straps");
    const char *points = given_value(settings, "gauge.open_points");
    struct pack pack;
    struct limits limits;

    if (setup_parse_straps(settings->chip, straps ? straps : "", &settings->straps, error) < 0)
        return given_blame(settings, "gauge.straps", error);
    if (open_points_parse(&settings->open_points, settings->chip, points ? points : "", error) < 0)
        return given_blame(settings, "gauge.open_points", error);
    pack = settings_pack(settings, settings->chip, &settings->straps);
    limits = settings_limits(settings, &pack);
    if (settings->limits.cell_detect_v >= limits.cell_max_v)
        return refuse(settings, "limits.cell_detect_v",
                      "it must be below limits.cell_max_v, or no charger could ever be on", error);
    if (limits.cell_min_v < limits.cell_max_v)
        return 0;
    error_set(error, "the lowest cell voltage, %g V, must be below the highest, %g V",
              limits.cell_min_v, limits.cell_max_v);
    return given_blame(
        settings, isnan(settings->limits.cell_min_v) ? "limits.cell_max_v" : "limits.cell_min_v",
        error);
}

static int resolve_sb_tap(struct settings *settings, struct error *error)
{
    const bool of_pin = given_value(settings, "source.sb_scale");
    const bool of_pack =
        given_value(settings, "source.pack_scale") || (!of_pin && hardware_reads_pack(settings));

    settings->sb_tap = of_pack ? SB_TAP_PACK : of_pin ? SB_TAP_SCALED : SB_TAP_PIN;
    if (of_pin && of_pack)
        return refuse(settings, "source.sb_scale",
                      "source.pack_scale takes its place; remove one of the two", error);
    return 0;
}

/* A charger or a load may be switched only by a bench that knows the pack's voltage. */
static int check_power_outputs(const struct settings *settings, struct error *error)
{
    for (unsigned i = 0; i < settings->output_count; i++) {
        char name[SETTING_TEXT_SIZE];

        snprintf(name, sizeof(name), OUTPUTS_PREFIX "%s", settings->outputs[i].name);
        if (!output_switches_power(settings->outputs[i].name))
            continue;
        if (settings->source == SOURCE_NONE)
            return refuse(settings, name,
                          "with source.type = none nothing could keep it within the limits; "
                          "remove it, or add an ADC",
                          error);
        if (settings->sb_tap == SB_TAP_PIN)
            return refuse(settings, name,
                          "the voltage limits are only as good as the divider's ratio: set "
                          "source.pack_scale, or source.sb_scale, outright, even if it is 1",
                          error);
    }
    return 0;
}

static int resolve_source(struct settings *settings, struct error *error)
{
    const char *type = settings->adc.type;

    settings->source = strcmp(type, "sim") == 0    ? SOURCE_SIMULATED
                       : strcmp(type, "none") == 0 ? SOURCE_NONE
                                                   : SOURCE_ADC;
    if (resolve_sb_tap(settings, error) < 0 || hardware_check_stimulus(settings, error) < 0)
        return -1;
    if (settings->source == SOURCE_SIMULATED) {
        if (!given_value(settings, "dq.host"))
            settings->host.mode = DQ_SIMULATED;
        return 0;
    }
    if (settings->clock_speed != 1)
        return refuse(settings, "clock.speed",
                      "this source runs in real time; remove this, or set source.type = sim",
                      error);
    if (settings->source == SOURCE_ADC && adc_check_config(&settings->adc, error) < 0)
        return given_locate(settings, error);
    return check_power_outputs(settings, error);
}

static int resolve_listener(struct settings *settings, struct error *error)
{
    if (!settings->listen_line.used)
        return 0;
    if (given_value(settings, "dq.host") && settings->host.mode != DQ_OFF)
        return refuse(settings, "dq.listen",
                      "the bench either asks a chip or overhears one: set dq.host = off", error);
    settings->host.mode = DQ_LISTENING;
    return 0;
}

static int resolve_temperature(struct settings *settings, struct error *error)
{
    const bool asks = settings->host.mode == DQ_ON_GPIO || settings->host.mode == DQ_ON_SERIAL;
    int *source = &settings->temperature.source;

    if (*source == NOT_CHOSEN && settings->temperature.file[0])
        *source = TEMP_FILE;
    else if (*source == NOT_CHOSEN && given_value(settings, "temperature.fixed_c"))
        *source = TEMP_FIXED;
    else if (*source == NOT_CHOSEN)
        *source = settings->source == SOURCE_SIMULATED ? TEMP_SIMULATED : TEMP_ASSUMED;
    if (*source == TEMP_FILE && !settings->temperature.file[0])
        return refuse(settings, "temperature.source", "\"file\" needs temperature.file", error);
    if (*source == TEMP_CHIP && (!asks || !settings->poll))
        return refuse(settings, "temperature.source",
                      "\"chip\" needs dq.host on GPIO lines or a serial adapter, and dq.poll = on",
                      error);
    return 0;
}

struct line_users {
    unsigned count;
    struct {
        char name[SETTING_TEXT_SIZE];
        unsigned offset;
    } users[MAX_LINES];
};

static void add_user(struct line_users *all, struct gpio_spec line, const char *prefix,
                     const char *name)
{
    if (!line.used)
        return;
    snprintf(all->users[all->count].name, SETTING_TEXT_SIZE, "%s%s", prefix, name);
    all->users[all->count++].offset = line.offset;
}

static int check_lines(struct settings *settings, struct error *error)
{
    struct line_users all = {0};

    add_user(&all, settings->adc.drdy, "source.", "drdy");
    add_user(&all, settings->adc.cs, "source.", "cs");
    add_user(&all, settings->dac.cs, "stimulus.", "cs");
    add_user(&all, settings->host.wiring.drive, "dq.", "host");
    add_user(&all, settings->host.wiring.sense, "dq.", "host");
    add_user(&all, settings->slave.wiring.drive, "dq.", "slave");
    add_user(&all, settings->slave.wiring.sense, "dq.", "slave");
    add_user(&all, settings->listen_line, "dq.", "listen");
    add_user(&all, settings->empty_line, "leds.", "empty");
    for (int i = 0; i < BQ_MAX_LEDS; i++)
        add_user(&all, settings->led_lines[i], "leds.seg", (char[]){(char)('1' + i), '\0'});
    for (unsigned i = 0; i < settings->output_count; i++)
        add_user(&all, settings->outputs[i].line, OUTPUTS_PREFIX, settings->outputs[i].name);

    for (unsigned i = 0; i < all.count; i++)
        for (unsigned before = 0; before < i; before++)
            if (all.users[before].offset == all.users[i].offset) {
                error_set(error, "line %u is already used by %s", all.users[i].offset,
                          all.users[before].name);
                return given_blame(settings, all.users[i].name, error);
            }
    return 0;
}

int settings_resolve(struct settings *settings, struct error *error)
{
    const int applied = keys_apply(settings, error);

    hardware_fill(settings);
    if (applied < 0 || check_http(settings, error) < 0 || resolve_gauge(settings, error) < 0 ||
        resolve_source(settings, error) < 0 || resolve_listener(settings, error) < 0 ||
        resolve_temperature(settings, error) < 0)
        return -1;
    return check_lines(settings, error);
}
