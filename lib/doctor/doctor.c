/* Asks the daemon how its hardware is doing. Its own view counts: it may run as another user. */
#include "lib/doctor/doctor.h"

#include <math.h>
#include <string.h>

#include "lib/doctor/checks.h"
#include "lib/text/text.h"

#define NOTICEABLE_SHARE 0.01 /* of frames or samples that went wrong */
#define NO_PACK_CELL_V 0.1

/* The daemon words its lasting faults itself, with their remedy. The link is tried afresh. */
static void relay_problems(struct doctor *doctor, const json_t *diagnostics)
{
    static const char *const mild[] = {"realtime", "adc", NULL};
    json_t *problem;
    size_t i;

    json_array_foreach (reply_get(diagnostics, "problems"), i, problem) {
        const char *name = reply_text(problem, "name");

        if (strcmp(name, "link") != 0)
            doctor_report(doctor, name, text_find(mild, name) < 0 ? FINDING_FAULT : FINDING_WARNING,
                          "%s", reply_text(problem, "text"));
    }
}

static void check_adc(struct doctor *doctor, const json_t *inputs, const json_t *adc)
{
    const double corrupt = reply_number(adc, "corrupt_frames");

    if (reply_true(inputs, "simulated"))
        doctor_report(doctor, "adc", FINDING_NOTE,
                      "The source is simulated; set source.type to measure a real pack.");
    else if (reply_is(inputs, "mode", "none"))
        doctor_report(doctor, "adc", FINDING_NOTE,
                      "There is none, so only what the chip itself says is known.");
    else if (reply_true(inputs, "ok"))
        doctor_report(doctor, "adc", FINDING_OK, "It reads SR %s and SB %s.",
                      show_number(inputs, "sr_mv", 3, " mV").text,
                      show_number(inputs, "sb_v", 3, " V").text);
    else if (!reply_get(inputs, "problem"))
        doctor_report(doctor, "adc", FINDING_FAULT,
                      "No fresh sample has arrived; check its supply and its wiring.");
    if (corrupt > NOTICEABLE_SHARE * (corrupt + reply_number(adc, "samples")))
        doctor_report(doctor, "adc", FINDING_WARNING,
                      "%.0f frames were corrupt; shorten its wires and check their ground.",
                      corrupt);
    if (reply_integer(adc, "brownouts") > 0)
        doctor_report(doctor, "adc", FINDING_WARNING,
                      "It has restarted %lld times since the daemon began; check its supply.",
                      reply_integer(adc, "brownouts"));
}

static void check_wiring(struct doctor *doctor, const json_t *status)
{
    const double cell_v = reply_number(status, "inputs.cell_v");
    const json_t *flags = reply_get(status, "emu.flags");
    json_t *output;
    size_t i;

    if (cell_v < NO_PACK_CELL_V)
        doctor_report(doctor, "wiring", FINDING_WARNING,
                      "SB shows %.3f V a cell; connect the pack, and check the divider and "
                      "source.sb_channel.",
                      cell_v);
    else if (!isnan(cell_v) && (reply_true(flags, "MCV") || reply_true(flags, "BRM")))
        doctor_report(doctor, "wiring", FINDING_WARNING,
                      "SB shows %.3f V a cell, above the chip's maximum; check the divider and "
                      "source.sb_scale.",
                      cell_v);
    json_array_foreach (reply_get(status, "outputs"), i, output) {
        const double current_ma = reply_number(status, "inputs.current_ma");
        const bool backwards =
            (reply_is(output, "name", "charger") && current_ma < 0 && !reply_true(flags, "CHGS") &&
             fabs(reply_number(status, "inputs.sr_mv")) > 1) ||
            (reply_is(output, "name", "load") && reply_true(flags, "CHGS"));

        if (reply_true(output, "on") && backwards)
            doctor_report(doctor, "wiring", FINDING_FAULT,
                          "The %s is on, but %.0f mA flows the other way; check SR's polarity "
                          "(source.sr_scale) and the outputs' lines.",
                          reply_text(output, "name"), current_ma);
        if (reply_true(output, "tripped") || reply_get(output, "warning"))
            doctor_report(doctor, "outputs", FINDING_WARNING, "The %s", show_output(output).text);
    }
    if (reply_is(status, "inputs.temp_source", "assumed"))
        doctor_report(doctor, "temperature", FINDING_NOTE,
                      "%s is assumed; set temperature.file to a sensor on the pack.",
                      show_number(status, "inputs.temp_c", 0, " C").text);
}

static void check_latency(struct doctor *doctor, const json_t *host)
{
    const double abandoned = reply_number(host, "abandoned"),
                 good = reply_number(host, "frames.ok");
    const bool late = abandoned > NOTICEABLE_SHARE * (good + abandoned);

    /* Without a frame, there has been nothing to be late for. */
    if (good + abandoned + reply_number(host, "frames.bad_timing") +
            reply_number(host, "frames.no_reply") ==
        0)
        return;
    doctor_report(doctor, "latency", late ? FINDING_WARNING : FINDING_OK,
                  "The DQ host woke at worst %lld us late, and gave up %.0f frames for that.%s",
                  reply_integer(host, "worst_latency_us"), abandoned,
                  late ? " Give it real-time priority, and take load and the 1-Wire driver off "
                         "this machine."
                       : "");
}

/* It asks afresh, so that the frames that the chip's check has just made count too. */
static void check_host(struct doctor *doctor, const json_t *status)
{
    struct error error;
    json_t *diagnostics;
    double good, bad;

    if (!reply_get(status, "dut") || reply_true(status, "dut.simulated"))
        return;
    diagnostics = doctor->ask(doctor->context, DOCTOR_DIAGNOSTICS, &error);
    doctor->has_adapter = reply_is(status, "dut.via", "serial");
    if (doctor->has_adapter)
        doctor_check_adapter(doctor, diagnostics);
    else
        check_latency(doctor, reply_get(diagnostics, "dq_host"));
    good = reply_number(diagnostics, "dq_host.frames.ok");
    bad = reply_number(diagnostics, "dq_host.frames.bad_timing");
    if (good > 0 && bad > NOTICEABLE_SHARE * (good + bad))
        doctor_report(doctor, "wiring", FINDING_WARNING,
                      "%.0f of %.0f DQ frames were out of tolerance; check the contacts and the "
                      "pull-up, and look at the pulses in the DQ trace.",
                      bad, good + bad);
    json_decref(diagnostics);
}

int doctor_check_bench(struct doctor *doctor, struct error *error)
{
    json_t *status = doctor->ask(doctor->context, DOCTOR_STATUS, error);
    json_t *diagnostics = status ? doctor->ask(doctor->context, DOCTOR_DIAGNOSTICS, error) : NULL;

    if (diagnostics) {
        doctor_report(doctor, "daemon", FINDING_OK, "bqbenchd %s answers at %s.",
                      reply_text(diagnostics, "version"), doctor->url);
        relay_problems(doctor, diagnostics);
        check_adc(doctor, reply_get(status, "inputs"), reply_get(diagnostics, "adc"));
        check_wiring(doctor, status);
        doctor_check_chip(doctor, status);
        check_host(doctor, status);
        doctor_check_store(doctor, reply_get(diagnostics, "store"));
    }
    json_decref(status);
    json_decref(diagnostics);
    return diagnostics ? 0 : -1;
}
