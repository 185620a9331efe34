#include "lib/replay/summary.h"

#include <math.h>
#include <stdio.h>

#include "lib/health/json.h"
#include "lib/text/text.h"

#define CELL_V_TOLERANCE 0.3 /* of the nominal voltage, for a whole log's mean */
#define MOST_SR_MV 2000

/* To the nearest 1 / `parts`. */
static double rounded(double value, double parts)
{
    return round(value * parts) / parts + 0.0;
}

json_t *replay_describe(const struct replay *replay, const struct logfile *log)
{
    static const char *const starts[] = {"power_on", "recorded", "continued"};
    json_t *chosen = logfile_describe(log);
    json_t *warnings = json_incref(json_object_get(chosen, "warnings"));
    const struct open_points fixed = open_points_of(&replay->gauge);
    char straps[SETUP_STRAPS_TEXT_SIZE], points[OPEN_POINTS_TEXT_SIZE];

    json_object_del(chosen, "warnings");
    json_object_set_new(chosen, "simulated", json_boolean(replay->simulated));
    if (replay->departed.text[0] && !replay->wishes.fresh)
        json_array_append_new(warnings, json_string(replay->departed.text));
    setup_format_straps(replay->gauge.chip, &replay->gauge.straps, straps);
    open_points_format(&fixed, points);
    return json_pack("{s:s, s:s, s:s, s:f, s:i, s:s, s:I, s:o, s:o}", "chip",
                     replay->gauge.chip->name, "straps", straps, "open_points", points,
                     "sense_mohm", replay->pack.sense_mohm, "cells", replay->pack.cells, "start",
                     starts[replay->start], "recorded_states", (json_int_t)replay->states_taken,
                     "log", chosen, "warnings", warnings);
}

static void check_cells(const struct replay *replay, double pack_v, json_t *warnings)
{
    const double nominal_v = replay_nominal_cell_v(replay), cell_v = pack_v / replay->pack.cells;

    if (fabs(cell_v / nominal_v - 1) > CELL_V_TOLERANCE)
        json_array_append_new(
            warnings,
            json_sprintf("with %d cells the mean is %.2f V a cell, and the %s is made for about %g "
                         "V; check --cells, --chip and --voltage-unit",
                         replay->pack.cells, cell_v, replay->gauge.chip->name, nominal_v));
}

static void add_warnings(const struct player *player, json_t *warnings)
{
    const struct replay *replay = &player->replay;
    const double sr_mv = player->most_current_ma * replay->pack.sense_mohm / 1000;

    if (player->duration_us == 0)
        json_array_append_new(warnings, json_string("no time passes in this log"));
    else if (player->voltage_seconds == 0)
        json_array_append_new(warnings, json_sprintf("the log has no voltage; %g V a cell is "
                                                     "assumed, so the gauge cannot find the end "
                                                     "of a discharge, or learn",
                                                     replay_nominal_cell_v(replay)));
    else if (!replay->states_taken)
        check_cells(replay, player->volt_seconds / player->voltage_seconds, warnings);
    if (sr_mv > MOST_SR_MV)
        json_array_append_new(warnings,
                              json_sprintf("%.0f mA puts %.0f mV on SR, far past the chip's "
                                           "range; check --sense-mohm and --current-unit",
                                           player->most_current_ma, sr_mv));
}

static json_t *gauge_to_json(const struct replay *replay)
{
    const struct bq_gauge *gauge = &replay->gauge;
    const double mah_per_count = setup_mah_per_count(&gauge->config, &replay->pack);
    json_t *registers = json_object(), *flags = json_object();
    struct bq_registers values;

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
    return json_pack("{s:o, s:o, s:i, s:f, s:f}", "registers", registers, "flags", flags, "nac",
                     bq_gauge_nac(gauge), "nac_mah",
                     rounded(bq_gauge_nac(gauge) * mah_per_count, 10), "lmd_mah",
                     rounded(values.value[BQ_LMD] * 256 * mah_per_count, 10));
}

json_t *replay_summary(const struct player *player, const struct logfile *log)
{
    json_t *summary = replay_describe(&player->replay, log);

    add_warnings(player, json_object_get(summary, "warnings"));
    json_object_update_new(summary,
                           json_pack("{s:I, s:f, s:f, s:f}", "rows", (json_int_t)player->rows,
                                     "duration_s", (double)player->duration_us / 1e6, "charge_mah",
                                     rounded(player->charge_mah, 1e6), "discharge_mah",
                                     rounded(player->discharge_mah, 1e6)));
    json_object_update_new(summary, gauge_to_json(&player->replay));
    return summary;
}

json_t *replay_event_to_json(const struct player_event *event)
{
    json_t *view = json_pack(
        "{s:s, s:f, s:I, s:i}", "type", bq_event_name((enum bq_event)event->event), "time_s",
        (double)event->time_us / 1e6, "line", (json_int_t)event->line, "nac", event->nac);

    if (event->event == BQ_EVENT_LEARNED)
        json_object_update_new(view, json_pack("{s:i, s:I}", "lmd", event->lmd, "mah",
                                               (json_int_t)llrint(event->lmd_mah)));
    return view;
}

static void add_doubts(const struct judge *judge, json_t *warnings)
{
    if (judge->blind)
        json_array_append_new(warnings, json_string("the chip is real, but the voltages are "
                                                    "simulated, so its counting is not judged"));
    if (judge->unknown_us > 0)
        json_array_append_new(
            warnings, json_sprintf("%.0f s are not judged, since the rows are too far apart to "
                                   "tell when the current changed; if each row holds exactly "
                                   "until the next, give --interval after",
                                   (double)judge->unknown_us / 1e6));
    if (judge->no_voltage_rows)
        json_array_append_new(
            warnings, json_sprintf("%lld of %lld rows have no voltage, or next to "
                                   "none, so the chip's empty flag is not judged there",
                                   (long long)judge->no_voltage_rows, (long long)judge->rows));
    if (judge->repeats > (judge->report.health.state == HEALTH_UNTESTED ? 0 : judge->rows / 2))
        json_array_append_new(
            warnings,
            json_sprintf(
                "%lld rows are not judged, since they repeat a NAC that the logger may not have "
                "read anew; if it reads the chip for every row, give --poll-s 0",
                (long long)judge->repeats));
    if (judge->readings > 1 && !judge->temp_known && !(judge->judged >> BQ_TMPGG & 1))
        json_array_append_new(warnings, json_string("the log has neither a temperature nor TMPGG, "
                                                    "and the chip's counting depends on that; "
                                                    "give --temp-c to have it judged"));
    if (judge->volts > 0)
        check_cells(&judge->replay, judge->volts, warnings);
}

static void leave_untested(struct health_finding *finding, const char *text)
{
    if (finding->state == HEALTH_FAULTY)
        return;
    finding->state = HEALTH_UNTESTED;
    text_copy(finding->text, HEALTH_TEXT_SIZE, text);
}

/* What the log lacks takes from a pass, and never from a fault. */
static void qualify(const struct judge *judge, struct health *health)
{
    if (judge->no_voltage_rows && health->checks[HEALTH_EDV].state == HEALTH_UNTESTED)
        leave_untested(&health->checks[HEALTH_EDV],
                       "This needs the pack's voltage in the log as the chip flags it as empty.");
    if (judge->was_reset) {
        leave_untested(&health->checks[HEALTH_MEMORY],
                       "The chip was reset. That is a fault unless its cells were taken out, which "
                       "cannot be told without the pack's voltage.");
        if (health->state == HEALTH_GOOD) {
            health->state = HEALTH_UNTESTED;
            text_copy(health->text, HEALTH_TEXT_SIZE, health->checks[HEALTH_MEMORY].text);
        }
    }
    if (judge->samples_lost && health->state != HEALTH_FAULTY) {
        const struct health part = *health;

        health->state = HEALTH_UNTESTED;
        snprintf(health->text, HEALTH_TEXT_SIZE,
                 "The export has only part of the run. In that part: %.200s", part.text);
    }
}

json_t *judge_summary(const struct judge *judge, const struct logfile *log)
{
    const struct bq_chip *chip = judge->replay.gauge.chip;
    json_t *summary = replay_describe(&judge->replay, log), *names = json_array();
    struct health health = judge->report.health;

    qualify(judge, &health);
    for (int i = 0; i < chip->register_count; i++)
        if (judge->judged >> chip->registers[i].id & 1)
            json_array_append_new(names, json_string(chip->registers[i].name));
    json_object_del(summary, "start");
    json_object_del(summary, "recorded_states");
    json_object_set_new(json_object_get(summary, "log"), "chip_simulated",
                        json_boolean(judge->chip_simulated));
    add_doubts(judge, json_object_get(summary, "warnings"));
    json_object_update_new(
        summary,
        json_pack("{s:I, s:f, s:I, s:o, s:o, s:o}", "rows", (json_int_t)judge->rows, "duration_s",
                  (double)judge->duration_us / 1e6, "readings", (json_int_t)judge->readings,
                  "sync_line", judge->sync_line ? json_integer(judge->sync_line) : json_null(),
                  "judged", names, "health", health_to_json(&health)));
    return summary;
}
