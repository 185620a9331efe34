/* The command line: what a command declares, and what it is given. */
#ifndef CLIENTS_CLI_H
#define CLIENTS_CLI_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/text/error.h"

#define CLI_MAX_OPTIONS 64
#define CLI_ANY_NUMBER (-1)

enum outcome { OUTCOME_PASSED, OUTCOME_FAILED, OUTCOME_COULD_NOT_RUN };

struct cli_option {
    const char *name;  /* without the dashes; NULL ends a list */
    const char *value; /* what to call its value, or NULL for a switch */
    const char *help;
};

struct api;
struct cli;

struct command {
    const char *name, *arguments, *summary, *details;
    const struct cli_option *options;      /* or NULL */
    const struct cli_option *more_options; /* its own, where those are shared; or NULL */
    int least_arguments, most_arguments;
    bool offline; /* needs no daemon */
    /* Returns an enum outcome, or -1 with `error` set, which also ends as "could not run". */
    int (*run)(const struct cli *cli, struct error *error);
};

struct cli {
    const struct command *command; /* NULL if none was named */
    char **arguments;
    int argument_count;
    bool json;
    struct api *api; /* NULL for a command that is offline */
    int option_count;
    struct {
        const char *name, *value;
    } options[CLI_MAX_OPTIONS];
};

/* `commands` ends with NULL. Reorders `argv`, and keeps pointers into it. */
int cli_parse(struct cli *cli, const struct command *const *commands, int argc, char **argv,
              struct error *error);
const struct command *cli_find_command(const struct command *const *commands, const char *name,
                                       struct error *error);
void cli_print_overview(const struct command *const *commands);
void cli_print_help(const struct command *command);

/* The option's last value, "" for a switch, or NULL if it was not given. */
const char *cli_text(const struct cli *cli, const char *name);
/* Each leaves `value` alone if the option was not given. Both ends of the range are allowed. */
int cli_number(const struct cli *cli, const char *name, double least, double most, double *value,
               struct error *error);
int cli_count(const struct cli *cli, const char *name, long least, long most, long *value,
              struct error *error);
/* The index of `word` in a NULL-terminated list, or an error that names `what` and the choices. */
int cli_choose(const char *what, const char *word, const char *const *choices, struct error *error);

#endif
