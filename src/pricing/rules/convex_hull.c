/* Convex-hull prices: those that leave the least lost opportunity cost (P12). They are the duals of
 * the market in which each participant may choose any convex combination of its schedules. */
#include "auction/prices/hull_prices.h"
#include "commitment/master/relaxation.h"
#include "commitment/single_period/single_day.h"
#include "market/products.h"
#include "pricing/rules/rule.h"
#include "pricing/tolerances.h"

#include <string.h>

/* `scratch` has room for each product. */
static double marginal_dual(const dc_pricing_task *task, dc_grid *grid, const dc_linking_row *row,
                            double *scratch) {
    const dc_pool *pool = task->pool;
    const dc_settlement *marginal = task->outcome->marginal;
    if (dc_is_balance_row(row))
        return marginal->energy_price[dc_bus_slot(
            pool, row->period, dc_grid_in(grid, row->period)->reference[row->place])];
    if (dc_is_reserve_row(row)) {
        dc_requirement_prices(
            pool, &marginal->reserve_price[(size_t)row->period * pool->products.count], scratch);
        return fmax(0, scratch[row->place]);
    }
    return row->family == &dc_budget_rows ? row->direction * marginal->budget_price[row->place] : 0;
}

static dc_status start_from_marginal(const dc_pricing_task *task, dc_relaxation *r) {
    dc_duals duals = {0};
    double *scratch = NULL;
    DC_TRY(DC_ALLOC(r->arena, scratch, task->pool->products.count));
    for (size_t i = 0; i < r->row_count; i++)
        DC_TRY(
            DC_PUSH(r->arena, &duals, marginal_dual(task, &r->grid, &r->rows.list.at[i], scratch)));
    return dc_relaxation_set_centre(r, &duals);
}

static dc_status read_prices(const dc_pricing_task *task, dc_relaxation *r, dc_settlement *s) {
    const dc_pool *pool = task->pool;
    dc_rows_price(&r->rows, r->centre, r->prices);
    for (int t = 0; t < pool->period_count; t++) {
        memcpy(&s->price[dc_bus_slot(pool, t, 0)], &r->prices[dc_power_variable(pool, t, 0)],
               (size_t)pool->bus_count * sizeof(double));
        memcpy(&s->reserve_price[(size_t)t * pool->products.count],
               &r->prices[dc_reserve_variable(pool, t, 0)], pool->products.count * sizeof(double));
        dc_grid_energy_prices(&r->grid, t, s->price, s->energy_price);
    }
    for (size_t i = 0; i < r->row_count; i++) {
        const dc_linking_row *row = &r->rows.list.at[i];
        dc_priced_limit limit = {row->period, row->place, row->outage, row->direction,
                                 r->centre[i]};
        bool is_interface = row->family == &dc_interface_rows;
        if (is_interface)
            limit.branch = dc_interface_place(pool, row->place);
        if (row->family == &dc_budget_rows)
            s->budget_price[row->place] += row->direction * r->centre[i];
        if ((is_interface || dc_is_line_limit_row(row)) &&
            limit.price > DC_CHP_SMALLEST_LIMIT_PRICE)
            DC_TRY(dc_add_limit_price(task, &r->grid, limit, s));
    }
    return DAYCLEAR_OK;
}

static dc_status generate_columns(const dc_pricing_task *task, dc_relaxation *r, dc_settlement *s,
                                  double *dual_value) {
    r->thorough = true;
    DC_TRY(start_from_marginal(task, r));
    DC_TRY(dc_relaxation_solve(r, DC_CHP_GAP, INFINITY));
    s->primal_value = r->value * task->pool->period_h;
    *dual_value = r->bound * task->pool->period_h;
    return read_prices(task, r, s);
}

static dc_status price_pool(const dc_pricing_task *task, dc_settlement *s, double *dual_value) {
    dc_arena scratch = {.error = task->arena->error};
    dc_relaxation r;
    dc_status status = dc_relaxation_open(task->pool, task->clearing->stop,
                                          dc_deadline(task->clearing), &scratch, &r);
    status = status == DAYCLEAR_OK ? generate_columns(task, &r, s, dual_value) : status;
    dc_relaxation_free(&r);
    dc_arena_free(&scratch);
    return status;
}

/* Independent periods on one bus need no column generation. */
static dc_status price_simple_pool(const dc_pricing_task *task, dc_settlement *s,
                                   double *dual_value) {
    const dc_pool *pool = task->pool;
    double *prices = NULL;
    DC_TRY(DC_ALLOC(task->arena, prices, pool->period_count));
    DC_TRY(dc_simple_hull(pool, task->arena, prices, dual_value));
    for (size_t slot = 0; slot < dc_bus_slot(pool, pool->period_count, 0); slot++)
        s->price[slot] = s->energy_price[slot] = prices[slot / (size_t)pool->bus_count];
    s->primal_value = *dual_value;
    return DAYCLEAR_OK;
}

static dc_status price_auction(const dc_pricing_task *task, dc_settlement *s, double *dual_value) {
    dc_hull_prices hull = {s->price};
    DC_TRY(DC_ALLOC(task->arena, hull.shadow_price, task->day->limits.count));
    DC_TRY(dc_find_hull_prices(task->day, task->outcome, task->clearing, task->arena, &hull));
    for (size_t i = 0; i < task->day->limits.count; i++)
        DC_TRY(dc_add_flow_limit_price(task, i, hull.shadow_price[i], s));
    for (size_t i = 0; i < hull.side_prices.count; i++)
        DC_TRY(DC_PUSH(task->arena, &s->limits, hull.side_prices.at[i]));
    if (hull.held)
        dc_format(s->message, sizeof s->message, "a floor or a cap holds some prices");
    s->primal_value = hull.primal_value;
    *dual_value = hull.dual_value;
    return DAYCLEAR_OK;
}

static dc_status set_prices(const dc_pricing_task *task, dc_settlement *settlement) {
    const dc_settlement *marginal = task->outcome->marginal;
    double sign = task->pool ? 1 : -1; /* a pool's values are costs, an auction's welfare */
    double scale = fmax(1, fabs(task->outcome->welfare));
    double noise = DC_CHP_MONEY_NOISE + DC_CHP_RELATIVE_NOISE * scale;
    double dual_value = marginal->dual_value;
    settlement->primal_value = -sign * task->outcome->welfare;
    if (marginal->lost_opportunity > noise)
        DC_TRY(!task->pool                     ? price_auction(task, settlement, &dual_value)
               : dc_pool_is_simple(task->pool) ? price_simple_pool(task, settlement, &dual_value)
                                               : price_pool(task, settlement, &dual_value));
    /* Where the marginal prices are as good, users expect those. */
    if (sign * (dual_value - marginal->dual_value) <= noise)
        DC_TRY(dc_take_marginal_prices(task, settlement));
    /* The schedule itself is a feasible convex combination (P13). */
    settlement->primal_value =
        sign * fmin(sign * settlement->primal_value, -task->outcome->welfare);
    if (!*settlement->message &&
        sign * (settlement->primal_value - dual_value) > DC_CHP_REMARK_GAP * scale)
        dc_format(settlement->message, sizeof settlement->message,
                  "the prices were not found to full precision: see the gap");
    return DAYCLEAR_OK;
}

const dc_pricing_rule dc_convex_hull_pricing = {.set_prices = set_prices};
