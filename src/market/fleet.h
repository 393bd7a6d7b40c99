/* A step of a pool's assembly: its units, once its periods, buses and products are known. */
#ifndef DC_MARKET_FLEET_H
#define DC_MARKET_FLEET_H

#include "market/carried.h"
#include "market/horizon.h"

/* One day's share of the horizon: its first `count` periods, which start at `first` there. */
typedef struct {
    const dc_day_inputs *day;
    int first, count;
} dc_day_span;

typedef DC_VECTOR(dc_day_span) dc_day_spans;

dc_status dc_pool_add_units(const dc_day_spans *spans, const dc_carried_states *carried,
                            dc_arena *arena, dc_pool *pool);

#endif
