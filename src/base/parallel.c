#include "base/parallel.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    dc_pass *pass;
    void *context;
    int count;
    atomic_int next;
} loop;

typedef struct {
    loop *loop;
    pthread_t thread;
    dc_error error;
    dc_arena arena;
    dc_status status;
    int failed_at;
} worker;

static void *run_passes(void *own) {
    worker *w = own;
    dc_arena scratch = {.error = &w->error};
    for (int index = w->loop->next++; index < w->loop->count; index = w->loop->next++) {
        dc_arena_reset(&scratch);
        w->status = w->loop->pass(w->loop->context, index, &w->arena, &scratch);
        if (w->status != DAYCLEAR_OK) {
            w->failed_at = index;
            w->loop->next = w->loop->count;
        }
    }
    dc_arena_free(&scratch);
    return NULL;
}

dc_status dc_parallel_for(int jobs, int count, dc_pass *pass, void *context, dc_arena *arena) {
    loop shared = {pass, context, count, 0};
    worker *workers = NULL;
    int wanted = jobs < 1 || count < 1 ? 1 : jobs < count ? jobs : count;
    DC_TRY(DC_ALLOC(arena, workers, wanted));
    for (int i = 0; i < wanted; i++)
        workers[i] = (worker){&shared, .arena.error = &workers[i].error, .failed_at = count};
    /* A thread that cannot be started leaves its share to the others. */
    int started = 1;
    while (started < wanted &&
           pthread_create(&workers[started].thread, NULL, run_passes, &workers[started]) == 0)
        started++;
    (void)run_passes(&workers[0]);
    const worker *first = &workers[0];
    for (int i = 0; i < started; i++) {
        if (i > 0)
            (void)pthread_join(workers[i].thread, NULL);
        dc_arena_adopt(arena, &workers[i].arena);
        first = workers[i].failed_at < first->failed_at ? &workers[i] : first;
    }
    if (first->status != DAYCLEAR_OK)
        *arena->error = first->error;
    return first->status;
}
