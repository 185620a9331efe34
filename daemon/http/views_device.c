/* The emulation and the chip. */
#include <math.h>

#include "daemon/bench/faults.h"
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

static bool has(uint32_t shown, uint8_t id)
{
    return shown >> id & 1;
}

/* A chip that is only overheard may have given a word's bytes far apart, or only one. */
static bool has_word(const struct snapshot *bench, uint32_t shown, const struct bq_word *word)
{
    return shown == READOUT_ALL || (has(shown, word->high) && has(shown, word->low) &&
                                    readout_has_word(&bench->dut.readout, word));
}

static json_t *view_decoded(const struct snapshot *bench, const struct bq_registers *values,
                            uint32_t shown)
{
    const struct bq_chip *chip = bench->gauge.chip;
    json_t *registers = json_object(), *flags = json_object(), *fields = json_object();

    for (const struct bq_register *reg = chip->registers;
         reg < chip->registers + chip->register_count; reg++) {
        if (!reg->readable || !has(shown, reg->id))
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
        if (has_word(bench, shown, &chip->words[i]))
            json_object_set_new(fields, chip->words[i].name,
                                json_integer(registers_word(values, &chip->words[i])));
    return json_pack("{s:o, s:o, s:o}", "registers", registers, "flags", flags, "fields", fields);
}

static json_t *view_leds(const struct bq_chip *chip, const struct device_state *device)
{
    json_t *leds = json_array();

    for (size_t i = 0; i < chip->led_count; i++)
        json_array_append_new(leds, json_string(setup_led_name(device->leds[i])));
    return leds;
}

/* `shown` has a bit for each register that is known. */
static json_t *view_device(const struct snapshot *bench, const struct device_state *device,
                           uint32_t shown)
{
    const struct bq_chip *chip = bench->gauge.chip;
    const bool has_nac = has_word(bench, shown, &chip->words[0]);
    const double mah = snapshot_mah_per_count(bench);
    const double rate = device->valid ? device->counts_per_s : NAN;
    const double nac = has_nac ? (double)registers_nac(&device->registers) : NAN;
    const double full = has(shown, BQ_LMD) ? (double)registers_full(&device->registers) : NAN;
    json_t *view = view_decoded(bench, &device->registers, shown), *value;
    const char *key;

    json_object_update_new(
        view, json_members(MEMBERS(
                  {"nac", has_nac ? json_integer((json_int_t)nac) : json_null()},
                  {"nac_mah", json_rounded(nac * mah, 1)}, {"lmd_mah", json_rounded(full * mah, 1)},
                  {"soc_pct", json_rounded(full > 0 ? 100.0 * nac / full : NAN, 1)},
                  {"average_current_ma", json_rounded(rate * mah * S_PER_HOUR, 0)},
                  {"time_remaining_s",
                   json_rounded(rate <= -LEAST_DISCHARGE_COUNTS_PER_S ? nac / -rate : NAN, 0)},
                  {"leds", device->valid ? view_leds(chip, device) : json_null()},
                  {"empty", chip->has_empty_pin && device->valid ? json_boolean(device->empty)
                                                                 : json_null()})));
    /* The shape stays, so that a script that reads a stale value gets null and not a number. */
    if (!shown)
        json_object_foreach (view, key, value)
            json_object_set_new(view, key, json_null());
    return view;
}

json_t *view_emu(const struct snapshot *bench)
{
    json_t *view = view_device(bench, &bench->emu, bench->emu.valid ? READOUT_ALL : 0);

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

static json_t *view_ages(const struct snapshot *bench)
{
    const struct bq_chip *chip = bench->gauge.chip;
    const uint32_t shown = dut_state_shown(&bench->dut);
    json_t *ages = shown ? json_object() : json_null();

    for (const struct bq_register *reg = chip->registers;
         reg < chip->registers + chip->register_count; reg++)
        if (reg->readable && has(shown, reg->id))
            json_object_set_new(ages, reg->name,
                                json_rounded(dut_state_age_s(&bench->dut, reg->id), 3));
    return ages;
}

json_t *view_dut(const struct snapshot *bench)
{
    const struct dut_state *dut = &bench->dut;
    json_t *view;

    if (!dut->present)
        return json_null();
    view = view_device(bench, &dut->device, dut_state_shown(dut));
    json_object_update_new(
        view,
        json_members(MEMBERS(
            {"link", json_string(dq_link_name(dut->link))}, {"age_s", json_rounded(dut->age_s, 3)},
            {"ages_s", view_ages(bench)}, {"via", json_string(dut->via)},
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
    json_t *view = faults_to_json(snapshot_simulated_chip(bench), &dut->errors);

    json_object_set_new(view, "wire", json_string(wire_fault_names[dut->wire_fault]));
    return view;
}
