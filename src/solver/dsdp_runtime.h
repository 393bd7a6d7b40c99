/* What our private copy of DSDP runs on, in place of the C library's output, exit and heap. */
#ifndef DC_SOLVER_DSDP_RUNTIME_H
#define DC_SOLVER_DSDP_RUNTIME_H

#include "base/memory.h"

/* Runs a task that calls DSDP, whose memory comes from the arena. Where DSDP would report an error
 * or exit, the task is abandoned and this fails, so the task must own nothing else.
 *
 * The task starts with DSDP to itself, as it must be while a problem is posed or its results read.
 */
dc_status dc_dsdp_run(void (*task)(void *context), void *context, dc_arena *arena);

/* Within a task. While it iterates it shares DSDP with other threads, and calls dc_dsdp_share again
 * at each iteration, which lets in any that need DSDP to themselves. */
void dc_dsdp_share(void);
void dc_dsdp_monopolise(void);

#endif
