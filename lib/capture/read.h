/* Reads a capture file once, from start to end, whatever its format and encoding. */
#ifndef LIB_CAPTURE_READ_H
#define LIB_CAPTURE_READ_H

#include "lib/capture/changes.h"

/* Called now and then in long work. It ends that by returning -1 with an error. */
struct capture_watch {
    int (*check)(void *context, struct error *error); /* or NULL */
    void *context;
};

/* `fd` may be a pipe. Free `changes` whatever this returns. */
int capture_read(int fd, struct capture_changes *changes, struct capture_watch watch,
                 struct error *error);

#endif
