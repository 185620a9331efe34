/* A stored run as a CSV or JSON file, made a little at a time so that any size streams. */
#ifndef DAEMON_STORAGE_EXPORT_H
#define DAEMON_STORAGE_EXPORT_H

#include <sys/types.h>

#include "daemon/storage/store.h"

enum export_format { EXPORT_CSV, EXPORT_JSON };

struct exporter;

/* Of a run that is still going, it holds the samples so far. */
struct exporter *exporter_open(struct store *store, int64_t id, enum export_format format,
                               struct error *error);
/* How many of the run's samples the store does not have. */
int64_t exporter_samples_lost(const struct exporter *exporter);
/* The number of bytes stored, 0 at the end, or -1 if the store failed. */
ssize_t exporter_read(struct exporter *exporter, char *buffer, size_t size);
void exporter_close(struct exporter *exporter);

#endif
