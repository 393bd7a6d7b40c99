/* The MILP's energy balances and reserve requirements, and its orders. */
#include "formulation/milp.h"

#include "market/products.h"

#include <math.h>

/* Each bus's balance, with its shortage and surplus (C9). Without a network all buses share a
 * row. */
static void add_balances(dc_milp *milp, const dc_pool *pool, int period, const double *spill_mw,
                         int *rows) {
    const double *demand_mw = &pool->demand_mw[dc_bus_slot(pool, period, 0)];
    bool copper_plate = pool->branches.count == 0;
    double total_mw = 0;
    for (int bus = 0; bus < pool->bus_count; bus++)
        total_mw += demand_mw[bus];
    for (int bus = 0; bus < pool->bus_count; bus++) {
        dc_milp_index at = {bus, period, DC_NONE};
        double mw = copper_plate ? total_mw : demand_mw[bus];
        rows[bus] =
            copper_plate && bus > 0 ? rows[0] : dc_milp_add_row(milp, DC_EQ_BALANCE, at, mw, mw);
        dc_milp_column shortage = {DC_VAR_SHORTAGE, at, 0,
                                   dc_pool_max_shortage_mw(pool, period, bus),
                                   pool->penalties.shortage * pool->period_h};
        dc_milp_column surplus = {DC_VAR_SURPLUS, at, 0, spill_mw[bus],
                                  pool->penalties.surplus * pool->period_h};
        if (shortage.upper > 0)
            dc_milp_put(milp, rows[bus], dc_milp_add_column(milp, shortage), 1);
        if (surplus.upper > 0)
            dc_milp_put(milp, rows[bus], dc_milp_add_column(milp, surplus), -1);
    }
}

void dc_milp_put_reserve(dc_milp *milp, const dc_pool *pool, const int *requirements, int product,
                         int column) {
    for (int required = 0; required < (int)pool->products.count; required++)
        if (dc_product_meets(pool, product, required))
            dc_milp_put(milp, requirements[required], column, 1);
}

/* The reserve requirements (C10). */
static void add_requirements(dc_milp *milp, const dc_pool *pool, int period, int *rows) {
    for (int product = 0; product < (int)pool->products.count; product++) {
        dc_milp_index at = {product, period, DC_NONE};
        double mw = pool->products.at[product].requirement_mw[period];
        rows[product] = dc_milp_add_row(milp, DC_EQ_REQUIREMENT, at, mw, INFINITY);
        dc_milp_column shortage = {DC_VAR_RESERVE_SHORTAGE, at, 0, fmax(0, mw),
                                   pool->penalties.reserve * pool->period_h};
        dc_milp_put(milp, rows[product], dc_milp_add_column(milp, shortage), 1);
    }
}

/* An order's volume, with its term of (C1). A sloped price makes that quadratic. */
static void add_bid(dc_milp *milp, const dc_pool *pool, int index, const int *balances) {
    const dc_bid *bid = &pool->bids.at[index];
    if (bid->quantity_mw <= 0)
        return;
    double sign = bid->side == DC_SELL ? 1 : -1;
    double slope = (bid->price_end - bid->price) / bid->quantity_mw;
    dc_milp_column accepted = {DC_VAR_ORDER,
                               {index, bid->period, DC_NONE},
                               0,
                               bid->quantity_mw,
                               sign * bid->price * pool->period_h,
                               fmax(0, sign * slope / 2 * pool->period_h)};
    dc_milp_put(milp, balances[dc_bus_slot(pool, bid->period, bid->bus)],
                dc_milp_add_column(milp, accepted), sign);
}

dc_status dc_milp_of_pool(const dc_pool *pool, dc_arena *arena, dc_milp *milp) {
    size_t slots = dc_bus_slot(pool, pool->period_count, 0);
    dc_milp_markets markets;
    double *spill_mw = NULL;
    *milp = (dc_milp){.arena = arena};
    DC_TRY(DC_ALLOC(arena, spill_mw, slots));
    DC_TRY(DC_ALLOC(arena, markets.balance, slots));
    DC_TRY(DC_ALLOC(arena, markets.reserve, (size_t)pool->period_count * pool->products.count));
    dc_pool_max_surplus_mw(pool, spill_mw);
    for (int period = 0; period < pool->period_count; period++) {
        size_t first = dc_bus_slot(pool, period, 0);
        add_balances(milp, pool, period, &spill_mw[first], &markets.balance[first]);
        add_requirements(milp, pool, period,
                         &markets.reserve[(size_t)period * pool->products.count]);
    }
    for (int unit = 0; unit < (int)pool->units.count; unit++)
        DC_TRY(dc_milp_add_unit(milp, pool, unit, &markets));
    for (int storage = 0; storage < (int)pool->storages.count; storage++)
        dc_milp_add_storage(milp, pool, storage, &markets);
    for (int bid = 0; bid < (int)pool->bids.count; bid++)
        add_bid(milp, pool, bid, markets.balance);
    DC_TRY(dc_milp_add_network(milp, pool, &markets));
    DC_TRY(dc_milp_add_budgets(milp, pool));
    return dc_milp_finish(milp);
}
