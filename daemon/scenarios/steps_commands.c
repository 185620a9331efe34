/* The steps that act on the bench, and check nothing. */
#include <stdlib.h>

#include "daemon/bench/requests.h"
#include "daemon/json/fields.h"
#include "daemon/scenarios/play.h"

/* Makes room for a command for each entry of the action's value, or for one. */
static int make_room(const struct step_source *source, struct step *step)
{
    step->commands = calloc(json_object_size(source->value) + 1, sizeof(*step->commands));
    return step->commands ? 0 : error_no_memory(source->error);
}

static struct command *add_command(struct step *step)
{
    return &step->commands[step->count++];
}

static enum outcome play_commands(struct play *play, const struct step *step)
{
    for (size_t i = 0; i < step->count; i++)
        if (play_command(play, step->commands[i]) < 0)
            return OUTCOME_ERROR;
    return OUTCOME_PASSED;
}

static int parse_set(const struct step_source *source, struct step *step)
{
    if (make_room(source, step) < 0)
        return -1;
    words_add(&step->sentence, "Set %s", words_settings(source->value).text);
    return request_inputs(source->bench, source->value, add_command(step), source->error);
}

static int parse_faults(const struct step_source *source, struct step *step)
{
    if (make_room(source, step) < 0)
        return -1;
    words_add(&step->sentence, "In the simulated chip, set %s", words_settings(source->value).text);
    return request_faults(source->bench, source->value, add_command(step), source->error);
}

static int parse_write(const struct step_source *source, struct step *step)
{
    const char *name;
    json_t *value;

    if (step_require_items(source, step) < 0 || step_parse_target(source, "on", step) < 0 ||
        make_room(source, step) < 0)
        return -1;
    words_add(&step->sentence, "In %s, write ", words_target(step->target));
    json_object_foreach (source->value, name, value) {
        const char *joint = words_joint(step->count, json_object_size(source->value));
        const json_t *mah = field_get(value, "mah");
        struct command *command = add_command(step);

        if (request_write(source->bench, step->target, name, value, command, source->error) < 0)
            return -1;
        if (mah)
            words_add(&step->sentence, "%s%g mAh to %s", joint, json_number_value(mah), name);
        else
            words_add(&step->sentence, "%s%02Xh to %s", joint, command->access.value, name);
    }
    return 0;
}

static int add_switches(const struct step_source *source, bool on, struct step *step)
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
        words_add(&step->sentence, "%sthe %s %s",
                  words_joint(step->count, json_object_size(source->value)),
                  source->bench->outputs[index].name, on ? "on" : "off");
        *add_command(step) = (struct command){COMMAND_SWITCH, .output = {(unsigned)index, on}};
        power_count += on && output_switches_power(source->bench->outputs[index].name);
    }
    return power_count > 1
               ? error_set(source->error, "the charger and the load are never on together")
               : 0;
}

/* Off comes before on, whatever the order in the file. */
static int parse_outputs(const struct step_source *source, struct step *step)
{
    words_add(&step->sentence, "Switch ");
    if (step_require_items(source, step) < 0 || make_room(source, step) < 0 ||
        add_switches(source, false, step) < 0)
        return -1;
    return add_switches(source, true, step);
}

static int parse_reset(const struct step_source *source, struct step *step)
{
    if (step_parse_target(source, "reset", step) < 0 || make_room(source, step) < 0)
        return -1;
    words_add(&step->sentence, "Reset %s", words_target(step->target));
    request_device(source->bench, COMMAND_RESET, step->target, add_command(step));
    return 0;
}

static int parse_button(const struct step_source *source, struct step *step)
{
    if (step_parse_target(source, "button", step) < 0 || make_room(source, step) < 0)
        return -1;
    if (step->target & TARGET_DUT && !source->bench->can.set_faults &&
        snapshot_find_output(source->bench, OUTPUT_DISP, source->error) < 0)
        return error_prefix(source->error, "a real chip's button needs outputs.disp");
    words_add(&step->sentence, "Press the display button of %s", words_target(step->target));
    request_device(source->bench, COMMAND_PRESS, step->target, add_command(step));
    return 0;
}

static int parse_sync(const struct step_source *source, struct step *step)
{
    if (!json_is_true(source->value))
        return error_set(source->error, "\"sync\" must be true");
    if (make_room(source, step) < 0)
        return -1;
    words_add(&step->sentence, "Start the emulation from the chip's registers");
    add_command(step)->type = COMMAND_SYNC;
    return step_require_chip(source, step);
}

static int parse_wait(const struct step_source *source, struct step *step)
{
    if (step_parse_duration(source, "wait_s", 0, step) < 0)
        return -1;
    words_add(&step->sentence, "Wait %s", words_duration(step->duration_us).text);
    return 0;
}

static enum outcome play_wait_step(struct play *play, const struct step *step)
{
    return play_wait(play, step->duration_us) < 0 ? OUTCOME_ERROR : OUTCOME_PASSED;
}

const struct step_kind step_set = {{"set"}, .parse = parse_set, .play = play_commands};
const struct step_kind step_faults = {{"faults"}, .parse = parse_faults, .play = play_commands};
const struct step_kind step_write = {{"write", "on"}, .parse = parse_write, .play = play_commands};
const struct step_kind step_outputs = {{"outputs"}, .parse = parse_outputs, .play = play_commands};
const struct step_kind step_reset = {{"reset"}, .parse = parse_reset, .play = play_commands};
const struct step_kind step_button = {{"button"}, .parse = parse_button, .play = play_commands};
const struct step_kind step_sync = {{"sync"}, .parse = parse_sync, .play = play_commands};
const struct step_kind step_wait = {{"wait_s"}, .parse = parse_wait, .play = play_wait_step};
