/* Lists the buses at which something can trade, beyond a shortage or a surplus. */
#include "commitment/rows/rows.h"
#include "commitment/tolerances.h"
#include "solver/lanes.h"

dc_status dc_rows_list_resources(dc_rows *rows) {
    const dc_pool *pool = rows->pool;
    bool *trades = NULL;
    if (pool->bus_count <= DC_MOST_SINGLE_BUSES)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(rows->arena, trades, pool->bus_count));
    for (size_t i = 0; i < pool->units.count; i++)
        trades[pool->units.at[i].bus] = true;
    for (size_t i = 0; i < pool->storages.count; i++)
        trades[pool->storages.at[i].bus] = true;
    for (size_t i = 0; i < pool->bids.count; i++)
        trades[pool->bids.at[i].bus] = true;
    for (int period = 0; period < pool->period_count; period++) {
        const dc_branch *branches = dc_branches_in(pool, period);
        for (size_t i = 0; i < pool->branches.count; i++)
            if (branches[i].link)
                trades[branches[i].from] = trades[branches[i].to] = true;
    }
    for (int variable = 0; variable < dc_variables_per_period(pool); variable++)
        if (variable >= pool->bus_count || trades[variable])
            DC_TRY(DC_PUSH(rows->arena, &rows->resources, variable));
    return DC_ALLOC(rows->arena, rows->resource_prices, dc_padded_count(rows->resources.count));
}
