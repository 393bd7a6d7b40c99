/* From the solved dispatch to a schedule, with costs worked out from the offers themselves. */
#include "commitment/dispatch/dispatch_lp.h"
#include "commitment/tolerances.h"

#include <math.h>

typedef struct {
    const dc_dispatch_lp *model;
    const dc_pool *pool;
    const double *duals;
    dc_arena *arena;
    dc_schedule *schedule;
} reading;

double dc_dispatch_volume(const dc_dispatch_lp *model, int column) {
    double mw = dc_backend_value(model->lp, column);
    return mw > DC_LEAST_DISPATCH_MW ? mw : 0;
}

static double volume(const reading *r, int column) {
    return dc_dispatch_volume(r->model, column);
}

/* Returns its cost for an hour. */
static double read_reserve(const reading *r, const dc_unit *unit, int period, dc_unit_columns place,
                           double *reserve_mw) {
    double cost = 0;
    for (size_t i = 0; i < unit->reserves.count; i++) {
        const dc_reserve_offer *offer = dc_unit_reserve(unit, period, i);
        dc_stack *stack = r->pool->products.at[offer->product].down ? &place.down : &place.up;
        if (stack->count && dc_is_required(r->pool, offer, period))
            reserve_mw[i] = volume(r, stack->first++);
        if (place.offline.count && dc_is_required_offline(r->pool, offer, period))
            reserve_mw[i] = volume(r, place.offline.first++);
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
        const dc_unit_columns *place = dc_columns_of(r->model, index, t);
        const dc_unit_period *limits = &unit->periods[t];
        bool switches = !unit->renewable && place->on != (t ? s->on[t - 1] : unit->initial.on);
        double cost_per_h =
            read_reserve(r, unit, t, *place, &s->reserve_mw[(size_t)t * unit->reserves.count]);
        s->on[t] = place->on;
        if (place->on) {
            s->output_mw[t] =
                fmax(limits->min_mw, fmin(dc_stack_mw(r->model, place->output), limits->max_mw));
            cost_per_h += dc_offer_cost_per_h(limits->offer, s->output_mw[t]);
            s->start_cost[t] = switches ? dc_offer_start_cost(limits->offer, off_h) : 0;
            s->ramp_price[t] = dc_backend_dual(r->model->lp, place->rise_row) -
                               dc_backend_dual(r->model->lp, place->fall_row) + 0.0;
        }
        s->cost[t] =
            pool->period_h * cost_per_h + (switches && !place->on ? limits->offer->stop_cost : 0);
        off_h = place->on ? 0 : off_h + pool->period_h;
        r->schedule->period_cost[t] += s->cost[t] + s->start_cost[t];
    }
}

static void read_bid(const reading *r, size_t index) {
    const dc_bid *bid = &r->pool->bids.at[index];
    double mw = fmin(volume(r, r->model->bids[index]), bid->quantity_mw);
    double *sums = bid->side == DC_SELL ? r->schedule->period_cost : r->schedule->period_value;
    r->schedule->accepted_mw[index] = mw;
    sums[bid->period] += r->pool->period_h * dc_bid_value(bid, mw);
}

static dc_status note_violation(const reading *r, dc_violation violation) {
    return dc_record_violation(r->pool, violation, r->arena, r->schedule);
}

static dc_status read_buses(const reading *r, int period) {
    const dc_pool *pool = r->pool;
    const dc_dispatch_lp *l = r->model;
    for (int bus = 0; bus < pool->bus_count; bus++) {
        size_t slot = dc_bus_slot(pool, period, bus);
        r->schedule->price[slot] = l->prices[dc_power_variable(pool, period, bus)];
        if (!l->may_be_imbalanced[slot])
            continue;
        DC_TRY(note_violation(r, (dc_violation){DC_SHORTAGE, period, bus, DC_NONE,
                                                volume(r, l->buses[slot] + DC_BUS_SHORTAGE),
                                                pool->penalties.shortage}));
        DC_TRY(note_violation(r, (dc_violation){DC_SURPLUS, period, bus, DC_NONE,
                                                volume(r, l->buses[slot] + DC_BUS_SURPLUS),
                                                pool->penalties.surplus}));
    }
    dc_grid_energy_prices(l->rows->grid, period, r->schedule->price, r->schedule->energy_price);
    for (int product = 0; product < (int)pool->products.count; product++) {
        int variable = dc_reserve_variable(pool, period, product);

        r->schedule->reserve_price[(size_t)period * pool->products.count + (size_t)product] =
            fmax(0, l->prices[variable]);
    }
    return DAYCLEAR_OK;
}

static void read_flows(const reading *r, int period) {
    const dc_pool *pool = r->pool;
    dc_rows *rows = r->model->rows;
    double *flow_mw = &r->schedule->flow_mw[(size_t)period * pool->branches.count];
    dc_rows_find_flows(rows, r->model->supplied, period);
    for (int i = 0; i < (int)pool->branches.count; i++) {
        if (pool->branches.at[i].link)
            dc_dispatch_read_link(r->model, period, i, r->schedule);
        else
            flow_mw[i] = rows->flow_mw[i];
    }
}

static void price_links(const reading *r, int period) {
    for (int i = 0; i < (int)r->pool->branches.count; i++)
        if (r->pool->branches.at[i].link)
            dc_dispatch_price_link(r->model, period, i, r->schedule);
}

/* Those of any period of the kept day. */
static dc_status list_bridges(const reading *r) {
    bool *is_bridge = NULL;
    DC_TRY(DC_ALLOC(r->model->arena, is_bridge, r->pool->branches.count));
    for (int period = 0; period < r->pool->kept_count; period++) {
        const dc_grid *grid = dc_grid_in(r->model->rows->grid, period);
        for (size_t i = 0; i < grid->bridges.count; i++)
            is_bridge[grid->bridges.at[i]] = true;
    }
    for (int i = 0; i < (int)r->pool->branches.count; i++)
        if (is_bridge[i])
            DC_TRY(DC_PUSH(r->arena, &r->schedule->bridges, i));
    return DAYCLEAR_OK;
}

static dc_status report_rows(const reading *r, int period) {
    const dc_dispatch_lp *l = r->model;
    for (size_t i = 0; i < l->rows->by_period[period].count; i++) {
        int index = l->rows->by_period[period].at[i];
        const dc_linking_row *row = &l->rows->list.at[index];
        int slack = l->linking_rows.at[index].slack;
        if (row->family->report)
            DC_TRY(row->family->report(&(dc_row_result){l->rows, row, l->supplied, r->duals[index],
                                                        slack == DC_NONE ? 0 : volume(r, slack),
                                                        r->arena, r->schedule}));
    }
    return DAYCLEAR_OK;
}

dc_status dc_dispatch_read(const dc_dispatch_lp *model, const double *duals, dc_arena *arena,
                           dc_schedule *schedule) {
    const dc_pool *pool = model->pool;
    reading r = {model, pool, duals, arena, schedule};
    DC_TRY(dc_schedule_new(pool, arena, schedule));
    for (size_t i = 0; i < pool->units.count; i++)
        read_unit(&r, i);
    for (size_t i = 0; i < pool->storages.count; i++)
        DC_TRY(dc_dispatch_read_storage(model, i, schedule));
    for (size_t i = 0; i < pool->bids.count; i++)
        read_bid(&r, i);
    for (int period = 0; period < pool->period_count; period++) {
        DC_TRY(read_buses(&r, period));
        read_flows(&r, period);
        DC_TRY(report_rows(&r, period));
        if (model->rows->adds_no_line_limits)
            DC_TRY(dc_rows_report_other_overloads(model->rows, period, arena, schedule));
        price_links(&r, period);
        schedule->objective += schedule->period_cost[period] - schedule->period_value[period];
    }
    return list_bridges(&r);
}
