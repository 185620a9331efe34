/* Packs' records, and the pack on the bench. */
#include <math.h>
#include <strings.h>

#include "clients/choose.h"
#include "clients/commands.h"
#include "lib/text/text.h"

#define DEFAULT_LISTED 100
#define COLUMNS "%5s  %-8s %5s  %-9s %9s %5s  %s%s"

enum action { LIST, SHOW, ADD, EDIT, DELETE, USE, MODULES };

static void print_list(const json_t *reply)
{
    json_t *pack;
    size_t i;

    json_array_foreach (reply_get(reply, "packs"), i, pack) {
        if (i == 0)
            print_line(COLUMNS, "id", "chip", "cells", "chemistry", "rated", "runs", "name", "");
        print_line(COLUMNS, show_number(pack, "id", 0, "").text, reply_text(pack, "chip"),
                   show_number(pack, "cells", 0, "").text, reply_text(pack, "chemistry"),
                   show_number(pack, "capacity_mah", 0, " mAh").text,
                   show_number(pack, "run_count", 0, "").text, reply_text(pack, "name"),
                   reply_true(pack, "on_bench") ? " (on the bench)" : "");
    }
    if (i == 0)
        print_line("No pack was found; `bqbench packs add` records one.");
}

static void print_pack(const json_t *pack)
{
    json_t *point;
    size_t i;

    if (reply_get(pack, "id"))
        print_line("Pack id:%lld, \"%s\"%s.", reply_integer(pack, "id"), reply_text(pack, "name"),
                   reply_true(pack, "on_bench") ? ", is on the bench" : "");
    else
        print_line("No pack's record is on the bench, so the settings describe it.");
    print_line("%lld cells of %s, rated %s; a %s with %s; sense resistor %g mOhm",
               reply_integer(pack, "cells"), reply_text(pack, "chemistry"),
               show_number(pack, "capacity_mah", 0, " mAh").text, reply_text(pack, "chip"),
               show_straps(reply_get(pack, "straps")).text, reply_number(pack, "sense_mohm"));
    if (reply_text(pack, "notes")[0])
        print_line("Notes: %s", reply_text(pack, "notes"));
    json_array_foreach (reply_get(pack, "points"), i, point)
        print_line("  run %-5lld %-24s %9s %6s%s", reply_integer(point, "run_id"),
                   show_date(point, "started_at"),
                   show_number(point, "capacity_mah", 0, " mAh").text,
                   show_number(point, "rated_pct", 0, " %").text, show_simulated(point));
}

static void print_modules(const json_t *reply)
{
    json_t *module;
    size_t i;

    json_array_foreach (reply_get(reply, "modules"), i, module)
        print_line("%-8s %lld to %lld cells, %g mOhm as standard. %s", reply_text(module, "name"),
                   reply_integer(module, "cells_min"), reply_integer(module, "cells_max"),
                   reply_number(module, "pack.sense_mohm"), reply_text(module, "help"));
}

static void print_deleted(const json_t *reply)
{
    print_line("Deleted pack id:%lld and its backups; its runs stay.",
               reply_integer(reply, "deleted"));
}

static int start_from_module(const struct cli *cli, json_t *body, struct error *error)
{
    const char *name = cli_text(cli, "module");
    json_t *reply = name ? api_get(cli->api, error, "/modules") : NULL, *module;
    char names[ERROR_TEXT_SIZE] = "";
    size_t i;

    if (!reply)
        return name ? -1 : 0;
    json_array_foreach (reply_get(reply, "modules"), i, module) {
        text_list_add(names, sizeof(names), reply_text(module, "name"));
        if (strcasecmp(name, reply_text(module, "name")) == 0)
            json_object_update(body, reply_get(module, "pack"));
    }
    json_decref(reply);
    if (json_object_size(body) == 0)
        return error_set(error, "--module: '%.40s' is unknown; the choices are %s", name, names);
    return 0;
}

static int read_record(const struct cli *cli, json_t *body, struct error *error)
{
    static const char *const texts[] = {"name", "chip", "straps", "chemistry", "notes"};
    static const char *const numbers[][2] = {
        {"cells", "cells"}, {"capacity-mah", "capacity_mah"}, {"sense-mohm", "sense_mohm"}};

    if (start_from_module(cli, body, error) < 0)
        return -1;
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        if (choose_text(body, texts[i], cli_text(cli, texts[i]), error) < 0)
            return -1;
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        double value = NAN;

        if (cli_number(cli, numbers[i][0], 0, 1e7, &value, error) < 0)
            return -1;
        if (!isnan(value))
            json_object_set_new(body, numbers[i][1], json_real(value));
    }
    return 0;
}

static json_t *use_pack(struct api *api, long long id, struct error *error)
{
    return api_send(api, "PUT", json_pack("{s:o}", "id", id ? json_integer(id) : json_null()),
                    error, "/pack");
}

/* With an `id` of 0 it makes a new one, called `name`. */
static json_t *save_pack(const struct cli *cli, long long id, const char *name, struct error *error)
{
    json_t *body = json_object(), *pack;

    if (read_record(cli, body, error) < 0 || choose_text(body, "name", name, error) < 0) {
        json_decref(body);
        return NULL;
    }
    pack = id ? api_send(cli->api, "PUT", body, error, "/packs/%lld", id)
              : api_send(cli->api, "POST", body, error, "/packs");
    if (!pack || !cli_text(cli, "use"))
        return pack;
    id = reply_integer(pack, "id");
    json_decref(pack);
    if (!(pack = use_pack(cli->api, id, error)))
        error_prefix(error, "pack id:%lld is recorded, but not on the bench", id);
    return pack;
}

static json_t *get_with_history(struct api *api, long long id, struct error *error)
{
    json_t *pack = id ? api_get(api, error, "/packs/%lld", id) : api_get(api, error, "/pack");

    if ((id = reply_integer(pack, "id")))
        json_object_update_new(pack, api_get(api, error, "/packs/%lld/history", id));
    return pack;
}

static int list_packs(const struct cli *cli, struct error *error)
{
    long limit = DEFAULT_LISTED;
    struct line query = {""};

    if (cli_count(cli, "limit", 1, 1000, &limit, error) < 0 ||
        choose_words(cli_text(cli, "search"), &query, error) < 0)
        return -1;
    return show_reply(cli, api_get(cli->api, error, "/packs?limit=%ld%s", limit, query.text),
                      print_list);
}

static int act_on_pack(const struct cli *cli, enum action action, const char *word,
                       struct error *error)
{
    const long long id = word ? choose_pack(cli->api, word, error) : 0;

    if (id < 0)
        return -1;
    if (action == USE && word)
        return show_reply(cli, use_pack(cli->api, id, error), print_pack);
    if (action == SHOW && (id || !word))
        return show_reply(cli, get_with_history(cli->api, id, error), print_pack);
    if (id == 0)
        return error_set(error, "name a pack; `bqbench packs` lists them");
    if (action == EDIT)
        return show_reply(cli, save_pack(cli, id, NULL, error), print_pack);
    return show_reply(cli, api_send(cli->api, "DELETE", NULL, error, "/packs/%lld", id),
                      print_deleted);
}

static int run_packs(const struct cli *cli, struct error *error)
{
    static const char *const actions[] = {"list",   "show", "add",     "edit",
                                          "delete", "use",  "modules", NULL};
    const char *word = cli->argument_count > 1 ? cli->arguments[1] : NULL;
    const int action =
        cli->argument_count ? cli_choose("packs", cli->arguments[0], actions, error) : LIST;

    if (action < 0)
        return -1;
    if (word && (action == LIST || action == MODULES))
        return error_set(error, "%s takes no pack; use show, or --search", actions[action]);
    if (action == LIST)
        return list_packs(cli, error);
    if (action == MODULES)
        return show_reply(cli, api_get(cli->api, error, "/modules"), print_modules);
    if (action == ADD)
        return show_reply(cli, save_pack(cli, 0, word, error), print_pack);
    return act_on_pack(cli, action, word, error);
}

static const struct cli_option options[] = {
    {"search", "WORDS", "List only those with these words in the name or notes"},
    {"limit", "N", "How many to list (100)"},
    {"module", "NAME", "Start from one of `bqbench packs modules`"},
    {"name", "TEXT", "Another name"},
    {"chip", "NAME", "The chip in the pack"},
    {"straps", "TEXT", "Such as 'PFC=L MODE=LED' (all Z)"},
    {"cells", "N", "In series"},
    {"chemistry", "NAME", "nicd, nimh or li-ion (what the chip was made for)"},
    {"capacity-mah", "N", "The rated capacity"},
    {"sense-mohm", "N", "The sense resistor"},
    {"notes", "TEXT", "Anything else"},
    {"use", NULL, "With add or edit: also put it on the bench"},
    {NULL, NULL, NULL},
};

const struct command command_packs = {
    .name = "packs",
    .arguments = "[list | show [PACK] | add NAME | edit PACK | use PACK | delete PACK | modules]",
    .summary = "Keep a record of each pack, and put one on the bench",
    .details =
        "PACK is a name, a number, or words that only one pack has; id:3 is always a number.\n"
        "add needs --cells, and --module or else --chip and --sense-mohm. use drops the\n"
        "outputs; `use none` goes back to the settings. show alone shows the bench's.",
    .options = options,
    .most_arguments = 2,
    .run = run_packs,
};
