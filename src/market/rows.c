/* Checks one row of a pool or a study. An absent number is NAN, so comparisons with it are false
 * and it breaks no rule. */
#include "market/rows.h"

#include "base/rounding.h"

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
    if (unit->renewable == 1)
        return DAYCLEAR_OK;
    bool on = unit->initial_on_h > 0;
    DC_REFUSE_IF(unit->initial_on_h == 0, "initial_on_h",
                 "0 is neither on nor off; write the hours on, or minus the hours off, or nothing");
    DC_REFUSE_IF(
        !on && unit->initial_mw > 0, "initial_mw",
        "it has an initial output but starts off; a positive initial_on_h says that it is on");
    DC_REFUSE_IF(on && (unit->initial_mw < unit->min_mw || unit->initial_mw > unit->max_mw),
                 "initial_mw",
                 "the initial output of %.10g MW is outside its limits of %.10g to %.10g MW",
                 unit->initial_mw, unit->min_mw, unit->max_mw);
    return DAYCLEAR_OK;
}

static dc_status check_storage(dc_row_check s) {
    for (const dc_field *field = dc_kinds[DC_STORAGE].fields; field->name; field++) {
        if (dc_field_is_text(field))
            continue;
        double value = s.row->number[field->slot];
        double capacity_mwh = s.row->storage.capacity_mwh;
        DC_REFUSE_IF((field->slot == DC_NUMBER_SLOT(storage.charge_efficiency) ||
                      field->slot == DC_NUMBER_SLOT(storage.discharge_efficiency)) &&
                         (value <= 0 || value > 1),
                     field->name,
                     "an efficiency is above 0 and at most 1 (0.9 for 90%%), not %.10g", value);
        DC_REFUSE_IF((field->slot == DC_NUMBER_SLOT(storage.initial_mwh) ||
                      field->slot == DC_NUMBER_SLOT(storage.final_mwh)) &&
                         value > capacity_mwh,
                     field->name, "%.10g MWh is more than its capacity of %.10g MWh", value,
                     capacity_mwh);
    }
    return DAYCLEAR_OK;
}

static dc_status check_branch(dc_row_check s) {
    DC_REFUSE_IF(strcmp(s.row->branch.from_bus, s.row->branch.to_bus) == 0, "to_bus",
                 "both ends are at bus %s", s.row->branch.to_bus);
    double contingency = s.row->branch.contingency;
    DC_REFUSE_IF(!isnan(contingency) && contingency != 0 && contingency != 1, "contingency",
                 "contingency is 0 or 1, not %.10g", contingency);
    DC_REFUSE_IF(s.row->branch.emergency_limit_mw < s.row->branch.limit_mw, "emergency_limit_mw",
                 "the emergency limit of %.10g MW is below the limit of %.10g MW",
                 s.row->branch.emergency_limit_mw, s.row->branch.limit_mw);
    return DAYCLEAR_OK;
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
        dc_snap_within(&row->storage.charge_efficiency, NAN, 1);
        dc_snap_within(&row->storage.discharge_efficiency, NAN, 1);
        dc_snap_within(&row->storage.initial_mwh, NAN, row->storage.capacity_mwh);
        dc_snap_within(&row->storage.final_mwh, NAN, row->storage.capacity_mwh);
        break;
    case DC_LINES:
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
    if (s.kind == DC_AVAILABILITY)
        return check_limits(s, s.row->availability.min_mw, s.row->availability.max_mw);
    DC_REFUSE_IF(s.kind == DC_STARTUP_COSTS && s.row->startup.off_h < 0, "off_h",
                 "the time is negative");
    DC_REFUSE_IF(s.kind == DC_STARTUP_COSTS && s.row->startup.cost < 0, "cost",
                 "the start-up cost is negative");
    DC_REFUSE_IF(s.kind == DC_RESERVE_PRODUCTS && s.row->product.response_minutes <= 0,
                 "response_minutes", "the time must be above 0; leave it empty for no limit");
    return DAYCLEAR_OK;
}

dc_status dc_pool_row_check(dc_kind kind, dc_record *row, dc_error *error) {
    dc_row_check s = {kind, row, error};
    snap_to_limits(kind, row);
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++)
        DC_REFUSE_IF(field->type == DC_FIELD_VOLUME && dc_record_number(row, field->slot) < 0,
                     field->name, "the volume is negative");
    /* A kind's own checks come before the general one, as their messages say more. */
    DC_TRY(check_kind(s));
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++)
        DC_REFUSE_IF(dc_field_has(field, DC_NOT_NEGATIVE) && dc_record_number(row, field->slot) < 0,
                     field->name, "the number is negative");
    return DAYCLEAR_OK;
}
