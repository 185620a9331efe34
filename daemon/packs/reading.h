/* One reading of a chip, for a backup: from the wire, and to and from the stored record. */
#ifndef DAEMON_PACKS_READING_H
#define DAEMON_PACKS_READING_H

#include "daemon/bench/bench.h"

/* What a chip forgets with its supply, and cannot work out again; NAC is the cells' own. */
#define KEPT_REGISTERS (1U << BQ_BATID | 1U << BQ_LMD | 1U << BQ_DMF | 1U << BQ_VTS)

/* The bench, and who is working it. */
struct chip_access {
    struct bench *bench;
    struct store *store;
    const char *lease_id; /* or NULL */
    bool from_run;
};

/* Every address that any of the chips has, so that nothing is lost if this is another. */
struct reading {
    const struct bq_chip *chip; /* that it is taken for */
    bool simulated;
    size_t count;
    struct bq_read reads[BQ_MAX_FIT_READS];
};

int chip_access_execute(const struct chip_access *access, struct command *command,
                        struct error *error);

/* A pack's record says which chip it has; without one, the emulation does. */
const struct bq_chip *reading_chip_on(const struct snapshot *bench);
/* It fails unless each of the chip's KEPT_REGISTERS answers. */
int reading_take(const struct chip_access *access, struct reading *reading, struct error *error);
/* -1 if the chip has no such register, or it gave no reply. */
int reading_value(const struct reading *reading, enum bq_register_id id);
/* Why it does not look like the chip that it is taken for, or NULL. */
const char *reading_doubt(const struct reading *reading);
/* That doubt as a new string, with the chips that would fit and then `advice`; or NULL. */
json_t *reading_warning(const struct reading *reading, const char *advice);

/* A new record. `bench` gives the scale of LMD, and what a reset leaves. */
json_t *reading_to_record(const struct reading *reading, const struct snapshot *bench,
                          const char *reason);
int reading_from_record(const json_t *record, struct reading *reading, struct error *error);

#endif
