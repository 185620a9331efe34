/* Asks which chip and straps fit what can be read. */
#include <math.h>

#include "clients/commands.h"
#include "clients/show.h"

#define USUAL_WATCH_S 10

static void print_candidate(const json_t *candidate, bool with_reason)
{
    struct line line = {""};

    line_add(&line, "  %-9s %-8s %s", reply_text(candidate, "likelihood"),
             reply_text(candidate, "chip"), show_straps(reply_get(candidate, "straps")).text);
    if (reply_get(candidate, "pfc_mah"))
        line_add(&line, ": %s after a reset and %s now, with %g mOhm",
                 show_number(candidate, "pfc_mah", 0, " mAh").text,
                 show_number(candidate, "lmd_mah", 0, " mAh").text,
                 reply_number(candidate, "sense_mohm"));
    else if (reply_get(candidate, "pfc"))
        line_add(&line, ": %.4g mVh after a reset",
                 reply_number(candidate, "pfc") / reply_number(candidate, "counts_per_mvh"));
    print_line("%s", line.text);
    if (with_reason)
        print_line("      %s", reply_text(candidate, "reason"));
}

static bool is_first_of_its_chip(const json_t *candidates, size_t index)
{
    const char *chip = reply_text(json_array_get(candidates, index), "chip");

    while (index-- > 0)
        if (reply_is(json_array_get(candidates, index), "chip", chip))
            return false;
    return true;
}

/* Every likely candidate, and the best of each other chip. A reason is not repeated. */
static void print_identity(const json_t *reply)
{
    const json_t *candidates = reply_get(reply, "candidates");
    size_t i, left_out = 0;
    json_t *item;

    print_line("%s%s", reply_text(reply, "text"), show_simulated(reply));
    json_array_foreach (candidates, i, item) {
        const json_t *next = json_array_get(candidates, i + 1);

        if (reply_is(item, "likelihood", "likely") || is_first_of_its_chip(candidates, i))
            print_candidate(item, !reply_is(next, "likelihood", "likely") ||
                                      !reply_is(next, "reason", reply_text(item, "reason")));
        else
            left_out++;
    }
    json_array_foreach (reply_get(reply, "ruled_out"), i, item)
        print_line("  %-9s %-8s %s", "ruled out", reply_text(item, "chip"),
                   reply_text(item, "reason"));
    if (left_out)
        print_line("--json also lists %zu other ways of strapping, which fit less well.", left_out);
    print_blank();
    json_array_foreach (reply_get(reply, "notes"), i, item)
        print_line("%s", json_is_string(item) ? json_string_value(item) : "");
}

static int run(const struct cli *cli, struct error *error)
{
    double current_ma = NAN, sense_mohm = NAN, watch_s = NAN;
    json_t *reply;
    bool fits;

    if (cli_number(cli, "current-ma", -1e6, 1e6, &current_ma, error) < 0 ||
        cli_number(cli, "sense-mohm", 0.01, 1e4, &sense_mohm, error) < 0 ||
        cli_number(cli, "watch-s", 0, 600, &watch_s, error) < 0)
        return -1;
    print_progress("Reading the chip; keep any current steady");
    api_allow_more_time(cli->api, isnan(watch_s) ? USUAL_WATCH_S : watch_s);
    reply = api_send(cli->api, "POST",
                     json_pack("{s:o*, s:o*, s:o*}", "current_ma", json_real(current_ma),
                               "sense_mohm", json_real(sense_mohm), "watch_s", json_real(watch_s)),
                     error, "/dut/identify");
    fits = reply_is(json_array_get(reply_get(reply, "candidates"), 0), "likelihood", "likely");
    if (show_reply(cli, reply, print_identity) < 0)
        return -1;
    return fits ? OUTCOME_PASSED : OUTCOME_FAILED;
}

static const struct cli_option options[] = {
    {"current-ma", "N", "A steady current, as your meter shows it"},
    {"sense-mohm", "N", "The sense resistor, if you know it"},
    {"watch-s", "N", "How long to watch it count (10, if a current flows)"},
    {NULL, NULL, NULL},
};

const struct command command_identify = {
    .name = "identify",
    .arguments = "",
    .summary = "Tell which chip and straps fit, by reading only",
    .details =
        "It writes nothing. To measure an unknown sense resistor, draw a steady current through\n"
        "a meter and give its reading as --current-ma; that works with no ADC too. Exits 0 if\n"
        "a chip fits well, and 1 if none does.",
    .options = options,
    .run = run,
};
