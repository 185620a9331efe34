/* Reading users' JSON strictly, and writing numbers into ours. Keys match in any letter case. */
#ifndef DAEMON_JSON_FIELDS_H
#define DAEMON_JSON_FIELDS_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "lib/text/error.h"

/* A NULL-terminated list of names, in place. */
#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})
/* Enough digits for microseconds in a bench time of years, and few enough to hide binary noise. */
#define JSON_OUTPUT (JSON_COMPACT | JSON_REAL_PRECISION(15))

/* Refuses anything but an object whose keys are among `keys`, each at most once. */
int fields_check(const json_t *object, const char *const *keys, struct error *error);
json_t *field_get(const json_t *object, const char *key); /* borrowed; NULL if absent */

/* Each returns 1 and stores the value, or 0 if the key is absent, or -1 with the valid choices. */
int field_number(const json_t *object, const char *key, double low, double high, double *value,
                 struct error *error);
int field_bool(const json_t *object, const char *key, bool *value, struct error *error);
int field_text(const json_t *object, const char *key, char *text, size_t size, struct error *error);
int field_choice(const json_t *object, const char *key, const char *const *choices, int *index,
                 struct error *error);
/* Turns the result of one of those into 0 or -1, with an absent key as an error. */
int field_required(int found, const char *key, struct error *error);

/* A number, true or false, or a string such as "0xA0". */
bool value_to_number(const json_t *value, double *number);
/* The index of `name` among `choices`, or -1 with an error that lists them. */
int choice_find(const char *const *choices, const char *name, struct error *error);

struct member {
    const char *key;
    json_t *value;
};

/* A new object that takes over the values: for objects too long to read as one json_pack(). */
json_t *json_members(const struct member *members);
#define MEMBERS(...) ((const struct member[]){__VA_ARGS__, {NULL, NULL}})

json_t *json_rounded(double value, int decimals); /* null for NAN */
json_t *json_seconds(int64_t time_us);
json_t *json_timestamp(double unix_s);       /* RFC 3339, in UTC */
json_t *json_text_or_null(const char *text); /* null for "" */

#endif
