/* The bench at a glance, and its straps. */
#include <math.h>

#include "clients/commands.h"
#include "clients/show.h"

#define ROW "%-16s %-30s %s"

static void print_temperature(const json_t *inputs)
{
    const struct number_text temp = show_number(inputs, "temp_c", 1, " C");
    const char *source = reply_text(inputs, "temp_source");

    if (reply_is(inputs, "temp_source", "assumed") || reply_is(inputs, "temp_source", "fixed"))
        print_line("Temp       not measured; taken to be %s (%s)", temp.text, source);
    else
        print_line("Temp       %s (%s)", temp.text, source);
}

static void print_inputs(const json_t *inputs)
{
    if (reply_true(inputs, "ok"))
        print_line("Inputs     %s (average %s), pack %s, cell %s, SR %s%s",
                   show_number(inputs, "current_ma", 0, " mA").text,
                   show_number(inputs, "average_current_ma", 0, " mA").text,
                   show_number(inputs, "pack_v", 3, " V").text,
                   show_number(inputs, "cell_v", 3, " V").text,
                   show_number(inputs, "sr_mv", 3, " mV").text, show_simulated(inputs));
    else if (reply_is(inputs, "mode", "none"))
        print_line("Inputs     none: there is no ADC, so only what the chip says is known");
    else
        print_line("Inputs     %s; the emulation is not counting",
                   reply_true(inputs, "clipped") ? "CLIPPED" : "LOST");
    if (reply_get(inputs, "stimulus"))
        print_line("Stimulus   %s: a DAC drives the chip, with no pack; asked for SR %s, SB %s",
                   reply_text(inputs, "stimulus.state"),
                   show_number(inputs, "stimulus.sr_mv.asked", 3, " mV").text,
                   show_number(inputs, "stimulus.sb_v.asked", 3, " V").text);
    print_temperature(inputs);
}

static struct line describe_chip(const json_t *dut)
{
    struct line line = {""};

    if (dut)
        line_add(&line, "dut%s%s%s", show_simulated(dut),
                 reply_true(dut, "own_slave") ? " (the daemon's own slave)" : "",
                 reply_true(dut, "stale") ? " STALE" : "");
    return line;
}

static struct line charge_of(const json_t *device)
{
    struct line line = {""};

    if (reply_get(device, "nac"))
        line_add(&line, "%s, %s (%lld)", show_number(device, "nac_mah", 0, " mAh").text,
                 show_number(device, "soc_pct", 0, " %").text, reply_integer(device, "nac"));
    else
        line_add(&line, "-");
    return line;
}

static struct line capacity_of(const json_t *device)
{
    struct line line = {""};

    line_add(&line, "%s", show_number(device, "lmd_mah", 0, " mAh").text);
    return line;
}

static struct line current_of(const json_t *device)
{
    struct line line = {""};

    line_add(&line, "%s%s", show_number(device, "average_current_ma", 0, " mA").text,
             reply_get(device, "average_current_ma") ? " (inferred from NAC)" : "");
    return line;
}

static struct line remaining_of(const json_t *device)
{
    const double seconds = reply_number(device, "time_remaining_s");
    struct line line = {""};

    line_add(&line, "%s", isnan(seconds) ? "-" : format_duration(seconds).text);
    return line;
}

static struct line flags_of(const json_t *device)
{
    return show_flags(reply_get(device, "flags"));
}

static struct number_text register_of(const json_t *device, const char *name)
{
    const json_t *value = json_object_get(reply_get(device, "registers"), name);
    struct number_text out = {"-"};

    if (value)
        snprintf(out.text, sizeof(out.text), "%02Xh", (unsigned)json_integer_value(value));
    return out;
}

/* `second` may be NULL. */
static void print_devices(const char *heading, const json_t *first, const json_t *second)
{
    static const struct {
        const char *name;
        struct line (*of)(const json_t *device);
    } rows[] = {{"NAC", charge_of},
                {"LMD", capacity_of},
                {"Average current", current_of},
                {"Time remaining", remaining_of},
                {"LEDs", show_leds},
                {"Flags", flags_of},
                {NULL, NULL}};
    const char *name;
    json_t *value;

    print_line(ROW, "", heading, describe_chip(second).text);
    for (size_t i = 0; rows[i].name; i++)
        print_line(ROW, rows[i].name, rows[i].of(first).text,
                   second ? rows[i].of(second).text : "");
    json_object_foreach (reply_get(first, "registers"), name, value)
        print_line("  %-14s %-30s %s", name, register_of(first, name).text,
                   second ? register_of(second, name).text : "");
}

static void print_status(const json_t *status)
{
    const json_t *dut = reply_get(status, "dut"), *run = reply_get(status, "run");
    const bool alone = dut && reply_is(status, "inputs.mode", "none");
    json_t *item;
    size_t i;

    if (dut && reply_get(status, "health"))
        print_line("Health     %s%s. %s", reply_text(status, "health.state"),
                   show_simulated(status), reply_text(status, "health.text"));
    print_line("Gauge      %s, %s", reply_text(status, "chip"),
               show_straps(reply_get(status, "straps")).text);
    if (reply_true(status, "inputs.simulated"))
        print_line("Time       %s (simulated, at %g x real time)",
                   format_duration(reply_number(status, "time_s")).text,
                   reply_number(status, "speed"));
    else
        print_line("Time       %s", format_duration(reply_number(status, "time_s")).text);
    print_inputs(reply_get(status, "inputs"));
    print_blank();
    if (alone)
        print_devices(describe_chip(dut).text, dut, NULL);
    else
        print_devices("emu (the emulation)", reply_get(status, "emu"), dut);
    print_blank();
    if (dut && reply_get(dut, "age_s"))
        print_line("Link       %s; last read %s ago", reply_text(dut, "link"),
                   show_number(dut, "age_s", 1, " s").text);
    else
        print_line("Link       %s", dut ? reply_text(dut, "link") : "none: dq.host is off");
    if (!alone)
        print_line("Compare    %s. %s", reply_text(status, "compare.verdict"),
                   reply_text(status, "compare.explanation"));
    json_array_foreach (reply_get(status, "outputs"), i, item)
        print_line("Output     %s", show_output(item).text);
    if (run)
        print_line("Run        %lld, the %s \"%s\"", reply_integer(run, "id"),
                   reply_text(run, "kind"), reply_text(run, "name"));
    if (reply_true(status, "lease.held"))
        print_line("Lease      %s", show_lease(reply_get(status, "lease")).text);
    json_array_foreach (reply_get(status, "problems"), i, item)
        print_line("PROBLEM    %s: %s", reply_text(item, "name"), reply_text(item, "text"));
}

static int run_status(const struct cli *cli, struct error *error)
{
    return show_reply(cli, api_get(cli->api, error, "/status"), print_status);
}

const struct command command_status = {
    .name = "status",
    .arguments = "",
    .summary = "Show the inputs, both gauges, the link and the verdict",
    .details = "emu is the emulation, and dut is whatever answers on DQ. A value that is stale or\n"
               "unknown is shown as -. Time remaining is NAC over the average current.",
    .run = run_status,
};

static void print_straps(const json_t *gauge)
{
    print_line("Chip            %s", reply_text(gauge, "chip"));
    print_line("Straps          %s (as configured)", show_straps(reply_get(gauge, "straps")).text);
    if (reply_get(gauge, "dut_straps"))
        print_line("                %s (as the %schip reads them)",
                   show_straps(reply_get(gauge, "dut_straps")).text,
                   reply_true(gauge, "dut_simulated") ? "simulated " : "");
    print_line("Full count      %lld, which is %.4g mVh or %s", reply_integer(gauge, "pfc"),
               reply_number(gauge, "pfc") / reply_number(gauge, "counts_per_mvh"),
               show_number(gauge, "pfc_mah", 0, " mAh").text);
    print_line("Scale           1/%lld mVh a count", reply_integer(gauge, "counts_per_mvh"));
    print_line("Display         %s", reply_text(gauge, "display"));
    if (reply_get(gauge, "self_discharge_days"))
        print_line("Self-discharge  NAC/%lld a day, from 20 to 30 C",
                   reply_integer(gauge, "self_discharge_days"));
    else
        print_line("Self-discharge  off");
    print_line("After a reset   %s", reply_true(gauge, "full_on_reset") ? "full" : "empty");
    print_line("Pack            %lld %s cells, through %g mOhm", reply_integer(gauge, "cells"),
               reply_text(gauge, "chemistry"), reply_number(gauge, "sense_mohm"));
}

static int run_straps(const struct cli *cli, struct error *error)
{
    json_t *status = api_get(cli->api, error, "/status");
    json_t *gauge = status ? api_get(cli->api, error, "/gauge") : NULL, *level;
    json_t *read = reply_get(status, "dut.straps");
    const char *pin;
    int outcome = OUTCOME_PASSED;

    json_object_update_new(gauge, json_pack("{s:O?, s:b}", "dut_straps", read, "dut_simulated",
                                            reply_true(status, "dut.simulated")));
    json_object_foreach (read, pin, level)
        if (!json_equal(level, json_object_get(reply_get(gauge, "straps"), pin)))
            outcome = OUTCOME_FAILED;
    json_decref(status);
    if (show_reply(cli, gauge, print_straps) < 0)
        return -1;
    if (outcome == OUTCOME_FAILED)
        print_notice("the chip's straps are not the configured ones; check the board and "
                     "gauge.straps");
    return outcome;
}

const struct command command_straps = {
    .name = "straps",
    .arguments = "",
    .summary = "Show the straps, and what they select",
    .details = "A chip with PPD and PPU registers also tells its own straps; the exit status is 1\n"
               "if they differ from the configured ones. `bqbench pfc` chooses straps.",
    .run = run_straps,
};
