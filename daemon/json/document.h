/* Small text files and request bodies, as editors really save them. */
#ifndef DAEMON_JSON_DOCUMENT_H
#define DAEMON_JSON_DOCUMENT_H

#include <jansson.h>

#include "lib/text/error.h"

#define DOCUMENT_MAX_BYTES ((size_t)256 * 1024)
#define DOCUMENT_MAX_DEPTH 16

/* Bytes in UTF-8 or UTF-16, with or without a byte-order mark, as a new string to free(). */
char *document_decode(const char *bytes, size_t size, struct error *error);
/* The same, from a file. An error names the path. */
char *document_read(const char *path, struct error *error);
/* A new JSON object. Bytes that hold nothing but white space give an empty one. */
json_t *document_parse_json(const char *bytes, size_t size, struct error *error);

#endif
