/*
 * getopt_long() does not fit here: it takes any abbreviation, so `--token SECRET` would pass for
 * --token-file, and every prefix in use would have to keep its meaning as options are added.
 */
#include "clients/cli.h"

#include <stdio.h>
#include <string.h>

#include "lib/text/text.h"

#define HELP_INDENT 26

static const struct cli_option general_options[] = {
    {"json", NULL, "Print JSON in place of text"},
    {"help", NULL, "Show help"},
    {"version", NULL, "Show the version"},
    {NULL, NULL, NULL},
};

static const struct cli_option daemon_options[] = {
    {"url", "URL", "The daemon (BQBENCH_URL; http://127.0.0.1:2011)"},
    {"token-file", "FILE", "Where the token is (or the token in BQBENCH_TOKEN)"},
    {"ca-file", "FILE", "The certificate to trust for https (BQBENCH_CA_FILE)"},
    {"lease", "ID", "Act as the holder of this lease (BQBENCH_LEASE)"},
    {"timeout-s", "N", "How long to wait for a reply (30)"},
    {NULL, NULL, NULL},
};

static const struct cli_option *find_in(const struct cli_option *list, const char *name,
                                        size_t length)
{
    for (; list && list->name; list++)
        if (strlen(list->name) == length && strncmp(list->name, name, length) == 0)
            return list;
    return NULL;
}

const struct command *cli_find_command(const struct command *const *commands, const char *name,
                                       struct error *error)
{
    char names[ERROR_TEXT_SIZE] = "";

    for (; *commands; commands++) {
        if (strcmp((*commands)->name, name) == 0)
            return *commands;
        text_list_add(names, sizeof(names), (*commands)->name);
    }
    error_set(error, "there is no command '%.40s'; the commands are %s", name, names);
    return NULL;
}

/* Returns how many words the option took. */
static int take_option(struct cli *cli, char **words, struct error *error)
{
    const char *name = strcmp(words[0], "-h") == 0 ? "help" : words[0] + 2;
    const size_t length = strcspn(name, "=");
    const struct cli_option *option = find_in(general_options, name, length);
    const bool attached = name[length] == '=';

    if (!option)
        option = find_in(daemon_options, name, length);
    if (!option && cli->command)
        option = find_in(cli->command->options, name, length);
    if (!option && cli->command)
        option = find_in(cli->command->more_options, name, length);
    if (!option && length == strlen("token") && strncmp(name, "token", length) == 0)
        return error_set(error, "other users can read a command line, so the token is not taken "
                                "there; use --token-file or BQBENCH_TOKEN");
    if (!option || (words[0][1] != '-' && strcmp(words[0], "-h") != 0))
        return error_set(error, "there is no option %.*s; see `bqbench %s%s--help`",
                         (int)strcspn(words[0], "="), words[0],
                         cli->command ? cli->command->name : "", cli->command ? " " : "");
    if (attached && !option->value)
        return error_set(error, "--%s takes no value", option->name);
    if (option->value && !attached && !words[1])
        return error_set(error, "--%s needs a value: --%s %s", option->name, option->name,
                         option->value);
    if (cli->option_count == CLI_MAX_OPTIONS)
        return error_set(error, "there are more than %d options", CLI_MAX_OPTIONS);
    cli->options[cli->option_count].name = option->name;
    cli->options[cli->option_count++].value = attached        ? name + length + 1
                                              : option->value ? words[1]
                                                              : "";
    return option->value && !attached ? 2 : 1;
}

static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] && !strchr("0123456789.", word[1]);
}

int cli_parse(struct cli *cli, const struct command *const *commands, int argc, char **argv,
              struct error *error)
{
    const struct command *command;
    bool only_arguments = false;

    *cli = (struct cli){.arguments = argv};
    for (int i = 1, taken; i < argc; i += taken) {
        taken = 1;
        if (!only_arguments && strcmp(argv[i], "--") == 0)
            only_arguments = true;
        else if (!only_arguments && is_option(argv[i]))
            taken = take_option(cli, argv + i, error);
        else if (cli->command)
            cli->arguments[cli->argument_count++] = argv[i];
        else if (!(cli->command = cli_find_command(commands, argv[i], error)))
            return -1;
        if (taken < 0)
            return -1;
    }
    cli->json = cli_text(cli, "json");
    command = cli->command;
    if (!command || cli_text(cli, "help") || cli_text(cli, "version"))
        return 0;
    if (cli->argument_count < command->least_arguments ||
        (command->most_arguments != CLI_ANY_NUMBER &&
         cli->argument_count > command->most_arguments))
        return error_set(error, "usage: bqbench %s%s%s; see `bqbench %s --help`", command->name,
                         command->arguments[0] ? " " : "", command->arguments, command->name);
    return 0;
}

static void print_options(const char *title, const struct cli_option *option)
{
    if (option)
        printf("\n%s:\n", title);
    for (; option && option->name; option++) {
        const int used = printf("  --%s %s", option->name, option->value ? option->value : "");

        printf("%*s%s\n", used < HELP_INDENT ? HELP_INDENT - used : 1, "", option->help);
    }
}

void cli_print_overview(const struct command *const *commands)
{
    printf("Usage: bqbench [OPTION]... COMMAND [ARGUMENT]...\n"
           "Works a gas gauge bench through its daemon, bqbenchd.\n\nCommands:\n");
    for (; *commands; commands++)
        printf("  %-11s%s\n", (*commands)->name, (*commands)->summary);
    print_options("Reaching the daemon", daemon_options);
    print_options("General options", general_options);
    printf("\nExit status: 0 passed, 1 failed or diverged, 2 could not run.\n"
           "`bqbench COMMAND --help` tells more.\n");
}

void cli_print_help(const struct command *command)
{
    printf("Usage: bqbench %s [OPTION]... %s\n%s.\n\n%s\n", command->name, command->arguments,
           command->summary, command->details);
    print_options("Options", command->options);
    print_options("More options", command->more_options);
    if (!command->offline)
        print_options("Reaching the daemon", daemon_options);
    print_options("General options", general_options);
}

const char *cli_text(const struct cli *cli, const char *name)
{
    for (int i = cli->option_count - 1; i >= 0; i--)
        if (strcmp(cli->options[i].name, name) == 0)
            return cli->options[i].value;
    return NULL;
}

int cli_number(const struct cli *cli, const char *name, double least, double most, double *value,
               struct error *error)
{
    const char *text = cli_text(cli, name);

    if (text && (!text_to_double(text, value) || *value < least || *value > most))
        return error_set(error, "--%s: '%.40s' is not a number from %.10g to %.10g", name, text,
                         least, most);
    return 0;
}

int cli_count(const struct cli *cli, const char *name, long least, long most, long *value,
              struct error *error)
{
    const char *text = cli_text(cli, name);

    if (text && (!text_to_long(text, value) || *value < least || *value > most))
        return error_set(error, "--%s: '%.40s' is not a whole number from %ld to %ld", name, text,
                         least, most);
    return 0;
}

int cli_choose(const char *what, const char *word, const char *const *choices, struct error *error)
{
    const int index = text_find(choices, word);
    char list[ERROR_TEXT_SIZE] = "";

    if (index >= 0)
        return index;
    for (; *choices; choices++)
        text_list_add(list, sizeof(list), *choices);
    return error_set(error, "%s: '%.40s' is not one of %s", what, word, list);
}
