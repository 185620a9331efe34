/* Output. Text from a file or a daemon reaches the terminal only through here, made harmless. */
#ifndef CLIENTS_PRINT_H
#define CLIENTS_PRINT_H

#include <jansson.h>
#include <stdbool.h>

#include "lib/text/line.h"

#define PRINT_JSON_FLAGS (JSON_ENSURE_ASCII | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15))

/* One line to standard output, or with "bqbench: " to standard error. Each adds the line end. */
__attribute__((format(printf, 1, 2))) void print_line(const char *format, ...);
__attribute__((format(printf, 1, 2))) void print_notice(const char *format, ...);
void print_blank(void);
/* A line on standard error that the next output replaces; nothing unless that is a terminal. */
__attribute__((format(printf, 1, 2))) void print_progress(const char *format, ...);
void print_progress_end(void);

void print_json(const json_t *value);
/* On one line, for commands that go on printing. */
void print_json_line(const json_t *value);

struct duration_text {
    char text[32];
};

/* h:mm:ss, with any number of hours. */
struct duration_text format_duration(double seconds);

#endif
