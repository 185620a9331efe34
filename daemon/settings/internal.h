/* Shared by the files in this folder. */
#ifndef DAEMON_SETTINGS_INTERNAL_H
#define DAEMON_SETTINGS_INTERNAL_H

#include "daemon/settings/settings.h"

#define OUTPUTS_PREFIX "outputs."

struct key {
    const char *name;
    const char *fallback; /* NULL if there is none, or it follows from other settings */
    int (*parse)(const struct key *key, const char *text, void *field, struct error *error);
    size_t offset, size; /* of the field in struct settings */
    double low, high;
    const char *const *choices;
};

/* keys.c */
int keys_check_name(const char *name, struct error *error);
int keys_apply(struct settings *settings, struct error *error);
const char *given_value(const struct settings *settings, const char *name); /* or NULL */
/* Puts the setting's name, and where it was set, before the error. Returns -1. */
int given_blame(const struct settings *settings, const char *name, struct error *error);
/* Puts where its subject was set, if it was, before an error that names it. Returns -1. */
int given_locate(const struct settings *settings, struct error *error);

/* hardware.c */
void hardware_fill(struct settings *settings);
bool hardware_reads_pack(const struct settings *settings); /* its ADC is made to sit on PACK+ */
int hardware_check_stimulus(const struct settings *settings, struct error *error);

/* values.c: each parses one kind of value. */
typedef int value_parser(const struct key *key, const char *text, void *field, struct error *error);
value_parser parse_text, parse_number, parse_scale, parse_count, parse_choice, parse_switch,
    parse_source, parse_stimulus, parse_i2c_address, parse_chip, parse_listen, parse_line,
    parse_dq_host, parse_dq_slave;

#endif
