/* A priority queue: highest rank first, and of equals the latest. */
#ifndef DC_BASE_HEAP_H
#define DC_BASE_HEAP_H

#include "base/memory.h"

typedef struct {
    double rank;
    long serial;
    void *item;
} dc_ranked;

typedef DC_VECTOR(dc_ranked) dc_heap;

dc_status dc_heap_push(dc_arena *arena, dc_heap *heap, dc_ranked ranked);

/* NULL if it is empty. */
void *dc_heap_pop(dc_heap *heap);

#endif
