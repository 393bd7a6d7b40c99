/* Reads Egret's model data: its time, penalties, buses and loads, and then the rest. */
#include "import/formats/egret/model.h"

#include <string.h>

static const double DEFAULT_BASE_MVA = 100;

/* ---- The system ---- */

/* --date comes first, then a first time key that is a date, and then the file's name. */
static dc_status read_date(dc_egret_model *in, const json_t *keys) {
    const char *first = json_string_value(json_array_get(keys, 0));
    char day[sizeof "YYYY-MM-DD"];
    dc_spelled_date time;
    dc_format(day, sizeof day, "%s", first ? first : "");
    if (!first || in->table->options->date || !dc_date_read(day, &in->day.date))
        return dc_source_date(in->table, &in->day.date);
    return dc_spell_date(first, &time) && time.time_s != 0
               ? dc_egret_depart(in, "time_keys", "start after midnight, but count from period 1")
               : DAYCLEAR_OK;
}

static dc_status read_time(dc_egret_model *in) {
    const json_t *keys = json_object_get(in->system, "time_keys");
    keys = keys ? keys : json_object_get(in->system, "time_indices");
    size_t count = keys ? json_array_size(keys) : 1;
    double minutes = 0;
    if (count == 0 || count > DC_MAX_PERIODS)
        return DC_BAD_JSON(in->json, "time_keys is a list of 1 to %d periods, not %zu",
                           DC_MAX_PERIODS, count);
    in->is_power_flow = !keys;
    in->day.period_count = (int)count;
    DC_TRY(dc_egret_number(in, "time_period_length_minutes", 0, 60, &minutes));
    if (!dc_is_period_length(minutes))
        return DC_BAD_JSON(in->json,
                           "time_period_length_minutes is %g, but a period has 5, 15, 30 or 60",
                           minutes);
    in->day.period_minutes = (int)minutes;
    in->period_h = minutes / 60;
    return read_date(in, keys);
}

static dc_status read_system(dc_egret_model *in) {
    dc_json_turn_to(in->json, "system");
    in->json->owner = "system";
    in->item = in->system;
    DC_TRY(read_time(in));
    DC_TRY(dc_egret_number(in, "baseMVA", 0, DEFAULT_BASE_MVA, &in->base_mva));
    DC_TRY(dc_egret_number(in, "load_mismatch_cost", 0, DC_HARD_PENALTY, &in->mismatch_penalty));
    if (in->base_mva <= 0 || in->mismatch_penalty <= 0)
        return DC_BAD_JSON(in->json, "%s must be above 0",
                           in->base_mva <= 0 ? "baseMVA" : "load_mismatch_cost");
    DC_TRY(dc_source_setting(in->table, "shortage_penalty", in->mismatch_penalty));
    return dc_source_setting(in->table, "surplus_penalty", in->mismatch_penalty);
}

/* ---- Buses and loads ---- */

static dc_status read_bus(dc_egret_model *in) {
    dc_egret_bus bus = {in->item_name};
    const char *area = json_string_value(json_object_get(in->item, "area"));
    DC_TRY(dc_locations_add(&in->table->locations, in->json->owner, false, &bus.name));
    if (strcmp(bus.name, bus.key) != 0 && json_object_get(dc_egret_section(in, "bus"), bus.name))
        return DC_BAD_JSON(in->json, "its name and that of bus %s count as one", bus.name);
    dc_record record = dc_source_record(in->table, bus.name, 0);
    record.bus.region = area && dc_is_name(area) ? area : NULL;
    DC_TRY(dc_source_stage(in->table, DC_BUSES, in->day, &record));
    return DC_PUSH(in->table->arena, &in->buses, bus);
}

static int compare_buses(const void *a, const void *b) {
    return strcmp(((const dc_egret_bus *)a)->key, ((const dc_egret_bus *)b)->key);
}

static dc_status add_demand(dc_egret_model *in, const char *bus_name, const char *key,
                            double share) {
    dc_egret_bus *bus = NULL;
    DC_TRY(dc_egret_find_bus(in, "bus", bus_name, &bus));
    if (!bus->demand_mw)
        DC_TRY(DC_ALLOC(in->table->arena, bus->demand_mw, in->day.period_count));
    for (int t = 0; t < in->day.period_count; t++) {
        double mw = 0;
        DC_TRY(dc_egret_number(in, key, t, DC_EGRET_REQUIRED, &mw));
        bus->demand_mw[t] += share * mw;
    }
    return DAYCLEAR_OK;
}

/* It becomes a purchase in each period. */
static dc_status read_price_responsive_load(dc_egret_model *in) {
    const char *bus = NULL;
    DC_TRY(dc_egret_bus_of(in, "bus", &bus));
    for (int t = 0; t < in->day.period_count; t++) {
        dc_record order = dc_source_record(in->table, bus, t + 1);
        order.side = DC_BUY;
        order.order.order_id = order.order.participant = in->json->owner;
        DC_TRY(dc_egret_number(in, "p_price", t, DC_EGRET_REQUIRED, &order.order.price));
        DC_TRY(dc_egret_number(in, "p_load", t, DC_EGRET_REQUIRED, &order.order.quantity_mw));
        if (order.order.quantity_mw != 0)
            DC_TRY(dc_source_stage(in->table, DC_ORDERS, in->day, &order));
    }
    return DAYCLEAR_OK;
}

static dc_status read_load(dc_egret_model *in) {
    const json_t *price = json_object_get(in->item, "p_price");
    const json_t *bus = json_object_get(in->item, "bus");
    json_t *shares = json_object_get(bus, "values");
    if (price && !json_is_null(price))
        return read_price_responsive_load(in);
    if (!json_is_object(shares))
        return add_demand(in, json_string_value(bus), "p_load", 1);
    for (void *at = json_object_iter(shares); at; at = json_object_iter_next(shares, at)) {
        double share = 0;
        DC_TRY(
            dc_json_number(in->json, json_object_iter_value(at), "a distribution factor", &share));
        DC_TRY(add_demand(in, json_object_iter_key(at), "p_load", share));
    }
    return DAYCLEAR_OK;
}

/* A fixed shunt's conductance draws its MW at the nominal voltage. */
static dc_status read_shunt(dc_egret_model *in) {
    const char *type = json_string_value(json_object_get(in->item, "shunt_type"));
    if (!dc_egret_is_set(in->item, "gs"))
        return DAYCLEAR_OK;
    return type && strcmp(type, "fixed") != 0
               ? dc_egret_depart(in, "gs", DC_LEFT_OUT)
               : add_demand(in, json_string_value(json_object_get(in->item, "bus")), "gs", 1);
}

/* The demand gives the day its length, so if no bus has any, the first gets its zeros. */
static dc_status stage_demand(dc_egret_model *in) {
    bool has_demand = false;
    for (size_t i = in->buses.count; i-- > 0;) {
        const dc_egret_bus *bus = &in->buses.at[i];
        has_demand = has_demand || bus->demand_mw;
        for (int t = 0; (bus->demand_mw || (i == 0 && !has_demand)) && t < in->day.period_count;
             t++)
            DC_TRY(dc_source_demand(in->table, in->day, t + 1, bus->name,
                                    bus->demand_mw ? bus->demand_mw[t] : 0));
    }
    return DAYCLEAR_OK;
}

/* ---- The whole ---- */

static dc_status check_sections(dc_egret_model *in) {
    static const char *const known[] = {"bus",         "load",   "shunt",     "generator",
                                        "storage",     "branch", "dc_branch", "interface",
                                        "contingency", "area",   "zone",      NULL};
    static const char *const needed[] = {"bus", "generator"};
    for (size_t i = 0; i < DC_COUNT(needed); i++)
        if (json_object_size(dc_egret_section(in, needed[i])) == 0)
            return DC_BAD_JSON(in->json, "its elements have no %s", needed[i]);
    if (!json_is_object(in->system))
        return DC_BAD_JSON(in->json, "it has no %s", "system");
    for (void *at = json_object_iter(in->elements); at;
         at = json_object_iter_next(in->elements, at))
        if (dc_choice(known, json_object_iter_key(at)) < 0 &&
            dc_egret_is_set(in->elements, json_object_iter_key(at)))
            DC_TRY(dc_depart(in->table, json_object_iter_key(at), "the elements", DC_LEFT_OUT));
    return DAYCLEAR_OK;
}

static dc_status read_model(dc_json *json, json_t *root) {
    dc_egret_model in = {json, json->table, json_object_get(root, "system"),
                         json_object_get(root, "elements")};
    json->owner = "the model";
    in.table->pool = true;
    DC_TRY(check_sections(&in));
    DC_TRY(read_system(&in));
    DC_TRY(dc_egret_read_section(&in, "bus", "a bus", read_bus));
    dc_sort(in.buses.at, in.buses.count, sizeof *in.buses.at, compare_buses);
    DC_TRY(dc_egret_read_section(&in, "load", "a load", read_load));
    DC_TRY(dc_egret_read_section(&in, "shunt", "a shunt", read_shunt));
    DC_TRY(stage_demand(&in));
    DC_TRY(dc_egret_read_requirements(&in));
    DC_TRY(dc_egret_read_section(&in, "generator", "a unit", dc_egret_read_generator));
    if (!in.first_unit)
        return DC_BAD_CELL(in.table, DC_NO_COLUMN, "no generator is in service");
    DC_TRY(dc_egret_stage_products(&in));
    DC_TRY(dc_egret_read_section(&in, "storage", "a unit", dc_egret_read_storage));
    return dc_egret_read_network(&in);
}

static dc_status read_file(dc_table *table) {
    return dc_json_read(table, read_model);
}

/* The elements or the system come first, and either may fill the sample. */
static bool opens(const char *start) {
    static const char *const roots[] = {"elements", "system", NULL};
    static const char *const keys[] = {"bus",       "generator",   "load",        "branch",
                                       "dc_branch", "storage",     "area",        "zone",
                                       "interface", "contingency", "fuel_supply", "shunt",
                                       "time_keys", "baseMVA",     "data_type",   NULL};
    return dc_json_has_key(start, roots) && dc_json_has_key(start, keys);
}

const dc_format_spec dc_egret = {"egret", "egret", dc_benchmark_settings, .opens = opens,
                                 .read = read_file};
