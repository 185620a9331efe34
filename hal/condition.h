/* Condition variables that time out on the monotonic clock. */
#ifndef HAL_CONDITION_H
#define HAL_CONDITION_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

/* A lock that an ordinary thread cannot hold while a real-time one waits for it. */
void condition_init_lock(pthread_mutex_t *lock);
void condition_init(pthread_cond_t *condition);
/* False once `deadline_ns`, on clock_now_ns()'s scale, has passed. */
bool condition_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, int64_t deadline_ns);

#endif
