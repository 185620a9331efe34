#include <strings.h>

#include "clients/commands.h"
#include "clients/show.h"

static void print_output(const json_t *output)
{
    print_line("%s", show_output(output).text);
}

static void print_outputs(const json_t *reply)
{
    const json_t *limits = reply_get(reply, "limits");
    json_t *output;
    size_t i;

    json_array_foreach (reply_get(reply, "outputs"), i, output)
        print_output(output);
    if (i == 0)
        print_line("This bench has no outputs.");
    else
        print_line("Limits: %g to %g V a cell, %g C, %g mA, on for %s",
                   reply_number(limits, "cell_min_v"), reply_number(limits, "cell_max_v"),
                   reply_number(limits, "temp_max_c"), reply_number(limits, "current_max_ma"),
                   format_duration(reply_number(limits, "on_max_s")).text);
}

static json_t *set(struct api *api, const char *name, bool on, struct error *error)
{
    return api_send(api, "PUT", json_pack("{s:b}", "on", on), error, "/outputs/%s",
                    api_escape(name).text);
}

/* One that fails must not keep the others on. */
static int switch_all_off(struct api *api, struct error *error)
{
    json_t *reply = api_get(api, error, "/outputs"), *output;
    int result = reply ? 0 : -1;
    size_t i;

    json_array_foreach (reply_get(reply, "outputs"), i, output) {
        json_t *done = set(api, reply_text(output, "name"), false, error);

        result = done ? result : -1;
        json_decref(done);
    }
    json_decref(reply);
    return result;
}

static int run(const struct cli *cli, struct error *error)
{
    static const char *const levels[] = {"off", "on", NULL};
    const char *name = cli->argument_count ? cli->arguments[0] : NULL;
    int on;

    if (cli->argument_count == 2) {
        if ((on = cli_choose(name, cli->arguments[1], levels, error)) < 0)
            return -1;
        return show_reply(cli, set(cli->api, name, on, error), print_output);
    }
    if (name && strcasecmp(name, "off") != 0)
        return show_reply(cli, api_get(cli->api, error, "/outputs/%s", api_escape(name).text),
                          print_output);
    if (name && switch_all_off(cli->api, error) < 0)
        return -1;
    return show_reply(cli, api_get(cli->api, error, "/outputs"), print_outputs);
}

const struct command command_outputs = {
    .name = "outputs",
    .arguments = "[off | NAME [on|off]]",
    .summary = "Show or switch the charger, the load and other outputs",
    .details =
        "`bqbench outputs off` switches all of them off, even during a run or lease. An output\n"
        "that a limit dropped shows the reason, and stays off until it is switched on anew.",
    .most_arguments = 2,
    .run = run,
};
