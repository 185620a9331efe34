#include "clients/trace.h"

#include "clients/commands.h"
#include "clients/files.h"
#include "clients/show.h"

#define DEFAULT_LISTED 20
#define MOST_KEPT 256
#define COLUMNS "%12s  %-8s  %-11s %-5s  %-10s %9s"

/* Such as "TSTRH, 0 to 750: margin 250". */
static struct line describe_window(const json_t *trace, const json_t *pulse, const char *window_key,
                                   const char *margin_key)
{
    const json_t *window =
        json_object_get(reply_get(trace, "windows"), reply_text(pulse, window_key));
    struct line line = {""};

    line_add(&line, "%s %lld", reply_text(window, "symbol"), reply_integer(window, "min_us"));
    if (reply_get(window, "max_us"))
        line_add(&line, " to %lld", reply_integer(window, "max_us"));
    else
        line_add(&line, " or more");
    line_add(&line, ", margin %lld%s", reply_integer(pulse, margin_key),
             reply_integer(pulse, margin_key) < 0 ? " OUTSIDE" : "");
    return line;
}

static void print_pulses(const json_t *trace, const json_t *frame)
{
    json_t *pulse;
    size_t i;

    json_array_foreach (reply_get(frame, "pulses"), i, pulse) {
        struct line cell = {""};

        if (reply_get(pulse, "cell_us"))
            line_add(&cell, "; cell %lld us (%s)", reply_integer(pulse, "cell_us"),
                     describe_window(trace, pulse, "cell_window", "cell_margin_us").text);
        print_line("    %-4s %-5s low %4lld us (%s)%s", reply_text(pulse, "sender"),
                   reply_text(pulse, "kind"), reply_integer(pulse, "low_us"),
                   describe_window(trace, pulse, "window", "margin_us").text, cell.text);
    }
}

void trace_print_heading(const json_t *trace)
{
    print_line(COLUMNS "%s", "wire time, s", "", "register", "value", "link", "margin",
               show_simulated(trace));
}

/* Such as "  BRP CI", for the flags that are set, or "  TMP=6 GG=8". */
static struct line describe_value(const json_t *frame)
{
    struct line line = {""};
    const char *name;
    json_t *value;

    json_object_foreach (reply_get(frame, "flags"), name, value)
        if (json_is_true(value))
            line_add(&line, "%s %s", line.text[0] ? "" : " ", name);
    json_object_foreach (reply_get(frame, "fields"), name, value)
        line_add(&line, "%s %s=%lld", line.text[0] ? "" : " ", name, json_integer_value(value));
    return line;
}

void trace_print_frame(const json_t *trace, const json_t *frame, bool with_pulses)
{
    struct line target = {""}, value = {""}, remark = describe_value(frame);

    if (reply_get(frame, "address"))
        line_add(&target, "%02llXh %s", reply_integer(frame, "address"),
                 reply_text(frame, "register"));
    if (reply_get(frame, "value"))
        line_add(&value, "%02llXh", reply_integer(frame, "value"));
    if (reply_is(frame, "role", "slave"))
        line_add(&remark, "  (to the slave)");
    if (reply_get(frame, "note"))
        line_add(&remark, "  %s", reply_text(frame, "note"));
    print_line(COLUMNS "%s", show_number(frame, "wire_time_s", 3, "").text,
               reply_text(frame, "operation"), target.text, value.text[0] ? value.text : "-",
               reply_text(frame, "link"), show_number(frame, "margin_us", 0, " us").text,
               remark.text);
    if (with_pulses)
        print_pulses(trace, frame);
}

static void print_frames(const json_t *trace, bool with_pulses)
{
    json_t *frame;
    size_t i;

    json_array_foreach (reply_get(trace, "transactions"), i, frame) {
        if (i == 0)
            trace_print_heading(trace);
        trace_print_frame(trace, frame, with_pulses);
    }
    if (i == 0)
        print_line("Nothing has been sent on DQ yet.");
}

void trace_print_timing(const json_t *trace)
{
    const char *name;
    json_t *span;

    json_object_foreach (reply_get(trace, "timing"), name, span) {
        const json_t *window = json_object_get(reply_get(trace, "windows"), name);
        struct line outside = {""};

        if (reply_integer(span, "outside"))
            line_add(&outside, "; %lld OUTSIDE the data sheet", reply_integer(span, "outside"));
        print_line("%s: %lld to %lld us in %lld%s", reply_text(window, "help"),
                   reply_integer(span, "min_us"), reply_integer(span, "max_us"),
                   reply_integer(span, "count"), outside.text);
    }
}

static void print_brief(const json_t *trace)
{
    print_frames(trace, false);
}

static void print_full(const json_t *trace)
{
    print_frames(trace, true);
    trace_print_timing(trace);
}

static int run(const struct cli *cli, struct error *error)
{
    const char *vcd = cli_text(cli, "vcd");
    const char *wire = cli_text(cli, "slave") ? "&wire=slave" : "";
    long limit = vcd ? MOST_KEPT : DEFAULT_LISTED;
    char path[API_PATH_SIZE];
    struct new_file file;

    if (cli_count(cli, "limit", 1, MOST_KEPT, &limit, error) < 0)
        return -1;
    if (!vcd)
        return show_reply(cli, api_get(cli->api, error, "/dq/trace?limit=%ld%s", limit, wire),
                          cli_text(cli, "pulses") ? print_full : print_brief);
    snprintf(path, sizeof(path), "/dq/trace.vcd?limit=%ld%s", limit, wire);
    if (new_file_open(&file, vcd, error) < 0)
        return -1;
    return api_save(cli->api, path, &file, error);
}

static const struct cli_option options[] = {
    {"limit", "N", "How many of the latest (20; with --vcd, all 256)"},
    {"pulses", NULL, "Show each pulse against the data sheet's window, and a summary"},
    {"slave", NULL, "Only what another host asked of the slave"},
    {"vcd", "FILE", "Write the edges for sigrok or GTKWave instead"},
    {NULL, NULL, NULL},
};

const struct command command_trace = {
    .name = "trace",
    .arguments = "",
    .summary = "Show the latest DQ transactions and their timing margins",
    .details =
        "The margin is how far the worst pulse lies inside its window; below 0 it is outside.",
    .options = options,
    .run = run,
};
