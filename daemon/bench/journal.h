/*
 * What happened on the bench, and what is wrong with it now. A lasting problem is in the log and
 * the events only as it comes and goes. Nothing here waits: log_line() only queues.
 */
#ifndef DAEMON_BENCH_JOURNAL_H
#define DAEMON_BENCH_JOURNAL_H

#include <pthread.h>

#include "daemon/bench/snapshot.h"

#define JOURNAL_EVENTS_KEPT 512

struct journal {
    int64_t time_us, now_ns; /* the present, on the bench's clock and the machine's; set these */
    char problems[PROBLEM_COUNT][ERROR_TEXT_SIZE]; /* "" where there is none */

    struct problem_report {
        char logged[ERROR_TEXT_SIZE];
        int64_t logged_ns, announced_ns;
        bool log_open, event_open; /* its start was reported, so its end will be */
    } reports[PROBLEM_COUNT];
    int64_t drained;
    pthread_mutex_t lock; /* for the rest */
    struct event events[JOURNAL_EVENTS_KEPT];
    int64_t event_count;
};

void journal_init(struct journal *journal);
__attribute__((format(printf, 3, 4))) void journal_event(struct journal *journal, const char *type,
                                                         const char *format, ...);
/* Gives the event its id and time. */
void journal_add(struct journal *journal, struct event *event);
/* "" clears it. */
void journal_problem(struct journal *journal, enum problem problem, const char *text);
/* The oldest event that this has not yet given. */
bool journal_drain(struct journal *journal, struct event *event);

/* For any thread. It copies up to `room`, oldest first, and returns how many. */
size_t journal_read(struct journal *journal, int64_t after_id, struct event *events, size_t room);
int64_t journal_last_id(struct journal *journal);

#endif
