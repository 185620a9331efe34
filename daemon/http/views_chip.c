/* The chips' tables, and what the straps select. */
#include "daemon/http/views.h"
#include "daemon/json/fields.h"
#include "daemon/json/points.h"
#include "daemon/json/straps.h"
#include "lib/bare/characterize.h"

static json_t *view_field(const struct bq_field *field, const uint8_t *value)
{
    json_t *view =
        json_pack("{s:s, s:i, s:s}", "name", field->name, "mask", field->mask, "help", field->help);

    if (value)
        json_object_set_new(view, "value", json_integer(bq_field_value(field, *value)));
    return view;
}

static json_t *view_register(const struct bq_register *reg, const uint8_t *value)
{
    json_t *fields = json_array(), *view;

    for (size_t i = 0; i < reg->field_count; i++)
        json_array_append_new(fields, view_field(&reg->fields[i], value));
    view =
        json_pack("{s:s, s:s?, s:i, s:b, s:b, s:i, s:s, s:o}", "name", reg->name, "alias",
                  reg->alias, "address", reg->address, "readable", reg->readable, "writable",
                  reg->writable, "used_mask", reg->used_mask, "help", reg->help, "fields", fields);
    if (value)
        json_object_set_new(view, "value", json_integer(*value));
    return view;
}

json_t *view_registers(const struct bq_chip *chip, const struct bq_registers *values)
{
    json_t *list = json_array();

    for (const struct bq_register *reg = chip->registers;
         reg < chip->registers + chip->register_count; reg++)
        if (!values || reg->readable)
            json_array_append_new(list,
                                  view_register(reg, values ? &values->value[reg->id] : NULL));
    return list;
}

static json_t *view_pin(const struct bq_pin *pin)
{
    json_t *levels = json_array();

    for (int level = BQ_LEVEL_Z; level <= BQ_LEVEL_LED; level++)
        if (pin->levels & 1U << level)
            json_array_append_new(levels, json_string(setup_level_name(level)));
    return json_pack("{s:s, s:o, s:s}", "name", pin->name, "levels", levels, "help", pin->help);
}

static json_t *view_points(const struct bq_chip *chip)
{
    json_t *points = json_array();

    for (int id = 0; id < BQ_POINT_COUNT; id++) {
        const struct bq_point *point = bq_point_at(id);
        const size_t count = bq_chip_choice_count(chip, id);
        json_t *names, *helps;

        if (!count)
            continue;
        names = json_array();
        helps = json_object();
        for (const struct bq_choice *choice = point->choices; choice < point->choices + count;
             choice++) {
            json_array_append_new(names, json_string(choice->name));
            json_object_set_new(helps, choice->name, json_string(choice->help));
        }
        json_array_append_new(points,
                              json_pack("{s:s, s:s, s:o, s:o, s:s, s:b}", "name", point->name,
                                        "help", point->help, "choices", names, "choice_help", helps,
                                        "default", point->choices[0].name, "testable",
                                        characterize_testable(chip) >> id & 1));
    }
    return points;
}

json_t *view_chip(const struct bq_chip *chip)
{
    json_t *pins = json_array(), *words = json_array();

    for (size_t i = 0; i < chip->pin_count; i++)
        json_array_append_new(pins, view_pin(&chip->pins[i]));
    for (const struct bq_word *word = chip->words; word < chip->words + chip->word_count; word++)
        json_array_append_new(words, json_pack("{s:s, s:s, s:s}", "name", word->name, "high",
                                               bq_chip_register(chip, word->high)->name, "low",
                                               bq_chip_register(chip, word->low)->name));
    return json_members(MEMBERS({"name", json_string(chip->name)},
                                {"help", json_string(chip->help)},
                                {"led_count", json_integer(chip->led_count)},
                                {"has_empty_pin", json_boolean(chip->has_empty_pin)},
                                {"discharge_sign", json_integer(chip->discharge_sign)},
                                {"sb_divisor", json_integer(chip->sb_divisor)}, {"pins", pins},
                                {"registers", view_registers(chip, NULL)}, {"words", words},
                                {"open_points", view_points(chip)}));
}

json_t *view_gauge(const struct snapshot *bench)
{
    const struct bq_gauge *gauge = &bench->gauge;
    const struct bq_config *config = &gauge->config;
    const double mah = snapshot_mah_per_count(bench);
    const struct open_points points = open_points_of(gauge);

    return json_members(MEMBERS(
        {"chip", json_string(gauge->chip->name)},
        {"straps", straps_to_json(gauge->chip, &gauge->straps)},
        {"open_points", points_to_json(gauge->chip, &points)},
        {"open_points_line", points_to_line(&points)}, {"pfc", json_integer(config->pfc)},
        {"pfc_mah", json_rounded(config->pfc * mah, 1)},
        {"counts_per_mvh", json_integer(config->counts_per_mvh)}, {"mah_per_count", json_real(mah)},
        {"display", json_string(config->absolute ? "absolute" : "relative")},
        {"self_discharge_days",
         config->self_discharge_days ? json_integer(config->self_discharge_days) : json_null()},
        {"full_on_reset", json_boolean(config->full_on_reset)},
        {"sense_mohm", json_real(bench->pack.wiring.sense_mohm)},
        {"cells", json_integer(bench->pack.wiring.cells)},
        {"chemistry", json_string(chemistry_names[bench->pack.chemistry])}));
}
