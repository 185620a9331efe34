#include "hal/thread.h"

#include <sched.h>
#include <string.h>

/* The comparison nests frames of 40 kB, and ThreadSanitizer takes nearly 1 MB for itself. */
#define STACK_SIZE ((size_t)2 * 1024 * 1024)

static int create(pthread_t *id, int priority, void *(*run)(void *), void *argument)
{
    const struct sched_param parameters = {.sched_priority = priority};
    pthread_attr_t attributes;
    int failure;

    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    if (priority != THREAD_NORMAL) {
        pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
        pthread_attr_setschedpolicy(&attributes, SCHED_FIFO);
        pthread_attr_setschedparam(&attributes, &parameters);
    }
    failure = pthread_create(id, &attributes, run, argument);
    pthread_attr_destroy(&attributes);
    return failure;
}

int thread_start(struct thread *thread, const char *name, enum thread_priority priority,
                 void *(*run)(void *), void *argument, struct error *error)
{
    int failure = create(&thread->id, (int)priority, run, argument);

    thread->realtime = !failure && priority != THREAD_NORMAL;
    if (failure && priority != THREAD_NORMAL)
        failure = create(&thread->id, THREAD_NORMAL, run, argument);
    if (failure)
        return error_set_kind(error, ERROR_INTERNAL, "cannot start the %s thread: %s", name,
                              strerror(failure));
    pthread_setname_np(thread->id, name);
    return 0;
}

void thread_join(struct thread *thread)
{
    pthread_join(thread->id, NULL);
}
