/* Reads an instance of UnitCommitment.jl: its parameters, buses and loads, and then the rest. */
#include "import/formats/unitcommitment_jl/instance.h"

#include <string.h>

static const double DEFAULT_BALANCE_PENALTY = 1000;

/* The horizon has had three names. */
static dc_status read_horizon(dc_ucjl *in, double *minutes) {
    static const struct {
        const char *key;
        double minutes;
    } names[] = {{"Time horizon (min)", 1}, {"Time horizon (h)", 60}, {"Time (h)", 60}};
    *minutes = 0;
    for (size_t i = 0; i < DC_COUNT(names); i++) {
        double length = 0;
        DC_TRY(dc_ucjl_number(in, names[i].key, 0, &length));
        length *= names[i].minutes;
        if (length != 0 && *minutes != 0 && length != *minutes)
            return DC_BAD_JSON(in->json, "%s disagrees with the other time horizon", names[i].key);
        *minutes = length != 0 ? length : *minutes;
    }
    return *minutes > 0 ? DAYCLEAR_OK
                        : DC_BAD_JSON(in->json, "%s must be given, and above 0", names[1].key);
}

static dc_status read_time(dc_ucjl *in) {
    double horizon_minutes = 0;
    double step_minutes = 0;
    DC_TRY(read_horizon(in, &horizon_minutes));
    DC_TRY(dc_ucjl_number(in, "Time step (min)", 60, &step_minutes));
    if (step_minutes != 15 && step_minutes != 30 && step_minutes != 60)
        return DC_BAD_JSON(in->json, "Time step (min) is %g, but a period has 15, 30 or 60 minutes",
                           step_minutes);
    double steps = horizon_minutes / step_minutes;
    if (steps > DC_MAX_PERIODS || steps != floor(steps))
        return DC_BAD_JSON(in->json,
                           "the time horizon has %g time steps, but a day has a whole number of "
                           "periods, and at most %d",
                           steps, DC_MAX_PERIODS);
    in->day.period_count = (int)steps;
    in->day.period_minutes = (int)step_minutes;
    in->steps_per_hour = 60 / step_minutes;
    return DAYCLEAR_OK;
}

static dc_status read_parameters(dc_ucjl *in) {
    static const char key[] = "Power balance penalty ($/MW)";
    /* The layout shows the version. The reserves' reader takes their penalty. */
    static const char *const others[] = {"Version",
                                         "Scenario name",
                                         "Scenario weight",
                                         "Investment cost weight",
                                         "Flexiramp penalty ($/MW)",
                                         "Reserve shortfall penalty ($/MW)",
                                         NULL};
    double penalty = 0;
    DC_TRY(read_time(in));
    DC_TRY(dc_ucjl_pass_over(in, others));
    DC_TRY(dc_ucjl_constant(in, key, DEFAULT_BALANCE_PENALTY, DC_UCJL_MOST, &penalty));
    return dc_ucjl_add_penalty(in, key, penalty, &in->balance_penalty);
}

static dc_status read_bus(dc_ucjl *in) {
    const char *bus = NULL;
    dc_ucjl_series load;
    json_t *buses = json_object_get(in->root, "Buses");
    DC_TRY(dc_locations_add(&in->table->locations, in->json->owner, false, &bus));
    if (strcmp(bus, in->item_name) != 0 && json_object_get(buses, bus))
        return DC_BAD_JSON(in->json, "its name and that of bus %s count as one", bus);
    dc_record record = dc_source_record(in->table, bus, 0);
    DC_TRY(dc_source_stage(in->table, DC_BUSES, in->day, &record));
    DC_TRY(dc_ucjl_get_series(in, "Load (MW)", DC_UCJL_REQUIRED, &load));
    bool is_idle = load.least == 0 && load.most == 0;
    in->has_demand = in->has_demand || !is_idle;
    /* The demand gives the day its length, so if no bus has any, the last gets its zeros. */
    bool is_last = !json_object_iter_next(buses, json_object_iter_at(buses, in->item_name));
    if (is_idle && (in->has_demand || !is_last))
        return DAYCLEAR_OK;
    for (int t = 0; t < in->day.period_count; t++)
        DC_TRY(dc_source_demand(in->table, in->day, t + 1, bus, load.at[t]));
    return DAYCLEAR_OK;
}

/* It becomes a purchase in each period. */
static dc_status read_price_sensitive_load(dc_ucjl *in) {
    const char *bus = NULL;
    dc_ucjl_series demand;
    dc_ucjl_series revenue;
    DC_TRY(dc_ucjl_bus(in, "Bus", &bus));
    DC_TRY(dc_ucjl_get_series(in, "Demand (MW)", DC_UCJL_REQUIRED, &demand));
    DC_TRY(dc_ucjl_get_series(in, "Revenue ($/MW)", DC_UCJL_REQUIRED, &revenue));
    for (int t = 0; t < in->day.period_count; t++) {
        dc_record order = dc_source_record(in->table, bus, t + 1);
        order.side = DC_BUY;
        order.order.order_id = order.order.participant = in->json->owner;
        order.order.price = revenue.at[t] * in->steps_per_hour;
        order.order.quantity_mw = demand.at[t];
        if (demand.at[t] != 0)
            DC_TRY(dc_source_stage(in->table, DC_ORDERS, in->day, &order));
    }
    return DAYCLEAR_OK;
}

/* Only so that any other section is warned of. */
static dc_status list_sections(dc_ucjl *in) {
    static const char *const sections[] = {"SOURCE",        "Parameters",
                                           "Buses",         "Generators",
                                           "Storage units", "Price-sensitive loads",
                                           "Reserves",      "Transmission lines",
                                           "Contingencies", NULL};
    static const char *const needed[] = {"Buses", "Generators"};
    for (size_t i = 0; i < DC_COUNT(needed); i++)
        if (json_object_size(json_object_get(in->root, needed[i])) == 0)
            return DC_BAD_JSON(in->json, "it has no %s", needed[i]);
    return dc_ucjl_pass_over(in, sections);
}

static dc_status state_penalty(dc_ucjl *in, const char *setting, dc_ucjl_penalty penalty) {
    return penalty.stated
               ? dc_source_setting(in->table, setting, penalty.highest * in->steps_per_hour)
               : DAYCLEAR_OK;
}

/* UnitCommitment.jl curtails load at the balance penalty, but allows no surplus. */
static dc_status state_settings(dc_ucjl *in) {
    DC_TRY(state_penalty(in, "shortage_penalty", in->balance_penalty));
    DC_TRY(state_penalty(in, "reserve_penalty", in->reserve_penalty));
    return state_penalty(in, "overload_penalty", in->flow_penalty);
}

static dc_status read_sections(dc_ucjl *in) {
    in->table->pool = true;
    DC_TRY(dc_source_date(in->table, &in->day.date));
    DC_TRY(dc_ucjl_read_item(in, in->root, list_sections));
    dc_json_turn_to(in->json, "Parameters");
    in->json->owner = "Parameters";
    DC_TRY(dc_ucjl_read_item(in, json_object_get(in->root, "Parameters"), read_parameters));
    DC_TRY(dc_ucjl_read_section(in, "Buses", "a bus", read_bus));
    DC_TRY(dc_ucjl_read_section(in, "Generators", "a unit", dc_ucjl_read_generator));
    DC_TRY(dc_ucjl_read_reserves(in));
    DC_TRY(dc_ucjl_read_section(in, "Storage units", "a unit", dc_ucjl_read_storage));
    DC_TRY(dc_ucjl_read_section(in, "Price-sensitive loads", "a load", read_price_sensitive_load));
    DC_TRY(dc_ucjl_read_network(in));
    dc_source_remark(in->table, in->units_that_cannot_stop,
                     "units that cannot stop, as their shutdown limit is below their minimum");
    dc_source_remark(in->table, in->storage_with_a_floor,
                     "storage units whose level counts from their minimum level");
    return state_settings(in);
}

static dc_status read_instance(dc_json *json, json_t *root) {
    dc_ucjl in = {json, json->table, root, .secured_lines = json_object(),
                  .offered_reserves = json_object()};
    dc_status status = in.secured_lines && in.offered_reserves ? read_sections(&in)
                                                               : DC_NO_MEMORY(in.table->error);
    json_decref(in.secured_lines);
    json_decref(in.offered_reserves);
    return status;
}

static dc_status read_file(dc_table *table) {
    return dc_json_read(table, read_instance);
}

/* The sections come in any order, and the first may fill the sample. */
static bool opens(const char *start) {
    static const char *const keys[] = {"Power balance penalty ($/MW)",
                                       "Time horizon (h)",
                                       "Time horizon (min)",
                                       "Time (h)",
                                       "Load (MW)",
                                       "Production cost curve (MW)",
                                       "Production cost curve ($)",
                                       "Maximum power (MW)",
                                       "Maximum level (MWh)",
                                       "Revenue ($/MW)",
                                       "Source bus",
                                       "Affected lines",
                                       "Spinning (MW)",
                                       "Amount (MW)",
                                       NULL};
    return dc_json_has_key(start, keys);
}

const dc_format_spec dc_unitcommitment_jl = {"unitcommitment-jl", "unitcommitment-jl",
                                             dc_benchmark_settings, .opens = opens,
                                             .read = read_file};
