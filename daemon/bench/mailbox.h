/* Commands in and snapshots out: where other threads meet the bench's. */
#ifndef DAEMON_BENCH_MAILBOX_H
#define DAEMON_BENCH_MAILBOX_H

#include <pthread.h>
#include <stdatomic.h>

#include "daemon/bench/command.h"

struct mailbox {
    int wake_fd;                  /* an eventfd, which wakes the bench's thread */
    struct command_list finished; /* the bench's own: answered once a snapshot shows them */

    pthread_mutex_t lock;
    pthread_cond_t answered, published;
    struct command_list incoming;
    bool closed;
    struct snapshot snapshot;
    _Atomic uint64_t sequence;
};

int mailbox_init(struct mailbox *mailbox, struct error *error);
void mailbox_free(struct mailbox *mailbox);

/* ---- For the bench's thread ---- */

/* Takes all that has come. False once the mailbox is closed. */
bool mailbox_collect(struct mailbox *mailbox, struct command_list *commands);
void mailbox_finish(struct mailbox *mailbox, struct command *command, int result);
void mailbox_fail(struct mailbox *mailbox, struct command *command, const struct error *error);
void mailbox_fail_all(struct mailbox *mailbox, struct command_list *list,
                      const struct error *error);
/* Numbers the snapshot, and answers the finished. `saved` tells them that state was queued. */
void mailbox_publish(struct mailbox *mailbox, const struct snapshot *snapshot, bool saved);
/* Until something wakes it, or for this long. */
void mailbox_sleep(struct mailbox *mailbox, int64_t duration_ns);

/* ---- For any thread ---- */

/* Waits until the command is done, and a snapshot shows it. */
int mailbox_submit(struct mailbox *mailbox, struct command *command, struct error *error);
void mailbox_read(struct mailbox *mailbox, struct snapshot *snapshot);
/* Waits for a snapshot after number `seen`, or until the deadline. Returns the newest number. */
uint64_t mailbox_wait(struct mailbox *mailbox, uint64_t seen, int64_t deadline_ns);
/* Every command from now on fails. */
void mailbox_close(struct mailbox *mailbox);

#endif
