/* Changes to a pool's units and storage units. */
#include "market/horizon.h"
#include "market/lookup.h"
#include "market/rows.h"
#include "market/standing.h"
#include "scenario/standing_rows.h"

#include <string.h>

/* Of charging, and of discharging, for a storage unit that a scenario adds. */
static const double ADDED_STORAGE_EFFICIENCY = 0.93;

static const char no_units[] = "change its orders instead";

bool dc_selects_unit(const dc_editing *e, const dc_record *row) {
    const char *name = row->place;
    return dc_selects(e, DC_CHANGE_NAME, name) &&
           dc_selects_place(e, DC_CHANGE_ZONE, row->resource.bus) &&
           dc_selects(e, DC_CHANGE_PARTICIPANT,
                      row->resource.participant ? row->resource.participant : name) &&
           dc_selects(e, DC_CHANGE_TECHNOLOGY, row->resource.fuel);
}

/* Multiplies one number of each of the unit's rows of that kind, within the change's periods. */
static void scale_rows(const dc_editing *e, dc_kind kind, const char *unit, int slot,
                       double factor) {
    const dc_records *rows = &e->day->records[kind];
    for (dc_record *row = rows->at; row < rows->at + rows->count; row++)
        if (strcmp(row->place, unit) == 0 && dc_selects_rows_period(e, row))
            row->number[slot] *= factor;
}

/* The unit's row of units.csv for the period, or else that for the whole day. */
static dc_record *row_in(const dc_editing *e, const char *unit, int period) {
    dc_record *own = dc_rows_of(&e->day->records[DC_UNITS], period, unit).at;
    return own ? own : dc_rows_of(&e->day->records[DC_UNITS], 0, unit).at;
}

/* Goes through the unit's rows of units.csv within the change's periods. `row` is NULL at first,
 * and the result is at the end. */
static dc_record *next_row(const dc_editing *e, const char *unit, const dc_record *row) {
    const dc_records *rows = &e->day->records[DC_UNITS];
    for (int period = row ? row->period + 1 : 0; period <= rows->at[rows->count - 1].period;
         period++) {
        dc_record *next = dc_rows_of(rows, period, unit).at;
        if (next && dc_selects_rows_period(e, next))
            return next;
    }
    return NULL;
}

/* If the change has periods, gives the unit rows of that kind for those. */
static dc_status split(dc_editing *e, dc_kind kind, const char *unit) {
    return dc_change_has_periods(e->change)
               ? dc_standing_split(e->day, kind, unit, e->change->first_period,
                                   e->change->last_period, e->arena)
               : DAYCLEAR_OK;
}

/* Scales the unit's actuals, scenarios, covariance and distributions in the selected periods. */
static void scale_uncertainty(const dc_editing *e, const char *unit, double factor) {
    for (dc_kind kind = DC_ACTUALS; kind <= DC_AVAILABILITY_DISTRIBUTIONS; kind++) {
        const dc_records *rows = &e->day->records[kind];
        for (dc_record *row = rows->at; row < rows->at + rows->count; row++) {
            if (strcmp(row->place, unit) != 0)
                continue;
            row->value *= dc_selects_period(e, row->period) ? factor : 1;
            if (kind == DC_AVAILABILITY_COVARIANCE &&
                dc_selects_period(e, (int)row->covariance.other_period))
                row->value *= factor;
        }
    }
}

static void scale_fixed_costs(dc_unit_numbers *unit, double factor) {
    unit->no_load_cost *= factor;
    unit->startup_cost *= factor;
    unit->shutdown_cost *= factor;
}

/* Scales the whole unit: its limits, ramps, offers, availability, budgets and fixed costs. */
static void resize(const dc_editing *e, const char *name, double factor) {
    static const struct {
        dc_kind kind;
        int slot;
    } sizes[] = {{DC_COST_CURVES, DC_NUMBER_SLOT(cost_point.output_mw)},
                 {DC_COST_CURVES, DC_NUMBER_SLOT(cost_point.cost_per_h)},
                 {DC_STARTUP_COSTS, DC_NUMBER_SLOT(startup.cost)},
                 {DC_RESERVE_OFFERS, DC_NUMBER_SLOT(reserve_offer.max_mw)},
                 {DC_RESERVE_OFFERS, DC_NUMBER_SLOT(reserve_offer.offline_mw)},
                 {DC_AVAILABILITY, DC_NUMBER_SLOT(availability.max_mw)},
                 {DC_AVAILABILITY, DC_NUMBER_SLOT(availability.min_mw)},
                 {DC_ENERGY_BUDGETS, DC_NUMBER_SLOT(budget.max_mwh)},
                 {DC_ENERGY_BUDGETS, DC_NUMBER_SLOT(budget.min_mwh)},
                 {DC_BALANCING_OFFERS, DC_NUMBER_SLOT(balancing_offer.up_mw)},
                 {DC_BALANCING_OFFERS, DC_NUMBER_SLOT(balancing_offer.down_mw)}};
    for (dc_record *row = next_row(e, name, NULL); row; row = next_row(e, name, row)) {
        for (const dc_field *field = dc_kinds[DC_UNITS].fields; field->name; field++)
            if (field->type == DC_FIELD_VOLUME)
                row->unit->number[field->slot - DC_RECORD_NUMBERS] *= factor;
        row->unit->quadratic_cost /= factor;
        scale_fixed_costs(row->unit, factor);
    }
    for (size_t i = 0; i < DC_COUNT(sizes); i++)
        scale_rows(e, sizes[i].kind, name, sizes[i].slot, factor);
    scale_uncertainty(e, name, factor);
}

static dc_record availability_row(const char *unit, int period, double max_mw) {
    dc_record row = dc_record_new(0, period);
    row.place = unit;
    row.availability.max_mw = max_mw;
    return row;
}

/* What a pump can draw shrinks with what it can give. */
static void derate_row(const dc_unit_numbers *unit, double factor, dc_record *row) {
    bool is_outage = row->availability.max_mw == 0 && !(row->availability.min_mw < 0);
    double min_mw = dc_given_or(row->availability.min_mw, unit->min_mw);
    if (min_mw < 0 && !is_outage)
        row->availability.min_mw = min_mw * factor;
    row->availability.max_mw *= factor;
}

/* Multiplies the unit's available capacity by the factor in each selected period. */
static dc_status derate(dc_editing *e, const char *name, double factor) {
    dc_records *rows = &e->day->records[DC_AVAILABILITY];
    dc_records before = *rows;
    for (int period = 1; period <= dc_pool_day_periods(e->day); period++) {
        before.at = rows->at;
        dc_record *row = dc_rows_of(&before, period, name).at;
        if (!dc_selects_period(e, period))
            continue;
        const dc_unit_numbers *unit = row_in(e, name, period)->unit;
        if (!row) {
            DC_TRY(DC_PUSH(e->arena, rows, availability_row(name, period, unit->max_mw)));
            row = &rows->at[rows->count - 1];
            row->availability.min_mw = unit->min_mw < 0 ? unit->min_mw : NAN;
        }
        derate_row(unit, factor, row);
    }
    dc_sort_rows(e->day, DC_AVAILABILITY);
    scale_uncertainty(e, name, factor);
    return DAYCLEAR_OK;
}

/* Availability follows the max_mw of the row that holds in its period. */
static void scale_availability(const dc_editing *e, const dc_record *row, double factor) {
    int last = row->period ? row->period : DC_MAX_PERIODS;
    for (int period = row->period ? row->period : 1; period <= last; period++) {
        dc_record *given = dc_rows_of(&e->day->records[DC_AVAILABILITY], period, row->place).at;
        if (given && row_in(e, row->place, period) == row)
            given->availability.max_mw *= factor;
    }
}

/* A cost or an emission that is not given is 0, while a limit that is not given stays none. */
static double absent_value(const dc_field *field) {
    return strstr(field->name, "cost") || strstr(field->name, "co2") ? 0 : NAN;
}

static dc_status alter_row(dc_editing *e, const dc_field *field, dc_record *row) {
    dc_unit_numbers *unit = row->unit;
    double max_before_mw = unit->max_mw;
    double initial_mw = unit->initial_mw;
    /* The initial output is moved within the new limits, once those are checked. */
    unit->initial_mw =
        dc_change_is_of(e->change, "initial_mw") || !(unit->initial_on_h > 0) ? initial_mw : NAN;
    DC_TRY(dc_alter_number(e, DC_UNITS, field, absent_value(field), row));
    if (isnan(unit->initial_mw) && !isnan(initial_mw))
        unit->initial_mw = fmax(unit->min_mw, fmin(initial_mw, unit->max_mw));
    if (unit->max_mw != max_before_mw && max_before_mw > 0)
        scale_availability(e, row, unit->max_mw / max_before_mw);
    return DAYCLEAR_OK;
}

static dc_status alter_start_steps(dc_editing *e, const char *name) {
    const dc_records *steps = &e->day->records[DC_STARTUP_COSTS];
    DC_TRY(split(e, DC_STARTUP_COSTS, name));
    for (dc_record *step = steps->at; step < steps->at + steps->count; step++) {
        if (strcmp(step->place, name) != 0 || !dc_selects_rows_period(e, step))
            continue;
        step->startup.cost = dc_changed(e->change, step->startup.cost);
        DC_TRY(dc_pool_row_check(DC_STARTUP_COSTS, step, e->arena->error));
    }
    return DAYCLEAR_OK;
}

static dc_status alter_field(dc_editing *e, const char *name) {
    const dc_field *field = NULL;
    double max_mw = row_in(e, name, 0)->unit->max_mw;
    DC_TRY(dc_find_field(e, DC_UNITS, &field));
    DC_TRY(split(e, DC_UNITS, name));
    for (dc_record *row = next_row(e, name, NULL); row; row = next_row(e, name, row))
        DC_TRY(alter_row(e, field, row));
    if (dc_change_is_of(e->change, "max_mw") && max_mw > 0)
        scale_uncertainty(e, name, dc_changed(e->change, max_mw) / max_mw);
    return dc_change_is_of(e->change, "startup_cost") ? alter_start_steps(e, name) : DAYCLEAR_OK;
}

/* The rows for the whole day come first, one for each unit. */
static bool is_unit(const dc_records *rows, size_t index) {
    return index < rows->count && rows->at[index].period == 0;
}

/* The factor on the size of the selected units. That of a pump is the most that it draws. */
static double factor_on_units(const dc_editing *e) {
    const dc_records *rows = &e->day->records[DC_UNITS];
    double total_mw = 0;
    for (size_t i = 0; is_unit(rows, i); i++) {
        const dc_unit_numbers *unit = rows->at[i].unit;
        if (dc_selects_unit(e, &rows->at[i]))
            total_mw += unit->max_mw > 0 ? unit->max_mw : -unit->min_mw;
    }
    return dc_factor_for(e->change, total_mw);
}

static void drop_unit(const dc_editing *e, const char *name) {
    for (dc_record *row = next_row(e, name, NULL); row; row = next_row(e, name, row))
        row->mark = 1;
    dc_drop_rows_naming(e, DC_NAMES_UNIT, name);
}

dc_status dc_alter_units(dc_editing *e) {
    const dc_change *change = e->change;
    dc_records *units = &e->day->records[DC_UNITS];
    DC_TRY(dc_need_market(e, true, no_units));
    double factor = factor_on_units(e);
    /* A unit that is removed only for some days or periods is derated to 0 instead, so that it
     * returns in the off state. */
    bool derates =
        dc_change_has_periods(change) ||
        (factor == 0 && (change->text[DC_CHANGE_FROM_DAY] || change->text[DC_CHANGE_TO_DAY]));
    for (size_t i = 0; is_unit(units, i); i++) {
        const char *name = units->at[i].place;
        if (!dc_selects_unit(e, &units->at[i]))
            continue;
        e->selected = true;
        if (change->text[DC_CHANGE_FIELD])
            DC_TRY(alter_field(e, name));
        else if (derates)
            DC_TRY(derate(e, name, factor));
        else if (factor == 0)
            drop_unit(e, name);
        else
            resize(e, name, factor);
    }
    dc_drop_marked(units);
    return DAYCLEAR_OK;
}

static dc_status fuel_factor(const dc_editing *e, const dc_record *row, double *factor) {
    if (e->change->action != DC_SCALE && !(row->unit->fuel_price > 0))
        return DC_FAIL(e->arena->error, "unit %s has no fuel_price, so it can only be scaled",
                       row->place);
    *factor = dc_factor_for(e->change, row->unit->fuel_price);
    return DAYCLEAR_OK;
}

/* Each row of a table of costs rests on the fuel price of its own period. */
static dc_status alter_fuel_in_table(dc_editing *e, dc_kind kind, int slot, const char *name) {
    const dc_records *rows = &e->day->records[kind];
    for (dc_record *own = next_row(e, name, NULL); own; own = next_row(e, name, own))
        if (own->period > 0)
            DC_TRY(dc_standing_split(e->day, kind, name, own->period, own->period, e->arena));
    for (dc_record *row = rows->at; row < rows->at + rows->count; row++) {
        double factor = 1;
        if (strcmp(row->place, name) != 0 || !dc_selects_rows_period(e, row))
            continue;
        DC_TRY(fuel_factor(e, row_in(e, name, row->period), &factor));
        row->number[slot] *= factor;
    }
    return DAYCLEAR_OK;
}

static dc_status alter_fuel_of(dc_editing *e, const char *name) {
    DC_TRY(split(e, DC_UNITS, name));
    DC_TRY(alter_fuel_in_table(e, DC_COST_CURVES, DC_NUMBER_SLOT(cost_point.cost_per_h), name));
    DC_TRY(alter_fuel_in_table(e, DC_STARTUP_COSTS, DC_NUMBER_SLOT(startup.cost), name));
    for (dc_record *row = next_row(e, name, NULL); row; row = next_row(e, name, row)) {
        double factor = 1;
        DC_TRY(fuel_factor(e, row, &factor));
        row->unit->fuel_price *= factor;
        row->unit->marginal_cost *= factor;
        row->unit->quadratic_cost *= factor;
        scale_fixed_costs(row->unit, factor);
        e->selected = true;
    }
    return DAYCLEAR_OK;
}

dc_status dc_alter_fuel(dc_editing *e) {
    const dc_records *units = &e->day->records[DC_UNITS];
    DC_TRY(dc_need_market(e, true, no_units));
    for (size_t i = 0; is_unit(units, i); i++)
        if (units->at[i].unit->renewable != 1 && dc_selects_unit(e, &units->at[i]))
            DC_TRY(alter_fuel_of(e, units->at[i].place));
    return DAYCLEAR_OK;
}

/* The share of their size that the renewables of the change's technology have in the period; NAN
 * if there are none. */
static double profile_in(const dc_editing *e, int period) {
    const dc_records *units = &e->day->records[DC_UNITS];
    double size_mw = 0;
    double available_mw = 0;
    for (size_t i = 0; e->change->text[DC_CHANGE_TECHNOLOGY] && is_unit(units, i); i++) {
        const dc_record *row = &units->at[i];
        if (row->unit->renewable != 1 || !dc_selects(e, DC_CHANGE_TECHNOLOGY, row->resource.fuel))
            continue;
        const dc_record *given =
            dc_rows_of(&e->day->records[DC_AVAILABILITY], period, row->place).at;
        size_mw += row->unit->max_mw;
        available_mw +=
            given ? given->availability.max_mw : row_in(e, row->place, period)->unit->max_mw;
    }
    return size_mw > 0 ? available_mw / size_mw : NAN;
}

static void name_row(const dc_editing *e, dc_record *row) {
    row->place = e->change->text[DC_CHANGE_NAME];
    row->resource.bus = dc_find_place(e, DC_CHANGE_ZONE);
    row->resource.participant = e->change->text[DC_CHANGE_PARTICIPANT];
}

dc_status dc_add_unit(dc_editing *e) {
    const dc_change *change = e->change;
    const dc_records *units = &e->day->records[DC_UNITS];
    dc_unit_numbers *unit = NULL;
    DC_TRY(dc_need_market(e, true, "add an order to sell instead"));
    DC_TRY(DC_ALLOC(e->arena, unit, 1));
    dc_record row = dc_unit_record_new(0, unit);
    name_row(e, &row);
    if (!row.resource.bus)
        return DAYCLEAR_OK;
    row.resource.fuel = change->text[DC_CHANGE_TECHNOLOGY];
    for (size_t i = 0; row.resource.fuel && i < units->count; i++)
        if (dc_selects(e, DC_CHANGE_TECHNOLOGY, units->at[i].resource.fuel))
            row.resource.fuel = units->at[i].resource.fuel;
    unit->min_mw = 0;
    unit->max_mw = change->value;
    unit->marginal_cost = dc_given_or(change->price, 0);
    unit->renewable = !isnan(profile_in(e, 1));
    if (!unit->renewable && isnan(change->price))
        return DC_FAIL(
            e->arena->error,
            "a unit needs a price, unless renewables of its technology give it their profile");
    double share[DC_MAX_PERIODS];
    int periods = unit->renewable == 1 ? (int)fmin(DC_MAX_PERIODS, dc_pool_day_periods(e->day)) : 0;
    for (int t = 0; t < periods; t++)
        share[t] = profile_in(e, t + 1);
    for (int t = 0; t < periods; t++)
        DC_TRY(DC_PUSH(e->arena, &e->day->records[DC_AVAILABILITY],
                       availability_row(row.place, t + 1, share[t] * change->value)));
    dc_sort_rows(e->day, DC_AVAILABILITY);
    return dc_add_row(e, DC_UNITS, row);
}

dc_status dc_add_storage(dc_editing *e) {
    dc_storage_numbers *numbers = NULL;
    DC_TRY(dc_need_market(e, true, "add its purchases and sales as orders instead"));
    DC_TRY(DC_ALLOC(e->arena, numbers, 1));
    dc_record row = dc_storage_record_new(0, numbers);
    name_row(e, &row);
    row.storage->charge_mw = row.storage->discharge_mw = e->change->value;
    row.storage->capacity_mwh = e->change->capacity_mwh;
    row.storage->charge_efficiency = row.storage->discharge_efficiency = ADDED_STORAGE_EFFICIENCY;
    row.storage->discharge_cost = e->change->price;
    return row.resource.bus ? dc_add_row(e, DC_STORAGE, row) : DAYCLEAR_OK;
}
