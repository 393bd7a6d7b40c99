/* A step of a pool's assembly: its units, once its periods, buses and products are known. */
#ifndef DC_MARKET_FLEET_H
#define DC_MARKET_FLEET_H

#include "market/carried.h"
#include "market/horizon.h"

dc_status dc_pool_add_units(const dc_carried_states *carried, dc_arena *arena, dc_pool *pool);

#endif
