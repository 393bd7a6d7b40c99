/* A pool market's horizon in free-format MPS, for any solver. */
#ifndef DC_EXPORT_MPS_H
#define DC_EXPORT_MPS_H

#include "market/pool.h"

#include <stdio.h>

/* The caller checks the stream for errors. */
dc_status dc_mps_write(const dc_pool *pool, dc_arena *arena, FILE *out);

#endif
