#include "daemon/bench/mailbox.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "hal/clock.h"
#include "hal/condition.h"

int mailbox_init(struct mailbox *mailbox, struct error *error)
{
    condition_init_lock(&mailbox->lock);
    condition_init(&mailbox->answered);
    condition_init(&mailbox->published);
    mailbox->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (mailbox->wake_fd < 0)
        return error_set_kind(error, ERROR_INTERNAL, "cannot start the bench: %s", strerror(errno));
    return 0;
}

void mailbox_free(struct mailbox *mailbox)
{
    if (mailbox->wake_fd >= 0)
        close(mailbox->wake_fd);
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

void mailbox_finish(struct mailbox *mailbox, struct command *command, int result)
{
    command->result = result;
    command_list_push(&mailbox->finished, command);
}

void mailbox_fail(struct mailbox *mailbox, struct command *command, const struct error *error)
{
    *command->error = *error;
    mailbox_finish(mailbox, command, -1);
}

void mailbox_fail_all(struct mailbox *mailbox, struct command_list *list, const struct error *error)
{
    struct command *command;

    while ((command = command_list_pop(list)))
        mailbox_fail(mailbox, command, error);
}

void mailbox_publish(struct mailbox *mailbox, const struct snapshot *snapshot, bool saved)
{
    const bool answering = mailbox->finished.count > 0;
    struct command *command;

    pthread_mutex_lock(&mailbox->lock);
    mailbox->snapshot = *snapshot;
    mailbox->snapshot.sequence = ++mailbox->sequence;
    while ((command = command_list_pop(&mailbox->finished))) {
        command->needs_flush |= saved;
        command->done = true;
    }
    pthread_mutex_unlock(&mailbox->lock);
    pthread_cond_broadcast(&mailbox->published);
    if (answering)
        pthread_cond_broadcast(&mailbox->answered);
}

void mailbox_sleep(struct mailbox *mailbox, int64_t duration_ns)
{
    const struct timespec wait = clock_timespec(duration_ns > 0 ? duration_ns : 0);
    struct pollfd wake = {.fd = mailbox->wake_fd, .events = POLLIN};
    eventfd_t count;

    if (ppoll(&wake, 1, &wait, NULL) > 0)
        eventfd_read(mailbox->wake_fd, &count);
}

int mailbox_submit(struct mailbox *mailbox, struct command *command, struct error *error)
{
    command->error = error;
    command->needs_flush = false;
    pthread_mutex_lock(&mailbox->lock);
    command->done = mailbox->closed;
    if (command->done)
        command->result = error_set_kind(error, ERROR_BUSY, "the daemon is stopping");
    else
        command_list_push(&mailbox->incoming, command);
    pthread_mutex_unlock(&mailbox->lock);
    eventfd_write(mailbox->wake_fd, 1);

    pthread_mutex_lock(&mailbox->lock);
    while (!command->done)
        pthread_cond_wait(&mailbox->answered, &mailbox->lock);
    pthread_mutex_unlock(&mailbox->lock);
    return command->result;
}

void mailbox_read(struct mailbox *mailbox, struct snapshot *snapshot)
{
    pthread_mutex_lock(&mailbox->lock);
    *snapshot = mailbox->snapshot;
    pthread_mutex_unlock(&mailbox->lock);
}

uint64_t mailbox_wait(struct mailbox *mailbox, uint64_t seen, int64_t deadline_ns)
{
    pthread_mutex_lock(&mailbox->lock);
    while (mailbox->sequence == seen && !mailbox->closed &&
           condition_wait_until(&mailbox->published, &mailbox->lock, deadline_ns))
        continue;
    pthread_mutex_unlock(&mailbox->lock);
    return mailbox->sequence;
}

void mailbox_close(struct mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->lock);
    mailbox->closed = true;
    pthread_mutex_unlock(&mailbox->lock);
    eventfd_write(mailbox->wake_fd, 1);
}
