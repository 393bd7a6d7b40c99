/* Assembles a pool from its days' rows: periods, demand and orders. */
#include "market/horizon.h"

#include "market/fleet.h"
#include "market/lookup.h"
#include "market/pool_parts.h"
#include "market/products.h"

#include <string.h>

int dc_pool_day_periods(const dc_day_inputs *day) {
    const dc_records *demand = &day->records[DC_DEMAND];
    int count = demand->count ? demand->at[demand->count - 1].period : 0;
    for (size_t i = 0; i < day->curves.count; i++) {
        const dc_curve *curve = &day->curves.at[i].curve;
        count = (int)fmax(count, curve->period + curve->extra_periods + 1);
    }
    return count;
}

int dc_whole_periods(double hours, double period_h, int most) {
    return (int)fmin(most, fmax(0, ceil(hours / period_h - DC_TIME_ROUNDING)));
}

/* Leaves in `fault` why the look-ahead cannot take the day in, if it cannot. */
static dc_status check_later_day(const dc_day_inputs *kept, const dc_names *kept_buses,
                                 const dc_day_inputs *later, dc_arena *arena, dc_error *fault) {
    dc_names buses;
    DC_TRY(dc_list_buses(later, arena, &buses));
    if (dc_check_pool_day(later, &buses, fault) == DAYCLEAR_OK && dc_has_network(kept))
        (void)dc_check_load_buses(later, kept_buses, fault);
    return DAYCLEAR_OK;
}

static dc_status add_day_spans(const dc_horizon *horizon, const dc_names *buses, dc_arena *arena,
                               dc_pool *pool, dc_look_ahead_extent *look_ahead) {
    const dc_day_inputs *kept = horizon->days.at;
    int wanted = dc_whole_periods(horizon->options.look_ahead_h, pool->period_h, INT16_MAX);
    pool->period_count = pool->kept_count = dc_pool_day_periods(kept);
    DC_TRY(DC_PUSH(arena, &pool->days, (dc_day_span){kept, 0, pool->kept_count}));
    for (const dc_day_inputs *later = kept + 1; later < kept + horizon->days.count && wanted > 0;
         later++) {
        dc_error fault = {""};
        DC_TRY(check_later_day(kept, buses, later, arena, &fault));
        if (*fault.message) {
            look_ahead->cut_short = dc_arena_format(arena, "the look-ahead leaves out %s, as %s",
                                                    later->date, fault.message);
            return DC_CHECK(look_ahead->cut_short);
        }
        int count = (int)fmin(wanted, dc_pool_day_periods(later));
        DC_TRY(DC_PUSH(arena, &pool->days, (dc_day_span){later, pool->period_count, count}));
        pool->period_count += count;
        wanted -= count;
        look_ahead->later_days++;
    }
    return DAYCLEAR_OK;
}

/* Only on a copper plate can a later day name a bus that the kept day lacks, and there any will do.
 */
static int bus_of(const dc_pool *pool, const char *name) {
    int bus = dc_name_index(pool->buses, (size_t)pool->bus_count, name);
    return bus < 0 ? 0 : bus;
}

static void add_demand_and_requirements(const dc_day_span *span, const dc_records *products,
                                        dc_pool *pool) {
    const dc_records *demand = &span->day->records[DC_DEMAND];
    const dc_records *requirements = &span->day->records[DC_RESERVE_REQUIREMENTS];
    for (size_t i = 0; i < demand->count && demand->at[i].period <= span->count; i++) {
        const dc_record *row = &demand->at[i];
        int period = span->first + row->period - 1;
        pool->demand_mw[dc_bus_slot(pool, period, bus_of(pool, row->demand.bus))] +=
            row->demand.demand_mw;
    }
    for (size_t i = 0; i < requirements->count && requirements->at[i].period <= span->count; i++) {
        const dc_record *row = &requirements->at[i];
        int product = dc_row_index(products, row->requirement.product);
        if (product >= 0)
            pool->products.at[product].requirement_mw[span->first + row->period - 1] =
                row->requirement.requirement_mw;
    }
}

static dc_status add_bids(const dc_day_span *span, dc_arena *arena, dc_pool *pool) {
    for (size_t i = 0; i < span->day->curves.count; i++) {
        const dc_curve *curve = &span->day->curves.at[i].curve;
        int bus = bus_of(pool, span->day->curves.at[i].zone);
        for (size_t k = 0; curve->period < span->count && k < curve->count; k++)
            DC_TRY(DC_PUSH(arena, &pool->bids,
                           (dc_bid){span->first + curve->period, bus, curve->side, curve->price[k],
                                    curve->price_end[k], curve->quantity_mw[k]}));
    }
    return DAYCLEAR_OK;
}

static int compare_bids(const void *one, const void *other) {
    const dc_bid *a = one;
    const dc_bid *b = other;
    return a->period != b->period         ? DC_COMPARE(a->period, b->period)
           : a->bus != b->bus             ? DC_COMPARE(a->bus, b->bus)
           : a->side != b->side           ? DC_COMPARE(a->side, b->side)
           : a->price != b->price         ? DC_COMPARE(a->price, b->price)
           : a->price_end != b->price_end ? DC_COMPARE(a->price_end, b->price_end)
                                          : DC_COMPARE(a->quantity_mw, b->quantity_mw);
}

dc_status dc_pool_assemble(const dc_horizon *horizon, const char *carried, dc_arena *arena,
                           dc_pool *pool, dc_look_ahead_extent *look_ahead) {
    const dc_day_inputs *kept = horizon->days.at;
    const dc_settings *settings = kept->settings;
    dc_names buses;
    dc_carried_states states;
    DC_TRY(dc_list_buses(kept, arena, &buses));
    DC_TRY(dc_check_pool_day(kept, &buses, arena->error));
    if (dc_pool_day_periods(kept) == 0)
        return DC_FAIL(arena->error, "it has no demand and no orders");
    DC_TRY(dc_carried_read(kept->overlong ? NULL : carried, arena, &states));
    *look_ahead = (dc_look_ahead_extent){0};
    *pool = (dc_pool){.period_h = kept->period_minutes / 60.0,
                      .outages = horizon->options.outages,
                      .penalties = {settings->shortage_penalty, settings->surplus_penalty,
                                    settings->reserve_penalty, settings->overload_penalty},
                      .bus_count = (int)buses.count,
                      .buses = buses.at};
    DC_TRY(add_day_spans(horizon, &buses, arena, pool, look_ahead));
    DC_TRY(DC_ALLOC(arena, pool->demand_mw, dc_bus_slot(pool, pool->period_count, 0)));
    DC_TRY(dc_pool_add_network(arena, pool));
    DC_TRY(dc_pool_add_products(arena, pool));
    DC_TRY(dc_pool_add_storage(&states, arena, pool));
    for (size_t i = 0; i < pool->days.count; i++) {
        add_demand_and_requirements(&pool->days.at[i], &kept->records[DC_RESERVE_PRODUCTS], pool);
        DC_TRY(add_bids(&pool->days.at[i], arena, pool));
    }
    dc_sort(pool->bids.at, pool->bids.count, sizeof(dc_bid), compare_bids);
    DC_TRY(dc_pool_add_units(&states, arena, pool));
    return dc_pool_add_budgets(&states, arena, pool);
}
