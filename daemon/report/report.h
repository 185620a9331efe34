/* A run as one printable page, which needs no other file. */
#ifndef DAEMON_REPORT_REPORT_H
#define DAEMON_REPORT_REPORT_H

#include "daemon/storage/store.h"

/* The hash of the page's style sheet, for its content security policy. */
#define REPORT_STYLE_SOURCE "'sha256-x1YKLfAyAk5scnz5AbLIXYRUdKwh/6VGvbqhGFMuAe0='"

/* A string to free(), or NULL. */
char *report_page(struct store *store, int64_t id, struct error *error);

#endif
