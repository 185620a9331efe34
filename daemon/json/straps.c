#include "daemon/json/straps.h"

int straps_from_json(const struct bq_chip *chip, json_t *value, struct bq_straps *straps,
                     struct error *error)
{
    const char *pin;
    json_t *level;

    *straps = (struct bq_straps){0};
    if (json_is_string(value))
        return setup_parse_straps(chip, json_string_value(value), straps, error);
    if (value && !json_is_object(value))
        return error_set(error, "\"straps\" must be an object such as {\"PFC\": \"L\"}");
    json_object_foreach (value, pin, level) {
        if (!json_is_string(level))
            return error_set(error, "the strap %.40s needs a level such as \"L\"", pin);
        if (setup_set_strap(chip, straps, pin, json_string_value(level), error) < 0)
            return -1;
    }
    return setup_check_straps(chip, straps, error);
}

json_t *straps_to_json(const struct bq_chip *chip, const struct bq_straps *straps)
{
    json_t *view = json_object();

    for (size_t i = 0; i < chip->pin_count; i++)
        json_object_set_new(view, chip->pins[i].name,
                            json_string(setup_level_name(straps->level[i])));
    return view;
}
