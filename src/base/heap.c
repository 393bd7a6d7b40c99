/* A binary max-heap in a vector. */
#include "base/heap.h"

static bool comes_before(dc_ranked a, dc_ranked b) {
    return a.rank != b.rank ? a.rank > b.rank : a.serial > b.serial;
}

dc_status dc_heap_push(dc_arena *arena, dc_heap *heap, dc_ranked ranked) {
    DC_TRY(DC_PUSH(arena, heap, ranked));
    size_t at = heap->count - 1;
    for (; at > 0 && comes_before(ranked, heap->at[(at - 1) / 2]); at = (at - 1) / 2)
        heap->at[at] = heap->at[(at - 1) / 2];
    heap->at[at] = ranked;
    return DAYCLEAR_OK;
}

void *dc_heap_pop(dc_heap *heap) {
    if (heap->count == 0)
        return NULL;
    void *best = heap->at[0].item;
    size_t count = --heap->count;
    size_t at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && comes_before(heap->at[child + 1], heap->at[child]);
        if (!comes_before(heap->at[child], heap->at[count]))
            break;
        heap->at[at] = heap->at[child];
    }
    heap->at[at] = heap->at[count];
    return best;
}
