#include "hal/ring.h"

#include <string.h>

void ring_init(struct ring *ring, void *items, size_t item_size, size_t capacity)
{
    ring->items = items;
    ring->item_size = item_size;
    ring->capacity = capacity;
    atomic_init(&ring->pushed, 0);
    atomic_init(&ring->popped, 0);
}

static void *slot(const struct ring *ring, size_t count)
{
    return ring->items + (count & (ring->capacity - 1)) * ring->item_size;
}

bool ring_push(struct ring *ring, const void *item)
{
    const size_t pushed = atomic_load(&ring->pushed);

    if (pushed - atomic_load(&ring->popped) == ring->capacity)
        return false;
    memcpy(slot(ring, pushed), item, ring->item_size);
    atomic_store(&ring->pushed, pushed + 1);
    return true;
}

bool ring_pop(struct ring *ring, void *item)
{
    const size_t popped = atomic_load(&ring->popped);

    if (popped == atomic_load(&ring->pushed))
        return false;
    memcpy(item, slot(ring, popped), ring->item_size);
    atomic_store(&ring->popped, popped + 1);
    return true;
}
