/* Who may hold which reserve, on what terms and in which periods. docs/units.md states the rules.
 */
#ifndef DC_MARKET_RESERVES_H
#define DC_MARKET_RESERVES_H

#include "market/pool.h"

/* Gives the pool's units, whose periods are set, their reserve offers. */
dc_status dc_pool_add_reserve_offers(dc_arena *arena, dc_pool *pool);

#endif
