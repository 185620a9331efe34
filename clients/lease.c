#include <math.h>
#include <pwd.h>
#include <unistd.h>

#include "clients/commands.h"
#include "clients/interrupt.h"
#include "clients/show.h"
#include "hal/clock.h"

#define RETRY_S 1.0

static void print_lease(const json_t *lease)
{
    print_line("The lease is %s.", show_lease(lease).text);
}

/* Only the id goes to standard output, for `BQBENCH_LEASE=$(bqbench lease take)`. */
static void print_id(const json_t *lease)
{
    print_notice("the lease is %s", show_lease(lease).text);
    print_line("%s", reply_text(lease, "id"));
}

static struct line holder_name(const struct cli *cli)
{
    const struct passwd *user = getpwuid(getuid());
    struct line name = {""};
    char host[64] = "";

    gethostname(host, sizeof(host) - 1);
    if (cli_text(cli, "holder"))
        line_add(&name, "%s", cli_text(cli, "holder"));
    else
        line_add(&name, "%.32s@%s", user ? user->pw_name : "someone", host);
    return name;
}

static json_t *take(const struct cli *cli, double seconds, struct error *error)
{
    const int64_t began_ns = clock_now_ns();
    double wait_s = 0;

    if (cli_number(cli, "wait-s", 0, 1e6, &wait_s, error) < 0)
        return NULL;
    for (long told_of = -1;; told_of = api_status(cli->api)) {
        json_t *body = json_pack("{s:s, s:o*}", "holder", holder_name(cli).text, "seconds",
                                 json_real(seconds));
        json_t *lease = api_send(cli->api, "POST", body, error, "/lease");
        const double left_s = wait_s - (double)(clock_now_ns() - began_ns) / NS_PER_S;

        if (lease || left_s <= 0 ||
            (api_status(cli->api) != API_CONFLICT && !api_may_recover(cli->api)))
            return lease;
        if (told_of != api_status(cli->api))
            print_notice("waiting: %s", error->text);
        interrupt_sleep(fmin(RETRY_S, left_s));
    }
}

static int run(const struct cli *cli, struct error *error)
{
    enum { SHOW, TAKE, RENEW, RELEASE };
    static const char *const actions[] = {"show", "take", "renew", "release", NULL};
    const int action =
        cli->argument_count ? cli_choose("lease", cli->arguments[0], actions, error) : SHOW;
    double seconds = NAN;
    json_t *reply;

    if (action < 0 || cli_number(cli, "duration-s", 0.1, 86400, &seconds, error) < 0)
        return -1;
    if (action == TAKE)
        return show_reply(cli, take(cli, seconds, error), print_id);
    if (action == RENEW)
        reply = api_send(cli->api, "PUT", json_pack("{s:o*}", "seconds", json_real(seconds)), error,
                         "/lease");
    else if (action == RELEASE)
        reply = api_send(cli->api, "DELETE", NULL, error, "/lease");
    else
        reply = api_get(cli->api, error, "/lease");
    return show_reply(cli, reply, print_lease);
}

static const struct cli_option options[] = {
    {"duration-s", "N", "How long it lasts from now (600)"},
    {"holder", "NAME", "What others are told (user@host)"},
    {"wait-s", "N", "How long take waits for a busy or absent bench (0)"},
    {NULL, NULL, NULL},
};

const struct command command_lease = {
    .name = "lease",
    .arguments = "[show | take | renew | release]",
    .summary = "Keep a shared bench to yourself for a while",
    .details =
        "take prints the lease's id, which later commands need in --lease or BQBENCH_LEASE:\n"
        "    BQBENCH_LEASE=$(bqbench lease take --wait-s 600) && export BQBENCH_LEASE\n"
        "Others can still look, and switch outputs off. A lease runs out by itself;\n"
        "`bqbench run` and `record` renew it for as long as they run.",
    .options = options,
    .most_arguments = 1,
    .run = run,
};
