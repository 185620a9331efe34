/* Bytes that are written once and read back in order, in constant memory however many they are. */
#ifndef LIB_LOGFILE_TAPE_H
#define LIB_LOGFILE_TAPE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/text/error.h"

/* Start it as {.capacity = N}. Older bytes than those wait in a file in $TMPDIR, or /var/tmp. */
struct tape {
    size_t capacity;
    uint64_t size, spilled;
    char *latest; /* the bytes from `spilled` on */
    bool has_file;
    int fd;
};

int tape_add(struct tape *tape, const void *bytes, size_t size, struct error *error);
/* All of them must have been added. */
int tape_read(const struct tape *tape, uint64_t from, void *bytes, size_t size,
              struct error *error);
/* Frees all that it holds, and leaves it empty. */
void tape_clear(struct tape *tape);

#endif
