/* A storage unit's subproblem: a dynamic programme over its stored energy, under (C7) and (C8). A
 * forward pass finds the least net cost of each energy, and a backward pass reads the schedule. */
#include "market/storage.h"
#include "commitment/subproblem/subproblems.h"
#include "commitment/tolerances.h"

#include <math.h>

/* A period's choice, from full discharge to full charge. */
typedef struct {
    double out_mw, in_mw;
    double out_mwh, in_mwh;     /* the energy that those remove, and add */
    double out_slope, in_slope; /* the net cost of each MWh more that is stored */
    bool wastes;                /* charging and discharging at once would pay */
} choice;

static choice choice_in(const dc_pool *pool, const dc_storage *storage, int period,
                        const double *prices, const double *own, const uint8_t *fixed) {
    const dc_storage_period *now = &storage->periods[period];
    double price = prices[dc_power_variable(pool, period, storage->bus)];
    double out_h = pool->period_h / now->discharge_efficiency;
    double in_h = pool->period_h * now->charge_efficiency;
    choice c = {.out_mw = fixed && fixed[period] & DC_FIX_OFF ? 0 : now->discharge_mw,
                .in_mw = fixed && fixed[period] & DC_FIX_ON ? 0 : now->charge_mw,
                .out_slope = (price + own[DC_OWN_DISCHARGE] - now->discharge_cost) / out_h,
                .in_slope = (price - own[DC_OWN_CHARGE] + now->charge_cost) / in_h};
    c.out_mwh = c.out_mw * out_h;
    c.in_mwh = c.in_mw * in_h;
    c.wastes = c.out_mw > 0 && c.in_mw > 0 && c.out_slope > c.in_slope;
    return c;
}

/* The period's net cost as a function of origin_mwh + sign * (the change in energy). If that is not
 * convex, its convex envelope. */
static dc_convex net_cost_of(dc_piece_buffer *buffer, choice c, double origin_mwh, double sign) {
    double out_cost = -c.out_slope * c.out_mwh;
    double in_cost = c.in_slope * c.in_mwh;
    if (c.wastes)
        c.out_slope = c.in_slope = (in_cost - out_cost) / (c.in_mwh + c.out_mwh);
    dc_piece out = {c.out_mwh, sign * c.out_slope, 0};
    dc_piece in = {c.in_mwh, sign * c.in_slope, 0};
    dc_convex net_cost = sign > 0 ? dc_convex_point(origin_mwh - c.out_mwh, out_cost)
                                  : dc_convex_point(origin_mwh - c.in_mwh, in_cost);
    dc_convex_extend(buffer, &net_cost, sign > 0 ? out : in);
    dc_convex_extend(buffer, &net_cost, sign > 0 ? in : out);
    return net_cost;
}

static int owner_of(const dc_pool *pool, const dc_storage *storage) {
    return dc_storage_owner(pool, (int)(storage - pool->storages.at));
}

/* The prices of its own variables in the period: zeros unless a row names it. */
static const double *own_prices(const dc_subproblems *subproblems, const dc_storage *storage,
                                int period, const double *prices) {
    static const double none[DC_OWN_KINDS];
    int owner = owner_of(subproblems->pool, storage);
    return subproblems->named_in_rows[owner]
               ? &prices[dc_own_variable(subproblems->pool, period, owner, 0)]
               : none;
}

static void record(const dc_subproblems *subproblems, const dc_storage *storage, int period,
                   choice c, double change_mwh, double after_mwh, dc_master_column *column) {
    const dc_pool *pool = subproblems->pool;

    double in = c.wastes ? (change_mwh + c.out_mwh) / (c.in_mwh + c.out_mwh)
                : change_mwh > DC_DP_ROUNDING_MW && c.in_mw > 0 ? change_mwh / c.in_mwh
                                                                : 0;
    double out = c.wastes                                          ? 1 - in
                 : change_mwh < -DC_DP_ROUNDING_MW && c.out_mw > 0 ? -change_mwh / c.out_mwh
                                                                   : 0;
    dc_column_add(column, dc_power_variable(pool, period, storage->bus),
                  out * c.out_mw - in * c.in_mw);
    column->cost += out * c.out_mw * storage->periods[period].discharge_cost +
                    in * c.in_mw * storage->periods[period].charge_cost;
    column->modes[period] = (uint8_t)((out > DC_DP_ROUNDING_SHARE ? DC_ON : 0) |
                                      (in > DC_DP_ROUNDING_SHARE ? DC_OFF : 0));
    if (subproblems->named_in_rows[owner_of(pool, storage)])
        dc_column_add_own(column, pool, period, owner_of(pool, storage),
                          (const double[DC_OWN_KINDS]){in * c.in_mw, out * c.out_mw, after_mwh});
}

/* From the least net cost of each energy before the period, that of each energy after its standing
 * loss and inflow. */
static dc_convex after_inflow(dc_piece_buffer *buffer, const dc_pool *pool,
                              const dc_storage_period *now, const dc_convex *before) {
    if (now->retention == 1 && now->inflow_mw == 0)
        return *before;
    dc_convex after = dc_convex_point(
        now->retention * before->from + pool->period_h * now->inflow_mw, before->value);
    for (int i = 0; i < before->count; i++)
        dc_convex_extend(buffer, &after,
                         (dc_piece){before->pieces[i].length * now->retention,
                                    before->pieces[i].slope / now->retention, 0});
    return after;
}

/* The same again after any spill. */
static dc_convex after_spill(dc_piece_buffer *buffer, const dc_pool *pool,
                             const dc_storage_period *now, const dc_convex *filled) {
    if (now->max_spill_mw == 0)
        return *filled;
    dc_convex spill = dc_convex_point(-pool->period_h * now->max_spill_mw, 0);
    dc_convex_extend(buffer, &spill, (dc_piece){-spill.from, 0, 0});
    return dc_convex_convolve(buffer, filled, INFINITY, &spill);
}

/* The best energy before the period from which inflow and spill lead to left_mwh. */
static double best_before(const dc_pool *pool, const dc_storage_period *now,
                          const dc_convex *filled, double left_mwh) {
    double best_mwh = left_mwh;
    if (now->max_spill_mw > 0)
        dc_convex_minimum(filled, &best_mwh);
    best_mwh = fmax(left_mwh, fmin(best_mwh, left_mwh + pool->period_h * now->max_spill_mw));

    return (best_mwh - pool->period_h * now->inflow_mw) / now->retention;
}

void dc_storage_solve(dc_subproblems *subproblems, const dc_storage *storage, const double *prices,
                      const uint8_t *fixed, dc_master_column *column) {
    const dc_pool *pool = subproblems->pool;
    dc_piece_buffer *buffer = &subproblems->buffer;
    dc_convex *levels = subproblems->levels;
    levels[0] = dc_convex_point(storage->initial_mwh, 0);
    for (int period = 0; period < pool->period_count; period++) {
        const double *own = own_prices(subproblems, storage, period, prices);
        const dc_storage_period *now = &storage->periods[period];
        double least_mwh = dc_storage_least_mwh(pool, storage, period);
        double holding_cost = 0 - own[DC_OWN_ENERGY];
        dc_convex room = dc_convex_point(least_mwh, holding_cost * least_mwh);
        dc_convex_extend(buffer, &room, (dc_piece){now->capacity_mwh - least_mwh, holding_cost, 0});
        dc_convex change =
            net_cost_of(buffer, choice_in(pool, storage, period, prices, own, fixed), 0, 1);
        dc_convex filled = after_inflow(buffer, pool, now, &levels[period]);
        dc_convex left = after_spill(buffer, pool, now, &filled);
        dc_convex reachable = dc_convex_convolve(buffer, &left, INFINITY, &change);
        levels[period + 1] = dc_convex_add(buffer, &reachable, &room, INFINITY);
    }
    double after_mwh = 0;
    if (isinf(dc_convex_minimum(&levels[pool->period_count], &after_mwh))) {
        column->cost = INFINITY;
        return;
    }
    for (int period = pool->period_count - 1; period >= 0; period--) {
        const double *own = own_prices(subproblems, storage, period, prices);
        choice c = choice_in(pool, storage, period, prices, own, fixed);
        dc_convex net_cost = net_cost_of(buffer, c, after_mwh, -1);
        const dc_storage_period *now = &storage->periods[period];
        dc_convex filled = after_inflow(buffer, pool, now, &levels[period]);
        dc_convex left = after_spill(buffer, pool, now, &filled);
        double left_mwh = 0;
        net_cost = dc_convex_add(buffer, &net_cost, &left, INFINITY);
        dc_convex_minimum(&net_cost, &left_mwh);
        record(subproblems, storage, period, c, after_mwh - left_mwh, after_mwh, column);
        /* Undoing a standing loss magnifies rounding. */
        after_mwh = fmax(levels[period].from,
                         fmin(best_before(pool, now, &filled, left_mwh), levels[period].to));
    }
}
