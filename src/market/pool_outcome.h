/* The part of an outcome that only a pool has. */
#ifndef DC_MARKET_POOL_OUTCOME_H
#define DC_MARKET_POOL_OUTCOME_H

#include "market/outcome.h"
#include "market/pool.h"

/* What became of the orders at one bus of a pool. */
typedef struct {
    int period, bus;
    dc_zone_result result;
} dc_bus_result;

typedef struct dc_pool_outcome {
    dc_pool pool;
    dc_schedule schedule;
    DC_VECTOR(dc_bus_result) orders; /* of the kept periods */
    size_t later_days;               /* how many later days the look-ahead reached */
} dc_pool_outcome;

#endif
