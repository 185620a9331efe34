/* Every command, each defined in the file that implements it. */
#ifndef CLIENTS_COMMANDS_H
#define CLIENTS_COMMANDS_H

#include "clients/cli.h"

extern const struct command command_replay, command_pfc;

#endif
