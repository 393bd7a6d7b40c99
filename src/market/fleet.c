/* Assembles a pool's units: their offers, limits by period, and initial state. */
#include "market/fleet.h"

#include "base/rounding.h"
#include "market/lookup.h"
#include "market/reserves.h"
#include "market/standing.h"

/* A carried output is the solver's, so it may pass a limit by this much. */
static const double CARRIED_TOLERANCE_MW = 1e-6;

/* Minimum times are cut to this many periods, which is longer than any horizon. */
enum { MOST_MINIMUM_PERIODS = 1000000 };

/* What a unit's offer in a period is made of. */
typedef struct {
    const dc_unit_numbers *row;
    dc_records curve, starts;
} offer_rows;

/* What assembling one day's units needs. */
typedef struct {
    dc_pool *pool;
    dc_arena *arena;
} fleet;

static dc_status add_points(const dc_unit_numbers *row, dc_records curve, double carbon_price,
                            dc_arena *arena, dc_offer *offer) {
    double marginal_cost = row->marginal_cost + carbon_price * dc_given_or(row->co2_t_per_mwh, 0);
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
        point->cost_per_h += dc_given_or(row->no_load_cost, 0) + marginal_cost * point->mw;
    return DAYCLEAR_OK;
}

static dc_status make_offer(const fleet *f, const dc_settings *settings, offer_rows from,
                            dc_offer *offer) {
    const dc_unit_numbers *row = from.row;
    offer->quadratic_cost = dc_given_or(row->quadratic_cost, 0);
    offer->stop_cost = row->renewable == 1 ? 0 : dc_given_or(row->shutdown_cost, 0);
    for (const dc_record *step = from.starts.at; step < from.starts.at + from.starts.count; step++)
        DC_TRY(DC_PUSH(f->arena, &offer->starts,
                       (dc_start_cost){step->startup.off_h, step->startup.cost}));
    if (from.starts.count == 0 && dc_given_or(row->startup_cost, 0) != 0)
        DC_TRY(DC_PUSH(f->arena, &offer->starts, (dc_start_cost){0, row->startup_cost}));
    DC_TRY(dc_cost_curve_convexify(&from.curve, f->arena, &f->pool->envelopes));
    return add_points(row, from.curve, settings->carbon_price, f->arena, offer);
}

/* A max_mw of 0 is an outage, unless the same row lets the unit draw power. */
static void apply_availability(const dc_record *given, bool renewable, dc_unit_period *p) {
    double max_mw = given->availability.max_mw;
    double min_mw = dc_given_or(given->availability.min_mw, max_mw == 0 ? 0 : p->min_mw);
    p->must_run = dc_given_or(given->availability.must_run, p->must_run) == 1;
    p->available = renewable || ((max_mw != 0 || min_mw < 0) && !dc_exceeds(min_mw, max_mw));
    p->max_mw = p->available ? max_mw : 0;
    p->min_mw = p->available ? fmin(min_mw, max_mw) : 0;
}

/* All of a period's limits that do not depend on the periods beside it. `given` may be NULL. */
static dc_unit_period own_limits(const dc_unit_numbers *row, const dc_record *given, bool renewable,
                                 double period_h) {
    dc_unit_period p = {row->min_mw, row->max_mw, .available = true, .must_run = row->must_run == 1,
                        .co2_t_per_mwh = dc_given_or(row->co2_t_per_mwh, 0)};
    if (given)
        apply_availability(given, renewable, &p);
    p.ramp_up_mw = dc_ramp_mw_per_h(row, false) * period_h;
    p.ramp_down_mw = dc_ramp_mw_per_h(row, true) * period_h;
    /* The output from which a start ramps up, and to which a stop ramps down. */
    double base_mw = row->ramp_limits_start == 0 ? INFINITY : fmax(0, p.min_mw);
    p.start_mw =
        fmax(p.min_mw, fmin(dc_given_or(row->startup_mw, INFINITY), base_mw + p.ramp_up_mw));
    p.stop_with_reserve_mw = fmax(p.min_mw, dc_given_or(row->shutdown_mw, INFINITY));
    p.stop_mw = fmin(p.stop_with_reserve_mw, base_mw + p.ramp_down_mw);
    return p;
}

static bool offer_rows_change(const dc_day_inputs *day, int period) {
    return period == 1 || dc_standing_changes(day, DC_UNITS, period) ||
           dc_standing_changes(day, DC_COST_CURVES, period) ||
           dc_standing_changes(day, DC_STARTUP_COSTS, period);
}

static bool are_same_points(dc_records a, dc_records b, dc_kind kind) {
    bool same = a.count == b.count;
    for (size_t i = 0; same && i < a.count; i++)
        same = !dc_record_difference(kind, &a.at[i], &b.at[i]);
    return same;
}

/* Brings `rows` and `offer` up to the period. Periods with the same rows share one offer. */
static dc_status follow_offer(const fleet *f, const dc_day_inputs *day, int period,
                              const char *name, offer_rows *rows, dc_offer **offer) {
    const dc_record *row = dc_standing_named(day, DC_UNITS, period, name).at;
    offer_rows now = {row ? row->unit : NULL, dc_standing_named(day, DC_COST_CURVES, period, name),
                      dc_standing_named(day, DC_STARTUP_COSTS, period, name)};
    bool same = now.row == rows->row && are_same_points(now.curve, rows->curve, DC_COST_CURVES) &&
                are_same_points(now.starts, rows->starts, DC_STARTUP_COSTS);
    *rows = now;
    if (same || !row)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(f->arena, *offer, 1));
    return make_offer(f, day->settings, now, *offer);
}

/* A unit is unavailable in a period that has no row for it, and has no costs there. */
static dc_status add_periods(const fleet *f, const dc_day_span *span, dc_unit *unit) {
    static const dc_cost_point nothing = {0, 0};
    static const dc_offer no_offer = {.points = {(dc_cost_point *)&nothing, 1}};
    const dc_day_inputs *day = span->day;
    offer_rows rows = {0};
    dc_offer *offer = NULL;
    for (int period = 1; period <= span->count; period++) {
        dc_unit_period *p = &unit->periods[span->first + period - 1];
        if (offer_rows_change(day, period))
            DC_TRY(follow_offer(f, day, period, unit->name, &rows, &offer));
        if (rows.row)
            *p = own_limits(rows.row,
                            dc_rows_of(&day->records[DC_AVAILABILITY], period, unit->name).at,
                            unit->renewable, f->pool->period_h);
        p->offer = rows.row ? offer : &no_offer;
    }
    return DAYCLEAR_OK;
}

/* Without initial_on_h a unit has long been off, unless it has an output. */
static dc_carried_state stated_state(const dc_unit_numbers *row) {
    double on_h = dc_given_or(row->initial_on_h, fabs(row->initial_mw) > 0 ? INFINITY : -INFINITY);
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

static int least_periods(double hours, double period_h) {
    return dc_whole_periods(fmax(hours, period_h), period_h, MOST_MINIMUM_PERIODS);
}

static dc_status make_unit(const fleet *f, const dc_carried_states *carried, const dc_record *row,
                           dc_unit *unit) {
    const dc_pool *pool = f->pool;
    *unit = (dc_unit){.name = row->resource.unit,
                      .participant = row->resource.participant,
                      .bus = dc_name_index(pool->buses, (size_t)pool->bus_count, row->resource.bus),
                      .technology = row->resource.fuel,
                      .numbers = row->unit,
                      .renewable = row->unit->renewable == 1,
                      .min_up_periods = least_periods(row->unit->min_up_h, pool->period_h),
                      .min_down_periods = least_periods(row->unit->min_down_h, pool->period_h)};
    DC_TRY(DC_ALLOC(f->arena, unit->periods, pool->period_count));
    for (size_t i = 0; i < pool->days.count; i++)
        DC_TRY(add_periods(f, &pool->days.at[i], unit));
    const dc_carried_state *state = dc_carried_find(carried, unit->name, false);
    set_initial(pool, row->unit, state ? *state : stated_state(row->unit), unit);
    relax_limits_between_periods(pool, unit);
    waive_must_run(pool, unit);
    return DAYCLEAR_OK;
}

dc_status dc_pool_add_units(const dc_carried_states *carried, dc_arena *arena, dc_pool *pool) {
    const dc_records *rows = &pool->days.at->day->records[DC_UNITS];
    fleet f = {pool, arena};
    for (size_t i = 0; i < rows->count; i++) {
        dc_unit unit;
        DC_TRY(make_unit(&f, carried, &rows->at[i], &unit));
        DC_TRY(DC_PUSH(arena, &pool->units, unit));
    }
    DC_TRY(dc_pool_list_pumps(pool, arena));
    return dc_pool_add_reserve_offers(arena, pool);
}
