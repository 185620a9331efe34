#include "clients/health.h"

#include "clients/commands.h"
#include "clients/show.h"

void health_print(const json_t *health, const char *label)
{
    json_t *check;
    size_t i;

    json_array_foreach (reply_get(health, "checks"), i, check)
        print_line("%-16s %-9s %s", reply_text(check, "name"), reply_text(check, "state"),
                   reply_text(check, "text"));
    print_blank();
    print_line("%s%s: %s", reply_text(health, "state"), label, reply_text(health, "text"));
}

int health_outcome(const json_t *health)
{
    return reply_is(health, "state", "good")     ? OUTCOME_PASSED
           : reply_is(health, "state", "faulty") ? OUTCOME_FAILED
                                                 : OUTCOME_COULD_NOT_RUN;
}

static void print_reply(const json_t *health)
{
    health_print(health, show_simulated(health));
}

static int run(const struct cli *cli, struct error *error)
{
    json_t *report, *health;
    int outcome;

    /* The chip may not be polled. If it cannot be read, the link's check says why. */
    json_decref(api_get(cli->api, error, "/dut/registers"));
    if (api_status(cli->api) == API_NOT_REACHED || !(report = api_get(cli->api, error, "/compare")))
        return -1;
    health = json_incref(reply_get(report, "health"));
    json_object_set(health, "simulated", json_object_get(report, "simulated"));
    json_decref(report);
    if (!health)
        return error_set(error, "this daemon is too old to keep a chip's health; upgrade it");
    outcome = health_outcome(health);
    return show_reply(cli, health, print_reply) < 0 ? -1 : outcome;
}

const struct command command_health = {
    .name = "health",
    .arguments = "",
    .summary = "Say what has been shown of the chip: good, faulty or untested",
    .details = "Exits 0 for good, 1 for faulty and 2 for untested. Each check gives its evidence,\n"
               "or what would test it. Findings are kept until the next sync or power-on, so\n"
               "`bqbench run chip-check` is the way to test a new pack. It writes nothing.",
    .run = run,
};
