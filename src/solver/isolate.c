/* GLPK has one environment for each thread, which holds all its problems, hooks and settings. A
 * hook cannot be read, so it cannot be put back, and the only way on from an abort is to free the
 * whole environment. The host's GLPK is therefore safe only if ours has a thread of its own. */
#include "solver/isolate.h"

#include <errno.h>
#include <pthread.h>
#include <time.h>

enum { TICK_NS = 500000000, NS_PER_SECOND = 1000000000 };

typedef struct {
    dc_status (*task)(void *context);
    void *context;
    dc_status status;
    pthread_mutex_t lock;
    pthread_cond_t ended;
    bool done;
} call;

static void *run(void *argument) {
    call *c = argument;
    c->status = c->task(c->context);
    pthread_mutex_lock(&c->lock);
    c->done = true;
    pthread_cond_signal(&c->ended);
    pthread_mutex_unlock(&c->lock);
    return NULL;
}

/* False once the task is done, or if the clock fails. */
static bool wait_for_tick(call *c) {
    struct timespec until;
    if (clock_gettime(CLOCK_REALTIME, &until) != 0)
        return false;
    until.tv_sec += (until.tv_nsec + TICK_NS) / NS_PER_SECOND;
    until.tv_nsec = (until.tv_nsec + TICK_NS) % NS_PER_SECOND;
    int fault = 0;
    pthread_mutex_lock(&c->lock);
    while (!c->done && fault == 0)
        fault = pthread_cond_timedwait(&c->ended, &c->lock, &until);
    pthread_mutex_unlock(&c->lock);
    return fault == ETIMEDOUT;
}

dc_status dc_run_isolated(dc_status (*task)(void *context), void *context, const dc_ticker *ticker,
                          dc_error *error) {
    call c = {task, context, DAYCLEAR_FAILED, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};
    pthread_t thread;
    int fault = pthread_create(&thread, NULL, run, &c);
    while (fault == 0 && ticker && wait_for_tick(&c))
        ticker->tick(ticker->context);
    if (fault == 0)
        fault = pthread_join(thread, NULL);
    errno = fault;
    return fault == 0 ? c.status : DC_FAIL_SYSTEM(error, "cannot run the solver's thread");
}
