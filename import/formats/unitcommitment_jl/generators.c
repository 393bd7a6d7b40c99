/* Reads an instance's thermal and profiled units. */
#include "base/c_locale.h"
#include "base/rounding.h"
#include "import/formats/unitcommitment_jl/instance.h"

/* As in UnitCommitment.jl, a unit that is off may have this much initial power. */
static const double INITIAL_POWER_TOLERANCE_MW = 1e-3;

typedef enum { FREE, FIXED_ON, FIXED_OFF } commitment;

typedef struct {
    dc_unit_numbers *numbers;
    dc_ucjl_production production;
    commitment status[DC_MAX_PERIODS];
    bool pays_to_start;
} thermal;

/* Leaves *mw absent where there is no limit. */
static dc_status read_limit(dc_ucjl *in, const char *key, double factor, double *mw) {
    double limit = 0;
    DC_TRY(dc_ucjl_number(in, key, INFINITY, &limit));
    *mw = isinf(limit) ? NAN : limit * factor;
    return DAYCLEAR_OK;
}

static dc_status read_dynamics(dc_ucjl *in, dc_unit_numbers *unit) {
    DC_TRY(read_limit(in, "Ramp up limit (MW)", in->steps_per_hour, &unit->ramp_up_mw_per_h));
    DC_TRY(read_limit(in, "Ramp down limit (MW)", in->steps_per_hour, &unit->ramp_down_mw_per_h));
    DC_TRY(read_limit(in, "Startup limit (MW)", 1, &unit->startup_mw));
    DC_TRY(read_limit(in, "Shutdown limit (MW)", 1, &unit->shutdown_mw));
    DC_TRY(dc_ucjl_number(in, "Minimum uptime (h)", 1, &unit->min_up_h));
    return dc_ucjl_number(in, "Minimum downtime (h)", 1, &unit->min_down_h);
}

/* Like UnitCommitment.jl, it raises a delay or a cost that is out of order. */
static dc_status read_startup_costs(dc_ucjl *in, thermal *unit) {
    static const char cost_key[] = "Startup costs ($)";
    static const char delay_key[] = "Startup delays (h)";
    json_t *costs = NULL;
    json_t *delays = NULL;
    DC_TRY(dc_ucjl_get(in, cost_key, &costs));
    DC_TRY(dc_ucjl_get(in, delay_key, &delays));
    size_t count = delays ? json_array_size(delays) : 1;
    if (costs && (!json_is_array(costs) || json_array_size(costs) != count))
        return DC_BAD_JSON(in->json, "%s and %s must be lists of one length", cost_key, delay_key);
    double least_delay_h = -INFINITY;
    double least_cost = -INFINITY;
    for (size_t i = 0; costs && i < count; i++) {
        double delay_h = 1;
        double cost = 0;
        if (delays)
            DC_TRY(dc_json_number(in->json, json_array_get(delays, i), delay_key, &delay_h));
        DC_TRY(dc_json_number(in->json, json_array_get(costs, i), cost_key, &cost));
        if (delay_h < least_delay_h)
            DC_TRY(dc_ucjl_depart(in, delay_key, "does not rise, so a later delay is raised"));
        if (dc_exceeds(least_cost, cost))
            DC_TRY(dc_ucjl_depart(in, cost_key, "falls, so a later cost is raised"));
        delay_h = fmax(delay_h, least_delay_h);
        least_delay_h = delay_h + 1 / in->steps_per_hour;
        least_cost = fmax(cost, least_cost);
        DC_TRY(dc_source_start_cost(in->table, in->day, in->json->owner, delay_h, least_cost));
    }
    unit->pays_to_start = least_cost > 0;
    return DAYCLEAR_OK;
}

/* Early layouts may leave it out. The unit has then long been off. */
static dc_status read_initial_state(dc_ucjl *in, dc_unit_numbers *unit) {
    static const char status_key[] = "Initial status (h)";
    static const char power_key[] = "Initial power (MW)";
    json_t *status = NULL;
    json_t *power = NULL;
    double mw = 0;
    DC_TRY(dc_ucjl_get(in, status_key, &status));
    DC_TRY(dc_ucjl_get(in, power_key, &power));
    if (!status && !power)
        return dc_ucjl_depart(in, status_key, "is missing, so the unit has long been off");
    DC_TRY(dc_json_number(in->json, status, status_key, &unit->initial_on_h));
    DC_TRY(dc_json_number(in->json, power, power_key, &mw));
    if (unit->initial_on_h == 0)
        return DC_BAD_JSON(in->json, "%s is 0, which is neither on nor off", status_key);
    if (unit->initial_on_h < 0)
        return mw > INITIAL_POWER_TOLERANCE_MW
                   ? DC_BAD_JSON(in->json, "%s is %g, but the unit is off", power_key, mw)
                   : DAYCLEAR_OK;
    unit->initial_mw = fmax(unit->min_mw, fmin(mw, unit->max_mw));
    return fabs(unit->initial_mw - mw) > INITIAL_POWER_TOLERANCE_MW
               ? dc_ucjl_depart(in, power_key, "is outside the limits, and is read as the nearer")
               : DAYCLEAR_OK;
}

static dc_status read_commitment(dc_ucjl *in, thermal *unit) {
    static const char key[] = "Commitment status";
    dc_ucjl_series must_run;
    json_t *list = NULL;
    DC_TRY(dc_ucjl_get_series(in, "Must run?", 0, &must_run));
    DC_TRY(dc_ucjl_get(in, key, &list));
    if (json_is_array(list) && json_array_size(list) != (size_t)in->day.period_count)
        return DC_BAD_JSON(in->json, "%s has %zu values, but the number of time steps is %d", key,
                           json_array_size(list), in->day.period_count);
    for (int t = 0; t < in->day.period_count; t++) {
        const json_t *status = json_is_array(list) ? json_array_get(list, (size_t)t) : list;
        if (status && !json_is_null(status) && !json_is_boolean(status))
            return DC_BAD_JSON(in->json, "%s in period %d is not true, false or null", key, t + 1);
        if (json_is_false(status) && must_run.at[t] != 0)
            return DC_BAD_JSON(in->json, "%s in period %d is false, but it must run", key, t + 1);
        unit->status[t] = json_is_false(status)                         ? FIXED_OFF
                          : json_is_true(status) || must_run.at[t] != 0 ? FIXED_ON
                                                                        : FREE;
    }
    unit->numbers->must_run = must_run.least != 0;
    return DAYCLEAR_OK;
}

/* In UnitCommitment.jl, a unit whose shutdown limit is below its minimum can never stop. Ours would
 * stop from its minimum, so it gets a minimum up time that outlasts the horizon. */
static dc_status keep_from_stopping(dc_ucjl *in, const thermal *unit) {
    dc_unit_numbers *numbers = unit->numbers;
    if (!dc_exceeds(unit->production.min_mw.most, numbers->shutdown_mw))
        return DAYCLEAR_OK;
    if (!dc_exceeds(unit->production.min_mw.least, numbers->shutdown_mw))
        return dc_ucjl_depart(in, "Shutdown limit (MW)",
                              "is at times below the minimum, and is then read as the minimum");
    double horizon_h = in->day.period_count / in->steps_per_hour;
    numbers->min_up_h = fmax(numbers->min_up_h, horizon_h + fmax(0, numbers->initial_on_h));
    in->units_that_cannot_stop++;
    return DAYCLEAR_OK;
}

/* Before version 0.4 a renewable is a thermal unit with varying limits, for which being on costs
 * nothing and binds to nothing. */
static bool is_renewable(const dc_ucjl *in, const thermal *unit) {
    const dc_unit_numbers *n = unit->numbers;
    const dc_ucjl_production *p = &unit->production;
    double step_ramp_mw = fmin(n->ramp_up_mw_per_h, n->ramp_down_mw_per_h) / in->steps_per_hour;
    double least_limit_mw = fmin(step_ramp_mw, fmin(n->startup_mw, n->shutdown_mw));
    bool held_off = n->initial_on_h < 0 && -n->initial_on_h < n->min_down_h;
    for (int t = 0; t < in->day.period_count; t++)
        held_off = held_off || unit->status[t] == FIXED_OFF;
    return p->max_mw.least < p->max_mw.most && (n->must_run == 1 || p->min_mw.most == 0) &&
           p->cost_at_zero == 0 && !unit->pays_to_start && !held_off &&
           !(least_limit_mw < p->max_mw.most);
}

static dc_status stage_availability(dc_ucjl *in, int step, double min_mw, double max_mw,
                                    double must_run) {
    dc_record row = dc_source_record(in->table, in->json->owner, step + 1);
    row.availability.min_mw = min_mw;
    row.availability.max_mw = max_mw;
    row.availability.must_run = must_run;
    return dc_source_stage(in->table, DC_AVAILABILITY, in->day, &row);
}

/* A period that is fixed off becomes an outage, before which a unit may stop from any output and
 * within its minimum up time. */
static bool outage_frees_it(const dc_ucjl *in, const thermal *unit) {
    const dc_unit_numbers *n = unit->numbers;
    double stop_mw = fmin(n->shutdown_mw, n->min_mw + n->ramp_down_mw_per_h / in->steps_per_hour);
    bool bound = stop_mw < n->max_mw || n->min_up_h * in->steps_per_hour > 1;
    for (int t = 0; bound && t < in->day.period_count; t++)
        if (unit->status[t] == FIXED_OFF &&
            (t > 0 ? unit->status[t - 1] != FIXED_OFF : n->initial_on_h > 0))
            return true;
    return false;
}

/* Only the periods that differ from the unit's own row get one, unless it is a renewable. */
static dc_status stage_periods(dc_ucjl *in, const thermal *unit) {
    const dc_unit_numbers *n = unit->numbers;
    const dc_ucjl_production *p = &unit->production;
    for (int t = 0; t < in->day.period_count; t++) {
        bool off = unit->status[t] == FIXED_OFF;
        double min_mw = off ? 0 : p->min_mw.at[t];
        double max_mw = off ? 0 : p->max_mw.at[t];
        double must_run = unit->status[t] == FIXED_ON;
        if (n->renewable == 1 || off || min_mw != n->min_mw || max_mw != n->max_mw ||
            must_run != n->must_run)
            DC_TRY(stage_availability(in, t, min_mw, max_mw, must_run));
    }
    if (outage_frees_it(in, unit))
        DC_TRY(dc_ucjl_depart(in, "Commitment status",
                              "overrides the uptime and the limits on stopping where it is false"));
    if (n->renewable != 1 && p->max_mw.least == 0 && p->max_mw.most > 0)
        return dc_ucjl_depart(in, "Production cost curve (MW)",
                              "is 0 at times, and the unit is then off");
    return DAYCLEAR_OK;
}

static dc_status read_thermal(dc_ucjl *in, dc_unit_numbers *numbers) {
    thermal unit = {numbers};
    DC_TRY(dc_ucjl_read_production(in, numbers, &unit.production));
    numbers->min_mw = unit.production.min_mw.least;
    numbers->max_mw = unit.production.max_mw.most;
    DC_TRY(read_dynamics(in, numbers));
    DC_TRY(read_startup_costs(in, &unit));
    DC_TRY(read_initial_state(in, numbers));
    DC_TRY(read_commitment(in, &unit));
    DC_TRY(keep_from_stopping(in, &unit));
    DC_TRY(dc_ucjl_read_eligibility(in));
    DC_TRY(dc_ucjl_leave_out(in, "Shutdown cost ($)"));
    DC_TRY(dc_ucjl_leave_out(in, "Non-spinning reserve capacity (MW)"));
    numbers->renewable = is_renewable(in, &unit);
    return stage_periods(in, &unit);
}

static dc_status read_profiled(dc_ucjl *in, dc_unit_numbers *unit) {
    dc_ucjl_series min_mw;
    dc_ucjl_series max_mw;
    double cost = 0;
    DC_TRY(dc_ucjl_get_series(in, "Minimum power (MW)", 0, &min_mw));
    DC_TRY(dc_ucjl_get_series(in, "Maximum power (MW)", DC_UCJL_REQUIRED, &max_mw));
    DC_TRY(dc_ucjl_constant(in, "Cost ($/MW)", DC_UCJL_REQUIRED, DC_UCJL_MEAN, &cost));
    unit->renewable = 1;
    unit->min_mw = 0;
    unit->max_mw = max_mw.most;
    unit->marginal_cost = cost * in->steps_per_hour;
    for (int t = 0; t < in->day.period_count; t++)
        DC_TRY(stage_availability(in, t, min_mw.at[t], max_mw.at[t], NAN));
    return DAYCLEAR_OK;
}

dc_status dc_ucjl_read_generator(dc_ucjl *in) {
    const char *bus = NULL;
    json_t *json = NULL;
    DC_TRY(dc_ucjl_bus(in, "Bus", &bus));
    DC_TRY(dc_ucjl_get(in, "Type", &json));
    const char *type = json ? json_string_value(json) : "Thermal";
    bool profiled = type && dc_equal_any_case(type, "Profiled");
    if (!profiled && !(type && dc_equal_any_case(type, "Thermal")))
        return DC_BAD_JSON(in->json, "Type is Thermal or Profiled, not \"%.40s\"",
                           type ? type : "");
    dc_unit_numbers numbers;
    dc_record unit = dc_source_unit(in->table, in->json->owner, bus, &numbers);
    in->first_unit = in->first_unit ? in->first_unit : in->json->owner;
    DC_TRY(dc_ucjl_leave_out_investment(in));
    DC_TRY(profiled ? read_profiled(in, &numbers) : read_thermal(in, &numbers));
    return dc_source_stage(in->table, DC_UNITS, in->day, &unit);
}
