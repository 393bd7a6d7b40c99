#include "commitment/master/rows.h"

#include <math.h>
#include <string.h>

static const double overload_mw = 1e-6;

static dc_status add_period(dc_rows *rows, int period) {
    const dc_pool *pool = rows->pool;
    int first = (int)rows->list.count;
    for (int island = 0; island < rows->grid->island_count; island++)
        DC_TRY(DC_PUSH(rows->arena, &rows->list,
                       (dc_linking_row){DC_ROW_BALANCE, period, island, -1, .penalty = INFINITY}));
    for (int bus = 0; bus < pool->bus_count; bus++) {
        int row = rows->row_of[dc_power_variable(pool, period, bus)] =
            first + rows->grid->island[bus];
        rows->list.at[row].need += rows->load_mw[dc_bus_slot(pool, period, bus)];
    }
    for (int product = 0; product < (int)pool->products.count; product++) {
        double need = pool->products.at[product].requirement_mw[period];
        rows->row_of[dc_reserve_variable(pool, period, product)] =
            need > 0 ? (int)rows->list.count : -1;
        if (need > 0)
            DC_TRY(DC_PUSH(rows->arena, &rows->list,
                           (dc_linking_row){DC_ROW_RESERVE, period, product, -1, .need = need,
                                            .penalty = pool->penalties.reserve}));
    }
    return DAYCLEAR_OK;
}

bool dc_is_balance_row(const dc_linking_row *row) {
    return row->kind == DC_ROW_BALANCE;
}

bool dc_is_reserve_row(const dc_linking_row *row) {
    return row->kind == DC_ROW_RESERVE;
}

bool dc_is_line_limit_row(const dc_linking_row *row) {
    return row->kind == DC_ROW_LIMIT;
}

dc_status dc_rows_start(dc_grid *grid, dc_subproblems *agents, dc_arena *arena, dc_rows *rows) {
    const dc_pool *pool = grid->pool;
    *rows = (dc_rows){.pool = pool, .grid = grid, .arena = arena, .load_mw = agents->load_mw};
    rows->good_count = dc_power_variable(pool, pool->period_count, 0);
    DC_TRY(DC_ALLOC(arena, rows->row_of, rows->good_count));
    DC_TRY(DC_ALLOC(arena, rows->cuts, pool->period_count));
    DC_TRY(DC_ALLOC(arena, rows->limits, pool->period_count));
    DC_TRY(DC_ALLOC(arena, rows->net_mw, pool->bus_count));
    DC_TRY(DC_ALLOC(arena, rows->flow_mw, pool->branches.count));
    for (int period = 0; period < pool->period_count; period++)
        DC_TRY(add_period(rows, period));
    return DAYCLEAR_OK;
}

static int own_goods_a_period(const dc_pool *pool) {
    return dc_own_variable(pool, 1, 0, 0) - dc_own_variable(pool, 0, 0, 0);
}

static void add_to_cuts(const dc_rows *rows, int own_good, double amount, double *sums) {
    int period = own_good / own_goods_a_period(rows->pool);
    int place = own_good % own_goods_a_period(rows->pool);
    for (size_t i = 0; i < rows->cuts[period].count; i++) {
        int row = rows->cuts[period].at[i];
        sums[row] += amount * rows->list.at[row].factors[place];
    }
}

void dc_rows_add_up(const dc_rows *rows, const dc_master_column *course, double weight,
                    double *sums) {
    int first_own = dc_own_variable(rows->pool, 0, 0, 0);
    for (const dc_term *good = course->goods; good < course->goods + course->count; good++) {
        if (good->index >= first_own) {
            add_to_cuts(rows, good->index - first_own, weight * good->value, sums);
            continue;
        }
        int own = rows->row_of[good->index];
        sums[own] += weight * good->value;
        if (!rows->grid->factors || rows->list.at[own].kind != DC_ROW_BALANCE)
            continue;
        int period = rows->list.at[own].period;
        int bus = good->index - dc_power_variable(rows->pool, period, 0);
        for (size_t i = 0; i < rows->limits[period].count; i++) {
            int row = rows->limits[period].at[i];
            sums[row] += weight * good->value * rows->list.at[row].factors[bus];
        }
    }
}

static void add_factors(const dc_rows *rows, const dc_row_list *list, const double *duals,
                        double *restrict prices, int count) {
    for (size_t i = 0; i < list->count; i++) {
        double dual = duals[list->at[i]];
        const double *factors = rows->list.at[list->at[i]].factors;
        for (int good = 0; fabs(dual) > 1e-13 && good < count; good++)
            prices[good] += dual * factors[good];
    }
}

void dc_rows_price(const dc_rows *rows, const double *duals, double *prices) {
    const dc_pool *pool = rows->pool;
    int goods = dc_power_variable(pool, pool->period_count, 0);
    for (int good = 0; good < goods; good++)
        prices[good] = rows->row_of[good] < 0 ? 0 : duals[rows->row_of[good]];
    memset(&prices[goods], 0, (size_t)(rows->good_count - goods) * sizeof *prices);
    for (int period = 0; period < pool->period_count; period++) {
        add_factors(rows, &rows->limits[period], duals, &prices[dc_power_variable(pool, period, 0)],
                    pool->bus_count);
        if (rows->cuts[period].count)
            add_factors(rows, &rows->cuts[period], duals,
                        &prices[dc_own_variable(pool, period, 0, 0)], own_goods_a_period(pool));
    }
}

void dc_rows_flow(dc_rows *rows, const double *supply_mw, int period) {
    const dc_pool *pool = rows->pool;
    for (int bus = 0; bus < pool->bus_count; bus++)
        rows->net_mw[bus] = supply_mw[dc_power_variable(pool, period, bus)] -
                            rows->load_mw[dc_bus_slot(pool, period, bus)];
    dc_grid_flows(rows->grid, rows->net_mw, rows->flow_mw);
}

static bool is_watched(const dc_rows *rows, const dc_linking_row *limit) {
    for (size_t i = 0; i < rows->limits[limit->period].count; i++) {
        const dc_linking_row *row = &rows->list.at[rows->limits[limit->period].at[i]];
        if (row->place == limit->place && row->outage == limit->outage &&
            row->direction == limit->direction)
            return true;
    }
    return false;
}

/* The limit that is broken most, of those without a row; its need is that excess. */
static dc_linking_row worst_limit(const dc_rows *rows, int period) {
    const dc_pool *pool = rows->pool;
    int count = (int)pool->branches.count;
    dc_linking_row worst = {.need = overload_mw, .place = -1};
    for (int outage = -1; outage < (pool->outages ? count : 0); outage++) {
        for (int i = 0; (outage < 0 || rows->grid->takeover[outage]) && i < count; i++) {
            const dc_branch *line = &pool->branches.at[i];
            double mw = dc_grid_flow_after(rows->grid, rows->flow_mw, i, outage);
            double excess = fabs(mw) - (outage < 0 ? line->limit_mw : line->emergency_limit_mw);
            if (excess <= worst.need || line->link)
                continue;
            dc_linking_row limit = {DC_ROW_LIMIT, period, i, outage, mw > 0 ? 1 : -1, excess};
            worst = is_watched(rows, &limit) ? worst : limit;
        }
    }
    return worst;
}

/* The row is the flow against its direction, which must rise by the excess. */
static dc_status add_limit(dc_rows *rows, const double *supply_mw, dc_linking_row limit) {
    const dc_pool *pool = rows->pool;
    limit.penalty = pool->penalties.overload;
    DC_TRY(DC_ALLOC(rows->arena, limit.factors, pool->bus_count));
    dc_grid_ptdf(rows->grid, limit.place, limit.outage, limit.factors);
    for (int bus = 0; bus < pool->bus_count; bus++) {
        limit.factors[bus] *= -limit.direction;
        limit.need += limit.factors[bus] * supply_mw[dc_power_variable(pool, limit.period, bus)];
    }
    DC_TRY(DC_PUSH(rows->arena, &rows->limits[limit.period], (int)rows->list.count));
    return DC_PUSH(rows->arena, &rows->list, limit);
}

/* One a period: to mend the worst often mends the others. */
dc_status dc_rows_watch(dc_rows *rows, const double *supply_mw) {
    for (int period = 0; rows->grid->factors && period < rows->pool->period_count; period++) {
        dc_rows_flow(rows, supply_mw, period);
        dc_linking_row limit = worst_limit(rows, period);
        if (limit.place >= 0)
            DC_TRY(add_limit(rows, supply_mw, limit));
    }
    return DAYCLEAR_OK;
}
