#include <string.h>

#include "lib/logfile/logfile.h"
#include "lib/logfile/units.h"
#include "lib/text/text.h"

#define MAX_GAP_LIMIT_S 1e9

enum option {
    /* The columns and the units are each in the order of enum logfile_role. */
    OPTION_FIRST_COLUMN,
    OPTION_FIRST_UNIT = OPTION_FIRST_COLUMN + LOGFILE_DATE + 1,
    OPTION_CURRENT = OPTION_FIRST_UNIT + LOGFILE_COUNTER + 1,
    OPTION_SEPARATOR,
    OPTION_DECIMAL,
    OPTION_ENCODING,
    OPTION_DATE_ORDER,
    OPTION_GAPS,
    OPTION_MAX_GAP,
    OPTION_INTERVAL,
};

static const char *const names[] = {
    "time-column",  "current-column", "voltage-column", "temp-column",  "counter-column",
    "state-column", "date-column",    "time-unit",      "current-unit", "voltage-unit",
    "temp-unit",    "counter-unit",   "current",        "separator",    "decimal",
    "encoding",     "date-order",     "gaps",           "max-gap-s",    "interval",
    NULL,
};

const char *logfile_option_name(size_t index)
{
    return index < COUNT_OF(names) ? names[index] : NULL;
}

/* The index of `value` among `choices`, or an error that lists them. */
static int choose(const char *const *choices, const char *value, struct error *error)
{
    const int index = text_find(choices, value);
    char list[ERROR_TEXT_SIZE] = "";

    if (index >= 0)
        return index;
    for (size_t i = 0; choices[i]; i++)
        text_list_add(list, sizeof(list), choices[i]);
    return error_set(error, "'%.40s' is not one of %s", value, list);
}

/* A punctuation mark, given as itself or by its name. */
static int choose_mark(const char *const *choices, const char *marks, const char *value, char *mark,
                       struct error *error)
{
    const char *itself = strlen(value) == 1 ? strchr(marks, value[0]) : NULL;
    const int index = itself ? (int)(itself - marks) : choose(choices, value, error);

    if (index >= 0)
        *mark = marks[index];
    return index;
}

static int set_name(char name[LOGFILE_NAME_SIZE], const char *value, struct error *error)
{
    if (!value[0] || strlen(value) >= LOGFILE_NAME_SIZE)
        return error_set(error, "give a name of 1 to %d bytes", LOGFILE_NAME_SIZE - 1);
    text_copy(name, LOGFILE_NAME_SIZE, value);
    return 0;
}

static int set_unit(struct logfile_options *options, enum logfile_role role, const char *value,
                    struct error *error)
{
    const struct logfile_scale scale = unit_find_scaled(slice_of(value));

    if (!scale.unit || scale.unit->role != role)
        return error_set(error, "'%.40s' is not one of %s, with or without a number in front",
                         value, unit_choices(role));
    options->scale[role] = scale;
    return 0;
}

static int set(struct logfile_options *options, int option, const char *value, struct error *error)
{
    static const char *const signs[] = {"auto",      "signed",   "inverted", "charge",
                                        "discharge", "unsigned", NULL};
    static const char *const separators[] = {"comma", "semicolon", "tab", "bar", "space", NULL};
    static const char *const decimals[] = {"point", "comma", NULL};
    static const char *const orders[] = {"auto", "dmy", "mdy", "ymd", NULL};
    static const char *const gaps[] = {"hold", "rest", "skip", NULL};
    static const char *const intervals[] = {"auto", "after", "before", NULL};
    double seconds;
    int index;

    if (option < OPTION_FIRST_UNIT)
        return set_name(options->column[option], value, error);
    if (option < OPTION_CURRENT)
        return set_unit(options, (enum logfile_role)(option - OPTION_FIRST_UNIT), value, error);
    switch (option) {
    case OPTION_CURRENT:
        if ((index = choose(signs, value, error)) >= 0)
            options->sign = (enum logfile_sign)index;
        return index;
    case OPTION_SEPARATOR:
        return choose_mark(separators, ",;\t| ", value, &options->separator, error);
    case OPTION_DECIMAL:
        return choose_mark(decimals, ".,", value, &options->decimal, error);
    case OPTION_ENCODING:
        return set_name(options->encoding, value, error);
    case OPTION_DATE_ORDER:
        if ((index = choose(orders, value, error)) >= 0)
            options->date_order = (enum logfile_date_order)index;
        return index;
    case OPTION_GAPS:
        if ((index = choose(gaps, value, error)) >= 0)
            options->gaps = (enum logfile_gaps)index;
        return index;
    case OPTION_INTERVAL:
        if ((index = choose(intervals, value, error)) >= 0)
            options->interval = (enum logfile_interval)index;
        return index;
    default:
        if (!text_to_double(value, &seconds) || seconds <= 0 || seconds > MAX_GAP_LIMIT_S)
            return error_set(error, "'%.40s' is not a number of seconds above 0 and up to %g",
                             value, MAX_GAP_LIMIT_S);
        options->max_gap_s = seconds;
        return 0;
    }
}

int logfile_set_option(struct logfile_options *options, const char *name, const char *value,
                       struct error *error)
{
    char dashed[LOGFILE_NAME_SIZE];
    int option;

    text_copy(dashed, sizeof(dashed), name);
    for (char *at = dashed; (at = strchr(at, '_'));)
        *at = '-';
    option = choose(names, dashed, error);
    if (option < 0)
        return error_prefix(error, "unknown log option");
    return set(options, option, value, error) < 0 ? error_prefix(error, "%s", names[option]) : 0;
}
