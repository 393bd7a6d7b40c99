/* Assembles the units' reserve offers from the products, offers and ramps of each period. */
#include "market/reserves.h"

#include "market/lookup.h"
#include "market/standing.h"

#include <string.h>

/* What a period's rows say of one product, whatever the unit. */
typedef struct {
    const dc_record *row; /* NULL if the period lacks the product */
    bool by_offer;        /* it is open only to those who offer it on that day */
} product_rules;

typedef struct {
    const dc_pool *pool;
    dc_arena *arena;
    product_rules *rules;    /* [period][product] */
    dc_reserve_offer *terms; /* [period][product], of one unit; `product` is DC_NONE if closed */
} assembly;

static size_t slot_of(const assembly *a, int period, size_t product) {
    return (size_t)period * a->pool->products.count + product;
}

static bool is_offered(const dc_day_inputs *day, const char *product) {
    const dc_records *offers = &day->records[DC_RESERVE_OFFERS];
    for (size_t i = 0; i < offers->count; i++)
        if (strcmp(offers->at[i].reserve_offer.product, product) == 0)
            return true;
    return false;
}

static void read_rules(const assembly *a, const dc_day_span *span) {
    for (size_t k = 0; k < a->pool->products.count; k++) {
        const char *name = a->pool->products.at[k].name;
        bool by_offer = is_offered(span->day, name);
        for (int t = 0; t < span->count; t++)
            a->rules[slot_of(a, span->first + t, k)] = (product_rules){
                dc_standing_named(span->day, DC_RESERVE_PRODUCTS, t + 1, name).at, by_offer};
    }
}

/* A unit's rows in one period. */
typedef struct {
    const dc_record *unit; /* NULL if it has none */
    const char *region;
    dc_records offers;
} unit_rows;

static bool rows_change(const dc_day_inputs *day, int period) {
    return period == 1 || dc_standing_changes(day, DC_UNITS, period) ||
           dc_standing_changes(day, DC_BUSES, period) ||
           dc_standing_changes(day, DC_RESERVE_OFFERS, period);
}

static unit_rows rows_in(const dc_day_inputs *day, int period, const char *unit, const char *bus) {
    const dc_record *declared = dc_standing_named(day, DC_BUSES, period, bus).at;
    return (unit_rows){dc_standing_named(day, DC_UNITS, period, unit).at,
                       declared ? declared->bus.region : NULL,
                       dc_standing_named(day, DC_RESERVE_OFFERS, period, unit)};
}

static const dc_record *offer_of(dc_records offers, const char *product) {
    for (size_t i = 0; i < offers.count; i++)
        if (strcmp(offers.at[i].reserve_offer.product, product) == 0)
            return &offers.at[i];
    return NULL;
}

/* Without offline_mw, it is what the unit could hold in the period of a start. */
static double offline_limit_mw(const dc_unit_period *p, const dc_record *offer, double max_mw) {
    double stated_mw = offer ? offer->reserve_offer.offline_mw : NAN;
    return fmax(0, fmin(p->max_mw, dc_given_or(stated_mw, fmin(max_mw, p->start_mw))));
}

static dc_reserve_offer terms_of(const assembly *a, const dc_unit *unit, const unit_rows *rows,
                                 int period, size_t index) {
    const product_rules *rules = &a->rules[slot_of(a, period, index)];
    const dc_reserve_product *product = &a->pool->products.at[index];
    const dc_record *offer = offer_of(rows->offers, product->name);
    if (!rules->row || !rows->unit || (rules->by_offer ? !offer : unit->renewable))
        return (dc_reserve_offer){DC_NONE};
    const dc_product_row *row = &rules->row->product;
    if (row->region && dc_compare_text(row->region, rows->region) != 0)
        return (dc_reserve_offer){DC_NONE};
    /* fmin ignores the NAN of a response time that is not given. */
    double ramp_limit_mw =
        dc_ramp_mw_per_h(rows->unit->unit, product->down) * row->response_minutes / 60;
    double max_mw =
        fmin(ramp_limit_mw, offer ? dc_given_or(offer->reserve_offer.max_mw, INFINITY) : INFINITY);
    bool offline = row->offline == 1 && !product->down && !unit->renewable;
    return (dc_reserve_offer){
        (int)index, max_mw, offer ? dc_given_or(offer->reserve_offer.price, 0) : 0,
        offline ? offline_limit_mw(&unit->periods[period], offer, max_mw) : 0};
}

static void read_terms(const assembly *a, const dc_day_span *span, const dc_unit *unit) {
    unit_rows rows = {0};
    for (int t = 0; t < span->count; t++) {
        if (rows_change(span->day, t + 1))
            rows = rows_in(span->day, t + 1, unit->name, a->pool->buses[unit->bus]);
        for (size_t k = 0; k < a->pool->products.count; k++)
            a->terms[slot_of(a, span->first + t, k)] = terms_of(a, unit, &rows, span->first + t, k);
    }
}

/* Where a product is closed to the unit, it offers nothing. */
static dc_reserve_offer offer_in(const assembly *a, int period, int product) {
    dc_reserve_offer offer = a->terms[slot_of(a, period, (size_t)product)];
    offer.product = product;
    return offer;
}

static dc_status list_products(const assembly *a, dc_unit *unit) {
    for (size_t k = 0; k < a->pool->products.count; k++) {
        bool open = false;
        for (int t = 0; t < a->pool->period_count && !open; t++)
            open = a->terms[slot_of(a, t, k)].product != DC_NONE;
        if (open)
            DC_TRY(DC_PUSH(a->arena, &unit->reserves, offer_in(a, 0, (int)k)));
    }
    return DAYCLEAR_OK;
}

/* A period shares the terms of the one before it, if they are the same. */
static dc_status set_period(const assembly *a, int period, dc_unit *unit) {
    bool same = true;
    for (size_t k = 0; k < unit->reserves.count && same; k++) {
        dc_reserve_offer offer = offer_in(a, period, unit->reserves.at[k].product);
        same = dc_reserve_offers_are_equal(&offer, dc_unit_reserve(unit, period - 1, k));
    }
    unit->periods[period].reserves = unit->periods[period - 1].reserves;
    if (same)
        return DAYCLEAR_OK;
    dc_reserve_offer *own = NULL;
    DC_TRY(DC_ALLOC(a->arena, own, unit->reserves.count));
    for (size_t k = 0; k < unit->reserves.count; k++)
        own[k] = offer_in(a, period, unit->reserves.at[k].product);
    unit->periods[period].reserves = own;
    return DAYCLEAR_OK;
}

dc_status dc_pool_add_reserve_offers(dc_arena *arena, dc_pool *pool) {
    assembly a = {pool, arena};
    if (pool->products.count == 0)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(arena, a.rules, slot_of(&a, pool->period_count, 0)));
    DC_TRY(DC_ALLOC(arena, a.terms, slot_of(&a, pool->period_count, 0)));
    for (size_t day = 0; day < pool->days.count; day++)
        read_rules(&a, &pool->days.at[day]);
    for (dc_unit *unit = pool->units.at; unit < pool->units.at + pool->units.count; unit++) {
        for (size_t day = 0; day < pool->days.count; day++)
            read_terms(&a, &pool->days.at[day], unit);
        DC_TRY(list_products(&a, unit));
        for (int period = 1; period < pool->period_count; period++)
            DC_TRY(set_period(&a, period, unit));
    }
    return DAYCLEAR_OK;
}
