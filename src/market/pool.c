/* Costs and limits that follow from a pool alone, and the allocation of its schedule. */
#include "market/pool.h"

#include <math.h>

const char *const dc_violation_names[] = {"shortage", "surplus", "reserve",
                                          "overload", "budget",  NULL};

double dc_offer_cost_per_h(const dc_offer *offer, double mw) {
    const dc_cost_point *point = offer->points.at;
    double above_mw = dc_offer_squared_mw(offer, mw);
    double curved = offer->quadratic_cost * above_mw * above_mw;
    if (offer->points.count == 1)
        return point->cost_per_h + curved;
    while (point + 2 < offer->points.at + offer->points.count && point[1].mw < mw)
        point++;
    double slope = (point[1].cost_per_h - point->cost_per_h) / (point[1].mw - point->mw);
    return point->cost_per_h + slope * (mw - point->mw) + curved;
}

double dc_offer_start_cost(const dc_offer *offer, double off_h) {
    size_t reached = offer->starts.count;
    while (reached > 1 && offer->starts.at[reached - 1].off_h > off_h + DC_TIME_ROUNDING)
        reached--;
    return reached ? offer->starts.at[reached - 1].cost : 0;
}

static double forced_mw(const dc_branch *link) {
    return fmax(0, -dc_flow_limit_mw(link, -1, false));
}

dc_status dc_pool_list_pumps(dc_pool *pool, dc_arena *arena) {
    for (int unit = 0; unit < (int)pool->units.count; unit++) {
        bool draws = false;
        for (int period = 0; period < pool->period_count; period++)
            draws = draws || pool->units.at[unit].periods[period].min_mw < 0;
        if (draws)
            DC_TRY(DC_PUSH(arena, &pool->pumps, unit));
    }
    return DAYCLEAR_OK;
}

double dc_pool_max_shortage_mw(const dc_pool *pool, int period, int bus) {
    double mw = fmax(0, pool->demand_mw[dc_bus_slot(pool, period, bus)]);
    for (size_t i = 0; i < pool->storages.count; i++)
        mw += pool->storages.at[i].bus == bus ? pool->storages.at[i].periods[period].charge_mw : 0;
    for (size_t i = 0; i < pool->pumps.count; i++) {
        const dc_unit *pump = &pool->units.at[pool->pumps.at[i]];
        mw += pump->bus == bus ? fmax(0, -pump->periods[period].min_mw) : 0;
    }
    for (size_t i = 0; i < pool->forced_links.count; i++) {
        const dc_branch *link = &dc_branches_in(pool, period)[pool->forced_links.at[i]];
        mw += link->from == bus ? forced_mw(link) : 0;
    }
    return mw;
}

void dc_pool_max_surplus_mw(const dc_pool *pool, double *surplus_mw) {
    for (size_t slot = 0; slot < dc_bus_slot(pool, pool->period_count, 0); slot++)
        surplus_mw[slot] = fmax(0, -pool->demand_mw[slot]);
    for (int period = 0; period < pool->period_count; period++) {
        for (size_t i = 0; i < pool->forced_links.count; i++) {
            const dc_branch *link = &dc_branches_in(pool, period)[pool->forced_links.at[i]];
            surplus_mw[dc_bus_slot(pool, period, link->to)] += (1 - link->loss) * forced_mw(link);
        }
    }
    for (const dc_unit *unit = pool->units.at; unit < pool->units.at + pool->units.count; unit++)
        for (int period = 0; period < pool->period_count; period++)
            if (unit->periods[period].available)
                surplus_mw[dc_bus_slot(pool, period, unit->bus)] +=
                    fmax(0, unit->periods[period].max_mw);
}

static bool is_same_offer(const dc_offer *a, const dc_offer *b) {
    if (!a || !b)
        return a == b;
    bool same = a->quadratic_cost == b->quadratic_cost && a->stop_cost == b->stop_cost &&
                a->points.count == b->points.count && a->starts.count == b->starts.count;
    for (size_t i = 0; same && i < a->points.count; i++)
        same = a->points.at[i].mw == b->points.at[i].mw &&
               a->points.at[i].cost_per_h == b->points.at[i].cost_per_h;
    for (size_t i = 0; same && i < a->starts.count; i++)
        same = a->starts.at[i].off_h == b->starts.at[i].off_h &&
               a->starts.at[i].cost == b->starts.at[i].cost;
    return same;
}

static bool is_same_period(const dc_unit_period *a, const dc_unit_period *b) {
    return a->min_mw == b->min_mw && a->max_mw == b->max_mw && a->ramp_up_mw == b->ramp_up_mw &&
           a->ramp_down_mw == b->ramp_down_mw && a->start_mw == b->start_mw &&
           a->stop_mw == b->stop_mw && a->stop_with_reserve_mw == b->stop_with_reserve_mw &&
           a->available == b->available && a->must_run == b->must_run &&
           a->co2_t_per_mwh == b->co2_t_per_mwh && is_same_offer(a->offer, b->offer);
}

bool dc_units_are_identical(const dc_pool *pool, const dc_unit *a, const dc_unit *b) {
    bool same = a->bus == b->bus && a->renewable == b->renewable &&
                a->min_up_periods == b->min_up_periods &&
                a->min_down_periods == b->min_down_periods && a->initial.on == b->initial.on &&
                a->initial.held_periods == b->initial.held_periods &&
                (a->initial.on ? a->initial.output_mw == b->initial.output_mw
                               : a->initial.hours == b->initial.hours) &&
                a->reserves.count == b->reserves.count;
    for (int period = 0; same && period < pool->period_count; period++) {
        same = is_same_period(&a->periods[period], &b->periods[period]);
        for (size_t i = 0; same && i < a->reserves.count; i++)
            same = dc_reserve_offers_are_equal(dc_unit_reserve(a, period, i),
                                               dc_unit_reserve(b, period, i));
    }
    return same;
}

static dc_status add_series(const dc_pool *pool, dc_arena *arena, dc_schedule *schedule) {
    size_t periods = (size_t)pool->period_count;
    for (size_t i = 0; i < pool->units.count; i++) {
        dc_unit_schedule *own = &schedule->units[i];
        double **series[] = {&own->output_mw, &own->cost, &own->start_cost, &own->ramp_price};
        for (size_t at = 0; at < DC_COUNT(series); at++)
            DC_TRY(DC_ALLOC(arena, *series[at], periods));
        DC_TRY(DC_ALLOC(arena, own->on, periods));
        DC_TRY(DC_ALLOC(arena, own->reserve_mw, periods * pool->units.at[i].reserves.count));
    }
    for (size_t i = 0; i < pool->storages.count; i++) {
        dc_storage_schedule *own = &schedule->storages[i];
        double **series[] = {&own->output_mw, &own->stored_mwh, &own->cost, &own->spill_mw,
                             &own->simultaneous_mw};
        for (size_t at = 0; at < DC_COUNT(series); at++)
            DC_TRY(DC_ALLOC(arena, *series[at], periods));
        DC_TRY(DC_ALLOC(arena, own->reserve_mw, periods * pool->storages.at[i].reserve_count));
    }
    return DAYCLEAR_OK;
}

dc_status dc_schedule_new(const dc_pool *pool, dc_arena *arena, dc_schedule *schedule) {
    dc_schedule *s = schedule;
    size_t periods = (size_t)pool->period_count;
    *s = (dc_schedule){0};
    DC_TRY(DC_ALLOC(arena, s->units, pool->units.count));
    DC_TRY(DC_ALLOC(arena, s->storages, pool->storages.count));
    DC_TRY(add_series(pool, arena, s));
    DC_TRY(DC_ALLOC(arena, s->accepted_mw, pool->bids.count));
    DC_TRY(DC_ALLOC(arena, s->price, dc_bus_slot(pool, pool->period_count, 0)));
    DC_TRY(DC_ALLOC(arena, s->energy_price, dc_bus_slot(pool, pool->period_count, 0)));
    DC_TRY(DC_ALLOC(arena, s->reserve_price, periods * pool->products.count));
    DC_TRY(DC_ALLOC(arena, s->flow_mw, periods * pool->branches.count));
    DC_TRY(DC_ALLOC(arena, s->shadow_price, periods * pool->branches.count));
    DC_TRY(DC_ALLOC(arena, s->two_way_mw, periods * pool->branches.count));
    DC_TRY(DC_ALLOC(arena, s->interface_price, periods * pool->interfaces.count));
    DC_TRY(DC_ALLOC(arena, s->budgets, pool->budgets.count));
    for (size_t i = 0; i < pool->budgets.count; i++)
        s->budgets[i] = (dc_budget_result){.min = -INFINITY, .max = INFINITY};
    DC_TRY(DC_ALLOC(arena, s->period_cost, periods));
    return DC_ALLOC(arena, s->period_value, periods);
}
