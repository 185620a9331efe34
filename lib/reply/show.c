#include "lib/reply/show.h"

#include <math.h>
#include <stdio.h>

struct number_text show_number(const json_t *reply, const char *path, int decimals,
                               const char *unit)
{
    const double value = reply_number(reply, path);
    struct number_text out = {"-"};

    if (!isnan(value))
        snprintf(out.text, sizeof(out.text), "%.*f%s", decimals, round_to(value, decimals), unit);
    return out;
}

const char *show_simulated(const json_t *reply)
{
    return reply_true(reply, "simulated") ? " (simulated)" : "";
}

struct line show_straps(const json_t *straps)
{
    struct line line = {""};
    const char *pin;
    json_t *level;

    json_object_foreach ((json_t *)straps, pin, level)
        line_add(&line, "%s%s=%s", line.text[0] ? " " : "", pin, reply_text(straps, pin));
    return line;
}

struct line show_output(const json_t *output)
{
    struct line line = {""};

    line_add(&line, "%s is %s", reply_text(output, "name"),
             reply_true(output, "on") ? "on" : "off");
    if (reply_get(output, "line"))
        line_add(&line, " (line %lld)", reply_integer(output, "line"));
    line_add(&line, "%s", show_simulated(output));
    if (reply_get(output, "reason"))
        line_add(&line, "%s: %s", reply_true(output, "tripped") ? ", TRIPPED" : "",
                 reply_text(output, "reason"));
    if (reply_get(output, "warning"))
        line_add(&line, ". %s", reply_text(output, "warning"));
    return line;
}
