/* A pool's AC lines that are in service, as a graph. */
#ifndef DC_NETWORK_TOPOLOGY_H
#define DC_NETWORK_TOPOLOGY_H

#include "market/pool.h"

typedef struct {
    int *first_line; /* [bus], and one more: where its lines begin in `lines` */
    int *lines;
    /* [branch]: its loss would split its island. This is decided without the reactances, whose
     * rounding could hide a bridge or invent one. */
    bool *is_bridge;
} dc_topology;

dc_status dc_topology_find(const dc_pool *pool, const dc_branch *lines, dc_arena *arena,
                           dc_topology *topology);

#endif
