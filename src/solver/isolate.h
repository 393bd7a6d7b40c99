/* Keeps our use of the solver apart from that of the program that calls us. */
#ifndef DC_SOLVER_ISOLATE_H
#define DC_SOLVER_ISOLATE_H

#include "base/error.h"

/* Called on the waiting thread, every so often. */
typedef struct {
    void (*tick)(void *context);
    void *context;
} dc_ticker;

/* Runs the task on a new thread, and waits for it. All code that may make a dc_lp runs this way,
 * and must not call the host's callbacks. `ticker` may be NULL. */
dc_status dc_run_isolated(dc_status (*task)(void *context), void *context, const dc_ticker *ticker,
                          dc_error *error);

#endif
