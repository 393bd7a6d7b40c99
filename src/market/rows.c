/* Checks one row of a pool or a study. An absent number is NAN, so comparisons with it are false
 * and it breaks no rule. */
#include "market/rows.h"

#include "base/rounding.h"
#include "market/lookup.h"

#include <string.h>

dc_status dc_pool_row_refuse(dc_kind kind, const dc_record *row, const char *field, dc_error *error,
                             const char *format, ...) {
    char cause[DC_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    dc_vformat(cause, sizeof cause, format, arguments);
    va_end(arguments);
    const char *what = dc_kinds[kind].fields[0].name;
    if (row->line == 0)
        return DC_FAIL(error, "%s %s: %s", what, row->place, cause);
    if (strcmp(what, field) == 0)
        return DC_FAIL(error, "line %d, column %s: %s", row->line, field, cause);
    return DC_FAIL(error, "line %d, column %s: %s %s: %s", row->line, field, what, row->place,
                   cause);
}

static dc_status check_limits(dc_row_check s, double min_mw, double max_mw) {
    DC_REFUSE_IF(min_mw > max_mw, "min_mw",
                 "the minimum of %.10g MW is above the maximum of %.10g MW", min_mw, max_mw);
    return DAYCLEAR_OK;
}

/* The state in which a day begins or ends need not fit the limits of a single period. */
static bool is_for_whole_day(const dc_record *row) {
    return row->period == 0 && !row->stand_in;
}

static dc_status check_unit(dc_row_check s) {
    const dc_unit_numbers *unit = s.row->unit;
    DC_TRY(check_limits(s, unit->min_mw, unit->max_mw));
    DC_REFUSE_IF(unit->quadratic_cost < 0, "quadratic_cost",
                 "a negative quadratic cost is not convex");
    DC_REFUSE_IF(unit->startup_cost < 0, "startup_cost", "the start-up cost is negative");
    DC_REFUSE_IF(unit->fuel_price < 0, "fuel_price", "the fuel price is negative");
    DC_REFUSE_IF(unit->min_up_h < 0, "min_up_h", "the time is negative");
    DC_REFUSE_IF(unit->min_down_h < 0, "min_down_h", "the time is negative");
    /* A renewable has no state to start from. */
    if (unit->renewable == 1 || !is_for_whole_day(s.row))
        return DAYCLEAR_OK;
    bool on = unit->initial_on_h > 0;
    DC_REFUSE_IF(unit->initial_on_h == 0, "initial_on_h",
                 "0 is neither on nor off; write the hours on, or minus the hours off, or nothing");
    DC_REFUSE_IF(
        !on && fabs(unit->initial_mw) > 0, "initial_mw",
        "it has an initial output but starts off; a positive initial_on_h says that it is on");
    DC_REFUSE_IF(on && (unit->initial_mw < unit->min_mw || unit->initial_mw > unit->max_mw),
                 "initial_mw",
                 "the initial output of %.10g MW is outside its limits of %.10g to %.10g MW",
                 unit->initial_mw, unit->min_mw, unit->max_mw);
    return DAYCLEAR_OK;
}

static dc_status check_efficiency(dc_row_check s, const char *field, double value) {
    DC_REFUSE_IF(value <= 0 || value > 1, field,
                 "an efficiency is above 0 and at most 1 (0.9 for 90%%), not %.10g", value);
    return DAYCLEAR_OK;
}

static dc_status check_level(dc_row_check s, const char *field, double mwh) {
    DC_REFUSE_IF(mwh > s.row->storage->capacity_mwh, field,
                 "%.10g MWh is more than its capacity of %.10g MWh", mwh,
                 s.row->storage->capacity_mwh);
    return DAYCLEAR_OK;
}

static dc_status check_storage(dc_row_check s) {
    const dc_storage_numbers *storage = s.row->storage;
    DC_TRY(check_efficiency(s, "charge_efficiency", storage->charge_efficiency));
    DC_TRY(check_efficiency(s, "discharge_efficiency", storage->discharge_efficiency));
    DC_REFUSE_IF(storage->standing_loss < 0 || storage->standing_loss >= 1, "standing_loss",
                 "a loss is a share from 0 to below 1 (0.02 for 2%%), not %.10g",
                 storage->standing_loss);
    DC_TRY(check_level(s, "min_mwh", storage->min_mwh));
    if (!is_for_whole_day(s.row))
        return DAYCLEAR_OK;
    DC_TRY(check_level(s, "initial_mwh", storage->initial_mwh));
    return check_level(s, "final_mwh", storage->final_mwh);
}

static dc_status check_reverse_limit(dc_row_check s, double limit_mw, double reverse_limit_mw) {
    DC_REFUSE_IF(-reverse_limit_mw > limit_mw, "reverse_limit_mw",
                 "%.10g forces a flow of %.10g MW, but the limit is %.10g MW", reverse_limit_mw,
                 -reverse_limit_mw, limit_mw);
    return DAYCLEAR_OK;
}

static dc_status check_branch(dc_row_check s) {
    const dc_branch_row *branch = &s.row->branch;
    DC_REFUSE_IF(strcmp(branch->from_bus, branch->to_bus) == 0, "to_bus", "both ends are at bus %s",
                 branch->to_bus);
    DC_REFUSE_IF(branch->emergency_limit_mw < branch->limit_mw, "emergency_limit_mw",
                 "the emergency limit of %.10g MW is below the limit of %.10g MW",
                 branch->emergency_limit_mw, branch->limit_mw);
    DC_REFUSE_IF(branch->efficiency <= 0, "efficiency",
                 "an efficiency is above 0 (0.9 for 90%%), not %.10g", branch->efficiency);
    return check_reverse_limit(s, branch->limit_mw, branch->reverse_limit_mw);
}

static dc_status check_interface(dc_row_check s) {
    double limit_mw = s.row->interface.limit_mw;
    double reverse_limit_mw = s.row->interface.reverse_limit_mw;
    DC_REFUSE_IF(limit_mw < 0 && isnan(reverse_limit_mw), "limit_mw",
                 "a negative limit forces a flow the other way, and needs a reverse_limit_mw");
    DC_REFUSE_IF(s.row->interface.penalty <= 0, "penalty", "a penalty must be above 0");
    return check_reverse_limit(s, limit_mw, reverse_limit_mw);
}

static dc_status check_span(dc_row_check s, const char *first_day, const char *last_day) {
    DC_REFUSE_IF(strcmp(last_day, first_day) < 0, "last_day", "%s is before the first day, %s",
                 last_day, first_day);
    return DAYCLEAR_OK;
}

static dc_status check_budget(dc_row_check s) {
    DC_REFUSE_IF(s.row->budget.min_mwh > s.row->budget.max_mwh, "min_mwh",
                 "the minimum of %.10g MWh is above the maximum of %.10g MWh",
                 s.row->budget.min_mwh, s.row->budget.max_mwh);
    return check_span(s, s.row->budget.first_day, s.row->budget.last_day);
}

static dc_status check_study_row(dc_row_check s) {
    double probability = s.kind == DC_AVAILABILITY_SCENARIOS
                             ? s.row->availability_scenario.probability
                         : s.kind == DC_DEMAND_SCENARIOS ? s.row->demand_scenario.probability
                         : s.kind == DC_DEMAND_SAMPLES   ? s.row->demand_sample.probability
                                                         : NAN;
    DC_REFUSE_IF(probability < 0 || probability > 1, "probability", "a probability is from 0 to 1");
    DC_REFUSE_IF(s.kind == DC_DEMAND_SCENARIOS && s.row->demand_scenario.hours <= 0, "hours",
                 "the time must be above 0");
    DC_REFUSE_IF(s.kind == DC_AVAILABILITY_COVARIANCE && s.row->covariance.other_period < 1,
                 "other_period", "periods count from 1");
    DC_REFUSE_IF(s.kind == DC_BALANCING_OFFERS &&
                     s.row->balancing_offer.down_price > s.row->balancing_offer.up_price,
                 "down_price", "it gives back more for a MWh down than it asks for one up");
    DC_REFUSE_IF(s.kind == DC_BALANCING_OFFERS && s.row->balancing_offer.holding_price < 0,
                 "holding_price", "the price is negative");
    DC_REFUSE_IF(s.kind >= DC_SITES && s.kind <= DC_SITE_DEMAND && s.row->value < 0,
                 dc_kinds[s.kind].fields[dc_kinds[s.kind].places].name, "the cost is negative");
    DC_REFUSE_IF(s.kind == DC_SITE_DEMAND &&
                     (s.row->site_demand.low_mw > s.row->site_demand.high_mw ||
                      s.row->site_demand.low_mw > s.row->site_demand.mean_mw ||
                      s.row->site_demand.mean_mw > s.row->site_demand.high_mw),
                 "mean_mw", "low_mw, mean_mw and high_mw are out of order");
    return DAYCLEAR_OK;
}

static void snap_unit(dc_unit_numbers *unit) {
    dc_snap_within(&unit->min_mw, NAN, unit->max_mw);
    if (unit->initial_on_h > 0)
        dc_snap_within(&unit->initial_mw, unit->min_mw, unit->max_mw);
    else
        dc_snap_within(&unit->initial_mw, 0, 0);
}

static bool starts_at_zero(const dc_field *field) {
    return field->type == DC_FIELD_VOLUME || dc_field_has(field, DC_NOT_NEGATIVE);
}

/* Moves a number that is beyond a limit by rounding alone onto it. A new limit in the checks above
 * needs a line here too. */
static void snap_to_limits(dc_kind kind, dc_record *row) {
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++) {
        if (dc_field_is_text(field) || field->type == DC_FIELD_SIDE)
            continue;
        double value = dc_record_number(row, field->slot);
        if (value < 0 && !dc_exceeds(0, value) && starts_at_zero(field))
            dc_record_set_number(row, field->slot, 0);
    }
    switch (kind) {
    case DC_UNITS:
        snap_unit(row->unit);
        break;
    case DC_STORAGE:
        dc_snap_within(&row->storage->charge_efficiency, NAN, 1);
        dc_snap_within(&row->storage->discharge_efficiency, NAN, 1);
        dc_snap_within(&row->storage->initial_mwh, NAN, row->storage->capacity_mwh);
        dc_snap_within(&row->storage->min_mwh, NAN, row->storage->capacity_mwh);
        dc_snap_within(&row->storage->standing_loss, 0, NAN);
        dc_snap_within(&row->storage->final_mwh, NAN, row->storage->capacity_mwh);
        break;
    case DC_INTERFACES:
        dc_snap_within(&row->interface.reverse_limit_mw, -row->interface.limit_mw, NAN);
        break;
    case DC_ENERGY_BUDGETS:
        dc_snap_within(&row->budget.min_mwh, NAN, row->budget.max_mwh);
        break;
    case DC_LINES:
    case DC_LINKS:
        dc_snap_within(&row->branch.reverse_limit_mw, -row->branch.limit_mw, NAN);
        dc_snap_within(&row->branch.emergency_limit_mw, row->branch.limit_mw, NAN);
        break;
    case DC_AVAILABILITY:
        dc_snap_within(&row->availability.min_mw, NAN, row->availability.max_mw);
        break;
    case DC_AVAILABILITY_SCENARIOS:
        dc_snap_within(&row->availability_scenario.probability, NAN, 1);
        break;
    case DC_DEMAND_SCENARIOS:
        dc_snap_within(&row->demand_scenario.probability, NAN, 1);
        break;
    case DC_DEMAND_SAMPLES:
        dc_snap_within(&row->demand_sample.probability, NAN, 1);
        break;
    case DC_BALANCING_OFFERS:
        dc_snap_within(&row->balancing_offer.down_price, NAN, row->balancing_offer.up_price);
        break;
    case DC_SITE_DEMAND:
        dc_snap_within(&row->site_demand.low_mw, NAN, row->site_demand.high_mw);
        dc_snap_within(&row->site_demand.mean_mw, row->site_demand.low_mw,
                       row->site_demand.high_mw);
        break;
    default:
        break;
    }
}

static dc_status check_kind(dc_row_check s) {
    if (dc_kind_is_study(s.kind))
        return check_study_row(s);
    if (s.kind == DC_UNITS)
        return check_unit(s);
    if (s.kind == DC_STORAGE)
        return check_storage(s);
    if (s.kind == DC_LINES || s.kind == DC_LINKS)
        return check_branch(s);
    if (s.kind == DC_INTERFACES)
        return check_interface(s);
    if (s.kind == DC_ENERGY_BUDGETS)
        return check_budget(s);
    if (s.kind == DC_EMISSION_CAPS)
        return check_span(s, s.row->cap.first_day, s.row->cap.last_day);
    if (s.kind == DC_AVAILABILITY)
        return check_limits(s, s.row->availability.min_mw, s.row->availability.max_mw);
    DC_REFUSE_IF(s.kind == DC_STARTUP_COSTS && s.row->startup.off_h < 0, "off_h",
                 "the time is negative");
    DC_REFUSE_IF(s.kind == DC_STARTUP_COSTS && s.row->startup.cost < 0, "cost",
                 "the start-up cost is negative");
    DC_REFUSE_IF(s.kind == DC_RESERVE_PRODUCTS && s.row->product.response_minutes <= 0,
                 "response_minutes", "the time must be above 0; leave it empty for no limit");
    DC_REFUSE_IF(s.kind == DC_RESERVE_PRODUCTS && s.row->product.offline == 1 && dc_is_down(s.row),
                 "offline", "a unit that is off can hold only upward reserve");
    return DAYCLEAR_OK;
}

dc_status dc_pool_row_check(dc_kind kind, dc_record *row, dc_error *error) {
    dc_row_check s = {kind, row, error};
    snap_to_limits(kind, row);
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++) {
        double value = dc_field_is_text(field) ? NAN : dc_record_number(row, field->slot);
        DC_REFUSE_IF(dc_field_is_unsigned_volume(field) && value < 0, field->name,
                     "the volume is negative");
        DC_REFUSE_IF(field->type == DC_FIELD_FLAG && !isnan(value) && value != 0 && value != 1,
                     field->name, "%s is 0 or 1, not %.10g", field->name, value);
    }
    /* A kind's own checks come before the general one, as their messages say more. */
    DC_TRY(check_kind(s));
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++)
        DC_REFUSE_IF(dc_field_has(field, DC_NOT_NEGATIVE) && dc_record_number(row, field->slot) < 0,
                     field->name, "the number is negative");
    return DAYCLEAR_OK;
}
