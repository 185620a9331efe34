/* Measurements of the instruments themselves: the chip's offset, and the ADC's calibration. */
#include <math.h>

#include "clients/commands.h"
#include "clients/follow.h"
#include "clients/interrupt.h"
#include "lib/text/text.h"

#define DEFAULT_OFFSET_S 3600

static void print_offset(const json_t *result)
{
    print_line("%s%s", reply_text(result, "message"), follow_simulated(result));
    print_line("In %s at a mean SR of %s, NAC moved by %lld on the chip and %lld in the emulation.",
               format_duration(reply_number(result, "duration_s")).text,
               show_number(result, "mean_sr_uv", 0, " uV").text,
               reply_integer(result, "dut_counts"), reply_integer(result, "emu_counts"));
}

static int run_offset(const struct cli *cli, struct error *error)
{
    double seconds = DEFAULT_OFFSET_S;
    json_t *run, *step, *result;

    if (cli_number(cli, "duration-s", 1, 1e7, &seconds, error) < 0)
        return -1;
    interrupt_catch();
    run = api_send(cli->api, "POST",
                   json_pack("{s:s, s:[{s:f}]}", "name", "offset measurement", "steps",
                             "measure_offset_s", seconds),
                   error, "/runs");
    if (!run || !(run = follow_run(cli->api, run, false, error)))
        return -1;
    step = json_array_get(reply_get(run, "steps"), 0);
    result = json_incref(reply_get(step, "result"));
    if (!result)
        error_set(error, "%s",
                  reply_get(step, "message") ? reply_text(step, "message")
                                             : reply_text(run, "reason"));
    json_object_update_new(
        result, json_pack("{s:s, s:f, s:I, s:b, s:b}", "message", reply_text(step, "message"),
                          "duration_s", seconds, "run", (json_int_t)reply_integer(run, "id"),
                          "inputs_simulated", reply_true(run, "inputs_simulated"), "dut_simulated",
                          reply_true(run, "dut_simulated")));
    json_decref(run);
    return show_reply(cli, result, print_offset);
}

static const struct cli_option offset_options[] = {
    {"duration-s", "N", "How long to measure; longer is finer (3600)"},
    {NULL, NULL, NULL},
};

const struct command command_offset = {
    .name = "offset",
    .arguments = "",
    .summary = "Measure the chip's offset voltage at SR",
    .details =
        "Compares how far NAC moves on the chip and in the emulation, as a run. The pack must\n"
        "be neither full nor empty. With no current, only an offset beyond the chip's dead\n"
        "band shows; a steady discharge of about 1 mV at SR shows a smaller one.",
    .options = offset_options,
    .run = run_offset,
};

static void print_calibration(const json_t *reply)
{
    print_line("SR = (ADC - %s) x %s", show_number(reply, "sr_offset_uv", 1, " uV").text,
               show_number(reply, "sr_scale", 5, "").text);
    print_line("SB = ADC x %s", show_number(reply, "sb_scale", 5, "").text);
    print_line("%s", reply_true(reply, "calibrated")
                         ? "Calibrated; the daemon keeps this across restarts."
                         : "Not calibrated; these are the settings' values.");
}

static int run_calibrate(const struct cli *cli, struct error *error)
{
    enum { SHOW, ZERO, FORGET, FIRST_REFERENCE };
    static const char *const actions[] = {"show",   "zero",  "forget", "current-ma",
                                          "pack-v", "sr-mv", "sb-v",   NULL};
    static const char *const keys[] = {"current_ma", "pack_v", "sr_mv", "sb_v"};
    const int action =
        cli->argument_count ? cli_choose("calibrate", cli->arguments[0], actions, error) : SHOW;
    json_t *body = NULL;
    double known;

    if (action < 0)
        return -1;
    if ((action >= FIRST_REFERENCE) != (cli->argument_count == 2))
        return error_set(error, "%s takes %s", actions[action],
                         action >= FIRST_REFERENCE ? "the value that your meter shows"
                                                   : "no value");
    if (action == SHOW)
        return show_reply(cli, api_get(cli->api, error, "/calibration"), print_calibration);
    if (action == ZERO)
        body = json_pack("{s:b}", "zero", true);
    else if (action != FORGET && !text_to_double(cli->arguments[1], &known))
        return error_set(error, "'%.40s' is not a number", cli->arguments[1]);
    else if (action != FORGET)
        body = json_pack("{s:f}", keys[action - FIRST_REFERENCE], known);
    print_progress("Measuring; keep everything steady");
    return show_reply(cli,
                      api_send(cli->api, body ? "POST" : "DELETE", body, error, "/calibration"),
                      print_calibration);
}

const struct command command_calibrate = {
    .name = "calibrate",
    .arguments = "[show | zero | current-ma N | pack-v N | sr-mv N | sb-v N | forget]",
    .summary = "Calibrate the ADC against a zero and a meter",
    .details = "1. With no current:                        bqbench calibrate zero\n"
               "2. With a steady one (charge is positive): bqbench calibrate current-ma -1002\n"
               "3. With a meter across the pack:           bqbench calibrate pack-v 7.214\n"
               "sr-mv and sb-v take a meter's reading at the chip's pin instead. The daemon keeps\n"
               "the result across restarts; forget goes back to the settings.",
    .most_arguments = 2,
    .run = run_calibrate,
};
