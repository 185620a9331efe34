/* Reads one step of a scenario. */
#include <math.h>
#include <stdlib.h>

#include "daemon/bench/requests.h"
#include "daemon/json/fields.h"
#include "daemon/scenarios/scenario.h"
#include "hal/clock.h"
#include "lib/text/text.h"

#define MIN_OFFSET_S 10

/* What a step's parser works on. `value` belongs to the action's key. */
struct source {
    const struct snapshot *bench;
    const json_t *object;
    json_t *value;
    struct error *error;
};

bool step_is_check(const struct step *step)
{
    return step->type == STEP_EXPECT || step->type == STEP_UNTIL || step->type == STEP_COMPARE;
}

static struct command *add_command(struct step *step)
{
    return &step->commands[step->count++];
}

static int parse_duration(const struct source *source, const char *key, double least_s,
                          struct step *step)
{
    double seconds = 0;

    if (field_required(
            field_number(source->object, key, least_s, MAX_ADVANCE_S, &seconds, source->error), key,
            source->error) < 0)
        return -1;
    step->duration_us = llround(seconds * US_PER_S);
    return 0;
}

static int parse_target(const struct source *source, const char *key, struct step *step)
{
    char name[16] = "emu";

    if (field_text(source->object, key, name, sizeof(name), source->error) < 0)
        return -1;
    return request_target(source->bench, name, &step->target, source->error);
}

static int require_chip(const struct source *source, struct step *step)
{
    return request_target(source->bench, "both", &step->target, source->error);
}

static int require_items(const struct source *source, const struct step *step)
{
    const size_t count = json_object_size(source->value);

    if (count == 0 || count > STEP_MAX_ITEMS)
        return error_set(source->error, "\"%s\" must be an object with 1 to %d entries",
                         step->action, STEP_MAX_ITEMS);
    return 0;
}

static int parse_set(const struct source *source, struct step *step)
{
    return request_inputs(source->bench, source->value, add_command(step), source->error);
}

static int parse_faults(const struct source *source, struct step *step)
{
    return request_faults(source->bench, source->value, add_command(step), source->error);
}

static int parse_write(const struct source *source, struct step *step)
{
    const char *name;
    json_t *value;

    if (require_items(source, step) < 0 || parse_target(source, "on", step) < 0)
        return -1;
    json_object_foreach (source->value, name, value)
        if (request_write(source->bench, step->target, name, value, add_command(step),
                          source->error) < 0)
            return -1;
    return 0;
}

static int add_switches(const struct source *source, bool on, struct step *step)
{
    unsigned power_count = 0;
    const char *name;
    json_t *value;

    json_object_foreach (source->value, name, value) {
        const int index = snapshot_find_output(source->bench, name, source->error);

        if (index < 0)
            return -1;
        if (!json_is_boolean(value))
            return error_set(source->error, "the output %s must be true or false", name);
        if (json_is_true(value) != on)
            continue;
        *add_command(step) = (struct command){COMMAND_SWITCH, .output = {(unsigned)index, on}};
        power_count += on && output_switches_power(source->bench->outputs[index].name);
    }
    return power_count > 1
               ? error_set(source->error, "the charger and the load are never on together")
               : 0;
}

/* Off comes before on, whatever the order in the file. */
static int parse_outputs(const struct source *source, struct step *step)
{
    if (require_items(source, step) < 0 || add_switches(source, false, step) < 0)
        return -1;
    return add_switches(source, true, step);
}

static int parse_reset(const struct source *source, struct step *step)
{
    if (parse_target(source, step->action, step) < 0)
        return -1;
    request_device(source->bench, COMMAND_RESET, step->target, add_command(step));
    return 0;
}

static int parse_button(const struct source *source, struct step *step)
{
    if (parse_target(source, step->action, step) < 0)
        return -1;
    if (step->target & TARGET_DUT && !source->bench->dut.simulated &&
        snapshot_find_output(source->bench, OUTPUT_DISP, source->error) < 0)
        return error_prefix(source->error, "a real chip's button needs outputs.disp");
    request_device(source->bench, COMMAND_PRESS, step->target, add_command(step));
    return 0;
}

static int parse_sync(const struct source *source, struct step *step)
{
    if (!json_is_true(source->value))
        return error_set(source->error, "\"sync\" must be true");
    add_command(step)->type = COMMAND_SYNC;
    return require_chip(source, step);
}

static int parse_wait(const struct source *source, struct step *step)
{
    return parse_duration(source, step->action, 0, step);
}

static int parse_expect(const struct source *source, struct step *step)
{
    const char *name;
    json_t *value;

    if (require_items(source, step) < 0 || parse_target(source, "on", step) < 0)
        return -1;
    json_object_foreach (source->value, name, value)
        if (check_parse(source->bench, step->target, name, value, &step->checks[step->count++],
                        source->error) < 0)
            return -1;
    return 0;
}

static int parse_until(const struct source *source, struct step *step)
{
    return parse_expect(source, step) < 0 ? -1 : parse_duration(source, "timeout_s", 0, step);
}

static int parse_compare(const struct source *source, struct step *step)
{
    int index = 0;

    if (field_choice(
            source->object, step->action,
            NAMES(compare_verdict_name(COMPARE_MATCH), compare_verdict_name(COMPARE_DIVERGED)),
            &index, source->error) < 0)
        return -1;
    if (field_bool(source->object, "throughout", &step->throughout, source->error) < 0)
        return -1;
    step->verdict = index == 0 ? COMPARE_MATCH : COMPARE_DIVERGED;
    return require_chip(source, step);
}

static int parse_offset(const struct source *source, struct step *step)
{
    if (parse_duration(source, step->action, MIN_OFFSET_S, step) < 0)
        return -1;
    return require_chip(source, step);
}

static const struct action {
    const char *keys[5]; /* its own first */
    enum step_type type;
    int (*parse)(const struct source *source, struct step *step);
} actions[] = {
    {{"set", "note"}, STEP_COMMANDS, parse_set},
    {{"wait_s", "note"}, STEP_WAIT, parse_wait},
    {{"expect", "on", "note"}, STEP_EXPECT, parse_expect},
    {{"until", "timeout_s", "on", "note"}, STEP_UNTIL, parse_until},
    {{"write", "on", "note"}, STEP_COMMANDS, parse_write},
    {{"outputs", "note"}, STEP_COMMANDS, parse_outputs},
    {{"compare", "throughout", "note"}, STEP_COMPARE, parse_compare},
    {{"reset", "note"}, STEP_COMMANDS, parse_reset},
    {{"button", "note"}, STEP_COMMANDS, parse_button},
    {{"sync", "note"}, STEP_COMMANDS, parse_sync},
    {{"faults", "note"}, STEP_COMMANDS, parse_faults},
    {{"measure_offset_s", "note"}, STEP_OFFSET, parse_offset},
};

static const struct action *find_action(const json_t *object, struct error *error)
{
    const char *first_key = json_object_iter_key(json_object_iter((json_t *)object));
    const struct action *found = NULL;
    char list[ERROR_TEXT_SIZE] = "";

    for (const struct action *action = actions; action < actions + COUNT_OF(actions); action++) {
        text_list_add(list, sizeof(list), action->keys[0]);
        if (!field_get(object, action->keys[0]))
            continue;
        if (found) {
            error_set(error, "\"%s\" and \"%s\" must be two steps", found->keys[0],
                      action->keys[0]);
            return NULL;
        }
        found = action;
    }
    if (!found && first_key)
        error_set(error, "\"%.40s\" is no action; a step has one of %s", first_key, list);
    else if (!found)
        error_set(error, "a step is an object with one of %s", list);
    return found;
}

/* The user's note, or else the step as it was written. */
static int describe(const json_t *object, struct step *step, struct error *error)
{
    const int noted = field_text(object, "note", step->text, sizeof(step->text), error);
    char *written = step->text[0] ? NULL : json_dumps(object, JSON_REAL_PRECISION(15));

    if (written)
        text_copy(step->text, sizeof(step->text), written);
    free(written);
    return noted < 0 ? -1 : 0;
}

int step_parse(const struct snapshot *bench, const json_t *value, struct step *step,
               struct error *error)
{
    const struct action *action = find_action(value, error);
    struct source source = {bench, value, NULL, error};
    size_t room;

    if (!action || fields_check(value, action->keys, error) < 0 || describe(value, step, error) < 0)
        return -1;
    step->type = action->type;
    step->action = action->keys[0];
    source.value = field_get(value, step->action);
    room = json_object_size(source.value) + 1;
    if (step->type == STEP_COMMANDS)
        step->commands = calloc(room, sizeof(*step->commands));
    else
        step->checks = calloc(room, sizeof(*step->checks));
    if (!step->commands && !step->checks)
        return error_no_memory(error);
    return action->parse(&source, step);
}
