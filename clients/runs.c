/* Stored runs: recording, listing, stopping, deleting and exporting them. */
#include <limits.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "clients/commands.h"
#include "clients/files.h"
#include "clients/follow.h"
#include "clients/interrupt.h"
#include "lib/text/text.h"

#define DEFAULT_LISTED 20
#define COLUMNS "%5s  %-24s %-9s %-11s %s%s"

/* A run's number, or the newest run's for NULL and "last". -1 on failure. */
static long long find_run(struct api *api, const char *word, struct error *error)
{
    json_t *reply;
    long long id;
    long number;

    if (word && strcasecmp(word, "last") != 0)
        return text_to_long(word, &number) && number > 0
                   ? number
                   : error_set(error, "'%.40s' is not a run's number; `bqbench runs` lists them",
                               word);
    if (!(reply = api_get(api, error, "/runs?limit=1")))
        return -1;
    id = reply_integer(json_array_get(reply_get(reply, "runs"), 0), "id");
    json_decref(reply);
    return id ? id : error_set(error, "there is no run yet");
}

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

static int save_run(struct api *api, long long id, const char *format, struct new_file *file,
                    struct error *error)
{
    char path[API_PATH_SIZE];

    snprintf(path, sizeof(path), "/runs/%lld/export.%s", id, format);
    return api_save(api, path, file, error);
}

static int run_export(const struct cli *cli, struct error *error)
{
    const char *format = export_format(cli, error), *path = cli_text(cli, "output");
    const long long id =
        format ? find_run(cli->api, cli->argument_count ? cli->arguments[0] : NULL, error) : -1;
    struct new_file file;

    if (id < 0 || new_file_open(&file, path ? path : "-", error) < 0)
        return -1;
    return save_run(cli->api, id, format, &file, error);
}

static const struct cli_option export_options[] = {
    {"output", "FILE", "Where to write it (standard output)"},
    {"format", "NAME", "csv or json (by FILE's ending, else csv)"},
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
    if (file.stream == stdout)
        json_decref(run);
    else
        show_reply(cli, run, follow_print_ending);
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

static void print_list(const json_t *reply)
{
    json_t *run;
    size_t i;

    json_array_foreach (reply_get(reply, "runs"), i, run) {
        if (i == 0)
            print_line(COLUMNS, "run", "started", "kind", "state", "name", "");
        print_line(COLUMNS, show_number(run, "id", 0, "").text, reply_text(run, "started_at"),
                   reply_text(run, "kind"), reply_text(run, "state"), reply_text(run, "name"),
                   follow_simulated(run));
    }
    if (i == 0)
        print_line("There is no run yet.");
}

static void print_report(const json_t *run)
{
    json_t *step;
    size_t i;

    print_line("%s, %s; started %s", reply_text(run, "chip"), reply_text(run, "straps"),
               reply_text(run, "started_at"));
    json_array_foreach (reply_get(run, "steps"), i, step)
        follow_print_step(i, step);
    if (reply_get(run, "first_divergence"))
        print_line("First divergence: %s", reply_text(run, "first_divergence"));
    follow_print_ending(run);
}

static void print_deleted(const json_t *reply)
{
    print_line("Deleted run %lld.", reply_integer(reply, "deleted"));
}

static int list_runs(const struct cli *cli, struct error *error)
{
    long limit = DEFAULT_LISTED, before = INT_MAX;

    if (cli_count(cli, "limit", 1, 1000, &limit, error) < 0 ||
        cli_count(cli, "before", 1, INT_MAX, &before, error) < 0)
        return -1;
    return show_reply(cli, api_get(cli->api, error, "/runs?limit=%ld&before=%ld", limit, before),
                      print_list);
}

static int run_runs(const struct cli *cli, struct error *error)
{
    enum { LIST, SHOW, STOP, DELETE };
    static const char *const actions[] = {"list", "show", "stop", "delete", NULL};
    const char *word = cli->argument_count > 1 ? cli->arguments[1] : NULL;
    const int action =
        cli->argument_count ? cli_choose("runs", cli->arguments[0], actions, error) : LIST;
    long long id;

    if (action == LIST)
        return word ? error_set(error, "list takes no run; use show") : list_runs(cli, error);
    if (action == DELETE && !word)
        return error_set(error, "name the run to delete by its number");
    if (action < 0 || (id = find_run(cli->api, word, error)) < 0)
        return -1;
    if (action == SHOW)
        return show_reply(cli, api_get(cli->api, error, "/runs/%lld", id), print_report);
    if (action == STOP)
        return show_reply(cli, api_send(cli->api, "POST", NULL, error, "/runs/%lld/stop", id),
                          follow_print_ending);
    return show_reply(cli, api_send(cli->api, "DELETE", NULL, error, "/runs/%lld", id),
                      print_deleted);
}

static const struct cli_option runs_options[] = {
    {"limit", "N", "How many to list (20)"},
    {"before", "RUN", "List only those older than this"},
    {NULL, NULL, NULL},
};

const struct command command_runs = {
    .name = "runs",
    .arguments = "[list | show [RUN] | stop [RUN] | delete RUN]",
    .summary = "List, show, stop or delete runs",
    .details = "The list has the newest run first, and that is the default RUN.",
    .options = runs_options,
    .most_arguments = 2,
    .run = run_runs,
};
