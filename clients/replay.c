#include "clients/commands.h"
#include "clients/log_command.h"
#include "clients/replay_report.h"

static int show_progress(const struct player *player, struct error *error)
{
    (void)error;
    log_command_progress(player->context, player->rows, player->bytes_read);
    return 0;
}

static int play(struct log_job *job, struct error *error)
{
    struct player player = {.replay = job->replay, .progress = show_progress, .context = job};
    int result = player_run(&player, job->log, error);

    if (result == 0)
        result = replay_report(&player, job->log, job->cli->json, error);
    player_close(&player);
    return result < 0 ? -1 : OUTCOME_PASSED;
}

static int run(const struct cli *cli, struct error *error)
{
    return log_command_run(cli, (struct logfile_options){0}, play, error);
}

const struct command command_replay = {
    .name = "replay",
    .arguments = "FILE",
    .summary = "Run a battery log through the gauge, with no daemon",
    .details = "FILE is a cycler's, charger's or spreadsheet's table, an exported run, or - for\n"
               "standard input. Its header, separator, encoding, columns and units are detected\n"
               "and printed; the options settle what the file leaves open. Each row holds until\n"
               "the next. An exported run brings its own chip, straps, pack and state.",
    .options = log_command_options,
    .least_arguments = 1,
    .most_arguments = 1,
    .offline = true,
    .run = run,
};
