/* Commands in and snapshots out: where other threads meet the bench's. */
#include <sys/eventfd.h>

#include "daemon/bench/internal.h"
#include "hal/condition.h"

void list_push(struct command_list *list, struct command *command)
{
    command->next = NULL;
    if (list->last)
        list->last->next = command;
    else
        list->first = command;
    list->last = command;
    list->count++;
}

struct command *list_pop(struct command_list *list)
{
    struct command *command = list->first;

    if (!command)
        return NULL;
    list->first = command->next;
    if (!list->first)
        list->last = NULL;
    list->count--;
    return command;
}

/* An ordinary thread that holds one of these must not keep the real-time bench waiting. */
static void init_inheriting(pthread_mutex_t *lock)
{
    pthread_mutexattr_t attributes;

    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    if (pthread_mutex_init(lock, &attributes) != 0)
        pthread_mutex_init(lock, NULL);
    pthread_mutexattr_destroy(&attributes);
}

void mailbox_init(struct mailbox *mailbox)
{
    init_inheriting(&mailbox->lock);
    init_inheriting(&mailbox->records_lock);
    condition_init(&mailbox->answered);
    condition_init(&mailbox->published);
}

bool mailbox_collect(struct mailbox *mailbox, struct command_list *commands)
{
    bool open;

    pthread_mutex_lock(&mailbox->lock);
    *commands = mailbox->incoming;
    mailbox->incoming = (struct command_list){0};
    open = !mailbox->closed;
    pthread_mutex_unlock(&mailbox->lock);
    return open;
}

void mailbox_close(struct bench *bench)
{
    pthread_mutex_lock(&bench->mailbox.lock);
    bench->mailbox.closed = true;
    pthread_mutex_unlock(&bench->mailbox.lock);
    eventfd_write(bench->wake_fd, 1);
}

int bench_execute(struct bench *bench, struct command *command, struct error *error)
{
    struct mailbox *mailbox = &bench->mailbox;

    command->error = error;
    command->needs_flush = false;
    pthread_mutex_lock(&mailbox->lock);
    command->done = mailbox->closed;
    if (command->done)
        command->result = error_set_kind(error, ERROR_BUSY, "the daemon is stopping");
    else
        list_push(&mailbox->incoming, command);
    pthread_mutex_unlock(&mailbox->lock);
    eventfd_write(bench->wake_fd, 1);

    pthread_mutex_lock(&mailbox->lock);
    while (!command->done)
        pthread_cond_wait(&mailbox->answered, &mailbox->lock);
    pthread_mutex_unlock(&mailbox->lock);
    return command->result;
}

void bench_finish(struct bench *bench, struct command *command, int result)
{
    command->result = result;
    list_push(&bench->finished, command);
}

void bench_fail_all(struct bench *bench, struct command_list *list, const struct error *error)
{
    struct command *command;

    while ((command = list_pop(list))) {
        *command->error = *error;
        bench_finish(bench, command, -1);
    }
}

void bench_publish(struct bench *bench)
{
    struct mailbox *mailbox = &bench->mailbox;
    const bool saving = bench->state_changed, answering = bench->finished.count > 0;
    struct command *command;

    if (saving)
        persist_save(bench);
    bench->now.sequence++;
    bench->now.taken_ns = clock_now_ns();
    bench->now.compare = *compare_get_report(bench->compare);

    pthread_mutex_lock(&mailbox->lock);
    mailbox->snapshot = bench->now;
    mailbox->sequence = bench->now.sequence;
    while ((command = list_pop(&bench->finished))) {
        command->needs_flush |= saving;
        command->done = true;
    }
    pthread_mutex_unlock(&mailbox->lock);
    pthread_cond_broadcast(&mailbox->published);
    if (answering)
        pthread_cond_broadcast(&mailbox->answered);
}

void bench_snapshot(struct bench *bench, struct snapshot *snapshot)
{
    pthread_mutex_lock(&bench->mailbox.lock);
    *snapshot = bench->mailbox.snapshot;
    pthread_mutex_unlock(&bench->mailbox.lock);
    snapshot_age(snapshot, clock_now_ns());
}

uint64_t bench_sequence(struct bench *bench)
{
    return bench->mailbox.sequence;
}

uint64_t bench_wait(struct bench *bench, uint64_t seen, int64_t deadline_ns)
{
    struct mailbox *mailbox = &bench->mailbox;

    pthread_mutex_lock(&mailbox->lock);
    while (mailbox->sequence == seen && !mailbox->closed &&
           condition_wait_until(&mailbox->published, &mailbox->lock, deadline_ns))
        continue;
    pthread_mutex_unlock(&mailbox->lock);
    return mailbox->sequence;
}
