/* Prints the status at intervals, or one register whenever it changes. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "clients/commands.h"
#include "clients/device.h"
#include "clients/interrupt.h"
#include "clients/show.h"

#define STATUS_PERIOD_S 1
#define REGISTER_PERIOD_S 0.1
#define LINES_PER_HEADING 20
#define COLUMNS "%10s %8s %7s %6s %8s %8s  %-10s %-8s %s"

struct watch {
    const struct cli *cli;
    const char *device, *name; /* NULL for the whole status */
    long printed;
    bool has_value;
    long long value;
    double changed_s;  /* when the value was seen to change; NAN if that was missed */
    struct error loss; /* why nothing can be read at present, or empty */
};

static void print_status_line(const struct watch *watch, const json_t *status)
{
    const json_t *dut = reply_get(status, "dut");
    const bool alone = dut && reply_is(status, "inputs.mode", "none");
    const json_t *emu = alone ? NULL : reply_get(status, "emu");
    struct line notes = {""};

    if (watch->printed % LINES_PER_HEADING == 0)
        print_line(COLUMNS, "time", "mA", "cell V", "C", "emu mAh", "dut mAh", "link", "verdict",
                   alone ? "dut flags" : "emu flags");
    line_add(&notes, "%s", show_flags(reply_get(alone ? dut : emu, "flags")).text);
    if (!alone && !reply_true(status, "inputs.ok"))
        line_add(&notes, " (no inputs)");
    if (reply_true(dut, "stale"))
        line_add(&notes, " (dut stale)");
    if (reply_is(status, "inputs.temp_source", "assumed"))
        line_add(&notes, " (temperature assumed)");
    if (reply_true(dut, "own_slave"))
        line_add(&notes, " (dut is the daemon's slave)");
    print_line(COLUMNS "%s", format_duration(reply_number(status, "time_s")).text,
               show_number(status, "inputs.current_ma", 0, "").text,
               show_number(status, "inputs.cell_v", 3, "").text,
               show_number(status, "inputs.temp_c", 1, "").text,
               show_number(emu, "nac_mah", 1, "").text, show_number(dut, "nac_mah", 1, "").text,
               dut ? reply_text(dut, "link") : "-", reply_text(status, "compare.verdict"),
               notes.text, show_simulated(status));
}

static int look_at_status(struct watch *watch, struct error *error)
{
    json_t *status = api_get(watch->cli->api, error, "/status");

    if (!status)
        return -1;
    if (watch->cli->json)
        print_json_line(status);
    else
        print_status_line(watch, status);
    watch->printed++;
    json_decref(status);
    return 0;
}

static void print_change(const struct watch *watch, json_t *reg, double time_s)
{
    const double after_s = round_to(time_s - watch->changed_s, 3);
    const long long value = reply_integer(reg, "value");
    struct line after = {""};

    if (watch->cli->json) {
        json_object_update_new(reg,
                               json_pack("{s:s, s:o?, s:o?}", "device", watch->device, "time_s",
                                         json_real(time_s), "after_s", json_real(after_s)));
        print_json_line(reg);
        return;
    }
    if (!isnan(after_s))
        line_add(&after, " after %.2f s", after_s);
    print_line("%10s  %s%s %s = %02llXh (%lld)%s", format_duration(time_s).text, watch->device,
               show_simulated(reg), reply_get(reg, "name") ? reply_text(reg, "name") : watch->name,
               value, value, after.text);
}

/* Times are the bench's, which on a simulated one need not be the wall's. */
static int look_at_register(struct watch *watch, struct error *error)
{
    struct api *api = watch->cli->api;
    json_t *reg =
        api_get(api, error, "/%s/registers/%s", watch->device, api_escape(watch->name).text);
    const bool changed = !watch->has_value || reply_integer(reg, "value") != watch->value;
    json_t *clock = reg && changed ? api_get(api, error, "/clock") : NULL;
    const bool failed = !reg || (changed && !clock);

    if (clock) {
        print_change(watch, reg, reply_number(clock, "time_s"));
        watch->changed_s = watch->has_value ? reply_number(clock, "time_s") : NAN;
        watch->value = reply_integer(reg, "value");
        watch->printed++;
    }
    watch->has_value = !failed;
    if (failed)
        watch->changed_s = NAN;
    json_decref(clock);
    json_decref(reg);
    return failed ? -1 : 0;
}

static int run(const struct cli *cli, struct error *error)
{
    struct watch watch = {.cli = cli, .changed_s = NAN};
    double period_s = cli->argument_count ? REGISTER_PERIOD_S : STATUS_PERIOD_S;
    long count = LONG_MAX;
    int next;

    if (cli_number(cli, "period-s", 0.01, 86400, &period_s, error) < 0 ||
        cli_count(cli, "count", 1, INT_MAX, &count, error) < 0)
        return -1;
    if (cli->argument_count) {
        if (!(watch.device = device_to_read(cli, &next, error)))
            return -1;
        if (next + 1 != cli->argument_count)
            return error_set(error, "name one register, as in `bqbench watch dut NACH`");
        watch.name = cli->arguments[next];
    }
    interrupt_catch();
    do {
        if ((watch.name ? look_at_register : look_at_status)(&watch, error) == 0) {
            watch.loss.text[0] = '\0';
        } else if (watch.printed == 0) {
            return -1;
        } else if (strcmp(watch.loss.text, error->text) != 0) {
            watch.loss = *error;
            print_notice("the last value is stale: %s; still trying", error->text);
        }
    } while (watch.printed < count && !ferror(stdout) && interrupt_sleep(period_s));
    return OUTCOME_PASSED;
}

static const struct cli_option options[] = {
    {"period-s", "N", "The pause between looks (1; for a register, 0.1)"},
    {"count", "N", "End after this many lines"},
    {NULL, NULL, NULL},
};

const struct command command_watch = {
    .name = "watch",
    .arguments = "[[emu|dut] REGISTER]",
    .summary = "Follow the status, or one register and the time between its changes",
    .details =
        "Goes on until Ctrl-C, also through a lost link or a restart of the daemon. The time\n"
        "between changes is in the bench's time, is good to one period, and shows from the\n"
        "second change on. With --json, each line is one object.",
    .options = options,
    .most_arguments = 2,
    .run = run,
};
