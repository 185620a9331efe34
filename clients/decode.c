#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "clients/commands.h"
#include "clients/print.h"
#include "clients/trace.h"
#include "lib/capture/view.h"
#include "lib/dq/view.h"
#include "lib/reply/reply.h"
#include "lib/setup/setup.h"

/* Transactions are printed as they are decoded, since there may be any number. */
struct listing {
    const struct cli *cli;
    const struct bq_chip *chip;
    json_t *trace; /* all of one but its transactions */
    bool begun;
};

static void list_frame(void *context, const struct dq_frame *frame)
{
    struct listing *listing = context;
    json_t *view = capture_view_frame(listing->chip, frame);

    if (listing->cli->json) {
        fputs(listing->begun ? ",\n    " : "\n    ", stdout);
        json_dumpf(view, stdout, PRINT_JSON_FLAGS);
    } else {
        if (!listing->begun)
            trace_print_heading(listing->trace);
        trace_print_frame(listing->trace, view, cli_text(listing->cli, "pulses"));
    }
    listing->begun = true;
    json_decref(view);
}

static void end_json(json_t *summary)
{
    const char *key;
    json_t *value;

    fputs("\n  ]", stdout);
    json_object_foreach (summary, key, value) {
        printf(",\n  \"%s\": ", key);
        json_dumpf(value, stdout, PRINT_JSON_FLAGS);
    }
    fputs("\n}\n", stdout);
}

static void end_text(const json_t *summary)
{
    print_blank();
    trace_print_timing(summary);
    print_line("Registers are named as on a %s.", reply_text(summary, "chip"));
    print_line("%s", reply_text(summary, "text"));
}

static int list(struct listing *listing, struct capture *capture, struct error *error)
{
    json_t *summary, *warning;
    size_t i;
    int result;

    listing->trace = json_pack("{s:b, s:o}", "simulated", capture_is_simulated(capture), "windows",
                               dq_view_windows());
    if (listing->cli->json)
        fputs("{\n  \"transactions\": [", stdout);
    result = capture_decode(capture, list_frame, listing, error);
    json_decref(listing->trace);
    if (result < 0)
        return -1;
    if (!(summary = capture_view_summary(listing->chip, capture)))
        return error_no_memory(error);
    if (listing->cli->json)
        end_json(summary);
    else
        end_text(summary);
    json_array_foreach (reply_get(summary, "warnings"), i, warning)
        print_notice("%s", json_string_value(warning));
    json_decref(summary);
    return capture->found ? OUTCOME_PASSED : OUTCOME_COULD_NOT_RUN;
}

static int run(const struct cli *cli, struct error *error)
{
    const struct capture_options options = {.channel = cli_text(cli, "channel"),
                                            .polarity = cli_text(cli, "polarity"),
                                            .rate_hz = cli_text(cli, "rate-hz")};
    const char *path = cli->arguments[0], *chip = cli_text(cli, "chip");
    const bool piped = strcmp(path, "-") == 0;
    struct listing listing = {.cli = cli,
                              .chip = chip ? setup_find_chip(chip, error) : bq_chip_at(0)};
    struct capture capture;
    int fd, result;

    if (!listing.chip)
        return -1;
    fd = piped ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return error_set(error, "cannot open %s: %s", path, strerror(errno));
    result = capture_open(&capture, fd, &options, error);
    close(fd);
    if (result == 0)
        result = list(&listing, &capture, error);
    capture_close(&capture);
    return result < 0 ? error_prefix(error, "%.80s", piped ? "standard input" : basename(path))
                      : result;
}

static const struct cli_option options[] = {
    {"chip", "NAME", "The gauge whose names the registers get (bq2011)"},
    {"channel", "NAME", "The one with DQ, or the number that its name ends in"},
    {"polarity", "WAY", "normal, or inverted if the probe was behind a transistor"},
    {"rate-hz", "N", "Samples a second, where the file does not say"},
    {"pulses", NULL, "Show each pulse against the data sheet's window"},
    {NULL, NULL, NULL},
};

const struct command command_decode = {
    .name = "decode",
    .arguments = "FILE",
    .summary = "Read DQ from a logic analyser's capture, with no daemon",
    .details = "FILE is a VCD or CSV file of any size, as sigrok and Saleae's Logic export them,\n"
               "or - for standard input. The channel and the polarity are found if left out.\n"
               "Exits 2 if it holds no DQ command.",
    .options = options,
    .least_arguments = 1,
    .most_arguments = 1,
    .offline = true,
    .run = run,
};
