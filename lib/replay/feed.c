#include "lib/replay/feed.h"

#include <stdlib.h>
#include <unistd.h>

struct feed {
    int fd;
    struct logfile *log;
    struct replay replay;
    struct logfile_row row, next;
    int64_t at_us;
    int status;     /* logfile_next()'s, for `next` */
    bool new_gauge; /* the caller has not had it yet */
};

struct feed *feed_open(int fd, const struct logfile_options *options, const struct replay *replay,
                       struct error *error)
{
    struct feed *feed = calloc(1, sizeof(*feed));

    if (!feed) {
        close(fd);
        error_no_memory(error);
        return NULL;
    }
    feed->fd = fd;
    feed->replay = *replay;
    feed->log = logfile_open(fd, options, error);
    if (!feed->log || (feed->status = logfile_next(feed->log, &feed->next, error)) < 0 ||
        replay_begin(&feed->replay, &feed->next, error) < 0) {
        feed_close(feed);
        return NULL;
    }
    feed->new_gauge = feed->replay.start != REPLAY_CONTINUED;
    return feed;
}

void feed_close(struct feed *feed)
{
    if (!feed)
        return;
    logfile_close(feed->log);
    close(feed->fd);
    free(feed);
}

struct feed_moment feed_first(const struct feed *feed)
{
    return (struct feed_moment){.pack = feed->replay.pack,
                                .gauge = feed->new_gauge ? &feed->replay.gauge : NULL};
}

int feed_advance(struct feed *feed, int64_t duration_us, struct feed_moment *moment,
                 struct error *error)
{
    const struct logfile_row *row = &feed->row;

    feed->at_us += duration_us;
    while (feed->status > 0 && feed->next.time_us <= feed->at_us) {
        feed->row = feed->next;
        feed->new_gauge |= row->setup && replay_take_state(&feed->replay, row);
        feed->status = logfile_next(feed->log, &feed->next, error);
    }
    *moment = (struct feed_moment){
        .at_us = feed->at_us,
        .hold_us = feed->status > 0 ? feed->next.time_us - feed->at_us : 0,
        .gap = row->gap,
        .current_ma = row->current_ma,
        .cell_v = replay_cell_v(&feed->replay, row),
        .temp_c = replay_temp_c(&feed->replay, row),
        .pack = feed->replay.pack,
        .gauge = feed->new_gauge ? &feed->replay.gauge : NULL,
    };
    feed->new_gauge = false;
    return feed->status;
}
