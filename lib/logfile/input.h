/* A window on the file, decoded where it is not in an extension of ASCII. */
#ifndef LIB_LOGFILE_INPUT_H
#define LIB_LOGFILE_INPUT_H

#include <sys/types.h>

#include "lib/logfile/logfile.h"
#include "lib/logfile/slice.h"
#include "lib/logfile/tape.h"
#include "lib/text/encoding.h"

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
    off_t start;      /* of the log in its file; -1 for a pipe */
    struct tape kept; /* what a pipe has given, for as long as it may be read again */
    bool keeping, ended;
    uint64_t bytes_read;
    bool drained; /* `bytes_read` is all */

    char encoding[LOGFILE_NAME_SIZE];
    size_t mark_size;
    struct decoder decoder;
    size_t raw_used, raw_size;
    char *raw;

    uint64_t passed; /* the text before the window */
    size_t window_size;
    char *window;
    uint64_t noted;
    int64_t noted_line;
};

/*
 * `encoding` is an iconv name, or empty to detect it. Refuses binary files by name. Start `input`
 * as all zeros, and close it whatever this returns.
 */
int input_open(struct input *input, int fd, const char *encoding, struct error *error);
void input_close(struct input *input);
/* Makes sure that `size` bytes, or all that is left, lie ahead. Slices taken before are void. */
int input_want(struct input *input, size_t size, struct error *error);
/* Notes where the cursor is, for input_rewind(). */
void input_note_place(struct input *input);
/* Goes back there. After the `last` time, no more of a pipe is kept. */
int input_rewind(struct input *input, bool last, struct error *error);

#endif
