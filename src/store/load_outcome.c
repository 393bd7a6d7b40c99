/* From the store back to an outcome, as far as pricing needs it. A stored row names its unit, bus
 * or line; a name or period that the day's inputs do not have means that the store is damaged. */
#include "market/carried.h"
#include "market/horizon.h"
#include "market/lookup.h"
#include "pricing/margins.h"
#include "store/results.h"
#include "store/runs.h"

#include <string.h>

typedef struct {
    dc_results results;
    dc_day *day;
    dc_outcome *outcome;
    dc_pool_outcome *pooled;
} loading;

static dc_status damaged(const loading *l) {
    return DC_FAIL(l->results.store->error, "the stored results of %s do not fit its inputs",
                   l->day->date);
}

/* Fails unless the row's period is one of the day's, and its name was found. */
static dc_status check_row(const loading *l, int period, int index) {
    int periods = l->pooled ? l->pooled->pool.kept_count : l->day->period_count;
    return period >= 0 && period < periods && index != DC_NONE ? DAYCLEAR_OK : damaged(l);
}

static dc_margin margin_of(const dc_zone_row *row) {
    return (dc_margin){row->margin_price, row->sell_ratio, row->buy_ratio};
}

/* ---- Pools ---- */

static int compare_name(const void *name, const void *item) {
    return strcmp(name, *(const char *const *)item);
}

/* The index among structs that start with their name and are sorted by it; or DC_NONE. */
static int find(const char *name, const void *items, size_t count, size_t size) {
    size_t at = dc_lower_bound(name, items, count, size, compare_name);
    return at < count && compare_name(name, (const char *)items + at * size) == 0 ? (int)at
                                                                                  : DC_NONE;
}

#define FIND(name, vector) find(name, (vector).at, (vector).count, sizeof *(vector).at)

static int bus_of(const dc_pool *pool, const char *name) {
    return dc_name_index(pool->buses, (size_t)pool->bus_count, name);
}

/* The index among the unit's reserve offers; or DC_NONE. */
static int offer_of(const dc_unit *unit, int product) {
    for (size_t i = 0; i < unit->reserves.count; i++)
        if (unit->reserves.at[i].product == product)
            return (int)i;
    return DC_NONE;
}

static dc_status load_dispatch(const loading *l) {
    const dc_pool *pool = &l->pooled->pool;
    dc_schedule *schedule = &l->pooled->schedule;
    const dc_dispatch_row *rows = NULL;
    size_t count = 0;
    DC_TRY(dc_read_dispatch(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        const dc_dispatch_row *row = &rows[i];
        int t = row->period;
        bool is_storage = !isnan(row->stored_mwh);
        int index = is_storage ? FIND(row->unit, pool->storages) : FIND(row->unit, pool->units);
        DC_TRY(check_row(l, t, index));
        if (is_storage) {
            dc_storage_schedule *own = &schedule->storages[index];
            own->output_mw[t] = row->output_mw;
            own->cost[t] = row->cost;
            own->stored_mwh[t] = row->stored_mwh;
            own->spill_mw[t] = dc_given_or(row->spill_mw, 0);
            own->simultaneous_mw[t] = dc_given_or(row->simultaneous_mw, 0);
        } else {
            dc_unit_schedule *own = &schedule->units[index];
            own->on[t] = row->committed;
            own->output_mw[t] = row->output_mw;
            own->cost[t] = row->cost;
            own->start_cost[t] = row->startup_cost;
        }
    }
    return DAYCLEAR_OK;
}

static dc_status take_storage_reserve(const loading *l, const dc_reserve_row *row, int index) {
    const dc_pool *pool = &l->pooled->pool;
    const dc_storage *storage = &pool->storages.at[index];
    DC_TRY(check_row(l, row->period, index));
    for (size_t i = 0; i < storage->reserve_count; i++) {
        if (storage->periods->reserves[i].product == FIND(row->product, pool->products)) {
            l->pooled->schedule.storages[index]
                .reserve_mw[(size_t)row->period * storage->reserve_count + i] = row->reserve_mw;
            return DAYCLEAR_OK;
        }
    }
    return damaged(l);
}

static dc_status load_reserves(const loading *l) {
    const dc_pool *pool = &l->pooled->pool;
    dc_schedule *schedule = &l->pooled->schedule;
    const dc_reserve_row *rows = NULL;
    size_t count = 0;
    DC_TRY(dc_read_reserve(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        const dc_reserve_row *row = &rows[i];
        int storage = FIND(row->unit, pool->storages);
        if (storage != DC_NONE) {
            DC_TRY(take_storage_reserve(l, row, storage));
            continue;
        }
        int index = FIND(row->unit, pool->units);
        DC_TRY(check_row(l, row->period, index));
        const dc_unit *unit = &pool->units.at[index];
        int offer = offer_of(unit, FIND(row->product, pool->products));
        DC_TRY(check_row(l, row->period, offer));
        size_t slot = (size_t)row->period * unit->reserves.count + (size_t)offer;
        schedule->units[index].reserve_mw[slot] = row->reserve_mw;
    }
    return DAYCLEAR_OK;
}

static dc_status load_bus_prices(const loading *l) {
    const dc_pool *pool = &l->pooled->pool;
    dc_schedule *schedule = &l->pooled->schedule;
    const dc_price *rows = NULL;
    size_t count = 0;
    DC_TRY(dc_read_price(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        const dc_price *row = &rows[i];
        int bus = bus_of(pool, row->location);
        DC_TRY(check_row(l, row->period, bus));
        schedule->price[dc_bus_slot(pool, row->period, bus)] = row->price;
        schedule->energy_price[dc_bus_slot(pool, row->period, bus)] = row->energy_price;
    }
    return DAYCLEAR_OK;
}

static dc_status load_reserve_prices(const loading *l) {
    const dc_pool *pool = &l->pooled->pool;
    dc_schedule *schedule = &l->pooled->schedule;
    const dc_reserve_price_row *rows = NULL;
    size_t count = 0;
    DC_TRY(dc_read_reserve_price(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        const dc_reserve_price_row *row = &rows[i];
        int product = FIND(row->product, pool->products);
        DC_TRY(check_row(l, row->period, product));
        schedule->reserve_price[(size_t)row->period * pool->products.count + (size_t)product] =
            row->price;
    }
    return DAYCLEAR_OK;
}

/* A link's loss, or else its tariff, tells all that it sent. */
static double two_way_mw(const dc_pool *pool, const dc_branch *link, const dc_flow_row *row) {
    if (dc_link_is_plain(link))
        return 0;
    double sent_mw = link->loss != 0 ? row->loss_mw / link->loss
                                     : row->tariff_paid / (link->tariff * pool->period_h);
    return fmax(0, sent_mw - fabs(row->flow_mw)) / 2;
}

static dc_status load_interface_prices(const loading *l) {
    const dc_pool *pool = &l->pooled->pool;
    const dc_limit_price *rows = NULL;
    size_t count = 0;
    if (pool->interfaces.count > 0)
        DC_TRY(dc_read_limit_price(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        int index = FIND(rows[i].line, pool->interfaces);
        if (rows[i].direction == 0)
            continue;
        DC_TRY(check_row(l, rows[i].period, index));
        l->pooled->schedule
            .interface_price[(size_t)rows[i].period * pool->interfaces.count + (size_t)index] =
            (double)rows[i].direction * rows[i].price;
    }
    return DAYCLEAR_OK;
}

static int compare_label(const void *label, const void *budget) {
    return strcmp(label, ((const dc_budget *)budget)->label);
}

static int budget_of(const dc_pool *pool, const char *label) {
    size_t at = dc_lower_bound(label, pool->budgets.at, pool->budgets.count, sizeof(dc_budget),
                               compare_label);
    return at < pool->budgets.count && compare_label(label, &pool->budgets.at[at]) == 0 ? (int)at
                                                                                        : DC_NONE;
}

static dc_status load_budgets(const loading *l) {
    const dc_budget_row *rows = NULL;
    size_t count = 0;
    if (l->pooled->pool.budgets.count > 0)
        DC_TRY(dc_read_budget(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        int index = budget_of(&l->pooled->pool, rows[i].budget);
        DC_TRY(check_row(l, 0, index));
        l->pooled->schedule.budgets[index] =
            (dc_budget_result){rows[i].used, dc_given_or(rows[i].day_min, -INFINITY),
                               rows[i].day_max, rows[i].shadow_price};
    }
    return DAYCLEAR_OK;
}

static dc_status load_branch_flows(const loading *l) {
    const dc_pool *pool = &l->pooled->pool;
    dc_schedule *schedule = &l->pooled->schedule;
    const dc_flow_row *rows = NULL;
    size_t count = 0;
    DC_TRY(dc_read_flow(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        const dc_flow_row *row = &rows[i];
        int branch = FIND(row->line, pool->branches);
        if (!row->from_location && FIND(row->line, pool->interfaces) != DC_NONE)
            continue;
        DC_TRY(check_row(l, row->period, branch));
        size_t slot = (size_t)row->period * pool->branches.count + (size_t)branch;
        schedule->flow_mw[slot] = row->flow_mw;
        schedule->two_way_mw[slot] =
            two_way_mw(pool, &dc_branches_in(pool, row->period)[branch], row);
        schedule->shadow_price[slot] = row->shadow_price;
    }
    return DAYCLEAR_OK;
}

static dc_status load_outage_flows(const loading *l) {
    const dc_pool *pool = &l->pooled->pool;
    dc_schedule *schedule = &l->pooled->schedule;
    const dc_outage_flow_row *rows = NULL;
    size_t count = 0;
    DC_TRY(dc_read_outage_flow(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        const dc_outage_flow_row *row = &rows[i];
        dc_outage_flow flow = {row->period, FIND(row->line, pool->branches),
                               FIND(row->outage, pool->branches), row->flow_mw, row->shadow_price};
        DC_TRY(check_row(l, flow.period, flow.branch));
        DC_TRY(check_row(l, flow.period, flow.outage));
        DC_TRY(DC_PUSH(l->results.arena, &schedule->outage_flows, flow));
    }
    return DAYCLEAR_OK;
}

static int place_of(const dc_pool *pool, dc_violation_kind kind, const char *name) {
    if (kind == DC_OVERLOAD) {
        int interface = FIND(name, pool->interfaces);
        return interface == DC_NONE ? FIND(name, pool->branches)
                                    : dc_interface_place(pool, interface);
    }
    return kind == DC_BUDGET_MISSED      ? budget_of(pool, name)
           : kind == DC_RESERVE_SHORTAGE ? FIND(name, pool->products)
                                         : bus_of(pool, name);
}

static dc_status load_violations(const loading *l) {
    const dc_pool *pool = &l->pooled->pool;
    dc_schedule *schedule = &l->pooled->schedule;
    const dc_violation_row *rows = NULL;
    size_t count = 0;
    DC_TRY(dc_read_violation(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        const dc_violation_row *row = &rows[i];
        dc_violation_kind kind = (dc_violation_kind)dc_choice(dc_violation_names, row->kind);
        int place = place_of(pool, kind, row->location);
        dc_violation violation = {kind,    row->period, place, FIND(row->outage, pool->branches),
                                  row->mw, row->penalty};
        DC_TRY(check_row(l, row->period, place));
        DC_TRY(DC_PUSH(l->results.arena, &schedule->violations, violation));
    }
    return DAYCLEAR_OK;
}

static dc_status load_bus_margins(const loading *l) {
    const dc_zone_row *rows = NULL;
    size_t count = 0;
    DC_TRY(dc_read_zone(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        const dc_zone_row *row = &rows[i];
        int bus = bus_of(&l->pooled->pool, row->zone);
        DC_TRY(check_row(l, row->period, bus));
        dc_apply_margin(l->pooled, row->period, bus, margin_of(row));
    }
    return DAYCLEAR_OK;
}

static dc_status load_pool(loading *l, const char *inherited) {
    dc_look_ahead_extent extent;
    DC_TRY(DC_ALLOC(l->results.arena, l->pooled, 1));
    l->outcome->pooled = l->pooled;
    DC_TRY(
        dc_pool_assemble(l->day->horizon, inherited, l->results.arena, &l->pooled->pool, &extent));
    DC_TRY(dc_schedule_new(&l->pooled->pool, l->results.arena, &l->pooled->schedule));
    DC_TRY(load_dispatch(l));
    DC_TRY(load_reserves(l));
    DC_TRY(load_bus_prices(l));
    DC_TRY(load_reserve_prices(l));
    DC_TRY(load_branch_flows(l));
    DC_TRY(load_outage_flows(l));
    DC_TRY(load_interface_prices(l));
    DC_TRY(load_budgets(l));
    DC_TRY(load_violations(l));
    return load_bus_margins(l);
}

/* ---- Auctions ---- */

static dc_status load_zones(const loading *l) {
    const dc_zone_row *rows = NULL;
    size_t count = 0;
    DC_TRY(dc_read_zone(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        const dc_zone_row *row = &rows[i];
        int zone = dc_day_zone(l->day, row->zone);
        DC_TRY(check_row(l, row->period, zone));
        l->outcome->zones[dc_zone_slot(l->day, row->period, zone)] =
            (dc_zone_result){.priced = true,
                             .repeated = row->repeated,
                             .margin = margin_of(row),
                             .price = row->price,
                             .sold_mw = row->sold_mw,
                             .bought_mw = row->bought_mw,
                             .clipped = !isnan(row->shadow_price),
                             .shadow_price = dc_given_or(row->shadow_price, 0)};
    }
    return DAYCLEAR_OK;
}

static dc_status load_long_zones(const loading *l) {
    const dc_day *day = l->day;
    const dc_long_zone_row *rows = NULL;
    size_t count = 0;
    DC_TRY(DC_ALLOC(l->results.arena, l->outcome->long_zones, day->long_periods.count));
    DC_TRY(dc_read_long_zone(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        const dc_long_zone_row *row = &rows[i];
        dc_long_period key = {row->period, dc_day_zone(day, row->zone),
                              (int)row->extra_periods + 1};
        size_t slot = dc_long_slot(day, key.period, key.zone, key.length - 1);
        if (slot == day->long_periods.count ||
            dc_compare_long_periods(&key, &day->long_periods.at[slot]) != 0)
            return damaged(l);
        l->outcome->long_zones[slot] =
            (dc_zone_result){.priced = true,
                             .margin = {row->margin_price, row->sell_ratio, row->buy_ratio},
                             .price = row->price};
    }
    return count == day->long_periods.count ? DAYCLEAR_OK : damaged(l);
}

static dc_status load_side_limits(const loading *l) {
    const dc_limit_price *rows = NULL;
    size_t count = 0;
    DC_TRY(dc_read_side_limit(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        DC_TRY(check_row(l, rows[i].period, 0));
        DC_TRY(DC_PUSH(l->results.arena, &l->outcome->side_limits, rows[i]));
    }
    return DAYCLEAR_OK;
}

/* The result of the row's line or flow-based limit; NULL if the day has neither in that period. */
static dc_flow_result *flow_of(const loading *l, const dc_flow_row *row) {
    const dc_day *day = l->day;
    if (row->period < 0 || row->period >= day->period_count)
        return NULL;
    for (size_t i = 0; i < day->lines.count; i++)
        if (strcmp(day->lines.at[i].name, row->line) == 0)
            return &l->outcome->flows[dc_line_slot(day, row->period, i)];
    for (size_t i = 0; i < day->limits.count; i++)
        if (day->limits.at[i].period == row->period &&
            strcmp(day->limits.at[i].name, row->line) == 0)
            return &l->outcome->limit_flows[i];
    return NULL;
}

static dc_status load_flows(const loading *l) {
    const dc_flow_row *rows = NULL;
    size_t count = 0;
    DC_TRY(dc_read_flow(&l->results, &rows, &count));
    for (size_t i = 0; i < count; i++) {
        const dc_flow_row *row = &rows[i];
        dc_flow_result *flow = flow_of(l, row);
        if (!flow)
            return damaged(l);
        *flow = (dc_flow_result){true, row->flow_mw, row->shadow_price,
                                 .loss_mw = dc_given_or(row->loss_mw, 0),
                                 .tariff_paid = dc_given_or(row->tariff_paid, 0)};
    }
    return DAYCLEAR_OK;
}

/* Verdicts come in the order of the orders. Moves *next past this one's, and returns it: of a
 * flexible order, the start that was accepted, or else the first. */
static const dc_order *order_of(const dc_day *day, const dc_verdict_row *verdict, size_t *next) {
    const dc_order *first = *next < day->orders.count ? &day->orders.at[(*next)++] : NULL;
    const dc_order *found = first;
    for (; first && first->type == DC_FLEXIBLE && *next < day->orders.count &&
           day->orders.at[*next].group == first->group;
         ++*next)
        if (day->orders.at[*next].steps.at[0].period == verdict->first_period)
            found = &day->orders.at[*next];
    return found && strcmp(found->id, verdict->order_id) == 0 ? found : NULL;
}

static dc_status load_verdicts(const loading *l) {
    const dc_verdict_row *verdicts = NULL;
    const dc_step_row *steps = NULL;
    size_t verdict_count = 0;
    size_t step_count = 0;
    size_t next = 0;
    size_t step = 0;
    DC_TRY(dc_read_verdict(&l->results, &verdicts, &verdict_count));
    DC_TRY(dc_read_step(&l->results, &steps, &step_count));
    for (size_t i = 0; i < verdict_count; i++) {
        const dc_order *order = order_of(l->day, &verdicts[i], &next);
        double *mw = NULL;
        if (!order)
            return damaged(l);
        DC_TRY(DC_ALLOC(l->results.arena, mw, order->steps.count));
        for (size_t at = 0;
             at < order->steps.count && step < step_count && steps[step].verdict == (int64_t)i;
             at++)
            mw[at] = steps[step++].accepted_mw;
        DC_TRY(DC_PUSH(
            l->results.arena, &l->outcome->verdicts,
            (dc_verdict){order, verdicts[i].accepted, .loss = verdicts[i].loss, .step_mw = mw}));
    }
    return DAYCLEAR_OK;
}

static dc_status load_auction(const loading *l, const char *inherited) {
    const dc_day *day = l->day;
    dc_arena *arena = l->results.arena;
    DC_TRY(DC_ALLOC(arena, l->outcome->zones, dc_zone_slot(day, day->period_count, 0)));
    DC_TRY(DC_ALLOC(arena, l->outcome->flows, dc_line_slot(day, day->period_count, 0)));
    DC_TRY(DC_ALLOC(arena, l->outcome->limit_flows, day->limits.count));
    DC_TRY(dc_carried_read_flows(inherited, arena, l->day));
    DC_TRY(load_zones(l));
    DC_TRY(load_long_zones(l));
    DC_TRY(load_side_limits(l));
    DC_TRY(load_flows(l));
    return load_verdicts(l);
}

static bool has_status(const dc_run_day_row *row, dc_day_status status) {
    return strcmp(row->status, dc_day_status_name(status)) == 0;
}

static dc_status load(loading *l) {
    const dc_run_day_row *row = NULL;
    size_t count = 0;
    DC_TRY(dc_read_run_day(&l->results, &row, &count));
    if (count == 0 || has_status(row, DC_DAY_FAILED))
        return DC_FAIL(l->results.store->error, "the run was deleted during the replay");
    *l->outcome = (dc_outcome){has_status(row, DC_DAY_OPTIMAL) ? DC_DAY_OPTIMAL : DC_DAY_FEASIBLE,
                               row->welfare, row->cost};
    return l->day->horizon ? load_pool(l, row->inherited) : load_auction(l, row->inherited);
}

dc_status dc_outcome_load(dc_store *store, dc_arena *arena, const dc_run *run,
                          dc_stored_day *stored, dc_outcome *outcome) {
    loading l = {{store, arena, run->id, stored->id, DC_MARGINAL}, &stored->day, outcome};
    return DC_TRANSACT(store, DC_READ, load(&l));
}
