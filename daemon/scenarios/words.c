#include "daemon/scenarios/words.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

#include "hal/clock.h"
#include "lib/dq/words.h"
#include "lib/text/text.h"

static const struct term {
    const char *key, *name, *unit;
} terms[] = {
    {"current_ma", "the current", " mA"},
    {"sr_mv", "the SR pin", " mV"},
    {"sb_v", "the SB pin", " V"},
    {"cell_v", "each cell", " V"},
    {"pack_v", "the pack", " V"},
    {"temp_c", "the temperature", " C"},
    {"mode", "the pack's mode", ""},
    {"lost", "the loss of the inputs", ""},
    {"gain_error_pct", "the gain error", " %"},
    {"offset_error_uv", "the offset error", " uV"},
    {"fault", "the fault", ""},
    {"wire", "the wire's fault", ""},
    {"nac_mah", "charge", " mAh"},
    {"lmd_mah", "capacity", " mAh"},
    {"leds", "display", ""},
};

void words_add(struct words *words, const char *format, ...)
{
    const size_t used = strlen(words->text);
    char more[2 * sizeof(words->text)];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(more, sizeof(more), format, arguments);
    va_end(arguments);
    text_sanitize(more);
    text_copy(words->text + used, sizeof(words->text) - used, more);
}

const char *words_joint(size_t index, size_t count)
{
    return index == 0 ? "" : index + 1 == count ? " and " : ", ";
}

struct words words_plain(const char *text)
{
    struct words words = {""};

    words_add(&words, "%s", text);
    for (enum dq_link link = DQ_LINK_OK + 1; link < DQ_LINK_COUNT; link++) {
        struct words code = {""};
        char *at;

        words_add(&code, "%s: ", dq_link_name(link));
        at = strstr(words.text, code.text);
        if (at && (at == words.text || (at > words.text + 1 && strncmp(at - 2, ": ", 2) == 0)))
            memmove(at, at + strlen(code.text), strlen(at) - strlen(code.text) + 1);
    }
    return words;
}

struct words words_sentence(const char *text)
{
    struct words words = words_plain(text);

    words.text[0] = (char)toupper((unsigned char)words.text[0]);
    if (words.text[0] && !strchr(".!?", words.text[strlen(words.text) - 1]))
        words_add(&words, ".");
    return words;
}

struct words words_duration(int64_t duration_us)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"days", 86400}, {"h", 3600}, {"min", 60}, {"s", 1}};
    const double seconds = (double)duration_us / US_PER_S;
    struct words words = {""};
    size_t unit = 0;

    while (unit + 1 < COUNT_OF(units) && seconds < 2 * units[unit].seconds)
        unit++;
    words_add(&words, seconds < 100 * units[unit].seconds ? "%.3g %s" : "%.0f %s",
              seconds / units[unit].seconds, units[unit].name);
    return words;
}

const char *words_target(enum target target)
{
    return target == TARGET_EMU   ? "the emulation"
           : target == TARGET_DUT ? "the chip"
                                  : "the emulation and the chip";
}

static struct term find_term(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(terms); i++)
        if (strcasecmp(terms[i].key, key) == 0)
            return terms[i];
    return (struct term){key, key, ""};
}

const char *words_name(const char *key)
{
    return find_term(key).name;
}

const char *words_unit(const char *key)
{
    return find_term(key).unit;
}

struct words words_settings(json_t *object)
{
    struct words words = {""};
    size_t index = 0;
    const char *key;
    json_t *value;

    json_object_foreach (object, key, value) {
        words_add(&words, "%s%s ", words_joint(index++, json_object_size(object)), words_name(key));
        if (json_is_number(value))
            words_add(&words, "to %g%s", json_number_value(value), words_unit(key));
        else if (json_is_string(value))
            words_add(&words, "to %s", json_string_value(value));
        else if (json_is_boolean(value))
            words_add(&words, "%s", json_is_true(value) ? "on" : "off");
        else
            words_add(&words, "%s", json_is_null(value) ? "free again" : "as given");
    }
    if (index == 0)
        words_add(&words, "nothing");
    return words;
}
