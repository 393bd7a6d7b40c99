/* A pool's reserve products, and how one counts toward the requirements of others (C10). */
#ifndef DC_MARKET_PRODUCTS_H
#define DC_MARKET_PRODUCTS_H

#include "market/pool.h"

/* Those of the kept day, without any requirement yet. */
dc_status dc_pool_add_products(dc_arena *arena, dc_pool *pool);

/* Whether what is held of one product meets the requirement of another, or its own. */
static inline bool dc_product_meets(const dc_pool *pool, int held, int required) {
    const bool *others = pool->products.at[held].counts_toward;
    return held == required || (others && others[required]);
}

/* Whether it meets any requirement in the period. If not, no one holds it. */
static inline bool dc_product_is_wanted(const dc_pool *pool, int product, int period) {
    const dc_reserve_product *all = pool->products.at;
    bool wanted = all[product].requirement_mw[period] > 0;
    for (size_t i = 0; !wanted && all[product].counts_toward && i < pool->products.count; i++)
        wanted = all[product].counts_toward[i] && all[i].requirement_mw[period] > 0;
    return wanted;
}

/* A product's price is the sum of the shadow prices of the requirements that it meets. This takes
 * one period's prices, and fills in those shadow prices. Both are by [product]. */
void dc_requirement_prices(const dc_pool *pool, const double *prices, double *shadow_prices);

#endif
