/* Files that the user names. "-" is standard input or output. */
#ifndef CLIENTS_FILES_H
#define CLIENTS_FILES_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

#include "lib/text/error.h"

/* The whole file and a NUL, to be freed; NULL if it cannot be read or is over `limit` bytes. */
char *file_read(const char *path, size_t limit, size_t *size, struct error *error);

/* A file that takes the place of an older one only once it is whole. */
struct new_file {
    FILE *stream;
    const char *path;
    char temporary[PATH_MAX]; /* "" where the stream goes straight to its place */
};

int new_file_open(struct new_file *file, const char *path, struct error *error);
int new_file_keep(struct new_file *file, struct error *error);
void new_file_discard(struct new_file *file);

#endif
