#include "clients/show.h"

int show_reply(const struct cli *cli, json_t *reply, void (*print)(const json_t *reply))
{
    if (!reply)
        return -1;
    if (cli->json)
        print_json(reply);
    else
        print(reply);
    json_decref(reply);
    return OUTCOME_PASSED;
}

const char *show_date(const json_t *reply, const char *path)
{
    return reply_get(reply, path) ? reply_text(reply, path) : "(date unknown)";
}

struct line show_flags(const json_t *flags)
{
    struct line line = {""};
    const char *name;
    json_t *value;

    json_object_foreach ((json_t *)flags, name, value)
        if (json_is_true(value))
            line_add(&line, "%s%s", line.text[0] ? " " : "", name);
    if (!line.text[0])
        line_add(&line, flags ? "none" : "-");
    return line;
}

struct line show_leds(const json_t *device)
{
    struct line line = {""};
    json_t *led;
    size_t i;

    json_array_foreach (reply_get(device, "leds"), i, led)
        line_add(&line, "%s%s", i ? " " : "", json_is_string(led) ? json_string_value(led) : "?");
    if (!line.text[0])
        line_add(&line, "-");
    else if (reply_true(device, "leds_inferred"))
        line_add(&line, " (inferred)");
    return line;
}

struct line show_lease(const json_t *lease)
{
    struct line line = {""};

    if (reply_true(lease, "held"))
        line_add(&line, "held by \"%s\" until %s, %s from now", reply_text(lease, "holder"),
                 reply_text(lease, "until"),
                 format_duration(reply_number(lease, "remaining_s")).text);
    else
        line_add(&line, "not held");
    return line;
}
