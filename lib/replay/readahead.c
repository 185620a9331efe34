#include "lib/replay/readahead.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define BATCH_COUNT 8

struct readahead {
    struct logfile *log;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint64_t filled, released; /* counts of batches; the caller holds number `released` */
    bool holding, stopping;
    int status; /* logfile_next()'s last result */
    struct error error;
    struct batch batches[BATCH_COUNT];
};

static int fill(struct logfile *log, struct batch *batch, struct error *error)
{
    int status = 1, count = 0;

    while (count < READAHEAD_ROWS &&
           (status = logfile_read(log, &batch->rows[count], READAHEAD_ROWS - count, error)) > 0) {
        struct logfile_row *last = &batch->rows[(count += status) - 1];

        if (last->setup) {
            batch->setup = *last->setup;
            last->setup = &batch->setup;
            break;
        }
    }
    batch->count = count;
    batch->bytes_read = logfile_bytes_read(log);
    return status;
}

static void *read_log(void *context)
{
    struct readahead *reader = context;

    pthread_mutex_lock(&reader->lock);
    while (reader->status > 0 && !reader->stopping) {
        int status;

        if (reader->filled - reader->released == BATCH_COUNT) {
            pthread_cond_wait(&reader->changed, &reader->lock);
            continue;
        }
        pthread_mutex_unlock(&reader->lock);
        status = fill(reader->log, &reader->batches[reader->filled % BATCH_COUNT], &reader->error);
        pthread_mutex_lock(&reader->lock);
        reader->status = status;
        reader->filled++;
        pthread_cond_signal(&reader->changed);
    }
    pthread_mutex_unlock(&reader->lock);
    return NULL;
}

struct readahead *readahead_start(struct logfile *log, struct error *error)
{
    struct readahead *reader = calloc(1, sizeof(*reader));
    int failure;

    if (!reader) {
        error_no_memory(error);
        return NULL;
    }
    reader->log = log;
    reader->status = 1;
    pthread_mutex_init(&reader->lock, NULL);
    pthread_cond_init(&reader->changed, NULL);
    if ((failure = pthread_create(&reader->thread, NULL, read_log, reader)) == 0)
        return reader;
    error_set(error, "cannot start a thread: %s", strerror(failure));
    free(reader);
    return NULL;
}

int readahead_next(struct readahead *reader, const struct batch **batch, struct error *error)
{
    int status;

    pthread_mutex_lock(&reader->lock);
    reader->released += reader->holding;
    /* Waking the reader for every free batch would cost more than it gains. */
    if (reader->filled - reader->released <= BATCH_COUNT / 2)
        pthread_cond_signal(&reader->changed);
    while (reader->filled == reader->released && reader->status > 0)
        pthread_cond_wait(&reader->changed, &reader->lock);
    reader->holding = reader->filled > reader->released;
    status = reader->holding ? 1 : reader->status;
    *batch = &reader->batches[reader->released % BATCH_COUNT];
    if (status < 0)
        *error = reader->error;
    pthread_mutex_unlock(&reader->lock);
    return status;
}

void readahead_stop(struct readahead *reader)
{
    pthread_mutex_lock(&reader->lock);
    reader->stopping = true;
    pthread_cond_signal(&reader->changed);
    pthread_mutex_unlock(&reader->lock);
    pthread_join(reader->thread, NULL);
    pthread_cond_destroy(&reader->changed);
    pthread_mutex_destroy(&reader->lock);
    free(reader);
}
