/* Parses each kind of value that a setting can have. */
#include <arpa/inet.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "daemon/json/fields.h"
#include "daemon/settings/internal.h"
#include "lib/text/text.h"

#define MAX_LINE_OFFSET 1023
#define MIN_SCALE 1e-3

int parse_text(const struct key *key, const char *text, void *field, struct error *error)
{
    if (!text_copy(field, key->size, text))
        return error_set(error, "it is longer than %zu bytes", key->size - 1);
    return 0;
}

int parse_number(const struct key *key, const char *text, void *field, struct error *error)
{
    double value;

    if (!text_to_double(text, &value) || value < key->low || value > key->high)
        return error_set(error, "\"%s\" must be a number from %.10g to %.10g%s", text, key->low,
                         key->high,
                         strchr(text, ',') ? ", with a decimal point" : ", with no unit");
    *(double *)field = value;
    return 0;
}

int parse_scale(const struct key *key, const char *text, void *field, struct error *error)
{
    if (parse_number(key, text, field, error) < 0)
        return -1;
    if (fabs(*(double *)field) < MIN_SCALE)
        return error_set(error, "\"%s\" would hide the signal; its size must be at least %g", text,
                         MIN_SCALE);
    return 0;
}

int parse_count(const struct key *key, const char *text, void *field, struct error *error)
{
    double value;

    if (!text_to_double(text, &value) || value != floor(value) || value < key->low ||
        value > key->high)
        return error_set(error, "\"%s\" must be a whole number from %g to %g", text, key->low,
                         key->high);
    *(int *)field = (int)value;
    return 0;
}

int parse_choice(const struct key *key, const char *text, void *field, struct error *error)
{
    *(int *)field = choice_find(key->choices, text, error);
    return *(int *)field < 0 ? -1 : 0;
}

int parse_switch(const struct key *key, const char *text, void *field, struct error *error)
{
    const int index =
        choice_find(NAMES("off", "on", "no", "yes", "false", "true", "0", "1"), text, error);

    (void)key;
    *(bool *)field = index % 2 == 1;
    return index < 0 ? -1 : 0;
}

/* One of a table's types, after `first` if there is one, or "none". */
static int parse_type(const struct key *key, const char *text, void *field, const char *first,
                      const char *(*type_at)(size_t), struct error *error)
{
    const char *types[16] = {first};
    size_t count = first ? 1 : 0;
    int index;

    for (size_t i = 0; type_at(i) && count + 2 < COUNT_OF(types); i++)
        types[count++] = type_at(i);
    types[count] = "none";
    index = choice_find(types, text, error);
    return index < 0 ? -1 : parse_text(key, types[index], field, error);
}

int parse_source(const struct key *key, const char *text, void *field, struct error *error)
{
    return parse_type(key, text, field, "sim", adc_type_at, error);
}

int parse_stimulus(const struct key *key, const char *text, void *field, struct error *error)
{
    return parse_type(key, text, field, NULL, dac_type_at, error);
}

int parse_i2c_address(const struct key *key, const char *text, void *field, struct error *error)
{
    long address;

    (void)key;
    if (!text_to_long(text, &address) || address < 1 || address > 0x7f)
        return error_set(error, "\"%s\" must be an I2C address, such as 0x40", text);
    *(unsigned *)field = (unsigned)address;
    return 0;
}

int parse_chip(const struct key *key, const char *text, void *field, struct error *error)
{
    const struct bq_chip **chip = field;

    (void)key;
    *chip = setup_find_chip(text, error);
    return *chip ? 0 : -1;
}

static bool parse_host(char *host, uint16_t port, union listen_address *address)
{
    const size_t length = strlen(host);

    if (length > 2 && host[0] == '[' && host[length - 1] == ']') {
        host[length - 1] = '\0';
        address->v6 = (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_port = htons(port)};
        return inet_pton(AF_INET6, host + 1, &address->v6.sin6_addr) == 1;
    }
    address->v4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(port)};
    return inet_pton(AF_INET, strcasecmp(host, "localhost") == 0 ? "127.0.0.1" : host,
                     &address->v4.sin_addr) == 1;
}

int parse_listen(const struct key *key, const char *text, void *field, struct error *error)
{
    char host[SETTING_TEXT_SIZE], *colon;
    long port;

    (void)key;
    text_copy(host, sizeof(host), text);
    colon = strrchr(host, ':');
    if (colon)
        *colon = '\0';
    if (!colon || !text_to_long(colon + 1, &port) || port < 0 || port > UINT16_MAX ||
        !parse_host(host, (uint16_t)port, field))
        return error_set(error,
                         "\"%s\" must be an address and a port, such as 127.0.0.1:2011, "
                         "0.0.0.0:2011 or [::]:2011",
                         text);
    return 0;
}

static bool read_line(const char *text, struct gpio_spec *line)
{
    const bool inverted = text[0] == '!';
    const char *digits = text + inverted;
    long offset;

    if (digits[strspn(digits, "0123456789")] != '\0' || !text_to_long(digits, &offset) ||
        offset > MAX_LINE_OFFSET)
        return false;
    *line = (struct gpio_spec){.used = true, .inverted = inverted, .offset = (unsigned)offset};
    return true;
}

static bool means_nothing(const char *text)
{
    return text_find(NAMES("none", "off"), text) >= 0;
}

int parse_line(const struct key *key, const char *text, void *field, struct error *error)
{
    (void)key;
    if (!means_nothing(text) && !read_line(text, field))
        return error_set(
            error, "\"%s\" must be none, a GPIO number such as 24, or !24 for an inverted line",
            text);
    return 0;
}

static bool read_dq(const char *text, struct dq_setting *setting)
{
    char drive[16] = "", sense[16] = "", extra;
    struct dq_wiring wiring = {0};
    int parts;

    if (means_nothing(text))
        return true;
    parts = strchr(text, ',') ? sscanf(text, "%15[^, ] , %15s %c", drive, sense, &extra)
                              : sscanf(text, "%15s %c", drive, &extra);
    if (parts != (strchr(text, ',') ? 2 : 1) || !read_line(drive, &wiring.drive) ||
        (parts == 2 && !read_line(sense, &wiring.sense)))
        return false;
    *setting = (struct dq_setting){.mode = DQ_ON_GPIO, .wiring = wiring};
    return true;
}

static int check_wiring(const struct dq_setting *setting, struct error *error)
{
    return setting->mode == DQ_ON_GPIO ? dq_wiring_check(&setting->wiring, error) : 0;
}

#define DQ_CHOICES "off, one line (20), or drive and sense lines (20,21); !20 inverts a line"

int parse_dq_host(const struct key *key, const char *text, void *field, struct error *error)
{
    struct dq_setting *setting = field;

    (void)key;
    if (strcasecmp(text, "sim") == 0)
        setting->mode = DQ_SIMULATED;
    else if (text[0] == '/' && text_copy(setting->device, sizeof(setting->device), text))
        setting->mode = DQ_ON_SERIAL;
    else if (!read_dq(text, setting))
        return error_set(error,
                         "\"%s\" must be sim, " DQ_CHOICES
                         "; or a serial adapter's whole path (/dev/ttyUSB0)",
                         text);
    return check_wiring(setting, error);
}

int parse_dq_slave(const struct key *key, const char *text, void *field, struct error *error)
{
    (void)key;
    if (!read_dq(text, field))
        return error_set(error, "\"%s\" must be " DQ_CHOICES, text);
    return check_wiring(field, error);
}

bool output_switches_power(const char *name)
{
    return strcmp(name, OUTPUT_CHARGER) == 0 || strcmp(name, OUTPUT_LOAD) == 0;
}
