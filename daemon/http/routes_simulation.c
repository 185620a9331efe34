/* What is really in the simulated pack, and how the simulated bench treats and reads it. */
#include <math.h>

#include "daemon/bench/requests.h"
#include "daemon/http/internal.h"
#include "daemon/http/views.h"
#include "daemon/json/fields.h"
#include "daemon/json/straps.h"

static const struct knob {
    const char *key;
    double low, high;
    bool zero_is_none;
} knobs[KNOB_COUNT] = {
    [KNOB_CAPACITY] = {"capacity_mah", 1, 1e7, false},
    [KNOB_RESISTANCE] = {"resistance_mohm", 0.01, 1e6, false},
    [KNOB_WEAK_CELL] = {"weak_cell_pct", 10, 100, true},
    [KNOB_CHARGE_CURRENT] = {"charge_ma", 0.1, 1e7, false},
    [KNOB_CHARGE_VOLTAGE] = {"charge_cell_v", 4.1, 4.5, false},
    [KNOB_LOAD_CURRENT] = {"load_ma", 0.1, 1e7, false},
    [KNOB_AMBIENT] = {"ambient_c", -40, 85, false},
    [KNOB_RIPPLE] = {"ripple_pct", 0, 100, false},
    [KNOB_PWM_RATE] = {"pwm_hz", 0.1, 10000, true},
    [KNOB_PWM_DUTY] = {"pwm_duty_pct", 5, 95, false},
    [KNOB_ADC_GAIN] = {"adc_gain_pct", -20, 20, false},
    [KNOB_ADC_OFFSET] = {"adc_offset_uv", -10000, 10000, false},
    [KNOB_ADC_NOISE] = {"adc_noise_uv", 0, 10000, false},
    [KNOB_ADC_SB_NOISE] = {"adc_sb_noise_uv", 0, 100000, false},
    [KNOB_SUPERVISOR] = {.key = "supervisor"},
    [KNOB_CHARGER] = {.key = "charger"},
    [KNOB_ADC] = {.key = "adc"},
};

static int require_simulation(const struct snapshot *now, struct error *error)
{
    if (now->can.swap_pack)
        return 0;
    return error_set_kind(error, ERROR_CONFLICT,
                          "this bench has no simulated pack; that takes source.type = sim");
}

static json_t *view_chargers(enum chemistry chemistry)
{
    json_t *list = json_array();

    for (int kind = 0; kind < SIM_CHARGER_COUNT; kind++)
        if (sim_charger_suits(kind, chemistry))
            json_array_append_new(list, json_pack("{s:s, s:s}", "name", sim_charger_name(kind),
                                                  "help", sim_charger_help(kind)));
    return list;
}

static json_t *view_simulation(const struct snapshot *now)
{
    const struct simulation_truth *truth = &now->truth;
    json_t *chosen = now->simulation.chip ? json_pack("[s, s]", "chip", "straps") : json_array();
    json_t *view = json_members(
        MEMBERS({"chip", json_string(truth->chip->name)},
                {"straps", straps_to_json(truth->chip, &truth->straps)},
                {"chemistry", json_string(chemistry_names[truth->chemistry])},
                {"charge_pct", json_rounded(100 * truth->charge, 2)},
                {"end_cell_v", json_rounded(truth->end_cell_v, 4)},
                {"supervisor", json_boolean(truth->value[KNOB_SUPERVISOR] != 0)},
                {"cut_off", json_boolean(truth->cut_off)},
                {"charger", json_string(sim_charger_name((int)truth->value[KNOB_CHARGER]))},
                {"chargers", view_chargers(truth->chemistry)},
                {"adc", json_string(sim_adc_names[(int)truth->value[KNOB_ADC]])}));

    for (int which = 0; which < KNOB_COUNT; which++) {
        if (which < KNOB_NUMBERS)
            json_object_set_new(view, knobs[which].key, json_rounded(truth->value[which], 3));
        if (now->simulation.chosen[which])
            json_array_append_new(chosen, json_string(knobs[which].key));
    }
    json_object_set_new(view, "chosen", chosen);
    return view;
}

static int read_chip(const struct snapshot *now, const json_t *body,
                     struct simulation_request *request, struct error *error)
{
    json_t *chip = field_get(body, "chip"), *straps = field_get(body, "straps"), *both;
    struct gauge_request gauge;
    int result;

    request->chip_given = chip || straps;
    if (chip ? json_is_null(chip) : !straps || json_is_null(straps)) {
        if (straps && !json_is_null(straps))
            return error_set(error, "\"straps\" need a \"chip\" that is not null");
        return 0;
    }
    both = json_pack("{s:o, s:O*}", "chip",
                     chip ? json_incref(chip) : json_string(now->truth.chip->name), "straps",
                     json_is_null(straps) ? NULL : straps);
    result = request_gauge(now, both, &gauge, error);
    json_decref(both);
    if (result < 0)
        return -1;
    request->values.chip = gauge.chip;
    request->values.straps = gauge.straps;
    return 0;
}

static int read_knob(const json_t *body, enum simulation_knob which, double *value,
                     struct error *error)
{
    const struct knob *knob = &knobs[which];
    const char *chargers[SIM_CHARGER_COUNT + 1] = {0};
    bool on = false;
    int index = 0, result;

    if (which < KNOB_NUMBERS) {
        if (knob->zero_is_none && value_to_number(field_get(body, knob->key), value) && *value == 0)
            return 0;
        return field_number(body, knob->key, knob->low, knob->high, value, error);
    }
    for (int kind = 0; kind < SIM_CHARGER_COUNT; kind++)
        chargers[kind] = sim_charger_name(kind);
    result = which == KNOB_SUPERVISOR
                 ? field_bool(body, knob->key, &on, error)
                 : field_choice(body, knob->key, which == KNOB_ADC ? sim_adc_names : chargers,
                                &index, error);
    *value = on + index;
    return result;
}

/* What is asked for outright must go with the pack that it will meet. */
static int check_together(const struct snapshot *now, const struct simulation_request *request,
                          struct error *error)
{
    const struct simulation *asked = &request->values;
    struct simulation whole = now->simulation;
    struct pack pack;

    simulation_change(&whole, request);
    pack = simulation_pack(&whole, &now->pack);
    if (asked->chosen[KNOB_CHARGER] &&
        !sim_charger_suits((int)asked->value[KNOB_CHARGER], pack.chemistry))
        return error_set(error, "the %s charger is not for %s cells",
                         sim_charger_name((int)asked->value[KNOB_CHARGER]),
                         chemistry_names[pack.chemistry]);
    if (asked->value[KNOB_SUPERVISOR] != 0 && pack.chemistry != CHEMISTRY_LI_ION)
        return error_set(error, "a \"supervisor\" is for li-ion cells, and these are %s",
                         chemistry_names[pack.chemistry]);
    return 0;
}

static int parse(const struct snapshot *now, const json_t *body, struct command *command,
                 struct error *error)
{
    const char *keys[KNOB_COUNT + 5] = {"chip", "straps", "charge_pct", "new_cells"};
    struct simulation_request *request = &command->simulation;
    double charge_pct = NAN;

    command->type = COMMAND_SET_SIMULATION;
    *request = (struct simulation_request){0};
    for (int which = 0; which < KNOB_COUNT; which++)
        keys[4 + which] = knobs[which].key;
    if (require_simulation(now, error) < 0 || fields_check(body, keys, error) < 0 ||
        read_chip(now, body, request, error) < 0 ||
        field_number(body, "charge_pct", 0, 100, &charge_pct, error) < 0 ||
        field_bool(body, "new_cells", &request->new_cells, error) < 0)
        return -1;
    request->charge = charge_pct / 100;
    for (int which = 0; which < KNOB_COUNT; which++) {
        const json_t *value = field_get(body, knobs[which].key);

        request->given[which] = value;
        request->values.chosen[which] = value && !json_is_null(value);
        if (request->values.chosen[which] &&
            read_knob(body, which, &request->values.value[which], error) < 0)
            return -1;
    }
    return check_together(now, request, error);
}

int get_simulation(struct call *call)
{
    struct snapshot now;

    call_snapshot(call, &now);
    return require_simulation(&now, &call->error) < 0 ? -1
                                                      : reply_json(call, view_simulation(&now));
}

int put_simulation(struct call *call)
{
    return call_change(call, parse) < 0 ? -1 : get_simulation(call);
}
