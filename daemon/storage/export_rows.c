#include "daemon/storage/export_rows.h"

#include <inttypes.h>
#include <math.h>

#include "daemon/json/fields.h"
#include "lib/text/text.h"

enum measure { TIME, CURRENT, VOLTAGE, TEMP, SR, SB, CELL, MEASURE_COUNT };

static const struct {
    const char *name;
    int decimals;
} measures[MEASURE_COUNT] = {
    [TIME] = {"time_s", 6}, [CURRENT] = {"current_ma", 4}, [VOLTAGE] = {"voltage_v", 6},
    [TEMP] = {"temp_c", 3}, [SR] = {"sr_mv", 3},           [SB] = {"sb_v", 6},
    [CELL] = {"cell_v", 6},
};

/* NAN for what was not measured. */
static void take_measures(const struct run_setup *setup, const struct sample *sample,
                          const struct sample *next, double values[MEASURE_COUNT])
{
    const double sr_uv = sample->inputs_ok ? (double)sample->inputs.sr_uv : NAN;
    const double sb_uv = sample->inputs_ok ? (double)sample->inputs.sb_uv : NAN;
    const double mean_uv = sample->inputs_ok && next && next->has_mean ? next->sr_mean_uv : sr_uv;

    values[TIME] = (double)sample->time_us / 1e6;
    /* Across samples that were lost, the mean is not known. */
    values[CURRENT] =
        next && next->seq != sample->seq + 1 ? NAN : mean_uv * setup->units.ma_per_sr_uv + 0.0;
    values[CELL] = sb_uv * setup->units.cell_v_per_sb_uv;
    values[VOLTAGE] = values[CELL] * setup->pack.cells;
    values[TEMP] = sample->temp_known ? sample->inputs.temp_mc / 1e3 : NAN;
    values[SR] = sr_uv / 1e3;
    values[SB] = sb_uv / 1e6;
}

static void state_text(const struct sample *sample, char text[2 * BQ_STATE_SIZE + 4])
{
    /* The prefix keeps a spreadsheet from taking the digits for a number. */
    text_copy(text, 4, "bq:");
    text_from_bytes(text + 3, sample->state, sample->state_size);
}

void export_csv_header(FILE *out, const struct run_setup *setup)
{
    for (int i = 0; i < MEASURE_COUNT; i++)
        fprintf(out, "%s,", measures[i].name);
    fputs("verdict,emu_nac,dut_nac,", out);
    for (size_t i = 0; i < setup->chip->register_count; i++) {
        const struct bq_register *reg = &setup->chip->registers[i];

        if (reg->readable)
            fprintf(out, "emu_%s,dut_%s,", reg->name, reg->name);
    }
    fputs("simulated,bqbench_format,sense_mohm,cells,gauge_state", out);
    fputs(",sr_min_mv,sr_max_mv,sb_min_v,sb_max_v", out);
    if (setup->pack_chip != setup->chip)
        fputs(",pack_chip", out);
    if (setup->samples_lost > 0)
        fputs(",samples_lost", out);
    fputs(setup->adc_instants ? ",adc_instants\r\n" : "\r\n", out);
}

static void csv_pair(FILE *out, const struct sample *sample, int emu, int dut)
{
    if (sample->has_dut)
        fprintf(out, "%d,%d,", emu, dut);
    else
        fprintf(out, "%d,,", emu);
}

void export_csv_row(FILE *out, const struct run_setup *setup, const struct sample *sample,
                    const struct sample *next)
{
    char state[2 * BQ_STATE_SIZE + 4];
    double values[MEASURE_COUNT];

    take_measures(setup, sample, next, values);
    for (int i = 0; i < MEASURE_COUNT; i++) {
        if (!isnan(values[i]))
            fprintf(out, "%.*f", measures[i].decimals, values[i]);
        fputc(',', out);
    }
    fprintf(out, "%s,", compare_verdict_name(sample->verdict));
    csv_pair(out, sample, registers_nac(&sample->emu), registers_nac(&sample->dut));
    for (size_t i = 0; i < setup->chip->register_count; i++) {
        const struct bq_register *reg = &setup->chip->registers[i];

        if (reg->readable)
            csv_pair(out, sample, sample->emu.value[reg->id], sample->dut.value[reg->id]);
    }
    fputs(setup->simulated_parts, out);
    if (sample->state_size == 0) {
        fputs(",,,,", out);
    } else {
        state_text(sample, state);
        fprintf(out, ",%d,%.10g,%d,%s", EXPORT_FORMAT_VERSION, setup->pack.sense_mohm,
                setup->pack.cells, state);
    }
    if (!isnan(values[CURRENT]) && next && next->has_mean)
        fprintf(out, ",%.3f,%.3f,%.6f,%.6f", next->sr_min_uv / 1e3, next->sr_max_uv / 1e3,
                next->sb_min_uv / 1e6, next->sb_max_uv / 1e6);
    else
        fputs(",,,,", out);
    if (setup->pack_chip != setup->chip)
        fprintf(out, ",%s", setup->pack_chip->name);
    if (setup->samples_lost > 0)
        fprintf(out, ",%" PRId64, setup->samples_lost);
    fputs(setup->adc_instants ? ",1\r\n" : "\r\n", out);
}

static json_t *device_view(const struct bq_chip *chip, const struct bq_registers *registers)
{
    json_t *values = json_object();

    for (size_t i = 0; i < chip->register_count; i++)
        if (chip->registers[i].readable)
            json_object_set_new(values, chip->registers[i].name,
                                json_integer(registers->value[chip->registers[i].id]));
    return json_pack("{s:i, s:o}", "nac", registers_nac(registers), "registers", values);
}

void export_json_row(FILE *out, const struct run_setup *setup, const struct sample *sample,
                     const struct sample *next)
{
    char state[2 * BQ_STATE_SIZE + 4];
    double values[MEASURE_COUNT];
    json_t *row = json_object();

    take_measures(setup, sample, next, values);
    for (int i = 0; i < MEASURE_COUNT; i++)
        json_object_set_new(row, measures[i].name, json_rounded(values[i], measures[i].decimals));
    json_object_set_new(row, "verdict", json_string(compare_verdict_name(sample->verdict)));
    json_object_set_new(row, "emu", device_view(setup->chip, &sample->emu));
    json_object_set_new(row, "dut",
                        sample->has_dut ? device_view(setup->chip, &sample->dut) : json_null());
    if (sample->state_size > 0) {
        state_text(sample, state);
        json_object_set_new(row, "gauge_state", json_string(state));
    }
    json_dumpf(row, out, JSON_OUTPUT);
    json_decref(row);
}
