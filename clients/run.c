/* Runs scenarios one after another, and lists those that ship with the daemon. */
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "clients/commands.h"
#include "clients/files.h"
#include "clients/follow.h"
#include "clients/interrupt.h"
#include "clients/junit.h"
#include "hal/clock.h"

#define MAX_SCENARIO_BYTES                                                                         \
    ((size_t)1 << 20) /* above the daemon's limit, which it states itself                          \
                       */
#define NO_STEPS                                                                                   \
    "a scenario is a JSON object with \"steps\"; `bqbench record` makes a plain recording"

struct session {
    const struct cli *cli;
    json_t *runs;
};

/* The daemon takes JSON without steps for a recording. NULs are skipped for the sake of UTF-16. */
static bool mentions_steps(const char *text, size_t size)
{
    static const char key[] = "\"steps\"";
    size_t matched = 0;

    for (size_t i = 0; i < size && key[matched]; i++)
        if (text[i])
            matched =
                tolower((unsigned char)text[i]) == key[matched] ? matched + 1 : text[i] == '"';
    return !key[matched];
}

/* A word that is no file may be the name of a shipped scenario. */
static json_t *start(struct api *api, const char *source, struct error *error)
{
    json_t *reply;
    size_t size;
    char *text;

    if (strcmp(source, "-") != 0 && !strpbrk(source, "/.") && access(source, F_OK) != 0) {
        if ((reply = api_get(api, error, "/scenarios/%s", api_escape(source).text)))
            return api_send(api, "POST", reply, error, "/runs");
        if (api_status(api) == API_NOT_FOUND)
            error_set(error, "there is no such file, nor a shipped scenario of that name; "
                             "`bqbench scenarios` lists those");
        return NULL;
    }
    if (!(text = file_read(source, MAX_SCENARIO_BYTES, &size, error)))
        return NULL;
    error_set(error, NO_STEPS);
    reply = mentions_steps(text, size) ? api_post_text(api, "/runs", text, size, error) : NULL;
    free(text);
    return reply;
}

static json_t *carry_out(const struct cli *cli, const char *source, struct error *error)
{
    json_t *run = start(cli->api, source, error);
    const long long id = reply_integer(run, "id");

    if (!run)
        return NULL;
    if (!reply_is(run, "kind", "scenario")) {
        /* The word stood somewhere else, and this recording would never end. */
        json_decref(run);
        json_decref(api_send(cli->api, "POST", NULL, error, "/runs/%lld/stop", id));
        json_decref(api_send(cli->api, "DELETE", NULL, error, "/runs/%lld", id));
        error_set(error, NO_STEPS);
        return NULL;
    }
    if (!cli->json)
        print_line("Run %lld, \"%s\", from %s", id, reply_text(run, "name"), source);
    return follow_run(cli->api, run, !cli->json, error);
}

/* Notes the result. Without a run, `error` says why there was none. */
static void add_result(struct session *session, const char *source, json_t *run, int64_t began_ns,
                       const struct error *error)
{
    struct line name = {""};

    line_add(&name, "%s", source);
    if (!run) {
        print_notice("%s: %s", source, error->text);
        run = json_pack("{s:s, s:s, s:s}", "name", name.text, "state", "error", "reason",
                        error->text);
    }
    json_object_update_new(run,
                           json_pack("{s:s, s:f}", "source", name.text, "wall_s",
                                     round_to((double)(clock_now_ns() - began_ns) / NS_PER_S, 3)));
    json_array_append_new(session->runs, run);
}

static void run_one(struct session *session, const char *source)
{
    const int64_t began_ns = clock_now_ns();
    struct error error;
    json_t *run = NULL;

    if (interrupt_seen())
        error_set(&error, "not started, because of the interrupt");
    else
        run = carry_out(session->cli, source, &error);
    add_result(session, source, run, began_ns, &error);
}

static int is_scenario(const struct dirent *entry)
{
    const char *ending = strrchr(entry->d_name, '.');

    return entry->d_name[0] != '.' && ending && strcasecmp(ending, ".json") == 0;
}

static void run_folder(struct session *session, const char *folder)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_scenario, versionsort);
    struct error error;

    if (count <= 0) {
        error_set(&error, "%s", count ? strerror(errno) : "this folder has no .json file");
        add_result(session, folder, NULL, clock_now_ns(), &error);
    }
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX + NAME_MAX + 1];

        snprintf(path, sizeof(path), "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                 entries[i]->d_name);
        run_one(session, path);
        free(entries[i]);
    }
    free(entries);
}

static int conclude(const struct session *session)
{
    int counts[OUTCOME_COULD_NOT_RUN + 1] = {0};
    json_t *run;
    size_t i;

    json_array_foreach (session->runs, i, run)
        counts[reply_is(run, "state", "passed")   ? OUTCOME_PASSED
               : reply_is(run, "state", "failed") ? OUTCOME_FAILED
                                                  : OUTCOME_COULD_NOT_RUN]++;
    if (session->cli->json) {
        json_t *all = json_pack("{s:i, s:i, s:i, s:O}", "passed", counts[OUTCOME_PASSED], "failed",
                                counts[OUTCOME_FAILED], "not_completed",
                                counts[OUTCOME_COULD_NOT_RUN], "runs", session->runs);

        print_json(all);
        json_decref(all);
    } else if (i > 1) {
        print_line("%d passed, %d failed, %d not completed", counts[OUTCOME_PASSED],
                   counts[OUTCOME_FAILED], counts[OUTCOME_COULD_NOT_RUN]);
    }
    if (counts[OUTCOME_COULD_NOT_RUN])
        return OUTCOME_COULD_NOT_RUN;
    return counts[OUTCOME_FAILED] ? OUTCOME_FAILED : OUTCOME_PASSED;
}

static int run_scenarios(const struct cli *cli, struct error *error)
{
    const char *junit_path = cli_text(cli, "junit");
    struct session session = {cli, NULL};
    struct new_file junit;
    int outcome;

    /* A report that cannot be written must show before hours of testing, not after. */
    if (junit_path && new_file_open(&junit, junit_path, error) < 0)
        return -1;
    session.runs = json_array();
    interrupt_catch();
    for (int i = 0; i < cli->argument_count; i++) {
        struct stat file;

        if (stat(cli->arguments[i], &file) == 0 && S_ISDIR(file.st_mode))
            run_folder(&session, cli->arguments[i]);
        else
            run_one(&session, cli->arguments[i]);
    }
    outcome = conclude(&session);
    if (junit_path) {
        junit_write(junit.stream, session.runs);
        outcome = new_file_keep(&junit, error) < 0 ? -1 : outcome;
    }
    json_decref(session.runs);
    return outcome;
}

static const struct cli_option options[] = {
    {"junit", "FILE", "Write a JUnit XML report"},
    {NULL, NULL, NULL},
};

const struct command command_run = {
    .name = "run",
    .arguments = "FILE...",
    .summary = "Run scenarios, and give their verdict",
    .details =
        "Each FILE is a scenario, a folder of .json scenarios, the name of a shipped one, or\n"
        "- for standard input. All are run, whatever the earlier ones gave. Ctrl-C or\n"
        "SIGTERM stops the run. Exits 0 if all passed, 2 if any was refused, stopped or\n"
        "broke off, and otherwise 1.",
    .options = options,
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = run_scenarios,
};

static void print_scenarios(const json_t *reply)
{
    json_t *scenario;
    size_t i;

    json_array_foreach (reply_get(reply, "scenarios"), i, scenario) {
        print_line("%-26s %s", reply_text(scenario, "id"), reply_text(scenario, "name"));
        if (reply_get(scenario, "obstacle"))
            print_line("%-26s not on this bench: %s", "", reply_text(scenario, "obstacle"));
    }
    if (i == 0)
        print_line("No scenarios are installed with this daemon.");
}

static int list_scenarios(const struct cli *cli, struct error *error)
{
    if (cli->argument_count == 0)
        return show_reply(cli, api_get(cli->api, error, "/scenarios"), print_scenarios);
    return show_reply(cli,
                      api_get(cli->api, error, "/scenarios/%s", api_escape(cli->arguments[0]).text),
                      print_json);
}

const struct command command_scenarios = {
    .name = "scenarios",
    .arguments = "[NAME]",
    .summary = "List the shipped scenarios, or print one",
    .details = "`bqbench run NAME` runs one. Printed to a file, it is a start for one of your own.",
    .most_arguments = 1,
    .run = list_scenarios,
};
