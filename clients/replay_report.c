#include "clients/replay_report.h"

#include <stdio.h>
#include <string.h>

#include "clients/print.h"
#include "lib/replay/summary.h"

/* The events are written one by one: as a JSON array they could fill any amount of memory. */
static int report_json(const struct player *player, json_t *result, struct error *error)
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
        value = replay_event_to_json(&event);
        printf("%s\n    ", i ? "," : "");
        json_dumpf(value, stdout, PRINT_JSON_FLAGS);
        json_decref(value);
    }
    puts("\n  ]\n}");
    return 0;
}

static const char *text_of(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static void print_columns(const struct replay *replay, const json_t *chosen)
{
    json_t *columns = json_object_get(chosen, "columns"), *column;
    const json_int_t header_line = json_integer_value(json_object_get(chosen, "header_line"));
    struct line line = {""};
    const char *role;
    size_t i;

    line_add(&line, "%s; %s-separated; decimal %s; ", text_of(chosen, "encoding"),
             text_of(chosen, "separator"), text_of(chosen, "decimal"));
    if (header_line)
        print_line("Log        %sheader on line %lld", line.text, (long long)header_line);
    else if (text_of(chosen, "format"))
        print_line("Log        %sformat: %s", line.text, text_of(chosen, "format"));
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
        print_line("  %-8s '%s' (column %d)%s", role, text_of(column, "name"),
                   (int)json_integer_value(json_object_get(column, "number")), line.text);
    }
    if (!json_object_get(columns, "temp"))
        print_line("  temp     none; %g C is assumed", replay->wishes.temp_c);
    json_array_foreach (json_object_get(chosen, "settled"), i, column)
        print_line("Settled    %s", json_string_value(column));
}

void replay_report_setup(const struct replay *replay, const json_t *result)
{
    const bool given =
        json_is_true(json_object_get(json_object_get(result, "log"), "exported_run"));

    print_columns(replay, json_object_get(result, "log"));
    print_line("Gauge      %s (emulated), %s", replay->gauge.chip->name, text_of(result, "straps"));
    if (text_of(result, "open_points")[0])
        print_line("Points     %s", text_of(result, "open_points"));
    print_line("Pack       %g mOhm%s, %d cells%s", replay->pack.sense_mohm,
               given || replay->wishes.pack.sense_mohm > 0 ? "" : " (default)", replay->pack.cells,
               given || replay->wishes.pack.cells ? "" : " (default)");
    if (replay->simulated)
        print_line("Inputs     simulated: this run was not measured");
}

static void print_start(const struct replay *replay)
{
    if (replay->states_taken)
        print_line("Start      the run's recorded state, and %lld later changes from outside",
                   (long long)replay->states_taken - 1);
    else
        print_line("Start      power on%s%s", replay->departed.text[0] ? ": " : "",
                   replay->departed.text);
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

static void print_counted(const json_t *chosen)
{
    const json_t *in = json_object_get(chosen, "counted_charge_mah");
    const json_t *out = json_object_get(chosen, "counted_discharge_mah");
    const json_t *columns = json_object_get(chosen, "columns");
    const json_t *counter = json_object_get(
        columns, json_object_get(columns, "counter") ? "counter" : "discharge_counter");
    const char *from = text_of(counter, "unit_from");
    struct line line = {""};

    if (json_is_number(in))
        line_add(&line, "charge %.1f mAh, ", json_number_value(in));
    if (json_is_number(out))
        line_add(&line, "discharge %.1f mAh, ", json_number_value(out));
    if (line.text[0] && from && strcmp(from, "assumed") == 0)
        print_line("Counted    %sif the instrument counts in %s, which is only assumed", line.text,
                   text_of(counter, "unit"));
    else if (line.text[0])
        print_line("Counted    %sby the instrument itself", line.text);
}

static int report_text(const struct player *player, json_t *result, struct error *error)
{
    replay_report_setup(&player->replay, result);
    print_start(&player->replay);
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
    print_counted(json_object_get(result, "log"));
    print_registers(result);
    return 0;
}

void replay_report_warnings(const json_t *result)
{
    json_t *warning;
    size_t i;

    json_array_foreach (json_object_get(result, "warnings"), i, warning)
        print_notice("warning: %s", json_string_value(warning));
}

int replay_report(const struct player *player, const struct logfile *log, bool json,
                  struct error *error)
{
    json_t *result = replay_summary(player, log);
    int status;

    if (!result)
        return error_no_memory(error);
    status = json ? report_json(player, result, error) : report_text(player, result, error);
    replay_report_warnings(result);
    json_decref(result);
    return status;
}
