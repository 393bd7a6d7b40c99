/* A step of a pool's assembly: its units, once its periods, buses and products are known. */
#ifndef DC_MARKET_FLEET_H
#define DC_MARKET_FLEET_H

#include "market/carried.h"
#include "market/horizon.h"

/* The periods of the horizon that one day gives: its first `count`. */
typedef struct {
    const dc_day_inputs *day;
    int first, count;
} dc_stretch;

typedef DC_VECTOR(dc_stretch) dc_stretches;

dc_status dc_pool_add_units(const dc_stretches *stretches, const dc_states *carried,
                            dc_arena *arena, dc_pool *pool);

#endif
