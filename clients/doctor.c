/* Puts the doctor's questions to the daemon, over routes that every release has. */
#include "clients/doctor.h"

#include "clients/commands.h"
#include "clients/show.h"

static json_t *ask(void *api, enum doctor_question question, struct error *error)
{
    if (question == DOCTOR_STORE_CHECK)
        return api_send(api, "POST", NULL, error, "/store/check");
    return api_get(api, error, "/%s", question == DOCTOR_STATUS ? "status" : "diagnostics");
}

static int read_chip(void *api, uint8_t address, struct error *error)
{
    json_t *reply = api_get(api, error, "/dut/registers/0x%02x", address);
    const int value = reply ? (uint8_t)reply_integer(reply, "value") : -1;

    if (!reply && api_status(api) == API_NO_REPLY)
        error->kind = ERROR_NO_REPLY;
    json_decref(reply);
    return value;
}

static void print_finding(const char *check, enum finding finding, const char *text)
{
    static const char *const labels[] = {"ok", "note", "WARNING", "FAULT"};

    print_line("%-8s %-12s %s", labels[finding], check, text);
}

static int run(const struct cli *cli, struct error *error)
{
    struct doctor doctor = {.url = api_url(cli->api),
                            .context = cli->api,
                            .ask = ask,
                            .read = read_chip,
                            .tell = cli->json ? NULL : print_finding};
    const bool reached = doctor_check_bench(&doctor, error) == 0;
    const bool absent =
        !reached && api_status(cli->api) == API_NOT_REACHED && api_is_local(cli->api);
    json_t *result;

    if (!reached)
        doctor_report(&doctor, "daemon", FINDING_FAULT, "%s.%s", error->text,
                      absent ? " If it will not start, `bqbenchd --check-config` and `journalctl "
                               "-u bqbenchd` say why."
                             : "");
    if (absent || cli_text(cli, "machine"))
        doctor_check_machine(&doctor);
    else if (doctor.has_adapter && api_is_local(cli->api))
        doctor_check_port_takers(&doctor, true);
    result = doctor_finish(&doctor);
    if (cli->json)
        print_json(result);
    json_decref(result);
    if (!reached)
        return OUTCOME_COULD_NOT_RUN;
    return doctor.worst < FINDING_FAULT ? OUTCOME_PASSED : OUTCOME_FAILED;
}

static const struct cli_option options[] = {
    {"machine", NULL, "Check this machine too, though the daemon answers"},
    {NULL, NULL, NULL},
};

const struct command command_doctor = {
    .name = "doctor",
    .arguments = "",
    .summary = "Check permissions, wiring, link, ADC and latency, and say what to fix",
    .details =
        "It only reads, and also tells when the chip's registers do not fit the configured\n"
        "chip. If no daemon answers on this machine, it checks the GPIO, SPI, I2C and serial\n"
        "devices, real-time priority and scheduling latency as the present user instead.\n"
        "Exits 0 with no fault, 1 with one, and 2 if the daemon could not be asked.",
    .options = options,
    .run = run,
};
