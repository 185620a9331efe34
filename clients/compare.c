#include "clients/commands.h"
#include "clients/show.h"

#define COLUMNS "%-8s %7s %7s  %-18s %s"

static void print_row(const json_t *row)
{
    struct line emu = {""}, dut = {""}, allowed = {""};

    if (reply_get(row, "low")) {
        line_add(&emu, "%lld", reply_integer(row, "emu"));
        line_add(&dut, "%lld", reply_integer(row, "dut"));
        line_add(&allowed, "%lld to %lld", reply_integer(row, "low"), reply_integer(row, "high"));
    } else {
        line_add(&emu, "%02llXh", reply_integer(row, "emu"));
        line_add(&dut, "%02llXh", reply_integer(row, "dut"));
        line_add(&allowed, "equal in bits %02llXh", reply_integer(row, "mask"));
    }
    print_line(COLUMNS, reply_text(row, "name"), emu.text, dut.text, allowed.text,
               reply_text(row, "verdict"));
}

static void print_estimate(const char *name, const json_t *estimate, int decimals, const char *unit)
{
    if (estimate)
        print_line("%s %s, give or take %s (estimated)", name,
                   show_number(estimate, "value", decimals, unit).text,
                   show_number(estimate, "uncertainty", decimals, unit).text);
}

static void print_comparison(const json_t *report)
{
    const json_t *first = reply_get(report, "first_divergence");
    json_t *item;
    size_t i;

    json_array_foreach (reply_get(report, "registers"), i, item) {
        if (i == 0)
            print_line(COLUMNS, "", "emu", "dut", "allowed", "verdict");
        print_row(item);
    }
    if (i > 0)
        print_blank();
    print_line("Compared since %s, over %s of charge and discharge",
               format_duration(reply_number(report, "since_s")).text,
               show_number(report, "moved_mah", 0, " mAh").text);
    print_estimate("Gain error", reply_get(report, "gain_error_pct"), 2, " %");
    print_estimate("Offset", reply_get(report, "offset_error_uv"), 0, " uV");
    json_array_foreach (reply_get(report, "unknown"), i, item)
        if (json_is_string(item))
            print_line("The chip's %s cannot be read, and is unknown.", json_string_value(item));
    if (first)
        print_line("First divergence at %s (%s, SB %s, %s%s): %s",
                   format_duration(reply_number(first, "time_s")).text,
                   show_number(first, "inputs.current_ma", 0, " mA").text,
                   show_number(first, "inputs.sb_v", 3, " V").text,
                   show_number(first, "inputs.temp_c", 1, " C").text,
                   reply_true(first, "inputs.temp_assumed") ? " assumed" : "",
                   reply_text(first, "explanation"));
    print_line("%s%s: %s", reply_text(report, "verdict"), show_simulated(report),
               reply_text(report, "explanation"));
}

static int run(const struct cli *cli, struct error *error)
{
    static const char *const actions[] = {"sync", NULL};
    json_t *report;
    int outcome;

    if (cli->argument_count == 0) {
        /* The chip may not be polled. If it cannot be read, the verdict says why. */
        json_t *fresh = api_get(cli->api, error, "/dut/registers");

        json_decref(fresh);
        if (api_status(cli->api) == API_NOT_REACHED)
            return -1;
        report = api_get(cli->api, error, "/compare");
    } else if (cli_choose("compare", cli->arguments[0], actions, error) < 0) {
        return -1;
    } else {
        report = api_send(cli->api, "POST", NULL, error, "/compare/sync");
    }
    outcome = reply_is(report, "verdict", "match")      ? OUTCOME_PASSED
              : reply_is(report, "verdict", "diverged") ? OUTCOME_FAILED
                                                        : OUTCOME_COULD_NOT_RUN;
    return show_reply(cli, report, print_comparison) < 0 ? -1 : outcome;
}

const struct command command_compare = {
    .name = "compare",
    .arguments = "[sync]",
    .summary = "Judge the chip against the emulation",
    .details = "Exits 0 for match, 1 for diverged and 2 for no_data. sync first starts the\n"
               "emulation from the chip's registers, as a pack that arrives mid-life needs.\n"
               "Neither writes to the chip.",
    .most_arguments = 1,
    .run = run,
};
