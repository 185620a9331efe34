/* The text of an export's samples. */
#ifndef DAEMON_STORAGE_EXPORT_ROWS_H
#define DAEMON_STORAGE_EXPORT_ROWS_H

#include <stdio.h>

#include "daemon/storage/internal.h"

#define EXPORT_FORMAT_VERSION 1

void export_csv_header(FILE *out, const struct run_setup *setup);
/* `next` is the sample after this one, which knows the mean current between them, or NULL. */
void export_csv_row(FILE *out, const struct run_setup *setup, const struct sample *sample,
                    const struct sample *next);
void export_json_row(FILE *out, const struct run_setup *setup, const struct sample *sample,
                     const struct sample *next);

#endif
