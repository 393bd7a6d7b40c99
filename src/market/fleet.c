/* Assembles a pool's units: their offers, limits by period, initial state and reserve offers. */
#include "market/fleet.h"

#include "base/rounding.h"
#include "market/lookup.h"

#include <string.h>

/* A carried output is the solver's, so it may pass a limit by this much. */
static const double CARRIED_TOLERANCE_MW = 1e-6;

/* Minimum times are cut to this many periods, which is longer than any horizon. */
enum { MOST_MINIMUM_PERIODS = 1000000 };

static double ramp_mw_per_h(const dc_unit_numbers *row, bool down) {
    return dc_given_or(down ? row->ramp_down_mw_per_h : row->ramp_up_mw_per_h,
                       dc_given_or(row->ramp_mw_per_h, INFINITY));
}

static dc_status add_points(const dc_unit_numbers *row, dc_records curve, dc_arena *arena,
                            dc_offer *offer) {
    for (size_t i = 0; i < curve.count; i++)
        DC_TRY(DC_PUSH(
            arena, &offer->points,
            (dc_cost_point){curve.at[i].cost_point.output_mw, curve.at[i].cost_point.cost_per_h}));
    /* Without a curve, two points carry the marginal cost. At 0 and max_mw they add no rounding. */
    if (curve.count < 2) {
        double level = curve.count ? curve.at->cost_point.cost_per_h : 0;
        offer->points.count = 0;
        DC_TRY(DC_PUSH(arena, &offer->points, (dc_cost_point){0, level}));
        DC_TRY(DC_PUSH(arena, &offer->points, (dc_cost_point){fmax(1, row->max_mw), level}));
    }
    for (dc_cost_point *point = offer->points.at; point < offer->points.at + offer->points.count;
         point++)
        point->cost_per_h += dc_given_or(row->no_load_cost, 0) + row->marginal_cost * point->mw;
    return DAYCLEAR_OK;
}

static dc_status make_offer(const dc_day_inputs *day, const char *name, const dc_unit_numbers *row,
                            dc_arena *arena, dc_offer *offer) {
    dc_records starts = dc_rows_of(&day->records[DC_STARTUP_COSTS], 0, name);
    offer->quadratic_cost = dc_given_or(row->quadratic_cost, 0);
    for (size_t i = 0; i < starts.count; i++)
        DC_TRY(DC_PUSH(arena, &offer->starts,
                       (dc_start_cost){starts.at[i].startup.off_h, starts.at[i].startup.cost}));
    if (starts.count == 0 && dc_given_or(row->startup_cost, 0) != 0)
        DC_TRY(DC_PUSH(arena, &offer->starts, (dc_start_cost){0, row->startup_cost}));
    return add_points(row, dc_rows_of(&day->records[DC_COST_CURVES], 0, name), arena, offer);
}

/* All of a period's limits that do not depend on the periods beside it. `given` may be NULL. */
static dc_unit_period own_limits(const dc_unit_numbers *row, const dc_record *given, bool renewable,
                                 double period_h) {
    dc_unit_period p = {row->min_mw, row->max_mw, .available = true,
                        .must_run = row->must_run == 1};
    if (given) {
        p.max_mw = given->availability.max_mw;
        p.min_mw = dc_given_or(given->availability.min_mw, p.min_mw);
        p.must_run = dc_given_or(given->availability.must_run, p.must_run) == 1;
        p.available = renewable || (p.max_mw > 0 && !dc_exceeds(p.min_mw, p.max_mw));
        p.max_mw = p.available ? p.max_mw : 0;
        p.min_mw = fmin(p.min_mw, p.max_mw);
    }
    p.ramp_up_mw = ramp_mw_per_h(row, false) * period_h;
    p.ramp_down_mw = ramp_mw_per_h(row, true) * period_h;
    p.start_mw =
        fmax(p.min_mw, fmin(dc_given_or(row->startup_mw, INFINITY), p.min_mw + p.ramp_up_mw));
    p.stop_with_reserve_mw = fmax(p.min_mw, dc_given_or(row->shutdown_mw, INFINITY));
    p.stop_mw = fmin(p.stop_with_reserve_mw, p.min_mw + p.ramp_down_mw);
    return p;
}

/* A unit that a later day lacks is unavailable on it. */
static dc_status add_periods(const dc_day_span *span, double period_h, dc_arena *arena,
                             dc_unit *unit) {
    const dc_records *records = span->day->records;
    const dc_record *row = dc_rows_of(&records[DC_UNITS], 0, unit->name).at;
    dc_unit_period *periods = &unit->periods[span->first];
    if (!row) {
        for (int t = 0; t < span->count; t++)
            periods[t] = (dc_unit_period){.offer = unit->periods->offer};
        return DAYCLEAR_OK;
    }
    dc_offer *offer = NULL;
    DC_TRY(DC_ALLOC(arena, offer, 1));
    DC_TRY(make_offer(span->day, unit->name, row->unit, arena, offer));
    for (int t = 0; t < span->count; t++) {
        const dc_record *given = dc_rows_of(&records[DC_AVAILABILITY], t + 1, unit->name).at;
        periods[t] = own_limits(row->unit, given, unit->renewable, period_h);
        periods[t].offer = offer;
    }
    return DAYCLEAR_OK;
}

/* Without initial_on_h a unit has long been off, unless it has an output. */
static dc_carried_state stated_state(const dc_unit_numbers *row) {
    double on_h = dc_given_or(row->initial_on_h, row->initial_mw > 0 ? INFINITY : -INFINITY);
    return (dc_carried_state){
        .on = on_h > 0, .hours = fabs(on_h), .output_mw = on_h > 0 ? row->initial_mw : 0};
}

/* Call this before relax_limits_between_periods, which may lift the first period's stop limits. */
static void set_initial(const dc_pool *pool, const dc_unit_numbers *row, dc_carried_state state,
                        dc_unit *unit) {
    dc_unit_period *first = unit->periods;
    double least_h = dc_given_or(state.on ? row->min_up_h : row->min_down_h, 0);
    int held = dc_whole_periods(least_h - state.hours, pool->period_h, pool->period_count);
    if (isnan(state.output_mw)) {
        state.output_mw = first->min_mw;
        first->ramp_up_mw = first->ramp_down_mw = INFINITY;
    }
    if (state.on && held == 0)
        held =
            state.output_mw > first->stop_mw + CARRIED_TOLERANCE_MW ||
            state.output_mw + state.reserve_mw > first->stop_with_reserve_mw + CARRIED_TOLERANCE_MW;
    for (int t = 0; state.on && t < held; t++)
        held = unit->periods[t].available ? held : t;
    unit->initial =
        (dc_unit_start){state.on, state.hours, state.output_mw, unit->renewable ? 0 : held};
}

/* Widens a ramp that a change of limits would break, and lifts the stop limits before an outage. */
static void relax_limits_between_periods(const dc_pool *pool, dc_unit *unit) {
    double min_before_mw = unit->initial.output_mw;
    double max_before_mw = unit->initial.output_mw;
    for (int t = 0; t < pool->period_count; t++) {
        dc_unit_period *p = &unit->periods[t];
        p->ramp_up_mw = fmax(p->ramp_up_mw, p->min_mw - min_before_mw);
        p->ramp_down_mw = fmax(p->ramp_down_mw, max_before_mw - p->max_mw);
        if (t + 1 < pool->period_count && !p[1].available)
            p->stop_mw = p->stop_with_reserve_mw = INFINITY;
        min_before_mw = p->min_mw;
        max_before_mw = p->max_mw;
    }
}

/* Must-run is waived during an outage, and during the minimum down time that follows a stop. */
static void waive_must_run(const dc_pool *pool, dc_unit *unit) {
    int waived_until = unit->initial.on ? 0 : unit->initial.held_periods;
    for (int t = 0; t < pool->period_count; t++) {
        dc_unit_period *p = &unit->periods[t];
        bool may_have_run = t == 0 ? unit->initial.on : p[-1].available;
        if (!p->available && may_have_run && t + unit->min_down_periods > waived_until)
            waived_until = t + unit->min_down_periods;
        p->must_run = p->must_run && p->available && t >= waived_until && !unit->renewable;
    }
}

static const dc_record *offer_of(dc_records offers, const char *product) {
    for (size_t i = 0; i < offers.count; i++)
        if (strcmp(offers.at[i].reserve_offer.product, product) == 0)
            return &offers.at[i];
    return NULL;
}

/* `by_offer` says of each product whether it is open only to the units that offer it. */
static dc_status add_reserves(const dc_day_inputs *day, const dc_record *row, const bool *by_offer,
                              dc_arena *arena, dc_unit *unit) {
    const dc_records *products = &day->records[DC_RESERVE_PRODUCTS];
    const dc_record *bus = dc_rows_of(&day->records[DC_BUSES], 0, row->resource.bus).at;
    dc_records offers = dc_rows_of(&day->records[DC_RESERVE_OFFERS], 0, unit->name);
    for (size_t i = 0; i < products->count; i++) {
        const dc_record *product = &products->at[i];
        const dc_record *offer = offer_of(offers, product->product.product);
        const char *region = product->product.region;
        if ((by_offer[i] ? !offer : unit->renewable) ||
            (region && dc_compare_text(region, bus ? bus->bus.region : NULL) != 0))
            continue;
        /* fmin ignores the NAN of a response time that is not given. */
        double ramp_limit_mw =
            ramp_mw_per_h(row->unit, dc_is_down(product)) * product->product.response_minutes / 60;
        double max_mw = fmin(ramp_limit_mw,
                             offer ? dc_given_or(offer->reserve_offer.max_mw, INFINITY) : INFINITY);
        double price = offer ? dc_given_or(offer->reserve_offer.price, 0) : 0;
        DC_TRY(DC_PUSH(arena, &unit->reserves, (dc_reserve_offer){(int)i, max_mw, price}));
    }
    return DAYCLEAR_OK;
}

static int least_periods(double hours, double period_h) {
    return dc_whole_periods(fmax(hours, period_h), period_h, MOST_MINIMUM_PERIODS);
}

static dc_status make_unit(const dc_carried_states *carried, const dc_record *row,
                           const dc_pool *pool, dc_arena *arena, dc_unit *unit) {
    *unit = (dc_unit){.name = row->resource.unit,
                      .participant = row->resource.participant,
                      .bus = dc_name_index(pool->buses, (size_t)pool->bus_count, row->resource.bus),
                      .technology = row->resource.fuel,
                      .numbers = row->unit,
                      .renewable = row->unit->renewable == 1,
                      .min_up_periods = least_periods(row->unit->min_up_h, pool->period_h),
                      .min_down_periods = least_periods(row->unit->min_down_h, pool->period_h)};
    DC_TRY(DC_ALLOC(arena, unit->periods, pool->period_count));
    for (size_t i = 0; i < pool->days.count; i++)
        DC_TRY(add_periods(&pool->days.at[i], pool->period_h, arena, unit));
    const dc_carried_state *state = dc_carried_find(carried, unit->name, false);
    set_initial(pool, row->unit, state ? *state : stated_state(row->unit), unit);
    relax_limits_between_periods(pool, unit);
    waive_must_run(pool, unit);
    return DAYCLEAR_OK;
}

dc_status dc_pool_add_units(const dc_carried_states *carried, dc_arena *arena, dc_pool *pool) {
    const dc_day_inputs *day = pool->days.at->day;
    const dc_records *offers = &day->records[DC_RESERVE_OFFERS];
    bool *by_offer = NULL;
    DC_TRY(DC_ALLOC(arena, by_offer, pool->products.count));
    for (size_t i = 0; i < offers->count; i++)
        by_offer[dc_row_index(&day->records[DC_RESERVE_PRODUCTS],
                              offers->at[i].reserve_offer.product)] = true;
    for (size_t i = 0; i < day->records[DC_UNITS].count; i++) {
        const dc_record *row = &day->records[DC_UNITS].at[i];
        dc_unit unit;
        DC_TRY(make_unit(carried, row, pool, arena, &unit));
        DC_TRY(add_reserves(day, row, by_offer, arena, &unit));
        DC_TRY(DC_PUSH(arena, &pool->units, unit));
    }
    return DAYCLEAR_OK;
}
