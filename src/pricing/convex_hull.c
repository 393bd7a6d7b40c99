/* The prices that leave the least lost opportunity: those of the market in which everyone may blend
 * what they can do. */
#include "auction/prices/hull_prices.h"
#include "commitment/master/relaxation.h"
#include "commitment/single_period/single_day.h"
#include "pricing/task.h"

#include <string.h>

static const double tolerance = 1e-9;

/* A wider gap between the blend and the dual value is worth a remark. */
static const double widest_silent_gap = 1e-6;

static dc_status start_from_marginal(const dc_pricing_task *task, dc_relaxation *r) {
    const dc_pool *pool = task->pool;
    const dc_settlement *marginal = task->outcome->marginal;
    dc_duals duals = {0};
    for (const dc_linking_row *row = r->rows.list.at; row < r->rows.list.at + r->row_count; row++) {
        const double *price = &marginal->energy_price[dc_bus_slot(pool, row->period, 0)];
        DC_TRY(DC_PUSH(r->arena, &duals,
                       dc_is_balance_row(row) ? price[r->grid.reference[row->place]]
                       : dc_is_reserve_row(row)
                           ? marginal->reserve_price[(size_t)row->period * pool->products.count +
                                                     (size_t)row->place]
                           : 0));
    }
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
        if (dc_is_line_limit_row(row) && limit.price > 1e-13)
            DC_TRY(dc_add_limit_price(task, &r->grid, limit, s));
    }
    return DAYCLEAR_OK;
}

static dc_status decompose(const dc_pricing_task *task, dc_relaxation *r, dc_settlement *s,
                           double *dual_value) {
    r->thorough = true;
    DC_TRY(start_from_marginal(task, r));
    DC_TRY(dc_relaxation_solve(r, tolerance, INFINITY));
    s->primal_value = r->value * task->pool->period_h;
    *dual_value = r->bound * task->pool->period_h;
    return read_prices(task, r, s);
}

static dc_status price_pool(const dc_pricing_task *task, dc_settlement *s, double *dual_value) {
    dc_arena scratch = {.error = task->arena->error};
    dc_relaxation r;
    dc_status status = dc_relaxation_open(task->pool, task->clearing->stop,
                                          dc_deadline(task->clearing), &scratch, &r);
    status = status == DAYCLEAR_OK ? decompose(task, &r, s, dual_value) : status;
    dc_relaxation_free(&r);
    dc_arena_free(&scratch);
    return status;
}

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
    s->primal_value = hull.primal_value;
    *dual_value = hull.dual_value;
    return DAYCLEAR_OK;
}

dc_status dc_price_convex_hull(const dc_pricing_task *task, dc_settlement *settlement) {
    const dc_settlement *marginal = task->outcome->marginal;
    double sign = task->pool ? 1 : -1; /* a pool's values are costs, an auction's welfare */
    double scale = fmax(1, fabs(task->outcome->welfare));
    double noise = 1e-4 + 1e-11 * scale;
    double dual_value = marginal->dual_value;
    settlement->primal_value = -sign * task->outcome->welfare;
    if (marginal->lost_opportunity > noise)
        DC_TRY(!task->pool                     ? price_auction(task, settlement, &dual_value)
               : dc_pool_is_simple(task->pool) ? price_simple_pool(task, settlement, &dual_value)
                                               : price_pool(task, settlement, &dual_value));
    /* Of all the prices that are as good, the marginal ones surprise least. */
    if (sign * (dual_value - marginal->dual_value) <= noise)
        DC_TRY(dc_take_marginal_prices(task, settlement));
    /* The outcome itself is a blend. */
    settlement->primal_value =
        sign * fmin(sign * settlement->primal_value, -task->outcome->welfare);
    if (sign * (settlement->primal_value - dual_value) > widest_silent_gap * scale)
        dc_format(settlement->message, sizeof settlement->message,
                  "the prices were not found to full precision: see the gap");
    return DAYCLEAR_OK;
}
