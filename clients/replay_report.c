/* Prints the result of a replay. */
#include <math.h>
#include <string.h>

#include "clients/player.h"
#include "clients/print.h"

#define CELL_V_TOLERANCE 0.3 /* of the nominal voltage, for a whole log's mean */
#define MOST_SR_MV 2000

static double mah_per_count(const struct player *player)
{
    return setup_mah_per_count(&player->gauge.config, &player->pack);
}

static void add_warnings(const struct player *player, json_t *warnings)
{
    const double cell_v = player->volt_seconds / player->voltage_seconds / player->pack.cells;
    const double sr_mv = player->most_current_ma * player->pack.sense_mohm / 1000;

    if (player->duration_us == 0)
        json_array_append_new(warnings, json_string("no time passes in this log"));
    else if (player->voltage_seconds == 0)
        json_array_append_new(warnings, json_sprintf("the log has no voltage; %g V a cell is "
                                                     "assumed, so the gauge cannot find the end "
                                                     "of a discharge, or learn",
                                                     player->default_cell_v));
    else if (!player->states_taken && fabs(cell_v / player->default_cell_v - 1) > CELL_V_TOLERANCE)
        json_array_append_new(
            warnings, json_sprintf("with %d cells the mean is %.2f V a cell, and the %s is made "
                                   "for about %g V; check --cells and --chip",
                                   player->pack.cells, cell_v, player->gauge.chip->name,
                                   player->default_cell_v));
    if (sr_mv > MOST_SR_MV)
        json_array_append_new(warnings,
                              json_sprintf("%.0f mA puts %.0f mV on SR, far past the chip's "
                                           "range; check --sense-mohm and --current-unit",
                                           player->most_current_ma, sr_mv));
    if (player->departed.text[0] && !player->wishes.fresh)
        json_array_append_new(warnings, json_string(player->departed.text));
}

static json_t *build_result(const struct player *player, json_t *chosen)
{
    const struct bq_gauge *gauge = &player->gauge;
    json_t *registers = json_object(), *flags = json_object(), *result;
    json_t *warnings = json_incref(json_object_get(chosen, "warnings"));
    char straps[SETUP_STRAPS_TEXT_SIZE];
    struct bq_registers values;

    json_object_del(chosen, "warnings");
    json_object_set_new(chosen, "simulated", json_boolean(player->simulated));
    add_warnings(player, warnings);
    setup_format_straps(gauge->chip, &gauge->straps, straps);
    bq_gauge_registers(gauge, &values);
    for (int i = 0; i < gauge->chip->register_count; i++) {
        const struct bq_register *reg = &gauge->chip->registers[i];

        if (reg->readable)
            json_object_set_new(registers, reg->name, json_integer(values.value[reg->id]));
        for (int j = 0; reg->readable && j < reg->field_count; j++)
            if (__builtin_popcount(reg->fields[j].mask) == 1)
                json_object_set_new(flags, reg->fields[j].name,
                                    json_boolean(values.value[reg->id] & reg->fields[j].mask));
    }
    result =
        json_pack("{s:s, s:s, s:f, s:i, s:s, s:I, s:O, s:o}", "chip", gauge->chip->name, "straps",
                  straps, "sense_mohm", player->pack.sense_mohm, "cells", player->pack.cells,
                  "start", player->states_taken ? "recorded" : "power_on", "recorded_states",
                  (json_int_t)player->states_taken, "log", chosen, "warnings", warnings);
    json_object_update_new(
        result, json_pack("{s:I, s:f, s:f, s:f, s:o, s:o, s:i, s:f, s:f}", "rows",
                          (json_int_t)player->rows, "duration_s", (double)player->duration_us / 1e6,
                          "charge_mah", round_to(player->charge_mah, 6), "discharge_mah",
                          round_to(player->discharge_mah, 6), "registers", registers, "flags",
                          flags, "nac", bq_gauge_nac(gauge), "nac_mah",
                          round_to(bq_gauge_nac(gauge) * mah_per_count(player), 1), "lmd_mah",
                          round_to(values.value[BQ_LMD] * 256 * mah_per_count(player), 1)));
    return result;
}

/* The events are written one by one: as a JSON array they could fill any amount of memory. */
static int report_json(struct player *player, json_t *result, struct error *error)
{
    const char *key;
    json_t *value;

    print_progress_end();
    puts("{");
    json_object_foreach (result, key, value) {
        printf("  \"%s\": ", key);
        json_dumpf(value, stdout, PRINT_JSON_FLAGS);
        puts(",");
    }
    printf("  \"events\": [");
    for (int64_t i = 0; i < player->event_count; i++) {
        struct player_event event;

        if (player_event(player, i, &event, error) < 0)
            return -1;
        printf("%s\n    {\"type\": \"%s\", \"time_s\": %.15g, \"line\": %lld, \"nac\": %u",
               i ? "," : "", bq_event_name((enum bq_event)event.event), (double)event.time_us / 1e6,
               (long long)event.line, event.nac);
        if (event.event == BQ_EVENT_LEARNED)
            printf(", \"lmd\": %u, \"mah\": %.0f", event.lmd, event.lmd_mah);
        putchar('}');
    }
    puts("\n  ]\n}");
    return 0;
}

static const char *text_of(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static void print_columns(const struct player *player, const json_t *chosen)
{
    json_t *columns = json_object_get(chosen, "columns"), *column;
    const json_int_t header_line = json_integer_value(json_object_get(chosen, "header_line"));
    struct line line = {""};
    const char *role;

    line_add(&line, "%s; %s-separated; decimal %s; ", text_of(chosen, "encoding"),
             text_of(chosen, "separator"), text_of(chosen, "decimal"));
    if (header_line)
        print_line("Log        %sheader on line %lld", line.text, (long long)header_line);
    else
        print_line("Log        %sno header", line.text);
    json_object_foreach (columns, role, column) {
        const char *unit = text_of(column, "unit"), *from = text_of(column, "unit_from");

        line = (struct line){""};
        if (unit)
            line_add(&line, ", %s%s", unit, from && !strcmp(from, "assumed") ? " (assumed)" : "");
        if (strcmp(role, "current") == 0)
            line_add(&line, ", direction: %s", text_of(chosen, "current"));
        if (strcmp(role, "time") == 0 && text_of(chosen, "date_order"))
            line_add(&line, ", dates as %s", text_of(chosen, "date_order"));
        print_line("  %-9s'%s' (column %d)%s", role, text_of(column, "name"),
                   (int)json_integer_value(json_object_get(column, "number")), line.text);
    }
    if (!json_object_get(columns, "temp"))
        print_line("  temp     none; %g C is assumed", player->wishes.temp_c);
}

static void print_setup(const struct player *player, const json_t *result)
{
    const bool given = player->states_taken || player->departed.text[0];

    print_line("Gauge      %s (emulated), %s", player->gauge.chip->name, text_of(result, "straps"));
    print_line("Pack       %g mOhm%s, %d cells%s", player->pack.sense_mohm,
               given || player->wishes.pack.sense_mohm > 0 ? "" : " (default)", player->pack.cells,
               given || player->wishes.pack.cells ? "" : " (default)");
    if (player->simulated)
        print_line("Inputs     simulated: this run was not measured");
    if (player->states_taken)
        print_line("Start      the run's recorded state, and %lld later changes from outside",
                   (long long)player->states_taken - 1);
    else
        print_line("Start      power on%s%s", player->departed.text[0] ? ": " : "",
                   player->departed.text);
}

static void print_registers(json_t *result)
{
    struct line registers = {""}, flags = {""};
    const char *name;
    json_t *value;

    json_object_foreach (json_object_get(result, "registers"), name, value)
        line_add(&registers, "%s %02Xh  ", name, (unsigned)json_integer_value(value));
    json_object_foreach (json_object_get(result, "flags"), name, value)
        if (json_is_true(value))
            line_add(&flags, "%s ", name);
    print_line("At the end NAC %d (%.0f mAh) of LMD %.0f mAh",
               (int)json_integer_value(json_object_get(result, "nac")),
               json_number_value(json_object_get(result, "nac_mah")),
               json_number_value(json_object_get(result, "lmd_mah")));
    print_line("Registers  %s", registers.text);
    print_line("Flags      %s", flags.text[0] ? flags.text : "none");
}

static int report_text(struct player *player, json_t *result, struct error *error)
{
    print_columns(player, json_object_get(result, "log"));
    print_setup(player, result);
    print_blank();
    for (int64_t i = 0; i < player->event_count; i++) {
        struct line detail = {""};
        struct player_event event;

        if (player_event(player, i, &event, error) < 0)
            return -1;
        if (event.event == BQ_EVENT_LEARNED)
            line_add(&detail, "LMD %02Xh, %.0f mAh", event.lmd, event.lmd_mah);
        print_line("%10s  line %-8lld %-13s %s", format_duration((double)event.time_us / 1e6).text,
                   (long long)event.line, bq_event_name((enum bq_event)event.event), detail.text);
    }
    if (player->event_count)
        print_blank();
    print_line("Rows       %lld, over %s", (long long)player->rows,
               format_duration((double)player->duration_us / 1e6).text);
    print_line("Moved      charge %.1f mAh, discharge %.1f mAh", player->charge_mah,
               player->discharge_mah);
    print_registers(result);
    return 0;
}

int replay_report(struct player *player, json_t *chosen, bool json, struct error *error)
{
    json_t *result = build_result(player, chosen), *warning;
    int status;
    size_t i;

    if (!result)
        return error_no_memory(error);
    status = json ? report_json(player, result, error) : report_text(player, result, error);
    json_array_foreach (json_object_get(result, "warnings"), i, warning)
        print_notice("warning: %s", json_string_value(warning));
    json_decref(result);
    return status;
}
