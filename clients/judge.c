#include "lib/replay/judge.h"

#include "clients/commands.h"
#include "clients/health.h"
#include "clients/log_command.h"
#include "clients/print.h"
#include "clients/replay_report.h"
#include "lib/replay/summary.h"

static const struct cli_option options[] = {
    {"register-base", "BASE", "decimal or hex, where the values do not show it"},
    {"poll-s", "N", "The longest that the logger repeats a register unread"},
    {"adc-instants", NULL, "Its ADC takes instants, and so may miss a ripple"},
    {"adc-gain-pct", "N", "How far the log's current and voltage may be out (1)"},
    {"divider-pct", "N", "How far the chip's own SB divider may be out (2)"},
    {"temp-gap-c", "N", "How far the chip may be from the log's temperature (10)"},
    {"sb-dip-pct", "N", "How far a chopped load may pull SB below the log's (10)"},
    {"chip-supply-v", "N", "The chip's supply (4.25)"},
    {NULL, NULL, NULL},
};

static int read_allowances(const struct cli *cli, struct compare_allowances *allowances,
                           struct error *error)
{
    if (cli_number(cli, "adc-gain-pct", 0, 10, &allowances->adc_gain_pct, error) < 0 ||
        cli_number(cli, "divider-pct", 0, 20, &allowances->divider_pct, error) < 0 ||
        cli_number(cli, "sb-dip-pct", 0, 50, &allowances->sb_dip_pct, error) < 0 ||
        cli_number(cli, "temp-gap-c", 0, 60, &allowances->temp_gap_c, error) < 0)
        return -1;
    return cli_number(cli, "chip-supply-v", 2.5, 7, &allowances->chip_supply_v, error);
}

static void show_progress(const struct judge *judge, uint64_t bytes_read)
{
    log_command_progress(judge->context, judge->rows, bytes_read);
}

static void print_result(const struct judge *judge, const json_t *result)
{
    struct line names = {""};
    json_t *name;
    size_t i;

    replay_report_setup(&judge->replay, result);
    if (judge->chip_simulated)
        print_line("Chip       simulated: no real chip was tested");
    json_array_foreach (json_object_get(result, "judged"), i, name)
        line_add(&names, "%s ", json_string_value(name));
    print_line("Registers  %s", names.text[0] ? names.text : "none was read");
    print_line("Rows       %lld, over %s", (long long)judge->rows,
               format_duration((double)judge->duration_us / 1e6).text);
    if (judge->sync_line)
        print_line("Start      the chip's registers on line %lld", (long long)judge->sync_line);
    print_blank();
    health_print(json_object_get(result, "health"), judge->chip_simulated ? " (simulated)" : "");
}

static int work(struct log_job *job, struct error *error)
{
    struct judge judge = {.replay = job->replay,
                          .allowances = COMPARE_DEFAULT_ALLOWANCES,
                          .exact = job->options.interval != LOGFILE_INTERVAL_DETECT,
                          .temp_given = cli_text(job->cli, "temp-c"),
                          .instants = cli_text(job->cli, "adc-instants"),
                          .poll_s = NAN,
                          .progress = show_progress,
                          .context = job};
    json_t *result;
    int outcome;

    if (read_allowances(job->cli, &judge.allowances, error) < 0 ||
        cli_number(job->cli, "poll-s", 0, 600, &judge.poll_s, error) < 0 ||
        judge_run(&judge, job->log, error) < 0)
        return -1;
    if (!(result = judge_summary(&judge, job->log)))
        return error_no_memory(error);
    if (job->cli->json)
        print_json(result);
    else
        print_result(&judge, result);
    replay_report_warnings(result);
    outcome = health_outcome(json_object_get(result, "health"));
    json_decref(result);
    return outcome;
}

static int run(const struct cli *cli, struct error *error)
{
    static const char *const bases[] = {"auto", "decimal", "hex", NULL};
    const char *base = cli_text(cli, "register-base");
    const int index = base ? cli_choose("--register-base", base, bases, error) : 0;

    if (index < 0)
        return -1;
    return log_command_run(
        cli, (struct logfile_options){.registers = true, .base = (enum logfile_base)index}, work,
        error);
}

const struct command command_judge = {
    .name = "judge",
    .arguments = "FILE",
    .summary = "Find a chip's health from a log of it, with no daemon",
    .details =
        "FILE is an exported run, or any log that replay takes, with columns for the chip's\n"
        "registers: NACH or dut_NACH, and so on, in decimal or hex. Those left out are not\n"
        "judged. Exits 0 for good, 1 for faulty, and 2 for untested.",
    .options = log_command_options,
    .more_options = options,
    .least_arguments = 1,
    .most_arguments = 1,
    .offline = true,
    .run = run,
};
