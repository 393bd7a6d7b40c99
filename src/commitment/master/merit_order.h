/* A first guess at prices, from the merit order. */
#ifndef DC_COMMITMENT_MASTER_MERIT_ORDER_H
#define DC_COMMITMENT_MASTER_MERIT_ORDER_H

#include "market/pool.h"

/* Fills [period] with the average cost at full load of the marginal unit, ignoring every other
 * constraint. *scale is a typical price of this market, and positive. */
dc_status dc_merit_prices(const dc_pool *pool, dc_arena *arena, double *prices, double *scale);

#endif
