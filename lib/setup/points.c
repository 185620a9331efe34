#include "lib/setup/points.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "gauge/state.h"
#include "lib/text/text.h"

#define NAMES_SIZE 400
#define WORD_SIZE 41
#define BLANKS " \t\r\n"
#define SEPARATORS BLANKS ",;"

static int find_point(const struct bq_chip *chip, const char *name, struct error *error)
{
    char names[NAMES_SIZE] = "";

    for (int id = 0; id < BQ_POINT_COUNT; id++) {
        if (!bq_chip_choice_count(chip, id))
            continue;
        if (strcasecmp(name, bq_point_at(id)->name) == 0)
            return id;
        text_list_add(names, sizeof(names), bq_point_at(id)->name);
    }
    return error_set(error, "the %s has no open point '%.40s'; it has %s", chip->name, name, names);
}

int open_points_fix(struct open_points *points, const struct bq_chip *chip, const char *name,
                    const char *choice, struct error *error)
{
    const int id = find_point(chip, name, error);
    char names[NAMES_SIZE] = "";

    if (id < 0)
        return -1;
    for (size_t i = 0; i < bq_chip_choice_count(chip, id); i++) {
        const char *known = bq_point_at(id)->choices[i].name;

        text_list_add(names, sizeof(names), known);
        if (strcasecmp(choice, known) != 0)
            continue;
        if (!open_points_allow(points, chip, id, i))
            return error_set(error, "the open point %s is given two choices; leave one out", name);
        points->choices.of[id] = (uint8_t)i;
        points->fixed |= UINT32_C(1) << id;
        return 0;
    }
    return error_set(error, "the %s has no choice %s=%.40s; the choices are %s", chip->name, name,
                     choice, names);
}

/* Copies the next word and moves past it. One that is cut short matches no name. */
static const char *take_word(const char *text, char word[WORD_SIZE])
{
    const size_t length = strcspn(text, SEPARATORS "=");

    snprintf(word, WORD_SIZE, "%.*s", length < WORD_SIZE ? (int)length : WORD_SIZE - 1, text);
    return text + length + strspn(text + length, BLANKS);
}

int open_points_parse(struct open_points *points, const struct bq_chip *chip, const char *text,
                      struct error *error)
{
    struct open_points parsed = {0};

    for (text += strspn(text, SEPARATORS); *text; text += strspn(text, SEPARATORS)) {
        char name[WORD_SIZE], choice[WORD_SIZE];

        text = take_word(text, name);
        if (*text++ != '=')
            return error_set(error, "'%s' has no choice; write each open point as name=choice",
                             name);
        text = take_word(text + strspn(text, BLANKS), choice);
        if (open_points_fix(&parsed, chip, name, choice, error) < 0)
            return -1;
    }
    *points = parsed;
    return 0;
}

void open_points_format(const struct open_points *points, char text[OPEN_POINTS_TEXT_SIZE])
{
    text[0] = '\0';
    for (size_t id = 0; id < BQ_POINT_COUNT; id++) {
        const size_t used = strlen(text);

        if (points->fixed >> id & 1)
            snprintf(text + used, OPEN_POINTS_TEXT_SIZE - used, "%s%s=%s", used ? " " : "",
                     bq_point_at(id)->name, bq_point_at(id)->choices[points->choices.of[id]].name);
    }
}

void open_points_apply(const struct open_points *points, struct bq_gauge *gauge)
{
    if (bq_gauge_choose(gauge, &points->choices))
        bqi_extra(&gauge->state)->fixed = points->fixed;
}

struct open_points open_points_of(const struct bq_gauge *gauge)
{
    struct open_points points = {.fixed = bqi_const_extra(&gauge->state)->fixed};

    bq_gauge_choices(gauge, &points.choices);
    for (int id = 0; id < BQ_POINT_COUNT; id++)
        points.fixed |= (uint32_t)(points.choices.of[id] != 0) << id;
    return points;
}
