/* Every command, each defined in the file that implements it. */
#ifndef CLIENTS_COMMANDS_H
#define CLIENTS_COMMANDS_H

#include "clients/cli.h"

extern const struct command command_status, command_read, command_write, command_reset,
    command_button, command_break, command_watch, command_compare, command_run, command_scenarios,
    command_record, command_runs, command_export, command_outputs, command_trace, command_straps,
    command_offset, command_calibrate, command_lease, command_doctor, command_replay, command_pfc;
extern const struct command command_health, command_identify, command_judge, command_packs,
    command_report, command_backup, command_restore, command_decode;

#endif
