#include "daemon/scenarios/step.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/bench/requests.h"
#include "daemon/json/fields.h"
#include "hal/clock.h"

int step_parse_duration(const struct step_source *source, const char *key, double least_s,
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

int step_parse_target(const struct step_source *source, const char *key, struct step *step)
{
    char name[16] = "emu";

    if (field_text(source->object, key, name, sizeof(name), source->error) < 0)
        return -1;
    return request_target(source->bench, name, &step->target, source->error);
}

int step_require_chip(const struct step_source *source, struct step *step)
{
    return request_target(source->bench, "both", &step->target, source->error);
}

int step_require_output(const struct step_source *source, const char *name)
{
    if (!source->bench->can.measure)
        return error_set_kind(source->error, ERROR_NOT_FOUND,
                              "this needs a bench that measures the pack and switches a %s, and "
                              "this one has no ADC%s. A chip alone can be read and backed up. "
                              "After new cells, restore its backup and write their capacity to "
                              "LMD: see \"With only a USB adapter\" in the guide to new cells",
                              name, source->bench->output_count ? "" : " and no outputs");
    return snapshot_find_output(source->bench, name, source->error) < 0 ? -1 : 0;
}

int step_require_items(const struct step_source *source, const struct step *step)
{
    const size_t count = json_object_size(source->value);

    if (count == 0 || count > STEP_MAX_ITEMS)
        return error_set(source->error, "\"%s\" must be an object with 1 to %d entries",
                         step->kind->keys[0], STEP_MAX_ITEMS);
    return 0;
}

void step_clear(struct step *step)
{
    free(step->commands);
    free(step->checks);
    free(step->options);
    *step = (struct step){0};
}
