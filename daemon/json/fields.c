#include "daemon/json/fields.h"

#include <math.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "lib/text/text.h"

int choice_find(const char *const *choices, const char *name, struct error *error)
{
    const int index = text_find(choices, name);
    char list[ERROR_TEXT_SIZE] = "";

    if (index >= 0)
        return index;
    for (size_t i = 0; choices[i]; i++)
        text_list_add(list, sizeof(list), choices[i]);
    if (!list[0])
        return error_set(error, "\"%.60s\" is unknown; none is taken here", name);
    return error_set(error, "\"%.60s\" is unknown; the choices are %s", name, list);
}

int fields_check(const json_t *object, const char *const *keys, struct error *error)
{
    uint32_t seen = 0;
    const char *key;
    json_t *value;

    if (!json_is_object(object))
        return error_set(error, "expected an object, in braces");
    json_object_foreach ((json_t *)object, key, value) {
        const int index = choice_find(keys, key, error);

        if (index < 0)
            return error_prefix(error, "wrong key");
        if (seen & 1U << index)
            return error_set(error, "\"%s\" is given twice", keys[index]);
        seen |= 1U << index;
    }
    return 0;
}

json_t *field_get(const json_t *object, const char *key)
{
    const char *name;
    json_t *value;

    json_object_foreach ((json_t *)object, name, value)
        if (strcasecmp(name, key) == 0)
            return value;
    return NULL;
}

int field_number(const json_t *object, const char *key, double low, double high, double *value,
                 struct error *error)
{
    const json_t *field = field_get(object, key);

    if (!field)
        return 0;
    if (!json_is_number(field) || json_number_value(field) < low || json_number_value(field) > high)
        return error_set(error, "\"%s\" must be a number from %.10g to %.10g", key, low, high);
    *value = json_number_value(field);
    return 1;
}

int field_bool(const json_t *object, const char *key, bool *value, struct error *error)
{
    const json_t *field = field_get(object, key);

    if (!field)
        return 0;
    if (!json_is_boolean(field))
        return error_set(error, "\"%s\" must be true or false", key);
    *value = json_is_true(field);
    return 1;
}

int field_text(const json_t *object, const char *key, char *text, size_t size, struct error *error)
{
    const json_t *field = field_get(object, key);

    if (!field)
        return 0;
    if (!json_is_string(field) || !text_copy(text, size, json_string_value(field)))
        return error_set(error, "\"%s\" must be a string of at most %zu bytes", key, size - 1);
    return 1;
}

int field_choice(const json_t *object, const char *key, const char *const *choices, int *index,
                 struct error *error)
{
    char name[64];
    const int found = field_text(object, key, name, sizeof(name), error);

    if (found <= 0)
        return found;
    *index = choice_find(choices, name, error);
    return *index < 0 ? error_prefix(error, "%s", key) : 1;
}

int field_required(int found, const char *key, struct error *error)
{
    if (found == 0)
        return error_set(error, "\"%s\" is missing", key);
    return found < 0 ? -1 : 0;
}

bool value_to_number(const json_t *value, double *number)
{
    long whole;

    if (json_is_number(value))
        *number = json_number_value(value);
    else if (json_is_boolean(value))
        *number = json_is_true(value);
    else if (json_is_string(value) && text_to_long(json_string_value(value), &whole))
        *number = (double)whole;
    else
        return false;
    return true;
}

json_t *json_members(const struct member *members)
{
    json_t *object = json_object();

    for (; members->key; members++)
        json_object_set_new(object, members->key, members->value);
    return object;
}

json_t *json_rounded(double value, int decimals)
{
    const double scale = pow(10, decimals);

    /* Adding zero turns -0 into 0. */
    return isfinite(value * scale) ? json_real(round(value * scale) / scale + 0.0) : json_null();
}

json_t *json_seconds(int64_t time_us)
{
    return json_real((double)time_us / 1e6);
}

json_t *json_timestamp(double unix_s)
{
    const time_t whole = (time_t)unix_s;
    struct tm parts;
    char text[32];

    strftime(text, sizeof(text), "%Y-%m-%dT%H:%M:%S", gmtime_r(&whole, &parts));
    return json_sprintf("%s.%03dZ", text, (int)(fmod(unix_s, 1) * 1000));
}

json_t *json_text_or_null(const char *text)
{
    return text[0] ? json_string(text) : json_null();
}
