/* Checks a pool's day as a whole: its starting state, its balances, its violations and its totals.
 */
#include "verify/settlement.h"

#include "base/text.h"
#include "statements.h"

#include <stdlib.h>
#include <string.h>

static int compare_states(const void *a, const void *b) {
    return strcmp(((const dc_audit_state *)a)->name, ((const dc_audit_state *)b)->name);
}

const dc_audit_state *dc_audit_find_state(const dc_audit_state *states, size_t count,
                                          const char *name, bool store) {
    const dc_audit_state *state =
        count ? bsearch(&(dc_audit_state){name}, states, count, sizeof *state, compare_states)
              : NULL;
    return state && state->store == store ? state : NULL;
}

const dc_audit_state *dc_audit_state_before(const dc_audit_pool *pool, const char *name,
                                            bool store) {
    return pool->day_before ? dc_audit_find_state(pool->day_before->states,
                                                  pool->day_before->state_count, name, store)
                            : NULL;
}

const dc_value *dc_audit_take_dispatch(dc_audit_pool *pool, const dc_value *input, int period) {
    const char *name = dc_as_text(input[DC_ROW_NAME]);
    const dc_value *row = dc_audit_row_in(&pool->dispatch, name, period);
    if (!row) {
        dc_audit_report(pool->audit, "period %d: no dispatch is stored for %s", period, name);
        return NULL;
    }
    if (strcmp(dc_as_text(row[DC_DISPATCH_BUS]), dc_as_text(input[DC_RESOURCE_BUS])) != 0)
        dc_audit_report(pool->audit, "period %d: %s is not at bus %s", period, name,
                        dc_as_text(row[DC_DISPATCH_BUS]));
    if (!dc_audit_same(row[DC_DISPATCH_PARTICIPANT], input[DC_RESOURCE_PARTICIPANT]))
        dc_audit_report(pool->audit, "period %d: the dispatch of %s names another participant",
                        period, name);
    pool->buses[dc_audit_slot(pool, period, dc_audit_bus_of(pool, input[DC_RESOURCE_BUS]))]
        .surplus_mw += dc_as_real(row[DC_DISPATCH_MW]);
    pool->cost += dc_as_real(row[DC_DISPATCH_COST]) + dc_as_real(row[DC_DISPATCH_START_COST]);
    return row;
}

static dc_status check_orders(dc_audit_pool *pool) {
    dc_audit *audit = pool->audit;
    audit->price_slack = pool->hedged ? INFINITY : DC_AUDIT_PRICE;
    audit->orders.count = 0;
    for (size_t i = 0; i < pool->margins.rows; i++) {
        const dc_value *row = dc_row(&pool->margins, i);
        dc_audit_zone *zone = dc_audit_find_zone(audit, row[DC_ZONE_PERIOD], row[DC_ZONE_NAME]);
        if (zone) {
            zone->stored = row;
            zone->margin = dc_audit_margin(row);
        }
    }
    DC_TRY(dc_audit_orders(audit));
    for (size_t i = 0; i < pool->margins.rows; i++) {
        const dc_value *row = dc_row(&pool->margins, i);
        const dc_audit_zone *zone =
            dc_audit_find_zone(audit, row[DC_ZONE_PERIOD], row[DC_ZONE_NAME]);
        if (!zone || zone->price[DC_AT_PRICE] != dc_as_real(row[DC_ZONE_PRICE]) ||
            dc_audit_differs(zone->sold_mw, dc_as_real(row[DC_ZONE_SOLD_MW])) ||
            dc_audit_differs(zone->bought_mw, dc_as_real(row[DC_ZONE_BOUGHT_MW])))
            dc_audit_report(audit, "period %ld: the result of %s is not its price and its orders",
                            (long)dc_as_int(row[DC_ZONE_PERIOD]), dc_as_text(row[DC_ZONE_NAME]));
    }
    dc_audit_zone_totals(audit);
    for (size_t slot = 0; slot < audit->zone_count; slot++)
        pool->buses[slot].surplus_mw += audit->zones[slot].sold_mw - audit->zones[slot].bought_mw;
    return DAYCLEAR_OK;
}

/* Adds a shortage or a surplus to its bus. Returns false if the day has no such place. The sizes of
 * the other kinds are checked with the reserves, flows and budgets. */
static bool take_violation(dc_audit_pool *pool, const dc_value *row, int period) {
    const char *kind = dc_as_text(row[DC_VIOLATION_ROW_KIND]);
    const char *place = dc_as_text(row[DC_VIOLATION_ROW_PLACE]);
    const char *outage = dc_as_text(row[DC_ROW_NAME]);
    if (strcmp(kind, "budget") == 0)
        return !*outage && period == pool->periods && dc_audit_find_budget(pool, place);
    if (strcmp(kind, "overload") == 0 &&
        dc_audit_interface_in(pool, place, period).members.count > 0)
        return !*outage;
    if (strcmp(kind, "overload") == 0)
        return dc_audit_row_of(&pool->lines, place) &&
               (!*outage || (dc_audit_row_of(&pool->lines, outage) &&
                             dc_run_option_of(&pool->audit->run, "--outages")));
    if (strcmp(kind, "reserve") == 0)
        return !*outage && dc_audit_row_of(&pool->products, place);
    int index = dc_audit_bus_of(pool, row[DC_VIOLATION_ROW_PLACE]);
    if (index == DC_NONE || *outage)
        return false;
    dc_audit_bus *bus = &pool->buses[dc_audit_slot(pool, period, index)];
    bool shortage = strcmp(kind, "shortage") == 0;
    double mw = dc_as_real(row[DC_VIOLATION_ROW_MW]);
    double most_mw = shortage ? fmax(0, bus->demand_mw) + bus->charge_mw
                              : bus->spillable_mw - fmin(0, bus->demand_mw);
    if (dc_audit_exceeds(mw, most_mw))
        dc_audit_report(pool->audit, "period %d: %s has a %s of %g MW, but can have only %g",
                        period, place, kind, mw, most_mw);
    bus->surplus_mw += shortage ? mw : -mw;
    return true;
}

static double penalty_for(const dc_audit_pool *pool, const char *kind, const char *place,
                          int period) {
    const dc_settings *settings = dc_audit_settings(pool);
    if (strcmp(kind, "budget") == 0)
        return dc_audit_budget_penalty(pool, dc_audit_find_budget(pool, place));
    if (strcmp(kind, "overload") == 0)
        return dc_audit_interface_in(pool, place, period).penalty;
    return strcmp(kind, "shortage") == 0  ? settings->shortage_penalty
           : strcmp(kind, "surplus") == 0 ? settings->surplus_penalty
                                          : settings->reserve_penalty;
}

static void check_violations(dc_audit_pool *pool) {
    for (size_t i = 0; i < pool->violations.rows; i++) {
        const dc_value *row = dc_row(&pool->violations, i);
        const char *kind = dc_as_text(row[DC_VIOLATION_ROW_KIND]);
        const char *place = dc_as_text(row[DC_VIOLATION_ROW_PLACE]);
        long period = (long)dc_as_int(row[DC_ROW_PERIOD]);
        double mw = dc_as_real(row[DC_VIOLATION_ROW_MW]);
        double penalty = dc_as_real(row[DC_VIOLATION_ROW_PENALTY]);
        bool in_day = period >= 1 && period <= pool->periods;
        if (!in_day || mw < 0 || !take_violation(pool, row, (int)period))
            dc_audit_report(pool->audit, "period %ld: %s can have no %s violation of %g MW", period,
                            place, kind, mw);
        if (in_day && penalty != penalty_for(pool, kind, place, (int)period))
            dc_audit_report(pool->audit,
                            "period %ld: the penalty %g at %s is not the market's %s_penalty",
                            period, penalty, place, kind);
        pool->cost += mw * penalty * pool->audit->period_h;
    }
}

static void check_balances(dc_audit_pool *pool, int period) {
    double total_mw = 0;
    double demand_mw = 0;
    for (int i = 0; i < (int)pool->bus_names.count; i++) {
        const dc_audit_bus *bus = &pool->buses[dc_audit_slot(pool, period, i)];
        total_mw += bus->surplus_mw;
        demand_mw += bus->demand_mw;
        if (pool->branches.count &&
            dc_audit_differs(bus->demand_mw + bus->surplus_mw, bus->demand_mw))
            dc_audit_report(pool->audit, "period %d: %s does not balance, by %g MW", period,
                            pool->bus_names.at[i], bus->surplus_mw);
    }
    if (!pool->branches.count && dc_audit_differs(demand_mw + total_mw, demand_mw))
        dc_audit_report(pool->audit, "period %d: the market does not balance, by %g MW", period,
                        total_mw);
}

static void check_totals(dc_audit_pool *pool) {
    dc_audit *audit = pool->audit;
    const dc_audit_totals *stored = pool->totals;
    double value = 0;
    double cost = pool->cost;
    for (size_t slot = 0; slot < audit->zone_count; slot++) {
        value += audit->zones[slot].value * audit->period_h;
        cost += audit->zones[slot].cost * audit->period_h;
    }
    double noise = DC_AUDIT_POOL_COST + DC_AUDIT_RELATIVE_MONEY * (fabs(value) + fabs(cost));
    double gap = (stored->horizon_cost - stored->bound) / fmax(1, fabs(stored->horizon_cost));
    if (!(fabs(cost - stored->cost) <= noise && fabs(value - cost - stored->welfare) <= noise))
        dc_audit_report(audit,
                        "welfare and cost are stored as %.12g and %.12g, but the schedule gives "
                        "%.12g and %.12g",
                        stored->welfare, stored->cost, value - cost, cost);
    else if (stored->look_ahead_h == 0 && !pool->hedged &&
             !(fabs(cost - value - stored->horizon_cost) <= noise))
        dc_audit_report(audit, "the horizon is the day, but its cost is stored as %.12g, not %.12g",
                        stored->horizon_cost, cost - value);
    else if (!(gap >= -DC_AUDIT_POOL_GAP_ROUNDING &&
               fabs(gap - stored->gap) <= DC_AUDIT_POOL_GAP_ROUNDING))
        dc_audit_report(audit, "the gap %g is not that between the bound and the horizon's cost",
                        stored->gap);
    else if (stored->optimal &&
             !(gap <= dc_audit_allowed_gap(audit, stored->horizon_cost) + DC_AUDIT_POOL_GAP_EXCESS))
        dc_audit_report(audit, "the day is called optimal at a gap of %g", gap);
}

static dc_status check_day(dc_audit_pool *pool) {
    DC_TRY(dc_audit_take_hedges(pool));
    DC_TRY(dc_audit_pool_load(pool));
    DC_TRY(dc_audit_budgets(pool));
    DC_TRY(dc_audit_nest_products(pool));
    DC_TRY(dc_audit_units(pool));
    dc_audit_hedges(pool);
    DC_TRY(dc_audit_storage(pool));
    if (pool->dispatch.rows > (size_t)pool->periods * (pool->units.rows + pool->storage.rows))
        dc_audit_report(pool->audit, "dispatch is stored for a unit or period that the day lacks");
    DC_TRY(dc_audit_requirements(pool));
    DC_TRY(check_orders(pool));
    dc_audit_interfaces(pool);
    DC_TRY(dc_audit_open_networks(pool));
    check_violations(pool);
    DC_TRY(dc_audit_flows(pool));
    DC_TRY(dc_audit_outages(pool));
    for (int period = 1; period <= pool->periods; period++)
        check_balances(pool, period);
    DC_TRY(dc_audit_bus_prices(pool));
    check_totals(pool);
    dc_sort(pool->states.at, pool->states.count, sizeof *pool->states.at, compare_states);
    DC_TRY(dc_audit_horizon(pool));
    return dc_audit_settlement(pool->audit, pool, pool->totals->welfare);
}

static dc_status keep_final_states(const dc_audit_pool *pool, dc_audit_chain *chain) {
    dc_arena_reset(&chain->arena);
    chain->state_count = pool->states.count;
    DC_TRY(DC_ALLOC(&chain->arena, chain->states, chain->state_count));
    for (size_t i = 0; i < chain->state_count; i++) {
        chain->states[i] = pool->states.at[i];
        chain->states[i].name = dc_arena_text(&chain->arena, chain->states[i].name);
        DC_TRY(DC_CHECK(chain->states[i].name));
    }
    chain->carried = dc_arena_text(&chain->arena, pool->carried);
    return DC_CHECK(chain->carried);
}

static int last_period_of(const dc_day_inputs *inputs) {
    int last = 0;
    for (size_t i = 0; i < inputs->records[DC_DEMAND].count; i++)
        last = (int)fmax(last, inputs->records[DC_DEMAND].at[i].period);
    for (size_t i = 0; i < inputs->curves.count; i++)
        last = (int)fmax(last, inputs->curves.at[i].curve.period + 1);
    return last;
}

dc_status dc_audit_pool_day(dc_audit *audit, dc_audit_chain *chain, const dc_audit_totals *totals) {
    const dc_day_inputs *inputs = &audit->stored.inputs;
    dc_result earlier;
    audit->pool = inputs->records[DC_UNITS].count > 0;
    if (!audit->pool)
        return DAYCLEAR_OK;
    audit->areas = (dc_result){0};
    dc_audit_pool pool = {audit, totals, last_period_of(inputs)};
    DC_TRY(dc_store_select(audit->store, audit->arena, dc_sql_verify_day_before,
                           DC_VALUES(audit->day_id), &earlier));
    dc_date date = 0;
    dc_date before = 0;
    /* A siting study clears each day by itself. */
    bool chained = dc_compare_text(dc_run_option_of(&audit->run, "--study"), "siting") != 0 &&
                   dc_date_read(audit->day, &date) && pool.periods <= inputs->calendar_periods;
    if (chained && chain->days > 0 && chain->date + 1 == date &&
        (double)chain->days != dc_audit_option(&pool, "--chain-days"))
        pool.day_before = chain;
    pool.warmed_up = chained && !pool.day_before && dc_audit_option(&pool, "--warm-up") > 0 &&
                     dc_date_read(dc_as_text(dc_row(&earlier, 0)[0]), &before) &&
                     before + 1 == date;
    DC_TRY(check_day(&pool));
    chain->days = !chained ? 0 : pool.day_before ? chain->days + 1 : 1;
    chain->date = date;
    return keep_final_states(&pool, chain);
}
