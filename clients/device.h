/* The device that a command's arguments name. */
#ifndef CLIENTS_DEVICE_H
#define CLIENTS_DEVICE_H

#include "clients/cli.h"

/*
 * For looking: "emu" or "dut" if the first argument is that, else the chip if the bench has one,
 * else the emulation. `next` gets the index of the argument after it. NULL on failure.
 */
const char *device_to_read(const struct cli *cli, int *next, struct error *error);
/* For changing, which is never done to a device that was not named: "emu", "dut" or "both". */
const char *device_to_change(const struct cli *cli, struct error *error);

#endif
