/*
 * From users' JSON to commands, for routes and scenario steps alike. `bench` says what the command
 * will meet: its chip, its source and its outputs. Nothing here changes anything.
 */
#ifndef DAEMON_BENCH_REQUESTS_H
#define DAEMON_BENCH_REQUESTS_H

#include "daemon/bench/command.h"

/* "emu", "dut" or "both". One that this bench lacks is a conflict. */
int request_target(const struct snapshot *bench, const char *name, enum target *target,
                   struct error *error);
/* A register's name or address, or a word's name. */
int request_read(const struct snapshot *bench, enum target target, const char *name,
                 struct command *command, struct error *error);
/* `value` is a byte, or {"value": byte}, or {"mah": number} for NAC and LMD. */
int request_write(const struct snapshot *bench, enum target target, const char *name,
                  const json_t *value, struct command *command, struct error *error);
/* For COMMAND_RESET and COMMAND_PRESS. */
void request_device(const struct snapshot *bench, enum command_type type, enum target target,
                    struct command *command);
int request_gauge(const struct snapshot *bench, const json_t *body, struct gauge_request *request,
                  struct error *error);
int request_inputs(const struct snapshot *bench, const json_t *body, struct command *command,
                   struct error *error);
int require_simulated_chip(const struct snapshot *bench, struct error *error);
int request_faults(const struct snapshot *bench, const json_t *body, struct command *command,
                   struct error *error);
int request_calibration(const struct snapshot *bench, const json_t *body, struct command *command,
                        struct error *error);

/* The chip's word of this name, in any case, or NULL. */
const struct bq_word *find_word(const struct bq_chip *chip, const char *name);

#endif
