#include "clients/log_command.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "clients/print.h"

#define PROGRESS_ROWS (1 << 19)

const struct cli_option log_command_options[] = {
    {"chip", "NAME", "The gauge to emulate (the daemon's default)"},
    {"straps", "TEXT", "Such as 'PFC=L MODE=LED'; a pin left out is Z"},
    {"open-points", "TEXT", "Such as 'charge_pause=none'; the rest are as usual"},
    {"sense-mohm", "N", "The sense resistor (5)"},
    {"cells", "N", "Cells in series; the log's voltage is the pack's (6)"},
    {"temp-c", "N", "The temperature, where the log has none (25)"},
    {"fresh", NULL, "Start as a new chip, not from an exported run's state"},
    {"current", "WAY", "signed, inverted, unsigned, charge, discharge"},
    {"interval", "SIDE", "A row stands for the time after it, or before"},
    {"time-column", "NAME", "A column's name, or its number from 1"},
    {"current-column", "NAME", "The same"},
    {"voltage-column", "NAME", "The same, or none"},
    {"temp-column", "NAME", "The same, or none"},
    {"counter-column", "NAME", "The instrument's own mAh or Ah, or none"},
    {"state-column", "NAME", "The one that says charge or discharge, or none"},
    {"date-column", "NAME", "The date that goes with a time of day, or none"},
    {"time-unit", "UNIT", "s, ms, us, ns, min, h, d; for 12:30, m:s or h:m"},
    {"current-unit", "UNIT", "A, mA, uA; any unit takes a scale, as in 10mA"},
    {"voltage-unit", "UNIT", "V, mV, uV"},
    {"temp-unit", "UNIT", "C, F, K"},
    {"counter-unit", "UNIT", "Ah, mAh, uAh"},
    {"separator", "NAME", "comma, semicolon, tab, bar, space"},
    {"decimal", "NAME", "point, comma"},
    {"encoding", "NAME", "As `iconv -l` names it"},
    {"date-order", "ORDER", "dmy, mdy, ymd"},
    {"gaps", "WAY", "In a long gap: hold the row before, rest, or skip"},
    {"max-gap-s", "N", "What is long (10 usual steps, and at least 60 s)"},
    {NULL, NULL, NULL},
};

static int read_options(const struct cli *cli, struct replay *replay,
                        struct logfile_options *log_options, struct error *error)
{
    struct replay_wishes wishes = {.chip = cli_text(cli, "chip"),
                                   .straps = cli_text(cli, "straps"),
                                   .open_points = cli_text(cli, "open-points"),
                                   .temp_c = REPLAY_DEFAULT_TEMP_C,
                                   .fresh = cli_text(cli, "fresh")};
    const char *name;
    long cells = 0;

    if (cli_number(cli, "sense-mohm", 0.01, 100000, &wishes.pack.sense_mohm, error) < 0 ||
        cli_count(cli, "cells", 1, 1000, &cells, error) < 0 ||
        cli_number(cli, "temp-c", -100, 200, &wishes.temp_c, error) < 0)
        return -1;
    wishes.pack.cells = log_options->cells = (int)cells;
    for (size_t i = 0; (name = logfile_option_name(i)); i++) {
        const char *value = cli_text(cli, name);

        if (value && logfile_set_option(log_options, name, value, error) < 0) {
            const struct error cause = *error;

            return error_set(error, "--%s", cause.text);
        }
    }
    return replay_init(replay, &wishes, error);
}

void log_command_progress(struct log_job *job, int64_t rows, uint64_t bytes_read)
{
    if (rows - job->rows_shown < PROGRESS_ROWS)
        return;
    job->rows_shown = rows;
    if (job->size)
        print_progress("%lld rows, %.0f %%", (long long)rows,
                       100 * (double)bytes_read / (double)job->size);
    else
        print_progress("%lld rows", (long long)rows);
}

int log_command_run(const struct cli *cli, struct logfile_options options,
                    int (*work)(struct log_job *job, struct error *error), struct error *error)
{
    const char *path = cli->arguments[0];
    const bool piped = strcmp(path, "-") == 0;
    struct log_job job = {.cli = cli, .options = options};
    struct stat file;
    int fd, result;

    if (read_options(cli, &job.replay, &job.options, error) < 0)
        return -1;
    fd = piped ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return error_set(error, "cannot open %s: %s", path, strerror(errno));
    if (fstat(fd, &file) == 0 && S_ISREG(file.st_mode))
        job.size = (uint64_t)file.st_size;
    job.log = logfile_open(fd, &job.options, error);
    result = job.log ? work(&job, error) : -1;
    logfile_close(job.log);
    close(fd);
    /* The folders are left out, so that a long path cannot crowd out the cause. */
    return result < 0 ? error_prefix(error, "%.80s", piped ? "standard input" : basename(path))
                      : result;
}
