/* The scenarios that ship with the daemon, and the check of a user's own. */
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/http/internal.h"
#include "daemon/json/document.h"
#include "daemon/json/fields.h"
#include "daemon/scenarios/scenario.h"
#include "daemon/settings/paths.h"

#define ENDING ".json"

static json_t *load(const char *folder, const char *file, struct error *error)
{
    char path[PATH_MAX];
    char *text = paths_join(path, folder, file) ? document_read(path, error) : NULL;
    json_t *scenario = text ? document_parse_json(text, strlen(text), error) : NULL;

    free(text);
    return scenario;
}

static int is_scenario(const struct dirent *entry)
{
    const char *ending = strrchr(entry->d_name, '.');

    return entry->d_name[0] != '.' && ending && strcmp(ending, ENDING) == 0;
}

/* A new object of the scenarios by name, which is the file's without its ending. */
static json_t *load_all(void)
{
    char folder[PATH_MAX];
    struct dirent **entries = NULL;
    const int count = paths_find_data("scenarios", folder)
                          ? scandir(folder, &entries, is_scenario, alphasort)
                          : 0;
    json_t *all = json_object();
    struct error ignored; /* a file that cannot be read is left out */

    for (int i = 0; i < count; i++) {
        const char *file = entries[i]->d_name;

        json_object_setn_new(all, file, strlen(file) - strlen(ENDING),
                             load(folder, file, &ignored));
        free(entries[i]);
    }
    free(entries);
    return all;
}

static json_t *view_entry(const struct snapshot *bench, const char *id, const json_t *body)
{
    struct error obstacle = {0};

    scenario_free(scenario_parse(bench, body, &obstacle));
    return json_pack("{s:s, s:O?, s:O?, s:o}", "id", id, "name", field_get(body, "name"),
                     "description", field_get(body, "description"), "obstacle",
                     json_text_or_null(obstacle.text));
}

int get_scenarios(struct call *call)
{
    json_t *all = load_all(), *list = json_array(), *body;
    struct snapshot now;
    const char *id;

    call_snapshot(call, &now);
    json_object_foreach (all, id, body)
        json_array_append_new(list, view_entry(&now, id, body));
    json_decref(all);
    return reply_json(call, json_pack("{s:o}", "scenarios", list));
}

int get_scenario(struct call *call)
{
    json_t *all = load_all(), *body = json_incref(field_get(all, call->parameters[0]));

    json_decref(all);
    if (!body)
        return error_set_kind(&call->error, ERROR_NOT_FOUND,
                              "there is no scenario \"%s\" among the shipped ones",
                              call->parameters[0]);
    return reply_json(call, body);
}

int post_scenario_check(struct call *call)
{
    struct scenario *scenario;
    struct snapshot now;
    json_t *steps, *checked;

    call_snapshot(call, &now);
    scenario = scenario_parse(&now, call->body, &call->error);
    if (!scenario)
        return call_blame_body(call);
    steps = json_array();
    for (size_t i = 0; i < scenario->step_count; i++)
        json_array_append_new(steps, json_string(scenario->steps[i].sentence.text));
    checked = json_pack("{s:s, s:o}", "name", scenario->run.state.name, "steps", steps);
    scenario_free(scenario);
    return reply_json(call, checked);
}
