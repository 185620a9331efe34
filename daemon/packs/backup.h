/* Keeping a chip's registers with the pack on the bench, and writing them back. */
#ifndef DAEMON_PACKS_BACKUP_H
#define DAEMON_PACKS_BACKUP_H

#include "daemon/packs/reading.h"

/* Why a backup was taken. */
#define BACKUP_ON_REQUEST "request"
#define BACKUP_BEFORE_WRITE "write"
#define BACKUP_BEFORE_RESTORE "restore"

/* Returns the backup's id, or -1. */
int64_t backup_keep(const struct chip_access *access, const struct reading *reading,
                    const char *reason, struct error *error);

/*
 * Writes those of KEPT_REGISTERS that are in `registers`, and that the chip has, to the chip and
 * the emulation. An `id` of 0 takes the best backup of the pack on the bench; if there is none,
 * the error is ERROR_NOT_FOUND and nothing was written. Returns a new object with "backup" and
 * "written", or NULL.
 */
json_t *backup_restore(const struct chip_access *access, int64_t id, unsigned registers,
                       struct error *error);

#endif
