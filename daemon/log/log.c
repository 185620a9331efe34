#include "daemon/log/log.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/text/text.h"

static bool to_journal;

/* JOURNAL_STREAM is inherited through redirections, so it counts only if it names our stream. */
void log_init(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat file;
    char own[48];

    if (!stream || fstat(STDERR_FILENO, &file) != 0)
        return;
    snprintf(own, sizeof(own), "%ju:%ju", (uintmax_t)file.st_dev, (uintmax_t)file.st_ino);
    to_journal = strcmp(own, stream) == 0;
}

void log_line(enum log_level level, const char *format, ...)
{
    char text[1024];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    text_sanitize(text);
    if (to_journal)
        fprintf(stderr, "<%d>%s\n", level, text);
    else
        fprintf(stderr, "bqbenchd: %s%s\n", level == LEVEL_WARNING ? "warning: " : "", text);
}
