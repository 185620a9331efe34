/* Reads a log on a thread of its own, since parsing a row and gauging it take about as long. */
#ifndef LIB_REPLAY_READAHEAD_H
#define LIB_REPLAY_READAHEAD_H

#include "lib/logfile/logfile.h"

#define READAHEAD_ROWS 4096

/* Only its last row can have a setup. */
struct batch {
    int count;
    uint64_t bytes_read;
    struct logfile_setup setup;
    struct logfile_row rows[READAHEAD_ROWS];
};

struct readahead;

/* Nothing else may use `log` until readahead_stop(). */
struct readahead *readahead_start(struct logfile *log, struct error *error);
/* 1 with a batch that is valid until the next call, 0 at the end, -1 for an error. */
int readahead_next(struct readahead *reader, const struct batch **batch, struct error *error);
void readahead_stop(struct readahead *reader);

#endif
