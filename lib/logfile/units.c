#include "lib/logfile/units.h"

#include <stdio.h>
#include <string.h>

#include "lib/logfile/lexicon.h"
#include "lib/logfile/number.h"
#include "lib/text/text.h"

#define LONGEST_UNIT 32
#define MOST_TIMES 1e9

/* The first of each role is its default. */
static const struct logfile_unit units[] = {
    {"s", LOGFILE_TIME, 1e6, 0, "s sec secs second seconds sek sekunde sekunden 秒"},
    {"ms", LOGFILE_TIME, 1e3, 0, "ms msec msecs millis millisecond milliseconds millisekunden"},
    {"us", LOGFILE_TIME, 1, 0, "us usec micros microsecond microseconds mikrosekunden"},
    {"ns", LOGFILE_TIME, 1e-3, 0, "ns nsec nanosecond nanoseconds"},
    {"min", LOGFILE_TIME, 60e6, 0, "m min mins minute minutes minuten"},
    {"h", LOGFILE_TIME, 3600e6, 0, "h hr hrs hour hours std stunde stunden"},
    {"d", LOGFILE_TIME, 86400e6, 0, "d day days tag tage"},
    {"h:m:s", LOGFILE_TIME, 1e6, 0, "hms hhmmss"},
    {"m:s", LOGFILE_TIME, 1e6, 0, "mmss"},
    {"h:m", LOGFILE_TIME, 60e6, 0, "hhmm"},
    {"A", LOGFILE_CURRENT, 1e3, 0, "a adc amp amps ampere amperes"},
    {"mA", LOGFILE_CURRENT, 1, 0, "ma madc mamp mamps milliamp milliamps milliampere milliamperes"},
    {"uA", LOGFILE_CURRENT, 1e-3, 0, "ua microamp microamps microampere microamperes mikroampere"},
    {"V", LOGFILE_VOLTAGE, 1, 0, "v vdc volt volts"},
    {"mV", LOGFILE_VOLTAGE, 1e-3, 0, "mv mvdc mvolt mvolts millivolt millivolts"},
    {"uV", LOGFILE_VOLTAGE, 1e-6, 0, "uv microvolt microvolts mikrovolt"},
    {"C", LOGFILE_TEMP, 1, 0,
     "c oc degc degreec degreesc celsius degcelsius degreecelsius degreescelsius grad gradc grdc "
     "gradcelsius "
     /* A degree sign after a wrong code page: lost, replaced, DOS, Mac and East Asian. */
     "?c \xef\xbf\xbd"
     "c øc ¡c ¡æ ¡É ¡ãc ¡Æc"},
    {"F", LOGFILE_TEMP, 5.0 / 9, -160.0 / 9, "f degf degreef degreesf fahrenheit ?f"},
    {"K", LOGFILE_TEMP, 1, -273.15, "k kelvin"},
    {"Ah", LOGFILE_COUNTER, 1e3, 0, "ah ahr ahrs amphr amphrs amphour amphours amperehour"},
    {"mAh", LOGFILE_COUNTER, 1, 0, "mah mahr mahrs mamphr milliamphours"},
    {"uAh", LOGFILE_COUNTER, 1e-3, 0, "uah"},
};

LEXICON(spellings, units, spellings)

const struct logfile_unit *unit_named(const char *name)
{
    size_t i = 0;

    while (i + 1 < COUNT_OF(units) && strcmp(units[i].name, name) != 0)
        i++;
    return &units[i];
}

const struct logfile_unit *unit_find(struct slice text)
{
    struct slice_text folded;
    const char *colon;
    int row;

    if (slice_empty(text) || slice_length(text) > LONGEST_UNIT)
        return NULL;
    folded = slice_fold(text);
    colon = memchr(text.at, ':', slice_length(text));
    /* A pattern such as "h:min:s.ms" or "dd.mm.yyyy hh:mm". */
    if (colon && colon > text.at && colon + 1 < text.end && is_letter(colon[1]) &&
        strspn(folded.text, "dhmsyjtinecf0") == strlen(folded.text)) {
        if (!strchr(folded.text, 'h'))
            return unit_named("m:s");
        return unit_named(strchr(folded.text, 's') ? "h:m:s" : "h:m");
    }
    row = lexicon_first(spellings(), folded.text);
    return row < 0 ? NULL : &units[row];
}

struct logfile_scale unit_find_scaled(struct slice text)
{
    struct logfile_scale scale;
    struct slice rest;

    if (!slice_take(&text, "[") && !slice_take(&text, "("))
        slice_take(&text, "{");
    if (!is_digit(slice_peek(text)))
        return unit_plain(unit_find(text));
    if (!number_parse(text, slice_has(text, ',') ? ',' : '.', &scale.times, &rest) ||
        scale.times < 1 / MOST_TIMES || scale.times > MOST_TIMES || slice_has(rest, ':') ||
        slice_peek(rest) == '/')
        return unit_plain(NULL);
    scale.unit = unit_find(rest);
    return scale;
}

struct slice_text unit_show(struct logfile_scale scale)
{
    struct slice_text shown;

    if (scale.times == 1)
        text_copy(shown.text, sizeof(shown.text), scale.unit->name);
    else
        snprintf(shown.text, sizeof(shown.text), "%.10g%s", scale.times, scale.unit->name);
    return shown;
}

const struct logfile_unit *unit_default(enum logfile_role role)
{
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (units[i].role == role)
            return &units[i];
    return NULL;
}

const char *unit_choices(enum logfile_role role)
{
    static const char *const choices[] = {"s, ms, us, ns, min, h, d, m:s, h:m", "A, mA, uA",
                                          "V, mV, uV", "C, F, K", "Ah, mAh, uAh"};

    return choices[role];
}

enum logfile_role unit_quantity(enum logfile_role role)
{
    if (role == LOGFILE_DISCHARGE)
        return LOGFILE_CURRENT;
    return role == LOGFILE_DISCHARGE_COUNTER ? LOGFILE_COUNTER : role;
}
