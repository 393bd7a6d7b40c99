/* The features of a pool that a study or a pricing rule may be unable to heed. Such a one lists
 * those that it does heed, so that a feature added later is refused until it is listed. */
#ifndef DC_MARKET_FEATURES_H
#define DC_MARKET_FEATURES_H

#include "market/pool.h"

typedef enum {
    DC_FEATURE_NETWORK = 1 << 0,
    DC_FEATURE_STORAGE = 1 << 1,
    DC_FEATURE_ORDERS = 1 << 2,
    DC_FEATURE_RESERVE = 1 << 3,
    DC_FEATURE_ENERGY_BUDGETS = 1 << 4,
    DC_FEATURE_EMISSION_CAPS = 1 << 5,
    DC_FEATURE_PUMPS = 1 << 6,
    DC_FEATURE_OFFLINE_RESERVE = 1 << 7,
    DC_FEATURE_NESTED_RESERVE = 1 << 8,
    DC_FEATURE_STORAGE_RESERVE = 1 << 9,
    DC_FEATURE_SPILL = 1 << 10, /* storage with an inflow, or whose capacity falls */
    DC_FEATURE_SIMULTANEOUS_STORAGE = 1 << 11,
    DC_FEATURE_CYCLIC_STORAGE = 1 << 12
} dc_pool_feature;

/* The name of the pool's first feature that is not among `heeded`, to follow "a day with"; NULL if
 * it has none. */
const char *dc_pool_unheeded_feature(const dc_pool *pool, unsigned heeded);

/* Whether any unit may hold the product while it is off. */
bool dc_is_held_offline(const dc_pool *pool, int product, int period);

#endif
