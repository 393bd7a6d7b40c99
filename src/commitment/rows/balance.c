/* The power balance (C9): a row for each island and period, whose place is the island. Shortage and
 * surplus are subproblems of their buses, so the row itself is exact. */
#include "commitment/rows/rows.h"

static dc_status add_period_rows(dc_rows *rows, int period) {
    const dc_pool *pool = rows->pool;
    const dc_grid *grid = dc_grid_in(rows->grid, period);
    for (int island = 0; island < grid->island_count; island++) {
        dc_linking_row row = {&dc_balance_rows, period, .penalty = INFINITY, .place = island};
        for (int bus = grid->reference[island]; bus < pool->bus_count; bus++) {
            if (grid->island[bus] != island)
                continue;
            row.rhs += rows->subproblems->net_load_mw[dc_bus_slot(pool, period, bus)];
            DC_TRY(dc_rows_put(rows, dc_power_variable(pool, period, bus), 1));
        }
        DC_TRY(dc_rows_add(rows, row));
    }
    return DAYCLEAR_OK;
}

const dc_row_family dc_balance_rows = {
    .add_period_rows = add_period_rows, .is_equality = true, .is_market = true};
