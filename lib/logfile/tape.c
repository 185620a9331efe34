#include "lib/logfile/tape.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* /tmp is often in memory. */
static const char *folder(void)
{
    const char *chosen = getenv("TMPDIR");

    return chosen && chosen[0] ? chosen : "/var/tmp";
}

static int failed(struct error *error)
{
    return error_set_kind(error, ERROR_STORAGE,
                          "cannot use a temporary file in %.200s: %s; set TMPDIR to a folder with "
                          "room",
                          folder(), strerror(errno));
}

static int spill(struct tape *tape, struct error *error)
{
    if (!tape->has_file) {
        char path[PATH_MAX];

        snprintf(path, sizeof(path), "%s/bqbench-XXXXXX", folder());
        if ((tape->fd = mkostemp(path, O_CLOEXEC)) < 0)
            return failed(error);
        unlink(path);
        tape->has_file = true;
    }
    for (size_t done = 0; done < tape->capacity;) {
        const ssize_t written = pwrite(tape->fd, tape->latest + done, tape->capacity - done,
                                       (off_t)(tape->spilled + done));

        if (written <= 0)
            return failed(error);
        done += (size_t)written;
    }
    tape->spilled += tape->capacity;
    return 0;
}

int tape_add(struct tape *tape, const void *bytes, size_t size, struct error *error)
{
    if (!tape->latest && !(tape->latest = malloc(tape->capacity)))
        return error_no_memory(error);
    for (const char *from = bytes; size > 0;) {
        size_t used, part;

        if (tape->size - tape->spilled == tape->capacity && spill(tape, error) < 0)
            return -1;
        used = (size_t)(tape->size - tape->spilled);
        part = size < tape->capacity - used ? size : tape->capacity - used;
        memcpy(tape->latest + used, from, part);
        tape->size += part;
        from += part;
        size -= part;
    }
    return 0;
}

int tape_read(const struct tape *tape, uint64_t from, void *bytes, size_t size, struct error *error)
{
    char *to = bytes;

    while (size > 0 && from < tape->spilled) {
        const uint64_t left = tape->spilled - from;
        const ssize_t got = pread(tape->fd, to, left < size ? (size_t)left : size, (off_t)from);

        if (got <= 0)
            return failed(error);
        from += (uint64_t)got;
        to += got;
        size -= (size_t)got;
    }
    if (size > 0)
        memcpy(to, tape->latest + (from - tape->spilled), size);
    return 0;
}

void tape_clear(struct tape *tape)
{
    if (tape->has_file)
        close(tape->fd);
    free(tape->latest);
    *tape = (struct tape){.capacity = tape->capacity};
}
