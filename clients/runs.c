/* Stored runs: finding, showing, annotating, stopping and deleting them. */
#include <limits.h>
#include <string.h>
#include <time.h>

#include "clients/choose.h"
#include "clients/commands.h"
#include "clients/follow.h"

#define DEFAULT_LISTED 20
#define MAX_DAYS 36500
#define COLUMNS "%5s  %-24s %-9s %-11s %s%s"

static struct line show_remarks(const json_t *run)
{
    struct line line = {""};

    if (reply_get(run, "pack_name"))
        line_add(&line, ", of %s", reply_text(run, "pack_name"));
    if (reply_get(run, "results.capacity_mah"))
        line_add(&line, ": %s", show_number(run, "results.capacity_mah", 0, " mAh").text);
    line_add(&line, "%s%s%s", follow_simulated(run),
             json_array_size(reply_get(run, "trips")) ? " (an output tripped)" : "",
             reply_get(run, "loss_text") ? " (incomplete: samples or events were lost)" : "");
    return line;
}

static void print_list(const json_t *reply)
{
    json_t *run;
    size_t i;

    json_array_foreach (reply_get(reply, "runs"), i, run) {
        if (i == 0)
            print_line(COLUMNS, "run", "started", "kind", "state", "name", "");
        print_line(COLUMNS, show_number(run, "id", 0, "").text, show_date(run, "started_at"),
                   reply_text(run, "kind"), reply_text(run, "state"), reply_text(run, "name"),
                   show_remarks(run).text);
    }
    if (i == 0)
        print_line("There is no run yet.");
}

static void print_found(const json_t *reply)
{
    if (json_array_size(reply_get(reply, "runs")) > 0)
        print_list(reply);
    else
        print_line("No run was found.");
}

static void print_label(const json_t *run)
{
    print_line("Run %lld, \"%s\", belongs to %s.", reply_integer(run, "id"),
               reply_text(run, "name"),
               reply_get(run, "pack_name") ? reply_text(run, "pack_name") : "no pack");
    if (reply_text(run, "notes")[0])
        print_line("Notes: %s", reply_text(run, "notes"));
}

static void print_report(const json_t *run)
{
    json_t *step;
    size_t i;

    print_line("%s, %s; started %s", reply_text(run, "chip"), reply_text(run, "straps"),
               show_date(run, "started_at"));
    if (reply_get(run, "pack_name") || reply_text(run, "notes")[0])
        print_label(run);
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

/* Adds a moment to a query, from a day as this machine's time zone has it. */
static void add_moment(struct line *query, const char *key, struct tm day, int offset_s)
{
    char text[32];
    time_t unix_s;

    day.tm_hour = day.tm_min = day.tm_sec = 0;
    day.tm_isdst = -1;
    unix_s = mktime(&day) + offset_s;
    strftime(text, sizeof(text), "%Y-%m-%dT%H:%M:%S", gmtime_r(&unix_s, &day));
    line_add(query, "&%s=%s%sZ", key, text, offset_s ? ".999" : "");
}

static int add_day(const struct cli *cli, const char *key, struct line *query, struct error *error)
{
    const bool is_end = strcmp(key, "to") == 0;
    const char *text = cli_text(cli, key), *rest;
    struct tm day = {0}, real;

    if (!text)
        return 0;
    rest = strptime(text, "%Y-%m-%d", &day);
    real = day;
    if (!rest || *rest || timegm(&real) < 0 || real.tm_mday != day.tm_mday)
        return error_set(error, "--%s: '%.40s' is not a day such as 2026-03-14", key, text);
    day.tm_mday += is_end;
    add_moment(query, key, day, is_end ? -1 : 0);
    return 0;
}

static int add_days(const struct cli *cli, struct line *query, struct error *error)
{
    const time_t now = time(NULL);
    long days = -1;
    struct tm day;

    if (cli_count(cli, "days", 0, MAX_DAYS, &days, error) < 0)
        return -1;
    if (days < 0)
        return add_day(cli, "from", query, error);
    if (cli_text(cli, "from"))
        return error_set(error, "give either --days or --from");
    localtime_r(&now, &day);
    day.tm_mday -= (int)days;
    add_moment(query, "from", day, 0);
    return 0;
}

static int list_runs(const struct cli *cli, struct error *error)
{
    long limit = DEFAULT_LISTED, before = INT_MAX;
    struct line query = {""};

    if (cli_count(cli, "limit", 1, 1000, &limit, error) < 0 ||
        cli_count(cli, "before", 1, INT_MAX, &before, error) < 0 ||
        choose_words(cli_text(cli, "search"), &query, error) < 0 ||
        add_days(cli, &query, error) < 0 || add_day(cli, "to", &query, error) < 0 ||
        choose_pack_option(cli, &query, error) < 0)
        return -1;
    return show_reply(
        cli, api_get(cli->api, error, "/runs?limit=%ld&before=%ld%s", limit, before, query.text),
        query.text[0] ? print_found : print_list);
}

static int read_label(const struct cli *cli, json_t *body, struct error *error)
{
    const char *pack = cli_text(cli, "pack");
    const long long id = pack ? choose_pack(cli->api, pack, error) : 0;

    if (id < 0 || choose_text(body, "name", cli_text(cli, "name"), error) < 0 ||
        choose_text(body, "notes", cli_text(cli, "notes"), error) < 0)
        return -1;
    if (pack)
        json_object_set_new(body, "pack_id", id ? json_integer(id) : json_null());
    return json_object_size(body) ? 0 : error_set(error, "edit needs --name, --notes or --pack");
}

static int edit_run(const struct cli *cli, long long id, struct error *error)
{
    json_t *body = json_object();

    if (read_label(cli, body, error) == 0)
        return show_reply(cli, api_send(cli->api, "PUT", body, error, "/runs/%lld", id),
                          print_label);
    json_decref(body);
    return -1;
}

static int run_runs(const struct cli *cli, struct error *error)
{
    enum { LIST, SHOW, STOP, DELETE, EDIT };
    static const char *const actions[] = {"list", "show", "stop", "delete", "edit", NULL};
    const char *word = cli->argument_count > 1 ? cli->arguments[1] : NULL;
    const int action =
        cli->argument_count ? cli_choose("runs", cli->arguments[0], actions, error) : LIST;
    long long id;

    if (action >= 0 && action != EDIT && (cli_text(cli, "name") || cli_text(cli, "notes")))
        return error_set(error, "--name and --notes are for edit; --search finds runs by them");
    if (action == LIST)
        return word ? error_set(error, "list takes no run; use show") : list_runs(cli, error);
    if (action >= 0 && action != EDIT && cli_text(cli, "pack"))
        return error_set(error, "--pack is for list and edit");
    if (action == DELETE && !word)
        return error_set(error, "name the run to delete by its number");
    if (action < 0 || (id = choose_run(cli->api, word, error)) < 0)
        return -1;
    if (action == EDIT)
        return edit_run(cli, id, error);
    if (action == SHOW)
        return show_reply(cli, api_get(cli->api, error, "/runs/%lld", id), print_report);
    if (action == STOP)
        return show_reply(cli, api_send(cli->api, "POST", NULL, error, "/runs/%lld/stop", id),
                          follow_print_ending);
    return show_reply(cli, api_send(cli->api, "DELETE", NULL, error, "/runs/%lld", id),
                      print_deleted);
}

static const struct cli_option runs_options[] = {
    {"pack", "PACK", "List only this pack's; with edit, give the run to it. Or none"},
    {"search", "WORDS", "List only those with these words in a name or the notes"},
    {"from", "DAY", "List only those from this day on, such as 2026-03-14"},
    {"to", "DAY", "List only those up to this day"},
    {"days", "N", "List only those of today and the N days before"},
    {"limit", "N", "How many to list (20)"},
    {"before", "RUN", "List only those older than this"},
    {"name", "TEXT", "With edit: the run's name"},
    {"notes", "TEXT", "With edit: its notes"},
    {NULL, NULL, NULL},
};

const struct command command_runs = {
    .name = "runs",
    .arguments = "[list | show [RUN] | edit [RUN] | stop [RUN] | delete RUN]",
    .summary = "Find, show, annotate, stop or delete runs",
    .details = "The list has the newest run first, and that is the default RUN. PACK is as for\n"
               "`bqbench packs`. Days are this machine's.",
    .options = runs_options,
    .most_arguments = 2,
    .run = run_runs,
};
