/* What our private copy of DSDP runs on, in place of the C library's output, exit and heap. */
#ifndef DC_SOLVER_DSDP_RUNTIME_H
#define DC_SOLVER_DSDP_RUNTIME_H

#include "base/memory.h"

/* Runs a task that calls DSDP, with DSDP's memory taken from the arena. If DSDP would report an
 * error or exit, the task is abandoned by longjmp and this fails, so the task must own nothing that
 * needs freeing.
 *
 * The task starts with the exclusive lock, which it needs to set up a problem and to read results.
 */
dc_status dc_dsdp_run(void (*task)(void *context), void *context, dc_arena *arena);

/* For use within a task. It holds the shared lock while it iterates, and takes it anew at each
 * iteration, so that a thread waiting for the exclusive lock gets its turn. */
void dc_dsdp_lock_shared(void);
void dc_dsdp_lock_exclusive(void);

#endif
