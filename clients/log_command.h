/* What the commands that read a battery log share: their options, and opening the file. */
#ifndef CLIENTS_LOG_COMMAND_H
#define CLIENTS_LOG_COMMAND_H

#include "clients/cli.h"
#include "lib/replay/replay.h"

struct log_job {
    const struct cli *cli;
    struct logfile_options options;
    struct logfile *log;
    struct replay replay; /* as the options ask; not begun */
    uint64_t size;        /* of the file, or 0 if that is not known */
    int64_t rows_shown;
};

extern const struct cli_option log_command_options[];

/* Opens the command's one argument, with its options on top of `options`, and calls `work`. */
int log_command_run(const struct cli *cli, struct logfile_options options,
                    int (*work)(struct log_job *job, struct error *error), struct error *error);
/* May be called often: it shows only every half million rows. */
void log_command_progress(struct log_job *job, int64_t rows, uint64_t bytes_read);

#endif
