/* Reads the elements of Egret's model data, and their values in each period. */
#include "import/formats/egret/model.h"
#include "import/text/bounds.h"

#include <string.h>

json_t *dc_egret_section(const dc_egret_model *in, const char *section) {
    return json_object_get(in->elements, section);
}

bool dc_egret_is_set(const json_t *element, const char *key) {
    const json_t *value = json_object_get(element, key);
    return json_is_true(value) || json_number_value(value) != 0 || json_string_length(value) > 0 ||
           json_array_size(value) > 0 || json_object_size(value) > 0;
}

bool dc_egret_is_in_service(const json_t *element) {
    return element &&
           (!json_object_get(element, "in_service") || dc_egret_is_set(element, "in_service"));
}

dc_status dc_egret_depart(dc_egret_model *in, const char *key, const char *treatment) {
    return dc_depart(in->table, key, in->json->owner, treatment);
}

dc_status dc_egret_read_section(dc_egret_model *in, const char *section, const char *noun,
                                dc_status (*read)(dc_egret_model *)) {
    json_t *items = dc_egret_section(in, section);
    if (!items || json_is_null(items))
        return DAYCLEAR_OK;
    dc_json_turn_to_inner(in->json, "elements", section);
    if (!json_is_object(items))
        return DC_BAD_CELL(in->table, DC_NO_COLUMN, "%s is not an object", section);
    for (void *at = json_object_iter(items); at; at = json_object_iter_next(items, at)) {
        in->item_name = json_object_iter_key(at);
        in->item = json_object_iter_value(at);
        DC_TRY(dc_json_enter(in->json, in->item_name, noun));
        if (!json_is_object(in->item))
            return DC_BAD_JSON(in->json, "it is %s", "not an object");
        if (json_is_object(json_object_get(in->item, "in_service")))
            DC_TRY(dc_egret_depart(in, "in_service", "varies in time, and is read as true"));
        if (dc_egret_is_in_service(in->item))
            DC_TRY(read(in));
    }
    return DAYCLEAR_OK;
}

dc_status dc_egret_get(dc_egret_model *in, const char *key, int period, json_t **value) {
    *value = json_object_get(in->item, key);
    const char *type = json_string_value(json_object_get(*value, "data_type"));
    if (type && strcmp(type, "time_series") == 0) {
        json_t *values = json_object_get(*value, "values");
        if (!json_is_array(values))
            return DC_BAD_JSON(in->json, "the values of %s are not a list", key);
        if (json_array_size(values) != (size_t)in->day.period_count)
            return DC_BAD_JSON(in->json, "%s has %zu values, but there are %d time_keys", key,
                               json_array_size(values), in->day.period_count);
        *value = json_array_get(values, (size_t)period);
    }
    *value = json_is_null(*value) ? NULL : *value;
    return DAYCLEAR_OK;
}

dc_status dc_egret_number(dc_egret_model *in, const char *key, int period, double otherwise,
                          double *value) {
    json_t *json = NULL;
    char place[DC_NAME_SIZE];
    DC_TRY(dc_egret_get(in, key, period, &json));
    *value = otherwise;
    if ((!json && !isnan(otherwise)) || dc_json_number(in->json, json, key, value) == DAYCLEAR_OK)
        return DAYCLEAR_OK;
    dc_format(place, sizeof place, "%s in period %d", key, period + 1);
    bool varies = json_object_get(json_object_get(in->item, key), "values") &&
                  json != json_object_get(in->item, key);
    return dc_json_number(in->json, json, varies ? place : key, value);
}

dc_status dc_egret_limit(dc_egret_model *in, const char *key, int period, double otherwise,
                         double *value) {
    json_t *json = NULL;
    DC_TRY(dc_egret_get(in, key, period, &json));
    *value = copysign(INFINITY, json_number_value(json));
    return fabs(json_number_value(json)) >= DC_MAX_MAGNITUDE
               ? DAYCLEAR_OK
               : dc_egret_number(in, key, period, otherwise, value);
}

dc_status dc_egret_leave_out(dc_egret_model *in, const char *const *keys) {
    for (; *keys; keys++)
        if (dc_egret_is_set(in->item, *keys))
            DC_TRY(dc_egret_depart(in, *keys, DC_LEFT_OUT));
    return DAYCLEAR_OK;
}

static int compare_key(const void *key, const void *bus) {
    return strcmp(key, ((const dc_egret_bus *)bus)->key);
}

dc_status dc_egret_find_bus(dc_egret_model *in, const char *key, const char *name,
                            dc_egret_bus **bus) {
    if (!name)
        return DC_BAD_JSON(in->json, "%s needs the name of a bus, in quotes", key);
    size_t at = dc_lower_bound(name, in->buses.at, in->buses.count, sizeof **bus, compare_key);
    if (at == in->buses.count || compare_key(name, &in->buses.at[at]) != 0)
        return DC_BAD_JSON(in->json, "%s names \"%.40s\", which is no bus in service", key, name);
    *bus = &in->buses.at[at];
    return DAYCLEAR_OK;
}

dc_status dc_egret_bus_of(dc_egret_model *in, const char *key, const char **bus) {
    dc_egret_bus *found = NULL;
    DC_TRY(dc_egret_find_bus(in, key, json_string_value(json_object_get(in->item, key)), &found));
    *bus = found->name;
    return DAYCLEAR_OK;
}

static dc_record new_row(const dc_egret_model *in, dc_kind kind, double *outside) {
    dc_record row = dc_kind_record_new(kind, in->table->reader.line, 0, outside);
    row.place = in->json->owner;
    return row;
}

dc_status dc_egret_stage(dc_egret_model *in, dc_kind kind, dc_egret_fill *fill,
                         const void *context) {
    double whole_day_numbers[DC_MAX_OUTSIDE_NUMBERS];
    double numbers[DC_MAX_OUTSIDE_NUMBERS];
    dc_record whole_day = new_row(in, kind, whole_day_numbers);
    DC_TRY(fill(in, 0, context, &whole_day));
    dc_source_fit_whole_day(kind, &whole_day);
    DC_TRY(dc_source_stage(in->table, kind, in->day, &whole_day));
    for (int t = 0; t < in->day.period_count; t++) {
        dc_record row = new_row(in, kind, numbers);
        DC_TRY(fill(in, t, context, &row));
        DC_TRY(dc_source_stage_change(in->table, kind, in->day, t + 1, &row, &whole_day));
    }
    return DAYCLEAR_OK;
}
