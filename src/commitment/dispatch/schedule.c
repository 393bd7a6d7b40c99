/* From the solved dispatch to a schedule, with costs worked out from the offers themselves. */
#include "commitment/dispatch/dispatch_lp.h"

#include <math.h>

static const double trace_mw = 1e-6;

typedef struct {
    const dc_layout_lp *layout;
    const dc_pool *pool;
    const double *duals;
    dc_arena *arena;
    dc_schedule *schedule;
} reading;

static double volume(const reading *r, int column) {
    double mw = dc_lp_value(r->layout->lp, column);
    return mw > 1e-9 ? mw : 0;
}

/* Returns its cost for an hour. */
static double read_reserve(const reading *r, const dc_unit *unit, int period, dc_unit_place place,
                           double *reserve_mw) {
    double cost = 0;
    for (size_t i = 0; i < unit->reserves.count; i++) {
        const dc_reserve_offer *offer = &unit->reserves.at[i];
        dc_stack *stack = r->pool->products.at[offer->product].down ? &place.down : &place.up;
        if (stack->count && dc_is_required(r->pool, offer, period))
            reserve_mw[i] = volume(r, stack->first++);
        cost += reserve_mw[i] * offer->price;
    }
    return cost;
}

static void read_unit(const reading *r, size_t index) {
    const dc_pool *pool = r->pool;
    const dc_unit *unit = &pool->units.at[index];
    dc_unit_schedule *s = &r->schedule->units[index];
    double off_h = unit->initial.on ? 0 : unit->initial.hours;
    for (int t = 0; t < pool->period_count; t++) {
        const dc_unit_place *place = dc_place_of(r->layout, index, t);
        const dc_unit_period *limits = &unit->periods[t];
        s->on[t] = place->on;
        if (place->on && !unit->renewable && !(t ? s->on[t - 1] : unit->initial.on))
            s->start_cost[t] = dc_offer_start_cost(limits->offer, off_h);
        off_h = place->on ? 0 : off_h + pool->period_h;
        if (!place->on)
            continue;
        s->output_mw[t] =
            fmax(limits->min_mw, fmin(dc_stack_mw(r->layout, place->output), limits->max_mw));
        s->cost[t] =
            pool->period_h *
            (dc_offer_cost_per_h(limits->offer, s->output_mw[t]) +
             read_reserve(r, unit, t, *place, &s->reserve_mw[(size_t)t * unit->reserves.count]));
        s->ramp_price[t] = dc_lp_dual(r->layout->lp, place->rise_row) -
                           dc_lp_dual(r->layout->lp, place->fall_row) + 0.0;
        r->schedule->period_cost[t] += s->cost[t] + s->start_cost[t];
    }
}

static void read_storage(const reading *r, size_t index) {
    const dc_pool *pool = r->pool;
    dc_storage_schedule *s = &r->schedule->storages[index];
    for (int t = 0; t < pool->period_count; t++) {
        int column = r->layout->storages[index * (size_t)pool->period_count + (size_t)t];
        s->output_mw[t] = volume(r, column + DC_DISCHARGE) - volume(r, column + DC_CHARGE);
        s->stored_mwh[t] =
            fmin(volume(r, column + DC_LEVEL), pool->storages.at[index].capacity_mwh);
        s->cost[t] =
            pool->period_h * fmax(0, s->output_mw[t]) * pool->storages.at[index].discharge_cost;
        r->schedule->period_cost[t] += s->cost[t];
    }
}

static void read_bid(const reading *r, size_t index) {
    const dc_bid *bid = &r->pool->bids.at[index];
    double mw = fmin(volume(r, r->layout->bids[index]), bid->quantity_mw);
    double *sums = bid->side == DC_SELL ? r->schedule->period_cost : r->schedule->period_value;
    r->schedule->accepted_mw[index] = mw;
    sums[bid->period] += r->pool->period_h * dc_bid_value(bid, mw);
}

static dc_status note_violation(const reading *r, dc_violation violation) {
    if (violation.mw <= trace_mw)
        return DAYCLEAR_OK;
    r->schedule->period_cost[violation.period] +=
        r->pool->period_h * violation.mw * violation.penalty;
    return DC_PUSH(r->arena, &r->schedule->violations, violation);
}

static dc_status read_buses(const reading *r, int period) {
    const dc_pool *pool = r->pool;
    const dc_layout_lp *l = r->layout;
    for (int bus = 0; bus < pool->bus_count; bus++) {
        size_t slot = dc_bus_slot(pool, period, bus);
        r->schedule->price[slot] = l->prices[dc_power_variable(pool, period, bus)];
        if (!l->lenient)
            continue;
        DC_TRY(note_violation(r, (dc_violation){DC_SHORTAGE, period, bus, -1,
                                                volume(r, l->buses[slot] + DC_SHORT),
                                                pool->penalties.shortage}));
        DC_TRY(note_violation(r, (dc_violation){DC_SURPLUS, period, bus, -1,
                                                volume(r, l->buses[slot] + DC_SPILL),
                                                pool->penalties.surplus}));
    }
    dc_grid_energy_prices(l->rows->grid, period, r->schedule->price, r->schedule->energy_price);
    for (int product = 0; product < (int)pool->products.count; product++) {
        int good = dc_reserve_variable(pool, period, product);
        double short_mw = pool->products.at[product].requirement_mw[period] - l->supply_mw[good];
        r->schedule->reserve_price[(size_t)period * pool->products.count + (size_t)product] =
            fmax(0, l->prices[good]);
        DC_TRY(note_violation(r, (dc_violation){DC_RESERVE_SHORTAGE, period, product, -1, short_mw,
                                                pool->penalties.reserve}));
    }
    return DAYCLEAR_OK;
}

/* A limit of 0 can bind both ways. */
static dc_status note_outage_flow(const reading *r, dc_outage_flow flow) {
    for (size_t i = r->schedule->outage_flows.count; i-- > 0;) {
        dc_outage_flow *noted = &r->schedule->outage_flows.at[i];
        if (noted->period == flow.period && noted->branch == flow.branch &&
            noted->outage == flow.outage) {
            noted->shadow_price += flow.shadow_price;
            return DAYCLEAR_OK;
        }
    }
    return DC_PUSH(r->arena, &r->schedule->outage_flows, flow);
}

static dc_status read_flows(const reading *r, int period) {
    const dc_pool *pool = r->pool;
    dc_rows *rows = r->layout->rows;
    size_t first = (size_t)period * pool->branches.count;
    double *flow_mw = &r->schedule->flow_mw[first];
    double *shadow_price = &r->schedule->shadow_price[first];
    dc_rows_flow(rows, r->layout->supply_mw, period);
    for (size_t i = 0; i < pool->branches.count; i++) {
        bool link = pool->branches.at[i].link;
        int column = r->layout->links[first + i];
        flow_mw[i] = link ? dc_lp_value(r->layout->lp, column) : rows->flow_mw[i];
        shadow_price[i] = link ? fabs(dc_lp_reduced_profit(r->layout->lp, column)) : 0;
    }
    for (size_t i = 0; i < rows->limits[period].count; i++) {
        const dc_linking_row *row = &rows->list.at[rows->limits[period].at[i]];
        const dc_branch *line = &pool->branches.at[row->place];
        double dual = fmax(0, r->duals[rows->limits[period].at[i]]);
        double mw = dc_grid_flow_after(rows->grid, flow_mw, row->place, row->outage);
        double limit_mw = row->outage < 0 ? line->limit_mw : line->emergency_limit_mw;
        DC_TRY(note_violation(r, (dc_violation){DC_OVERLOAD, period, row->place, row->outage,
                                                row->direction * mw - limit_mw, row->penalty}));
        if (row->outage < 0)
            shadow_price[row->place] += dual;
        else if (dual > 1e-9)
            DC_TRY(
                note_outage_flow(r, (dc_outage_flow){period, row->place, row->outage, mw, dual}));
    }
    return DAYCLEAR_OK;
}

dc_status dc_layout_read(const dc_layout_lp *layout, const double *duals, dc_arena *arena,
                         dc_schedule *schedule) {
    const dc_pool *pool = layout->pool;
    reading r = {layout, pool, duals, arena, schedule};
    DC_TRY(dc_schedule_new(pool, arena, schedule));
    for (size_t i = 0; i < pool->units.count; i++)
        read_unit(&r, i);
    for (size_t i = 0; i < pool->storages.count; i++)
        read_storage(&r, i);
    for (size_t i = 0; i < pool->bids.count; i++)
        read_bid(&r, i);
    for (int period = 0; period < pool->period_count; period++) {
        DC_TRY(read_buses(&r, period));
        DC_TRY(read_flows(&r, period));
        schedule->objective += schedule->period_cost[period] - schedule->period_value[period];
    }
    for (size_t i = 0; pool->outages && i < pool->branches.count; i++)
        if (!pool->branches.at[i].link && !layout->rows->grid->takeover[i])
            DC_TRY(DC_PUSH(arena, &schedule->bridges, (int)i));
    return DAYCLEAR_OK;
}
