/* The JSON instances of pglib-uc (Knueven, Ostrowski and Watson): one bus, one spinning reserve,
 * and one day that may be longer than the calendar's. Every row is dated, so that a market can hold
 * many instances. */
#include "import/core/json.h"
#include "import/core/pool_source.h"

#define BUS "bus"
#define PRODUCT "spinning"

typedef struct {
    dc_json *json;
    dc_table *table;
    dc_source_day day;
    const char *bus;
} instance;

#define REFUSE(in, ...) DC_BAD_JSON((in)->json, __VA_ARGS__)

static dc_status get_number(instance *in, const json_t *object, const char *key, double *value) {
    return dc_json_number(in->json, json_object_get(object, key), key, value);
}

static dc_status get_series(instance *in, const json_t *object, const char *key,
                            double values[DC_MAX_PERIODS]) {
    return dc_json_series(in->json, json_object_get(object, key), key, in->day.period_count,
                          "time_periods", values);
}

typedef dc_status cost_stager(dc_table *, dc_source_day, const char *unit, double at, double cost);

static dc_status read_costs(instance *in, const json_t *unit, const char *key, const char *at_key,
                            cost_stager *stage) {
    const json_t *list = json_object_get(unit, key);
    if (json_array_size(list) == 0)
        return REFUSE(in, "%s needs a list of at least one {%s, cost}", key, at_key);
    for (size_t i = 0; i < json_array_size(list); i++) {
        double at = 0;
        double cost = 0;
        DC_TRY(get_number(in, json_array_get(list, i), at_key, &at));
        DC_TRY(get_number(in, json_array_get(list, i), "cost", &cost));
        DC_TRY(stage(in->table, in->day, in->json->owner, at, cost));
    }
    return DAYCLEAR_OK;
}

static dc_status read_initial_state(instance *in, const json_t *json, dc_unit_numbers *unit) {
    double on = 0;
    double hours = 0;
    DC_TRY(get_number(in, json, "unit_on_t0", &on));
    if (on != 0 && on != 1)
        return REFUSE(in, "unit_on_t0 is 0 or 1, not %g", on);
    const char *key = on == 1 ? "time_up_t0" : "time_down_t0";
    DC_TRY(get_number(in, json, key, &hours));
    if (hours < 0)
        return REFUSE(in, "%s is negative", key);
    /* Zero hours would lose the sign that tells on from off. */
    const double least_h = 1e-3;
    unit->initial_on_h = (on == 1 ? 1 : -1) * fmax(hours, least_h);
    return on == 1 ? get_number(in, json, "power_output_t0", &unit->initial_mw) : DAYCLEAR_OK;
}

static dc_status read_thermal(instance *in, const json_t *json, dc_unit_numbers *unit) {
    DC_TRY(get_number(in, json, "power_output_minimum", &unit->min_mw));
    DC_TRY(get_number(in, json, "power_output_maximum", &unit->max_mw));
    DC_TRY(get_number(in, json, "ramp_up_limit", &unit->ramp_up_mw_per_h));
    DC_TRY(get_number(in, json, "ramp_down_limit", &unit->ramp_down_mw_per_h));
    DC_TRY(get_number(in, json, "ramp_startup_limit", &unit->startup_mw));
    DC_TRY(get_number(in, json, "ramp_shutdown_limit", &unit->shutdown_mw));
    DC_TRY(get_number(in, json, "time_up_minimum", &unit->min_up_h));
    DC_TRY(get_number(in, json, "time_down_minimum", &unit->min_down_h));
    DC_TRY(get_number(in, json, "must_run", &unit->must_run));
    DC_TRY(read_initial_state(in, json, unit));
    DC_TRY(read_costs(in, json, "piecewise_production", "mw", dc_source_cost_point));
    return read_costs(in, json, "startup", "lag", dc_source_start_cost);
}

static dc_status read_renewable(instance *in, const json_t *json, dc_unit_numbers *unit) {
    double low[DC_MAX_PERIODS] = {0};
    double high[DC_MAX_PERIODS] = {0};
    DC_TRY(get_series(in, json, "power_output_minimum", low));
    DC_TRY(get_series(in, json, "power_output_maximum", high));
    unit->renewable = 1;
    unit->min_mw = unit->max_mw = 0;
    for (int i = 0; i < in->day.period_count; i++) {
        dc_record limits = dc_source_record(in->table, in->json->owner, i + 1);
        limits.availability.min_mw = low[i];
        limits.availability.max_mw = high[i];
        DC_TRY(dc_source_stage(in->table, DC_AVAILABILITY, in->day, &limits));
        unit->max_mw = fmax(unit->max_mw, high[i]);
    }
    return DAYCLEAR_OK;
}

static dc_status read_units(instance *in, json_t *units,
                            dc_status (*read)(instance *, const json_t *, dc_unit_numbers *)) {
    for (void *at = json_object_iter(units); at; at = json_object_iter_next(units, at)) {
        DC_TRY(dc_json_enter(in->json, json_object_iter_key(at), "a unit"));
        dc_unit_numbers numbers;
        dc_record unit = dc_source_unit(in->table, in->json->owner, in->bus, &numbers);
        DC_TRY(read(in, json_object_iter_value(at), &numbers));
        DC_TRY(dc_source_stage(in->table, DC_UNITS, in->day, &unit));
    }
    return DAYCLEAR_OK;
}

static dc_status read_system(instance *in, const json_t *root) {
    double mw[DC_MAX_PERIODS] = {0};
    dc_json_turn_to(in->json, "demand");
    DC_TRY(get_series(in, root, "demand", mw));
    for (int i = 0; i < in->day.period_count; i++)
        DC_TRY(dc_source_demand(in->table, in->day, i + 1, in->bus, mw[i]));
    dc_json_turn_to(in->json, "reserves");
    DC_TRY(get_series(in, root, "reserves", mw));
    return dc_source_up_reserve(in->table, in->day, PRODUCT, mw);
}

static dc_status read_instance(instance *in, json_t *root) {
    json_t *thermal = json_object_get(root, "thermal_generators");
    json_t *renewable = json_object_get(root, "renewable_generators");
    double periods = 0;
    dc_json_turn_to(in->json, "time_periods");
    DC_TRY(get_number(in, root, "time_periods", &periods));
    if (periods < 1 || periods > DC_MAX_PERIODS || periods != floor(periods))
        return REFUSE(in, "time_periods is a whole number from 1 to %d, not %g", DC_MAX_PERIODS,
                      periods);
    in->day.period_count = (int)periods;
    DC_TRY(dc_locations_add(&in->table->locations, BUS, false, &in->bus));
    DC_TRY(read_system(in, root));
    dc_json_turn_to(in->json, "renewable_generators");
    if (!json_is_object(renewable))
        return REFUSE(in, "renewable_generators is %s", renewable ? "not an object" : "missing");
    dc_json_turn_to(in->json, "thermal_generators");
    if (json_object_size(thermal) == 0)
        return REFUSE(in, "thermal_generators %s", thermal ? "names no unit" : "is missing");
    DC_TRY(read_units(in, thermal, read_thermal));
    dc_json_turn_to(in->json, "renewable_generators");
    return read_units(in, renewable, read_renewable);
}

static dc_status read_root(dc_json *json, json_t *root) {
    instance in = {json, json->table};
    DC_TRY(dc_source_date(in.table, &in.day.date));
    return read_instance(&in, root);
}

static dc_status read_file(dc_table *table) {
    return dc_json_read(table, read_root);
}

static bool opens(const char *start) {
    static const char *const keys[] = {
        "time_periods", "demand", "reserves", "thermal_generators", "renewable_generators", NULL};
    return dc_json_has_key(start, keys);
}

const dc_format_spec dc_pglib_uc = {"pglib-uc", "pglib-uc", dc_benchmark_settings, .opens = opens,
                                    .read = read_file};
