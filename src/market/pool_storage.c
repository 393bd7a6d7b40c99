/* Assembles a pool's storage units: their limits, inflows and reserve offers in each period. */
#include "market/lookup.h"
#include "market/pool_parts.h"
#include "market/standing.h"
#include "market/storage.h"

#include <string.h>

static dc_storage_period own_limits(const dc_storage_numbers *row, double period_h) {
    return (dc_storage_period){.charge_mw = row->charge_mw,
                               .discharge_mw = row->discharge_mw,
                               .charge_efficiency = dc_given_or(row->charge_efficiency, 1),
                               .discharge_efficiency = dc_given_or(row->discharge_efficiency, 1),
                               .charge_cost = dc_given_or(row->charge_cost, 0),
                               .discharge_cost = dc_given_or(row->discharge_cost, 0),
                               .min_mwh = dc_given_or(row->min_mwh, 0),
                               .capacity_mwh = row->capacity_mwh,
                               .retention = pow(1 - dc_given_or(row->standing_loss, 0), period_h)};
}

static void apply_availability(const dc_record *given, dc_storage_period *now) {
    now->discharge_mw = fmax(0, given->availability.max_mw);
    if (given->availability.min_mw < 0)
        now->charge_mw = -given->availability.min_mw;
    else if (given->availability.max_mw == 0)
        now->charge_mw = 0;
}

/* In a period without a row, the unit is out of service, and otherwise as `standing` has it. */
static dc_status add_periods(const dc_pool *pool, const dc_day_span *span,
                             const dc_record *standing, dc_error *error, dc_storage *storage) {
    const dc_records *records = span->day->records;
    for (int t = 0; t < span->count; t++) {
        const dc_record *row = dc_standing_named(span->day, DC_STORAGE, t + 1, storage->name).at;
        const dc_record *given = dc_rows_of(&records[DC_AVAILABILITY], t + 1, storage->name).at;
        const dc_record *inflow = dc_rows_of(&records[DC_INFLOWS], t + 1, storage->name).at;
        dc_storage_period *now = &storage->periods[span->first + t];
        *now = own_limits((row ? row : standing)->storage, pool->period_h);
        now->inflow_mw = inflow ? inflow->inflow.inflow_mw : 0;
        if (given && span->first == 0 &&
            (given->availability.min_mw > 0 || given->availability.max_mw < 0 ||
             given->availability.must_run == 1))
            return DC_FAIL(error,
                           "in period %d, availability forces the storage unit %s to run, but may "
                           "only limit it",
                           t + 1, storage->name);
        if (given)
            apply_availability(given, now);
        if (!row || row->storage->in_service == 0)
            now->charge_mw = now->discharge_mw = 0;
    }
    return DAYCLEAR_OK;
}

/* Storage holds only what it offers by name. False if the period has no such offer. */
static bool find_offer(const dc_pool *pool, const dc_storage *storage, const dc_day_inputs *day,
                       int period, dc_reserve_offer *offer) {
    const char *name = pool->products.at[offer->product].name;
    const dc_record *product = dc_standing_named(day, DC_RESERVE_PRODUCTS, period, name).at;
    const dc_record *bus = dc_standing_named(day, DC_BUSES, period, pool->buses[storage->bus]).at;
    dc_records offers = dc_standing_named(day, DC_RESERVE_OFFERS, period, storage->name);
    if (!product || (product->product.region &&
                     dc_compare_text(product->product.region, bus ? bus->bus.region : NULL) != 0))
        return false;
    for (size_t i = 0; i < offers.count; i++) {
        if (strcmp(offers.at[i].reserve_offer.product, name) == 0) {
            offer->max_mw = dc_given_or(offers.at[i].reserve_offer.max_mw, INFINITY);
            offer->price = dc_given_or(offers.at[i].reserve_offer.price, 0);
            return true;
        }
    }
    return false;
}

static dc_status add_reserves(const dc_pool *pool, dc_arena *arena, dc_storage *storage) {
    size_t width = pool->products.count;
    dc_reserve_offer *offers = NULL; /* [period][its offer], with room for every product */
    DC_TRY(DC_ALLOC(arena, offers, (size_t)pool->period_count * width));
    for (int product = 0; product < (int)width; product++) {
        bool offered = false;
        for (const dc_day_span *span = pool->days.at; span < pool->days.at + pool->days.count;
             span++) {
            for (int t = 0; t < span->count; t++) {
                dc_reserve_offer *offer =
                    &offers[(size_t)(span->first + t) * width + storage->reserve_count];
                *offer = (dc_reserve_offer){product};
                offered = find_offer(pool, storage, span->day, t + 1, offer) || offered;
            }
        }
        storage->reserve_count += offered;
    }
    for (int t = 0; t < pool->period_count; t++)
        storage->periods[t].reserves = &offers[(size_t)t * width];
    return DAYCLEAR_OK;
}

/* Once it has a carried level, a cyclic unit must return to that. */
static void set_levels(const dc_storage_numbers *row, const dc_carried_state *state,
                       dc_storage *storage) {
    double stated_mwh = dc_given_or(row->initial_mwh, 0);
    storage->cyclic = row->cyclic == 1 && !state;
    storage->initial_mwh = fmax(0, fmin(row->capacity_mwh, state ? state->stored_mwh : stated_mwh));
    storage->final_mwh = dc_given_or(row->final_mwh, storage->cyclic    ? 0
                                                     : row->cyclic == 1 ? storage->initial_mwh
                                                                        : stated_mwh);
}

dc_status dc_pool_add_storage(const dc_carried_states *carried, dc_arena *arena, dc_pool *pool) {
    const dc_records *rows = &pool->days.at->day->records[DC_STORAGE];
    for (size_t i = 0; i < rows->count; i++) {
        const dc_record *row = &rows->at[i];
        dc_storage storage = {
            row->resource.unit, row->resource.participant,
            dc_name_index(pool->buses, (size_t)pool->bus_count, row->resource.bus),
            .simultaneous = row->storage->simultaneous == 1};
        DC_TRY(DC_ALLOC(arena, storage.periods, pool->period_count));
        for (size_t day = 0; day < pool->days.count; day++)
            DC_TRY(add_periods(pool, &pool->days.at[day], row, arena->error, &storage));
        DC_TRY(add_reserves(pool, arena, &storage));
        set_levels(row->storage, dc_carried_find(carried, storage.name, true), &storage);
        dc_storage_fit_limits(pool, &storage);
        DC_TRY(DC_PUSH(arena, &pool->storages, storage));
    }
    return DAYCLEAR_OK;
}
