/* Comparisons with an absent number are false, so it breaks no rule. */
#include "import/pool_rules.h"

#include "import/consistency.h"

#include <math.h>
#include <string.h>

/* What the rounding of a written cost may account for. */
#define COST_TOLERANCE 1e-6

typedef struct {
    dc_kind kind;
    const dc_record *row;
    dc_error *error;
} subject;

#define REFUSE_IF(condition, field, ...)                                                           \
    do {                                                                                           \
        if (condition)                                                                             \
            return dc_pool_row_refuse(s.kind, s.row, field, s.error, __VA_ARGS__);                 \
    } while (0)

dc_status dc_pool_row_refuse(dc_kind kind, const dc_record *row, const char *field, dc_error *error,
                             const char *format, ...) {
    char cause[DC_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    dc_vformat(cause, sizeof cause, format, arguments);
    va_end(arguments);
    const char *what = dc_kinds[kind].fields[0].name;
    if (strcmp(what, field) == 0)
        return DC_FAIL(error, "line %d, column %s: %s", row->line, field, cause);
    return DC_FAIL(error, "line %d, column %s: %s %s: %s", row->line, field, what,
                   row->text[DC_PLACE], cause);
}

static dc_status check_limits(subject s, double min_mw, double max_mw) {
    REFUSE_IF(min_mw > max_mw, "min_mw", "the minimum of %.10g MW is above the maximum of %.10g MW",
              min_mw, max_mw);
    return DAYCLEAR_OK;
}

static dc_status check_unit(subject s) {
    const dc_unit_numbers *unit = s.row->unit;
    DC_TRY(check_limits(s, unit->min_mw, unit->max_mw));
    REFUSE_IF(unit->quadratic_cost < 0, "quadratic_cost",
              "a negative quadratic cost is not convex");
    REFUSE_IF(unit->startup_cost < 0, "startup_cost", "the start-up cost is negative");
    REFUSE_IF(unit->min_up_h < 0, "min_up_h", "the time is negative");
    REFUSE_IF(unit->min_down_h < 0, "min_down_h", "the time is negative");
    /* A renewable has no state to start from. */
    if (unit->renewable == 1)
        return DAYCLEAR_OK;
    bool on = unit->initial_on_h > 0;
    REFUSE_IF(unit->initial_on_h == 0, "initial_on_h",
              "0 is neither on nor off; write the hours on, or minus the hours off, or nothing");
    REFUSE_IF(
        !on && unit->initial_mw > 0, "initial_mw",
        "it has an initial output but starts off; a positive initial_on_h says that it is on");
    REFUSE_IF(on && (unit->initial_mw < unit->min_mw || unit->initial_mw > unit->max_mw),
              "initial_mw",
              "the initial output of %.10g MW is outside its limits of %.10g to %.10g MW",
              unit->initial_mw, unit->min_mw, unit->max_mw);
    return DAYCLEAR_OK;
}

static dc_status check_storage(subject s) {
    for (const dc_field *field = dc_kinds[DC_STORAGE].fields; field->name; field++) {
        if (dc_field_is_text(field))
            continue;
        double value = s.row->number[field->slot];
        double capacity_mwh = s.row->number[DC_CAPACITY_MWH];
        REFUSE_IF((field->slot == DC_CHARGE_EFFICIENCY || field->slot == DC_DISCHARGE_EFFICIENCY) &&
                      (value <= 0 || value > 1),
                  field->name, "an efficiency is above 0 and at most 1 (0.9 for 90%%), not %.10g",
                  value);
        REFUSE_IF(
            (field->slot == DC_INITIAL_MWH || field->slot == DC_FINAL_MWH) && value > capacity_mwh,
            field->name, "%.10g MWh is more than its capacity of %.10g MWh", value, capacity_mwh);
    }
    return DAYCLEAR_OK;
}

static dc_status check_branch(subject s) {
    const double *number = s.row->number;
    REFUSE_IF(strcmp(s.row->text[DC_FROM_BUS], s.row->text[DC_TO_BUS]) == 0, "to_bus",
              "both ends are at bus %s", s.row->text[DC_TO_BUS]);
    REFUSE_IF(number[DC_REACTANCE] == 0, "reactance",
              "the reactance is zero; give a small one, or make its two buses one");
    REFUSE_IF(number[DC_EMERGENCY_LIMIT_MW] < number[DC_LIMIT_MW], "emergency_limit_mw",
              "the emergency limit of %.10g MW is below the limit of %.10g MW",
              number[DC_EMERGENCY_LIMIT_MW], number[DC_LIMIT_MW]);
    return DAYCLEAR_OK;
}

static dc_status check_row(subject s) {
    for (const dc_field *field = dc_kinds[s.kind].fields; field->name; field++)
        REFUSE_IF(field->type == DC_FIELD_VOLUME && dc_record_number(s.row, field->slot) < 0,
                  field->name, "the volume is negative");
    if (s.kind == DC_UNITS)
        return check_unit(s);
    if (s.kind == DC_STORAGE)
        return check_storage(s);
    if (s.kind == DC_LINES || s.kind == DC_LINKS)
        return check_branch(s);
    const double *number = s.row->number;
    if (s.kind == DC_AVAILABILITY)
        return check_limits(s, number[DC_AVAILABLE_MIN_MW], number[DC_AVAILABLE_MAX_MW]);
    REFUSE_IF(s.kind == DC_STARTUP_COSTS && number[DC_OFF_H] < 0, "off_h", "the time is negative");
    REFUSE_IF(s.kind == DC_STARTUP_COSTS && number[DC_STARTUP_COST] < 0, "cost",
              "the start-up cost is negative");
    REFUSE_IF(s.kind == DC_RESERVE_PRODUCTS && number[DC_RESPONSE_MINUTES] <= 0, "response_minutes",
              "the time must be above 0; leave it empty for no limit");
    return DAYCLEAR_OK;
}

/* `earlier` points of the same unit stand before the row, in rising order. */
static dc_status check_point(subject s, size_t earlier) {
    if (earlier == 0)
        return DAYCLEAR_OK;
    const double *point = s.row->number;
    const double *before = s.row[-1].number;
    if (s.kind == DC_STARTUP_COSTS) {
        REFUSE_IF(point[DC_STARTUP_COST] < before[DC_STARTUP_COST], "cost",
                  "the start-up cost falls from %.10g after %.10g h off to %.10g after %.10g h",
                  before[DC_STARTUP_COST], before[DC_OFF_H], point[DC_STARTUP_COST],
                  point[DC_OFF_H]);
        return DAYCLEAR_OK;
    }
    double rise = point[DC_COST_PER_H] - before[DC_COST_PER_H];
    double width_mw = point[DC_OUTPUT_MW] - before[DC_OUTPUT_MW];
    REFUSE_IF(
        rise < 0, "cost_per_h", "the cost curve falls from %.10g at %.10g MW to %.10g at %.10g MW",
        before[DC_COST_PER_H], before[DC_OUTPUT_MW], point[DC_COST_PER_H], point[DC_OUTPUT_MW]);
    if (earlier == 1)
        return DAYCLEAR_OK;
    const double *first = s.row[-2].number;
    double first_rise = before[DC_COST_PER_H] - first[DC_COST_PER_H];
    double first_width_mw = before[DC_OUTPUT_MW] - first[DC_OUTPUT_MW];
    double above_chord =
        first_rise - (first_rise + rise) * first_width_mw / (first_width_mw + width_mw);
    REFUSE_IF(above_chord > COST_TOLERANCE * fmax(1, fabs(before[DC_COST_PER_H])), "cost_per_h",
              "the cost curve is not convex: its slope falls from %.10g to %.10g at %.10g MW",
              first_rise / first_width_mw, rise / width_mw, before[DC_OUTPUT_MW]);
    return DAYCLEAR_OK;
}

static dc_status settle_points(dc_part *part, dc_error *error) {
    _Static_assert((int)DC_OFF_H == (int)DC_OUTPUT_MW, "both kinds sort by their first number");
    size_t kept = 0;
    size_t earlier = 0;
    dc_part_sort(part);
    for (size_t i = 0; i < part->count; i++) {
        const dc_record *row = &part->records[i];
        const dc_record *before = &part->records[kept ? kept - 1 : 0];
        if (dc_record_compare_place(before, row, 1) != 0)
            earlier = 0;
        if (earlier && before->number[DC_OUTPUT_MW] == row->number[DC_OUTPUT_MW]) {
            DC_TRY(dc_repeat_check(part->kind, before, row, error));
            continue;
        }
        part->records[kept] = *row;
        DC_TRY(check_point((subject){part->kind, &part->records[kept++], error}, earlier++));
    }
    part->count = kept;
    return DAYCLEAR_OK;
}

dc_status dc_pool_part_settle(dc_part *part, dc_error *error) {
    for (size_t i = 0; i < part->count; i++)
        DC_TRY(check_row((subject){part->kind, &part->records[i], error}));
    bool points = part->kind == DC_COST_CURVES || part->kind == DC_STARTUP_COSTS;
    return points ? settle_points(part, error) : DAYCLEAR_OK;
}
