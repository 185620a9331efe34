/* Threads with small stacks, a name, and real-time priority where the system allows it. */
#ifndef HAL_THREAD_H
#define HAL_THREAD_H

#include <pthread.h>
#include <stdbool.h>

#include "lib/text/error.h"

/* SCHED_FIFO priorities, all below the kernel's interrupt threads at 50. */
enum thread_priority {
    THREAD_NORMAL = 0,
    THREAD_BENCH = 10,
    THREAD_SAMPLER = 20,
    THREAD_DQ_HOST = 40,
    THREAD_DQ_SLAVE = 41,
};

struct thread {
    pthread_t id;
    bool realtime; /* false if the priority was refused, and the thread runs as a normal one */
};

/* `name` has at most 15 characters. */
int thread_start(struct thread *thread, const char *name, enum thread_priority priority,
                 void *(*run)(void *), void *argument, struct error *error);
void thread_join(struct thread *thread);

#endif
