/* Requests that set the bench up: its gauge, inputs, faults and calibration. */
#include <math.h>

#include "daemon/bench/requests.h"
#include "daemon/bench/stimulus.h"
#include "daemon/json/fields.h"
#include "daemon/json/points.h"
#include "daemon/json/straps.h"
#include "lib/text/text.h"

#define MAX_SR_MV 2000.0
#define MAX_SB_V 7.0

int request_gauge(const struct snapshot *bench, const json_t *body, struct gauge_request *request,
                  struct error *error)
{
    char name[32];

    *request = (struct gauge_request){0};
    text_copy(name, sizeof(name), bench->gauge.chip->name);
    if (fields_check(body, NAMES("chip", "straps", "open_points"), error) < 0 ||
        field_text(body, "chip", name, sizeof(name), error) < 0 ||
        !(request->chip = setup_find_chip(name, error)))
        return -1;
    request->has_points = field_get(body, "open_points");
    if (request->has_points && points_from_json(request->chip, field_get(body, "open_points"),
                                                &request->points, error) < 0)
        return -1;
    return straps_from_json(request->chip, field_get(body, "straps"), &request->straps, error);
}

/* One way of giving a pin's value: its key, its range, and the pin's units for each of its own. */
struct spelling {
    const char *key;
    enum input input;
    double low, high, scale;
};

#define MAX_SPELLINGS 6

static void list_spellings(const struct snapshot *bench, struct spelling list[MAX_SPELLINGS])
{
    const double uv_per_ma = 1 / snapshot_current_ma(bench, 1);
    const double max_ma = MAX_SR_MV * 1000 / fabs(uv_per_ma);
    const double uv_per_cell_v = 1 / pack_cell_v(&bench->pack, 1);
    const double max_cell_v = MAX_SB_V * bench->pack.chip->sb_divisor;

    list[0] = (struct spelling){"sr_mv", INPUT_SR, -MAX_SR_MV, MAX_SR_MV, 1e3};
    list[1] = (struct spelling){"current_ma", INPUT_SR, -max_ma, max_ma, uv_per_ma};
    list[2] = (struct spelling){"sb_v", INPUT_SB, 0, MAX_SB_V, 1e6};
    list[3] = (struct spelling){"cell_v", INPUT_SB, 0, max_cell_v, uv_per_cell_v};
    list[4] = (struct spelling){"pack_v", INPUT_SB, 0, max_cell_v * bench->pack.wiring.cells,
                                uv_per_cell_v / bench->pack.wiring.cells};
    list[5] = (struct spelling){"temp_c", INPUT_TEMP, MIN_TEMP_C, MAX_TEMP_C, 1e3};
}

static int read_pins(const struct snapshot *bench, const json_t *body,
                     struct inputs_request *request, struct error *error)
{
    struct spelling list[MAX_SPELLINGS];
    const char *given[INPUT_COUNT] = {0};

    list_spellings(bench, list);
    for (const struct spelling *way = list; way < list + MAX_SPELLINGS; way++) {
        const json_t *field = field_get(body, way->key);
        double value = 0;

        if (!field)
            continue;
        if (given[way->input])
            return error_set(error, "give \"%s\" or \"%s\", not both", given[way->input], way->key);
        given[way->input] = way->key;
        if (!json_is_null(field) &&
            field_number(body, way->key, way->low, way->high, &value, error) < 0)
            return -1;
        request->action[way->input] = json_is_null(field) ? INPUT_RELEASE : INPUT_HOLD;
        request->value[way->input] = (int32_t)lround(value * way->scale);
    }
    return 0;
}

int request_inputs(const struct snapshot *bench, const json_t *body, struct command *command,
                   struct error *error)
{
    struct inputs_request *request = &command->inputs;
    bool lost = false;
    int has_lost;

    command->type = COMMAND_SET_INPUTS;
    *request = (struct inputs_request){.mode = NOT_CHOSEN};
    if (fields_check(
            body,
            NAMES("sr_mv", "current_ma", "sb_v", "cell_v", "pack_v", "temp_c", "mode", "lost"),
            error) < 0 ||
        read_pins(bench, body, request, error) < 0 ||
        field_choice(body, "mode",
                     NAMES(pack_mode_names[PACK_CYCLE], pack_mode_names[PACK_OUTPUTS]),
                     &request->mode, error) < 0 ||
        (has_lost = field_bool(body, "lost", &lost, error)) < 0)
        return -1;
    request->lost = has_lost ? lost : NOT_CHOSEN;
    /* A real pack follows the outputs anyway, so a scenario may ask for that on any bench. */
    if (!bench->can.set_pins && request->mode == PACK_OUTPUTS)
        request->mode = NOT_CHOSEN;
    if (!bench->can.set_pins && (request->action[INPUT_SR] || request->action[INPUT_SB] ||
                                 has_lost || request->mode != NOT_CHOSEN))
        return error_set_kind(error, ERROR_CONFLICT, "%s; only temp_c can be set",
                              bench->can.measure ? "this bench measures SR and SB with an ADC"
                                                 : "nothing on this bench drives SR and SB");
    return stimulus_admit(&bench->stimulus, request, error);
}

int require_simulated_chip(const struct snapshot *bench, struct error *error)
{
    if (bench->can.set_faults)
        return 0;
    return error_set_kind(error, ERROR_CONFLICT,
                          "only a simulated chip takes faults, and dq.host is not sim");
}

int request_faults(const struct snapshot *bench, const json_t *body, struct command *command,
                   struct error *error)
{
    command->type = COMMAND_SET_FAULTS;
    if (require_simulated_chip(bench, error) < 0)
        return -1;
    return faults_parse(snapshot_simulated_chip(bench), wire_fault_names, body, &command->faults,
                        error);
}

int request_calibration(const struct snapshot *bench, const json_t *body, struct command *command,
                        struct error *error)
{
    struct inputs_request known = {0};
    struct calibration_request *request = &command->calibration;

    if (fields_check(body, NAMES("zero", "current_ma", "sr_mv", "pack_v", "cell_v", "sb_v"),
                     error) < 0 ||
        read_pins(bench, body, &known, error) < 0)
        return -1;
    command->type = COMMAND_CALIBRATE;
    if (json_object_size(body) == 1 && known.action[INPUT_SR] == INPUT_HOLD)
        *request = (struct calibration_request){CALIBRATE_SR, known.value[INPUT_SR]};
    else if (json_object_size(body) == 1 && known.action[INPUT_SB] == INPUT_HOLD)
        *request = (struct calibration_request){CALIBRATE_SB, known.value[INPUT_SB]};
    else if (json_object_size(body) == 1 && json_is_true(field_get(body, "zero")))
        *request = (struct calibration_request){CALIBRATE_ZERO, 0};
    else
        return error_set(error, "give one of {\"zero\": true}, a known \"current_ma\" or a known "
                                "\"pack_v\" at a time");
    return 0;
}
