/* Runs as files: recording and exporting them, and their reports. */
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "clients/choose.h"
#include "clients/commands.h"
#include "clients/files.h"
#include "clients/follow.h"
#include "clients/interrupt.h"
#include "lib/text/text.h"

/* From the option, else the file's ending, else --json. NULL on failure. */
static const char *export_format(const struct cli *cli, struct error *error)
{
    static const char *const formats[] = {"csv", "json", NULL};
    const char *format = cli_text(cli, "format"), *path = cli_text(cli, "output");
    const char *ending = path ? strrchr(path, '.') : NULL;
    int index = ending ? text_find(formats, ending + 1) : -1;

    if (format && (index = cli_choose("--format", format, formats, error)) < 0)
        return NULL;
    return formats[index < 0 ? cli->json : index];
}

/* libcurl hides SIGPIPE, with which a command ends quietly once its reader has had enough. */
static void end_if_unread(void)
{
    struct pollfd output = {STDOUT_FILENO, POLLOUT, 0};

    if (poll(&output, 1, 0) == 1 && output.revents & POLLERR) {
        signal(SIGPIPE, SIG_DFL);
        raise(SIGPIPE);
    }
}

static int save(struct api *api, const char *path, struct new_file *file, struct error *error)
{
    const bool piped = file->stream == stdout;
    const int result = api_save(api, path, file, error);

    if (result < 0 && piped)
        end_if_unread();
    return result;
}

static int save_run(struct api *api, long long id, const char *format, struct new_file *file,
                    struct error *error)
{
    char path[API_PATH_SIZE];

    snprintf(path, sizeof(path), "/runs/%lld/export.%s", id, format);
    return save(api, path, file, error);
}

/* Before the export, which a reader may never take to its end. The export reports any failure. */
static void warn_of_loss(struct api *api, long long id)
{
    struct error ignored;
    json_t *run = api_get(api, &ignored, "/runs/%lld", id);

    if (reply_get(run, "loss_text"))
        print_notice("run %lld: %s", id, reply_text(run, "loss_text"));
    json_decref(run);
}

static int run_export(const struct cli *cli, struct error *error)
{
    const char *format = export_format(cli, error), *path = cli_text(cli, "output");
    const long long id =
        format ? choose_run(cli->api, cli->argument_count ? cli->arguments[0] : NULL, error) : -1;
    struct new_file file;

    if (id < 0 || new_file_open(&file, path ? path : "-", error) < 0)
        return -1;
    if (cli_text(cli, "findings")) {
        char route[API_PATH_SIZE];

        snprintf(route, sizeof(route), "/runs/%lld/findings.json", id);
        return save(cli->api, route, &file, error);
    }
    warn_of_loss(cli->api, id);
    return save_run(cli->api, id, format, &file, error);
}

static const struct cli_option export_options[] = {
    {"output", "FILE", "Where to write it (standard output)"},
    {"format", "NAME", "csv or json (by FILE's ending, else csv)"},
    {"findings", NULL, "Only the findings of bare-chip or characterize, to send in"},
    {NULL, NULL, NULL},
};

const struct command command_export = {
    .name = "export",
    .arguments = "[RUN]",
    .summary = "Export a run as CSV or JSON",
    .details =
        "RUN is a number from `bqbench runs`; the default is the newest. FILE is replaced only\n"
        "once the whole run has arrived. `bqbench replay` reads the CSV.",
    .options = export_options,
    .most_arguments = 1,
    .run = run_export,
};

static int run_report(const struct cli *cli, struct error *error)
{
    const long long id =
        choose_run(cli->api, cli->argument_count ? cli->arguments[0] : NULL, error);
    const char *path = cli_text(cli, "output");
    char route[API_PATH_SIZE], name[48];
    struct new_file file;

    snprintf(route, sizeof(route), "/runs/%lld/report.html", id);
    snprintf(name, sizeof(name), "run-%lld.html", id);
    if (!path)
        path = isatty(STDOUT_FILENO) ? name : "-";
    if (id < 0 || new_file_open(&file, path, error) < 0 || save(cli->api, route, &file, error) < 0)
        return -1;
    if (path == name)
        print_line("Wrote %s; open it in a browser to print it.", name);
    return OUTCOME_PASSED;
}

static const struct cli_option report_options[] = {
    {"output", "FILE", "Where to write it (standard output; at a terminal, run-RUN.html)"},
    {NULL, NULL, NULL},
};

const struct command command_report = {
    .name = "report",
    .arguments = "[RUN]",
    .summary = "Write a run's report as one printable page",
    .details = "The page is HTML, needs no other file, and fits A4 and Letter. The default RUN is\n"
               "the newest.",
    .options = report_options,
    .most_arguments = 1,
    .run = run_report,
};

static json_t *start_recording(const struct cli *cli, struct error *error)
{
    const char *name = cli_text(cli, "name");
    double period_s = NAN, duration_s = NAN;
    json_t *body;

    if (cli_number(cli, "period-s", 0.1, 86400, &period_s, error) < 0 ||
        cli_number(cli, "duration-s", 0.1, 1e9, &duration_s, error) < 0)
        return NULL;
    body = json_pack("{s:s*, s:o*, s:o*, s:b}", "name", name, "period_s", json_real(period_s),
                     "duration_s", json_real(duration_s), "exclusive",
                     cli_text(cli, "exclusive") != NULL);
    if (!body)
        error_set(error, "--name: it is not UTF-8");
    return body ? api_send(cli->api, "POST", body, error, "/runs") : NULL;
}

static void print_detached(const json_t *run)
{
    print_line("Run %lld is recording every %g s%s. `bqbench runs stop` ends it.",
               reply_integer(run, "id"), reply_number(run, "period_s"), follow_simulated(run));
}

static int run_record(const struct cli *cli, struct error *error)
{
    const char *format = export_format(cli, error), *path = cli_text(cli, "output");
    struct new_file file = {0};
    long long id;
    bool stopped;
    json_t *run;

    if (cli_text(cli, "detach"))
        return path ? error_set(error,
                                "--detach leaves nothing to write; use `bqbench export` later")
                    : show_reply(cli, start_recording(cli, error), print_detached);
    if (!format || (path && new_file_open(&file, path, error) < 0))
        return -1;
    interrupt_catch();
    if ((run = start_recording(cli, error))) {
        print_notice("run %lld is recording every %g s; Ctrl-C ends it", reply_integer(run, "id"),
                     reply_number(run, "period_s"));
        run = follow_run(cli->api, run, false, error);
    }
    if (!run) {
        new_file_discard(&file);
        return -1;
    }
    id = reply_integer(run, "id");
    stopped = reply_is(run, "state", "stopped");
    if (file.stream == stdout) {
        json_decref(run);
        warn_of_loss(cli->api, id);
    } else {
        show_reply(cli, run, follow_print_ending);
    }
    if (path && save_run(cli->api, id, format, &file, error) < 0)
        return error_prefix(error, "the daemon has run %lld, but it was not exported", id);
    return stopped ? OUTCOME_PASSED : error_set(error, "run %lld broke off", id);
}

static const struct cli_option record_options[] = {
    {"period-s", "N", "The time between rows (1)"},
    {"duration-s", "N", "End after this long, in the bench's time"},
    {"name", "TEXT", "The run's name"},
    {"output", "FILE", "Export it there when it ends"},
    {"format", "NAME", "csv or json (by FILE's ending, else csv)"},
    {"exclusive", NULL, "Refuse all changes to the bench meanwhile"},
    {"detach", NULL, "Start it, and return at once"},
    {NULL, NULL, NULL},
};

const struct command command_record = {
    .name = "record",
    .arguments = "",
    .summary = "Log the inputs and both gauges at a chosen period",
    .details =
        "The daemon stores the rows as a run, until Ctrl-C or --duration-s. As at the end of\n"
        "any run, the outputs then go off.",
    .options = record_options,
    .run = run_record,
};
