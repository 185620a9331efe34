/* A queue between exactly two threads, in which neither ever waits for the other. */
#ifndef HAL_RING_H
#define HAL_RING_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

struct ring {
    unsigned char *items;
    size_t item_size, capacity;
    atomic_size_t pushed, popped;
};

/* `items` is the caller's array of `capacity` items; `capacity` is a power of two. */
void ring_init(struct ring *ring, void *items, size_t item_size, size_t capacity);
bool ring_push(struct ring *ring, const void *item); /* false when full */
bool ring_pop(struct ring *ring, void *item);        /* false when empty */

#endif
