/* A first guess at prices, from the merit order. */
#ifndef DC_COMMITMENT_MASTER_MERIT_ORDER_H
#define DC_COMMITMENT_MASTER_MERIT_ORDER_H

#include "market/pool.h"

/* Fills [period] with the full-load cost of the last unit that demand calls on, all else aside.
 * *scale is the size of a price in this market, and positive. */
dc_status dc_merit_prices(const dc_pool *pool, dc_arena *arena, double *prices, double *scale);

#endif
