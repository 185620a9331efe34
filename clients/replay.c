#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "clients/commands.h"
#include "clients/player.h"

#define DEFAULT_TEMP_C 25

static const struct cli_option options[] = {
    {"chip", "NAME", "The gauge to emulate (the daemon's default)"},
    {"straps", "TEXT", "Such as 'PFC=L MODE=LED'; a pin left out is Z"},
    {"sense-mohm", "N", "The sense resistor (5)"},
    {"cells", "N", "Cells in series; the log's voltage is the pack's (6)"},
    {"temp-c", "N", "The temperature, where the log has none (25)"},
    {"fresh", NULL, "Power on afresh, though an exported run has a state"},
    {"current", "WAY", "signed (charge positive), inverted, charge, discharge"},
    {"time-column", "NAME", "A column's name, or its number from 1"},
    {"current-column", "NAME", "The same"},
    {"voltage-column", "NAME", "The same, or none"},
    {"temp-column", "NAME", "The same, or none"},
    {"state-column", "NAME", "The one that says charge or discharge, or none"},
    {"date-column", "NAME", "The date that goes with a time of day, or none"},
    {"time-unit", "UNIT", "s, ms, us, ns, min, h, d; for 12:30, m:s or h:m"},
    {"current-unit", "UNIT", "A, mA, uA"},
    {"voltage-unit", "UNIT", "V, mV, uV"},
    {"temp-unit", "UNIT", "C, F, K"},
    {"separator", "NAME", "comma, semicolon, tab, bar, space"},
    {"decimal", "NAME", "point, comma"},
    {"encoding", "NAME", "As `iconv -l` names it"},
    {"date-order", "ORDER", "dmy, mdy, ymd"},
    {"gaps", "WAY", "In a long gap: hold the row before, rest, or skip"},
    {"max-gap-s", "N", "What is long (10 usual steps, and at least 60 s)"},
    {NULL, NULL, NULL},
};

static int read_options(const struct cli *cli, struct player_wishes *wishes,
                        struct logfile_options *log_options, struct error *error)
{
    const char *name;
    long cells = 0;

    *wishes = (struct player_wishes){.chip = cli_text(cli, "chip"),
                                     .straps = cli_text(cli, "straps"),
                                     .temp_c = DEFAULT_TEMP_C,
                                     .fresh = cli_text(cli, "fresh")};
    if (cli_number(cli, "sense-mohm", 0.01, 100000, &wishes->pack.sense_mohm, error) < 0 ||
        cli_count(cli, "cells", 1, 1000, &cells, error) < 0 ||
        cli_number(cli, "temp-c", -100, 200, &wishes->temp_c, error) < 0)
        return -1;
    wishes->pack.cells = (int)cells;
    for (size_t i = 0; (name = logfile_option_name(i)); i++) {
        const char *value = cli_text(cli, name);

        if (value && logfile_set_option(log_options, name, value, error) < 0) {
            const struct error cause = *error;

            return error_set(error, "--%s", cause.text);
        }
    }
    return player_check_wishes(wishes, error);
}

static int replay(const struct cli *cli, int fd, struct player *player,
                  const struct logfile_options *log_options, struct error *error)
{
    struct logfile *log = logfile_open(fd, log_options, error);
    struct stat file;
    const bool sized = fstat(fd, &file) == 0 && S_ISREG(file.st_mode);
    int result = log ? player_run(player, log, sized ? (uint64_t)file.st_size : 0, error) : -1;

    if (result == 0) {
        json_t *chosen = logfile_describe(log);

        result = replay_report(player, chosen, cli->json, error);
        json_decref(chosen);
    }
    player_close(player);
    logfile_close(log);
    return result;
}

static int run(const struct cli *cli, struct error *error)
{
    const char *path = cli->arguments[0];
    const bool piped = strcmp(path, "-") == 0;
    struct logfile_options log_options = {0};
    struct player player = {0};
    int fd, result;

    if (read_options(cli, &player.wishes, &log_options, error) < 0)
        return -1;
    fd = piped ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return error_set(error, "cannot open %s: %s", path, strerror(errno));
    result = replay(cli, fd, &player, &log_options, error);
    close(fd);
    /* The folders are left out, so that a long path cannot crowd out the cause. */
    return result < 0 ? error_prefix(error, "%.80s", piped ? "standard input" : basename(path))
                      : OUTCOME_PASSED;
}

const struct command command_replay = {
    .name = "replay",
    .arguments = "FILE",
    .summary = "Run a battery log through the gauge, with no daemon",
    .details = "FILE is a cycler's, charger's or spreadsheet's table, an exported run, or - for\n"
               "standard input. Its header, separator, encoding, columns and units are detected\n"
               "and printed; the options settle what the file leaves open. Each row holds until\n"
               "the next. An exported run brings its own chip, straps, pack and state.",
    .options = options,
    .least_arguments = 1,
    .most_arguments = 1,
    .offline = true,
    .run = run,
};
