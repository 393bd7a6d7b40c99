/* The steps of dc_pool_assemble that have files of their own. Each needs the pool's days and buses.
 */
#ifndef DC_MARKET_POOL_PARTS_H
#define DC_MARKET_POOL_PARTS_H

#include "market/carried.h"

/* Lines, links and interfaces. */
dc_status dc_pool_add_network(dc_arena *arena, dc_pool *pool);

/* Needs the reserve products. */
dc_status dc_pool_add_storage(const dc_carried_states *carried, dc_arena *arena, dc_pool *pool);

/* Energy budgets and emission caps. Needs the units. */
dc_status dc_pool_add_budgets(const dc_carried_states *carried, dc_arena *arena, dc_pool *pool);

#endif
