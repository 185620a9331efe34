#include "daemon/json/points.h"

int points_from_json(const struct bq_chip *chip, json_t *value, struct open_points *points,
                     struct error *error)
{
    const char *name;
    json_t *choice;

    *points = (struct open_points){0};
    if (json_is_string(value))
        return open_points_parse(points, chip, json_string_value(value), error);
    if (!json_is_object(value) && !json_is_null(value))
        return error_set(error,
                         "\"open_points\" must be an object such as {\"nac_stops\": \"zero\"}");
    json_object_foreach (value, name, choice) {
        if (json_is_null(choice))
            continue;
        if (!json_is_string(choice))
            return error_set(error, "the open point %.40s needs the name of a choice", name);
        if (open_points_fix(points, chip, name, json_string_value(choice), error) < 0)
            return -1;
    }
    return 0;
}

json_t *points_to_json(const struct bq_chip *chip, const struct open_points *points)
{
    json_t *view = json_object();

    for (int id = 0; id < BQ_POINT_COUNT; id++)
        if (points->fixed >> id & 1 && points->choices.of[id] < bq_chip_choice_count(chip, id))
            json_object_set_new(view, bq_point_at(id)->name,
                                json_string(bq_point_at(id)->choices[points->choices.of[id]].name));
    return view;
}

json_t *points_to_line(const struct open_points *points)
{
    char text[OPEN_POINTS_TEXT_SIZE];

    open_points_format(points, text);
    return json_string(text);
}
