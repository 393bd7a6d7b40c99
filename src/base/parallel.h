/* A loop whose passes are independent, spread over threads. */
#ifndef DC_BASE_PARALLEL_H
#define DC_BASE_PARALLEL_H

#include "base/memory.h"

/* What a pass allocates in `arena` lasts; `scratch` is emptied before each pass. A pass writes only
 * what belongs to its index, so the result is the same for any number of threads. */
typedef dc_status dc_pass(void *context, int index, dc_arena *arena, dc_arena *scratch);

/* Runs the passes 0 to count - 1 on at most `jobs` threads, the caller's among them. If some fail,
 * the error is that of the lowest index. */
dc_status dc_parallel_for(int jobs, int count, dc_pass *pass, void *context, dc_arena *arena);

#endif
