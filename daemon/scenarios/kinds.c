#include "daemon/scenarios/kinds.h"

#include <stdlib.h>

#include "daemon/json/fields.h"
#include "lib/text/text.h"

/* Each is a struct step_kind named step_NAME, in the file of its job. */
#define KINDS(KIND)                                                                                \
    KIND(set)                                                                                      \
    KIND(wait)                                                                                     \
    KIND(expect)                                                                                   \
    KIND(until)                                                                                    \
    KIND(write)                                                                                    \
    KIND(outputs)                                                                                  \
    KIND(compare)                                                                                  \
    KIND(health)                                                                                   \
    KIND(reset)                                                                                    \
    KIND(button)                                                                                   \
    KIND(sync)                                                                                     \
    KIND(needs)                                                                                    \
    KIND(examine)                                                                                  \
    KIND(characterize)                                                                             \
    KIND(faults)                                                                                   \
    KIND(fits)                                                                                     \
    KIND(restore)                                                                                  \
    KIND(adopt)                                                                                    \
    KIND(charge)                                                                                   \
    KIND(fill_gauge)                                                                               \
    KIND(discharge)                                                                                \
    KIND(learn)                                                                                    \
    KIND(verdicts)                                                                                 \
    KIND(measure_offset)

#define DECLARE(name) extern const struct step_kind step_##name;
#define ROW(name) &step_##name,

KINDS(DECLARE)

static const struct step_kind *const kinds[] = {KINDS(ROW) NULL};

static const struct step_kind *find_kind(const json_t *object, struct error *error)
{
    const char *first_key = json_object_iter_key(json_object_iter((json_t *)object));
    const struct step_kind *found = NULL;
    char list[ERROR_TEXT_SIZE] = "";

    for (size_t i = 0; kinds[i]; i++) {
        const char *action = kinds[i]->keys[0];

        text_list_add(list, sizeof(list), action);
        if (!field_get(object, action))
            continue;
        if (found) {
            error_set(error, "\"%s\" and \"%s\" must be two steps", found->keys[0], action);
            return NULL;
        }
        found = kinds[i];
    }
    if (!found && first_key)
        error_set(error, "\"%.40s\" is no action; a step has one of %s", first_key, list);
    else if (!found)
        error_set(error, "a step is an object with one of %s", list);
    return found;
}

static int check_keys(const struct step_kind *kind, const json_t *object, struct error *error)
{
    const char *keys[STEP_MAX_KEYS + 2] = {0};
    size_t count = 0;

    for (; count < STEP_MAX_KEYS && kind->keys[count]; count++)
        keys[count] = kind->keys[count];
    keys[count] = "note";
    return fields_check(object, keys, error);
}

/* A note stands for the step in both of its descriptions. */
static int describe(const json_t *object, struct step *step, struct error *error)
{
    char *written;

    if (field_text(object, "note", step->text, sizeof(step->text), error) < 0)
        return -1;
    step->sentence = words_sentence(step->text[0] ? step->text : step->sentence.text);
    written = step->text[0] ? NULL : json_dumps(object, JSON_REAL_PRECISION(15));
    if (written)
        text_copy(step->text, sizeof(step->text), written);
    free(written);
    return 0;
}

int kinds_parse_step(const struct snapshot *bench, const json_t *value, struct step *step,
                     struct error *error)
{
    const struct step_kind *kind = find_kind(value, error);
    struct step_source source = {bench, value, NULL, error};

    if (!kind || check_keys(kind, value, error) < 0)
        return -1;
    step->kind = kind;
    source.value = field_get(value, kind->keys[0]);
    if (kind->options_size && !(step->options = calloc(1, kind->options_size)))
        return error_no_memory(error);
    return kind->parse(&source, step) < 0 ? -1 : describe(value, step, error);
}
