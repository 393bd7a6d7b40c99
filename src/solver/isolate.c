/* GLPK has one environment for each thread, which holds all its problems, hooks and settings. A
 * hook cannot be read, so it cannot be put back, and the only way on from an abort is to free the
 * whole environment. The host's GLPK is therefore safe only if ours has a thread of its own. */
#include "solver/isolate.h"

#include <errno.h>
#include <pthread.h>

typedef struct {
    dc_status (*task)(void *context);
    void *context;
    dc_status status;
} call;

static void *run(void *argument) {
    call *c = argument;
    c->status = c->task(c->context);
    return NULL;
}

dc_status dc_run_isolated(dc_status (*task)(void *context), void *context, dc_error *error) {
    call c = {task, context, DAYCLEAR_FAILED};
    pthread_t thread;
    int fault = pthread_create(&thread, NULL, run, &c);
    if (fault == 0)
        fault = pthread_join(thread, NULL);
    errno = fault;
    return fault == 0 ? c.status : DC_FAIL_SYSTEM(error, "cannot run the solver's thread");
}
