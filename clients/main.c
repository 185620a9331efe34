#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "clients/api.h"
#include "clients/commands.h"
#include "clients/print.h"

static int run_help(const struct cli *cli, struct error *error);

static const struct command command_help = {
    .name = "help",
    .arguments = "[COMMAND]",
    .summary = "Show help on a command",
    .details = "Without COMMAND, lists the commands.",
    .most_arguments = 1,
    .offline = true,
    .run = run_help,
};

static const struct command *const commands[] = {
    &command_status,  &command_read,   &command_write,     &command_reset,
    &command_button,  &command_break,  &command_watch,     &command_health,
    &command_compare, &command_run,    &command_scenarios, &command_record,
    &command_runs,    &command_export, &command_report,    &command_identify,
    &command_packs,   &command_backup, &command_restore,   &command_outputs,
    &command_trace,   &command_straps, &command_offset,    &command_calibrate,
    &command_lease,   &command_doctor, &command_replay,    &command_judge,
    &command_decode,  &command_pfc,    &command_help,      NULL,
};

static int run_help(const struct cli *cli, struct error *error)
{
    const struct command *command;

    if (cli->argument_count == 0) {
        cli_print_overview(commands);
        return OUTCOME_PASSED;
    }
    if (!(command = cli_find_command(commands, cli->arguments[0], error)))
        return -1;
    cli_print_help(command);
    return OUTCOME_PASSED;
}

static int run_command(struct cli *cli, struct error *error)
{
    int outcome;

    if (!cli->command->offline && !(cli->api = api_open(cli, error)))
        return -1;
    outcome = cli->command->run(cli, error);
    api_close(cli->api);
    return outcome;
}

static int obey_command_line(int argc, char **argv, struct error *error)
{
    struct cli cli;

    if (cli_parse(&cli, commands, argc, argv, error) < 0)
        return -1;
    if (cli_text(&cli, "version"))
        print_line("bqbench %s", PACKAGE_VERSION);
    else if (cli_text(&cli, "help") && cli.command)
        cli_print_help(cli.command);
    else if (cli_text(&cli, "help"))
        cli_print_overview(commands);
    else if (cli.command)
        return run_command(&cli, error);
    else
        return error_set(error, "name a command; `bqbench --help` lists them");
    return OUTCOME_PASSED;
}

int main(int argc, char **argv)
{
    struct error error;
    int outcome = obey_command_line(argc, argv, &error);

    print_progress_end();
    if ((fflush(stdout) != 0 || ferror(stdout)) && outcome >= 0)
        outcome = error_set(&error, "cannot write the output: %s", strerror(errno));
    if (outcome >= 0)
        return outcome;
    print_notice("%s", error.text);
    return OUTCOME_COULD_NOT_RUN;
}
