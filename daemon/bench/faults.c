#include "daemon/bench/faults.h"

#include <math.h>

#include "daemon/json/fields.h"
#include "daemon/json/points.h"
#include "lib/text/text.h"

#define AT(member) offsetof(struct sim_chip_errors, member)

static const struct number {
    const char *key;
    size_t offset;
    double low, high;
} numbers[] = {
    {"gain_error_pct", AT(gain_pct), -50, 50},
    {"offset_error_uv", AT(offset_uv), -10000, 10000},
    {"gain_pct_per_c", AT(gain_pct_per_c), -1, 1},
    {"gain_pct_per_v", AT(gain_pct_per_v), -10, 10},
    {"supply_offset_v", AT(supply_offset_v), -3, 3},
    {"edv_error_mv", AT(edv_mv), -1000, 1000},
    {"mcv_error_mv", AT(mcv_mv), -1000, 1000},
    {"band_error_pct", AT(band_pct), -90, 100},
    {"dead_band_error_pct", AT(dead_band_pct), -90, 100},
    {"self_discharge_error_pct", AT(self_discharge_pct), -90, 1000},
    {"temp_error_c", AT(temp_error_c), -100, 100},
    {"temp_gap_c", AT(temp_gap_c), -100, 100},
    {"divider_error_pct", AT(divider_pct), -50, 50},
    {"sb_period_s", AT(sb_period_s), 0, 60},
};

_Static_assert(COUNT_OF(numbers) == FAULTS_NUMBER_COUNT, "a request has room for each");

int faults_parse(const struct bq_chip *chip, const char *const *wire_names, const json_t *body,
                 struct faults_request *request, struct error *error)
{
    const char *keys[FAULTS_NUMBER_COUNT + 4] = {"fault", "wire", "open_points"},
                                           *faults[SIM_FAULT_COUNT + 1] = {0};
    json_t *points;

    *request = (struct faults_request){.fault = -1, .wire = -1};
    for (size_t i = 0; i < FAULTS_NUMBER_COUNT; i++)
        keys[3 + i] = numbers[i].key;
    for (int fault = 0; fault < SIM_FAULT_COUNT; fault++)
        faults[fault] = sim_fault_name(fault);
    if (fields_check(body, keys, error) < 0)
        return -1;
    for (size_t i = 0; i < FAULTS_NUMBER_COUNT; i++) {
        request->numbers[i] = NAN;
        if (field_number(body, numbers[i].key, numbers[i].low, numbers[i].high,
                         &request->numbers[i], error) < 0)
            return -1;
    }
    if (field_choice(body, "fault", faults, &request->fault, error) < 0 ||
        field_choice(body, "wire", wire_names, &request->wire, error) < 0)
        return -1;
    points = field_get(body, "open_points");
    if (!points)
        return 0;
    if (points_from_json(chip, points, &request->points, error) < 0)
        return -1;
    /* To name none is to put all back to their defaults. */
    if (!request->points.fixed)
        request->points.fixed = UINT32_MAX;
    return 0;
}

void faults_apply(const struct faults_request *request, struct sim_chip_errors *errors)
{
    for (size_t i = 0; i < FAULTS_NUMBER_COUNT; i++)
        if (!isnan(request->numbers[i]))
            *(double *)((char *)errors + numbers[i].offset) = request->numbers[i];
    if (request->fault >= 0)
        errors->fault = request->fault;
    for (int id = 0; id < BQ_POINT_COUNT; id++)
        if (request->points.fixed >> id & 1)
            errors->choices.of[id] = request->points.choices.of[id];
}

json_t *faults_to_json(const struct bq_chip *chip, const struct sim_chip_errors *errors)
{
    struct open_points points = {errors->choices, UINT32_MAX};
    json_t *view = json_pack("{s:s}", "fault", sim_fault_name(errors->fault));

    for (size_t i = 0; i < FAULTS_NUMBER_COUNT; i++)
        json_object_set_new(view, numbers[i].key,
                            json_real(*(const double *)((const char *)errors + numbers[i].offset)));
    for (int id = 0; id < BQ_POINT_COUNT; id++)
        if (points.choices.of[id] >= bq_chip_choice_count(chip, id))
            points.choices.of[id] = 0;
    json_object_set_new(view, "open_points", points_to_json(chip, &points));
    return view;
}
