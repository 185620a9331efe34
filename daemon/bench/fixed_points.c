#include "daemon/bench/fixed_points.h"

#include "daemon/json/points.h"

#define FORMAT_VERSION 1

static size_t index_of(const struct bq_chip *chip)
{
    size_t index = 0;

    while (index + 1 < FIXED_POINTS_MOST_CHIPS && bq_chip_at(index) != chip)
        index++;
    return index;
}

/* What the settings fix for this chip. */
static struct open_points configured_for(const struct fixed_points *fixed,
                                         const struct bq_chip *chip)
{
    return chip == fixed->chip ? fixed->configured : (struct open_points){0};
}

void fixed_points_init(struct fixed_points *fixed, const struct bq_chip *chip,
                       const struct open_points *configured, json_t *saved)
{
    const bool known = json_integer_value(json_object_get(saved, "format")) == FORMAT_VERSION;

    *fixed = (struct fixed_points){.chip = chip, .configured = *configured};
    for (size_t i = 0; (chip = bq_chip_at(i)); i++) {
        json_t *entry = json_object_get(saved, chip->name), *setting;
        struct open_points points;
        struct error ignored;

        fixed->of[i] = configured_for(fixed, chip);
        setting = points_to_line(&fixed->of[i]);
        if (known && json_equal(setting, json_object_get(entry, "setting")) &&
            points_from_json(chip, json_object_get(entry, "fixed"), &points, &ignored) == 0)
            fixed->of[i] = points;
        else
            fixed->changed |= known;
        json_decref(setting);
    }
}

const struct open_points *fixed_points_get(const struct fixed_points *fixed,
                                           const struct bq_chip *chip)
{
    return &fixed->of[index_of(chip)];
}

void fixed_points_set(struct fixed_points *fixed, const struct bq_chip *chip,
                      const struct open_points *points)
{
    fixed->of[index_of(chip)] = *points;
    fixed->changed = true;
}

json_t *fixed_points_save(struct fixed_points *fixed)
{
    json_t *saved = json_pack("{s:i}", "format", FORMAT_VERSION);

    for (size_t i = 0; bq_chip_at(i); i++) {
        const struct open_points configured = configured_for(fixed, bq_chip_at(i));

        json_object_set_new(saved, bq_chip_at(i)->name,
                            json_pack("{s:o, s:o}", "setting", points_to_line(&configured), "fixed",
                                      points_to_line(&fixed->of[i])));
    }
    fixed->changed = false;
    return saved;
}
