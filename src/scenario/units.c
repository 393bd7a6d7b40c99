/* Changes to a pool's units and storage units. */
#include "market/horizon.h"
#include "market/lookup.h"
#include "market/rows.h"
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

/* Multiplies one number of each row of the kind that is the unit's. */
static void scale_rows(const dc_editing *e, dc_kind kind, const char *unit, int slot,
                       double factor) {
    const dc_records *rows = &e->day->records[kind];
    for (size_t i = 0; i < rows->count; i++)
        if (strcmp(rows->at[i].place, unit) == 0)
            rows->at[i].number[slot] *= factor;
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

static void scale_fixed_costs(const dc_editing *e, const dc_record *row, double factor) {
    row->unit->no_load_cost *= factor;
    row->unit->startup_cost *= factor;
    scale_rows(e, DC_COST_CURVES, row->place, DC_NUMBER_SLOT(cost_point.cost_per_h), factor);
    scale_rows(e, DC_STARTUP_COSTS, row->place, DC_NUMBER_SLOT(startup.cost), factor);
}

/* Scales the whole unit: its limits, ramps, offers, availability and fixed costs. */
static void resize(const dc_editing *e, const dc_record *row, double factor) {
    const char *name = row->place;
    for (const dc_field *field = dc_kinds[DC_UNITS].fields; field->name; field++)
        if (field->type == DC_FIELD_VOLUME)
            row->unit->number[field->slot - DC_RECORD_NUMBERS] *= factor;
    row->unit->quadratic_cost /= factor;
    scale_fixed_costs(e, row, factor);
    scale_rows(e, DC_COST_CURVES, name, DC_NUMBER_SLOT(cost_point.output_mw), factor);
    scale_rows(e, DC_RESERVE_OFFERS, name, DC_NUMBER_SLOT(reserve_offer.max_mw), factor);
    scale_rows(e, DC_AVAILABILITY, name, DC_NUMBER_SLOT(availability.max_mw), factor);
    scale_rows(e, DC_AVAILABILITY, name, DC_NUMBER_SLOT(availability.min_mw), factor);
    scale_rows(e, DC_BALANCING_OFFERS, name, DC_NUMBER_SLOT(balancing_offer.up_mw), factor);
    scale_rows(e, DC_BALANCING_OFFERS, name, DC_NUMBER_SLOT(balancing_offer.down_mw), factor);
    scale_uncertainty(e, name, factor);
}

static dc_record availability_row(const char *unit, int period, double max_mw) {
    dc_record row = dc_record_new(0, period);
    row.place = unit;
    row.availability.max_mw = max_mw;
    return row;
}

/* Multiplies the unit's available capacity by the factor in each selected period. */
static dc_status derate(dc_editing *e, const dc_record *unit, double factor) {
    dc_records *rows = &e->day->records[DC_AVAILABILITY];
    dc_records before = *rows;
    for (int period = 1; period <= dc_pool_day_periods(e->day); period++) {
        before.at = rows->at;
        dc_record *row = dc_rows_of(&before, period, unit->place).at;
        if (!dc_selects_period(e, period))
            continue;
        if (row)
            row->availability.max_mw *= factor;
        else
            DC_TRY(DC_PUSH(e->arena, rows,
                           availability_row(unit->place, period, unit->unit->max_mw * factor)));
    }
    dc_sort_rows(e->day, DC_AVAILABILITY);
    scale_uncertainty(e, unit->place, factor);
    return DAYCLEAR_OK;
}

/* A cost that is not given is 0, while a limit that is not given stays none. */
static dc_status alter_field(const dc_editing *e, dc_kind kind, dc_record *row) {
    const dc_field *field = NULL;
    DC_TRY(dc_find_field(e, kind, &field));
    double before = dc_record_number(row, field->slot);
    before = strstr(field->name, "cost")         ? dc_given_or(before, 0)
             : strstr(field->name, "efficiency") ? dc_given_or(before, 1)
                                                 : before;
    double after = dc_changed(e->change, before);
    if (field->type == DC_FIELD_FLAG && after != 0 && after != 1)
        return DC_FAIL(e->arena->error, "%s can only be set to 0 or 1", field->name);
    dc_record_set_number(row, field->slot, after);
    if (kind == DC_UNITS && dc_change_is_of(e->change, "max_mw") && before > 0) {
        scale_rows(e, DC_AVAILABILITY, row->place, DC_NUMBER_SLOT(availability.max_mw),
                   after / before);
        scale_uncertainty(e, row->place, after / before);
    }
    dc_records starts = dc_rows_of(&e->day->records[DC_STARTUP_COSTS], 0, row->place);
    for (size_t i = 0; dc_change_is_of(e->change, "startup_cost") && i < starts.count; i++) {
        starts.at[i].startup.cost = dc_changed(e->change, starts.at[i].startup.cost);
        DC_TRY(dc_pool_row_check(DC_STARTUP_COSTS, &starts.at[i], e->arena->error));
    }
    if (kind == DC_UNITS && row->unit->initial_on_h > 0 && !isnan(row->unit->initial_mw))
        row->unit->initial_mw =
            fmax(row->unit->min_mw, fmin(row->unit->initial_mw, row->unit->max_mw));
    return dc_pool_row_check(kind, row, e->arena->error);
}

/* The factor on the size of the selected rows. */
static double factor_on(const dc_editing *e, dc_kind kind) {
    const dc_records *rows = &e->day->records[kind];
    double total_mw = 0;
    for (size_t i = 0; i < rows->count; i++)
        if (dc_selects_unit(e, &rows->at[i]))
            total_mw +=
                kind == DC_UNITS ? rows->at[i].unit->max_mw : rows->at[i].storage->discharge_mw;
    return dc_factor_for(e->change, total_mw);
}

dc_status dc_alter_units(dc_editing *e) {
    const dc_change *change = e->change;
    dc_records *units = &e->day->records[DC_UNITS];
    bool by_period = dc_change_has_periods(change);
    DC_TRY(dc_need_market(e, true, no_units));
    if (by_period && change->text[DC_CHANGE_FIELD])
        return DC_FAIL(e->arena->error, "a unit's %s holds for a whole day",
                       change->text[DC_CHANGE_FIELD]);
    double factor = factor_on(e, DC_UNITS);
    for (size_t i = 0; i < units->count; i++) {
        dc_record *row = &units->at[i];
        if (!dc_selects_unit(e, row))
            continue;
        e->selected = true;
        /* A unit that is removed only for some days or periods is derated to 0 instead, so that it
         * returns in the off state. */
        if (change->text[DC_CHANGE_FIELD]) {
            DC_TRY(alter_field(e, DC_UNITS, row));
        } else if (by_period || (factor == 0 && (change->text[DC_CHANGE_FROM_DAY] ||
                                                 change->text[DC_CHANGE_TO_DAY]))) {
            DC_TRY(derate(e, row, factor));
        } else if (factor == 0) {
            row->mark = 1;
            dc_drop_rows_naming(e, DC_NAMES_UNIT, row->place);
        } else {
            resize(e, row, factor);
        }
    }
    dc_drop_marked(units);
    return DAYCLEAR_OK;
}

dc_status dc_alter_fuel(dc_editing *e) {
    const dc_records *units = &e->day->records[DC_UNITS];
    DC_TRY(dc_need_market(e, true, no_units));
    for (size_t i = 0; i < units->count; i++) {
        dc_unit_numbers *unit = units->at[i].unit;
        if (unit->renewable == 1 || !dc_selects_unit(e, &units->at[i]))
            continue;
        if (e->change->action != DC_SCALE && !(unit->fuel_price > 0))
            return DC_FAIL(e->arena->error, "unit %s has no fuel_price, so it can only be scaled",
                           units->at[i].place);
        double factor = dc_factor_for(e->change, unit->fuel_price);
        unit->fuel_price *= factor;
        unit->marginal_cost *= factor;
        unit->quadratic_cost *= factor;
        scale_fixed_costs(e, &units->at[i], factor);
        e->selected = true;
    }
    return DAYCLEAR_OK;
}

/* The share of their size that the renewables of the change's technology have in the period; NAN
 * if there are none. */
static double profile_in(const dc_editing *e, int period) {
    const dc_records *units = &e->day->records[DC_UNITS];
    double size_mw = 0;
    double available_mw = 0;
    for (size_t i = 0; e->change->text[DC_CHANGE_TECHNOLOGY] && i < units->count; i++) {
        const dc_record *row = &units->at[i];
        if (row->unit->renewable != 1 || !dc_selects(e, DC_CHANGE_TECHNOLOGY, row->resource.fuel))
            continue;
        const dc_record *given =
            dc_rows_of(&e->day->records[DC_AVAILABILITY], period, row->place).at;
        size_mw += row->unit->max_mw;
        available_mw += given ? given->availability.max_mw : row->unit->max_mw;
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
