/* Reads a log from memory, to its end. */
#ifndef TESTS_UNIT_LOGFILE_READING_H
#define TESTS_UNIT_LOGFILE_READING_H

#include "lib/logfile/logfile.h"

#define READ_MAX_ROWS 4000

struct read_log {
    bool failed;
    struct error error;
    int count;
    double charge_mah, discharge_mah; /* of all rows, however many */
    struct logfile_row rows[READ_MAX_ROWS];
    char chosen[16384]; /* logfile_describe(), as JSON */
    int warning_count;
};

/* `options` is such as "current=discharge gaps=skip". The result lasts until the next call. */
const struct read_log *read_bytes(const char *bytes, size_t size, const char *options);
const struct read_log *read_piped(const char *bytes, size_t size, const char *options);
const struct read_log *read_text(const char *text, const char *options);
/* The rows as "seconds:mA:V:C" with spaces between, less what is missing; "gap" marks a gap. */
const char *rows_as_text(const struct read_log *log);

#endif
