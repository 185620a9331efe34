/* The emulation and the chip. */
#include <math.h>

#include "daemon/http/views.h"
#include "daemon/json/fields.h"
#include "daemon/json/straps.h"
#include "lib/setup/registers.h"

#define S_PER_HOUR 3600.0
/* Self-discharge is slower than this, and gives no time remaining worth showing. */
#define LEAST_DISCHARGE_COUNTS_PER_S 0.05

static bool is_flag(const struct bq_field *field)
{
    return (field->mask & (field->mask - 1)) == 0;
}

static json_t *view_decoded(const struct bq_chip *chip, const struct bq_registers *values)
{
    json_t *registers = json_object(), *flags = json_object(), *fields = json_object();

    for (const struct bq_register *reg = chip->registers;
         reg < chip->registers + chip->register_count; reg++) {
        if (!reg->readable)
            continue;
        json_object_set_new(registers, reg->name, json_integer(values->value[reg->id]));
        for (const struct bq_field *field = reg->fields;
             field && field < reg->fields + reg->field_count; field++) {
            const uint8_t value = bq_field_value(field, values->value[reg->id]);

            if (is_flag(field))
                json_object_set_new(flags, field->name, json_boolean(value));
            else
                json_object_set_new(fields, field->name, json_integer(value));
        }
    }
    for (size_t i = 0; i < chip->word_count; i++)
        json_object_set_new(fields, chip->words[i].name,
                            json_integer(registers_word(values, &chip->words[i])));
    return json_pack("{s:o, s:o, s:o}", "registers", registers, "flags", flags, "fields", fields);
}

static json_t *view_device(const struct snapshot *bench, const struct device_state *device)
{
    const struct bq_chip *chip = bench->gauge.chip;
    const double mah = snapshot_mah_per_count(bench), rate = device->counts_per_s;
    const int nac = registers_nac(&device->registers), full = registers_full(&device->registers);
    json_t *view = view_decoded(chip, &device->registers), *leds = json_array(), *value;
    const char *key;

    for (size_t i = 0; i < chip->led_count; i++)
        json_array_append_new(leds, json_string(setup_led_name(device->leds[i])));
    json_object_update_new(
        view, json_members(MEMBERS(
                  {"nac", json_integer(nac)}, {"nac_mah", json_rounded(nac * mah, 1)},
                  {"lmd_mah", json_rounded(full * mah, 1)},
                  {"soc_pct", json_rounded(full ? 100.0 * nac / full : NAN, 1)},
                  {"average_current_ma", json_rounded(rate * mah * S_PER_HOUR, 0)},
                  {"time_remaining_s",
                   json_rounded(rate <= -LEAST_DISCHARGE_COUNTS_PER_S ? nac / -rate : NAN, 0)},
                  {"leds", leds},
                  {"empty", chip->has_empty_pin ? json_boolean(device->empty) : json_null()})));
    /* The shape stays, so that a script that reads a stale value gets null and not a number. */
    if (!device->valid)
        json_object_foreach (view, key, value)
            json_object_set_new(view, key, json_null());
    return view;
}

json_t *view_emu(const struct snapshot *bench)
{
    json_t *view = view_device(bench, &bench->emu);

    json_object_update_new(view, json_pack("{s:i, s:b, s:o}", "dcr", bq_gauge_dcr(&bench->gauge),
                                           "counting", bench->inputs.ok, "restart_gap_s",
                                           json_rounded(bench->restart_gap_s, 1)));
    return view;
}

/* What PPD and PPU show, on a chip that has them. They do not show DISP. */
static json_t *view_read_straps(const struct snapshot *bench)
{
    const uint8_t *value = bench->dut.device.registers.value;
    struct bq_straps straps = {0};
    json_t *view;

    if (!bench->dut.device.valid ||
        !bq_chip_decode_straps(bench->gauge.chip, value[BQ_PPD], value[BQ_PPU], &straps))
        return json_null();
    view = straps_to_json(bench->gauge.chip, &straps);
    json_object_del(view, "DISP");
    return view;
}

json_t *view_dut(const struct snapshot *bench)
{
    const struct dut_state *dut = &bench->dut;
    json_t *view;

    if (!dut->present)
        return json_null();
    view = view_device(bench, &dut->device);
    json_object_update_new(
        view,
        json_members(MEMBERS(
            {"link", json_string(dq_link_name(dut->link))}, {"age_s", json_rounded(dut->age_s, 3)},
            {"stale", json_boolean(!dut->device.valid)},
            {"simulated", json_boolean(dut->simulated)},
            {"own_slave", json_boolean(dut->own_slave)},
            {"leds_inferred", json_boolean(!dut->simulated)}, {"straps", view_read_straps(bench)},
            {"faults", bench->can.set_faults ? view_faults(bench) : json_null()})));
    return view;
}

json_t *view_faults(const struct snapshot *bench)
{
    const struct dut_state *dut = &bench->dut;

    return json_pack("{s:f, s:f, s:s, s:s}", "gain_error_pct", dut->errors.gain_pct,
                     "offset_error_uv", dut->errors.offset_uv, "fault",
                     sim_fault_name(dut->errors.fault), "wire", wire_fault_names[dut->wire_fault]);
}
