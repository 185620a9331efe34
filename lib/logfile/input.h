/* A window on the file, decoded where it is not in an extension of ASCII. */
#ifndef LIB_LOGFILE_INPUT_H
#define LIB_LOGFILE_INPUT_H

#include <iconv.h>

#include "lib/logfile/logfile.h"
#include "lib/logfile/slice.h"

#define INPUT_MAX_LINE 65536
#define INPUT_WINDOW 393216
#define INPUT_PADDING 16 /* NUL bytes after the text, so that a scan needs no bounds check */

/* A place in the window. A copy can look ahead without moving the reader. */
struct cursor {
    struct slice text;
    int64_t line;
    bool last; /* the file ends with `text` */
};

struct input {
    struct cursor cursor;
    int fd;
    uint64_t bytes_read;
    char encoding[LOGFILE_NAME_SIZE];
    bool decoding, drained;
    iconv_t decoder;
    size_t raw_used, raw_size;
    char raw[INPUT_MAX_LINE];
    char window[INPUT_WINDOW + INPUT_PADDING];
};

/* `encoding` is an iconv name, or empty to detect it. Refuses binary files by name. */
int input_open(struct input *input, int fd, const char *encoding, struct error *error);
void input_close(struct input *input);
/* Makes sure that `size` bytes, or all that is left, lie ahead. Spans taken before are void. */
int input_want(struct input *input, size_t size, struct error *error);

#endif
